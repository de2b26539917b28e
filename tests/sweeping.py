"""Small, quick sweeps for the tests."""

from concurrent.futures import Executor, Future

import exact_lanczos as xl

GRID = {"precision": ["float16", "float64"], "lambda_1": [0.01, 0.1, 5]}


class Inline(Executor):
    """Computes at once, and remembers what it was asked for."""

    def __init__(self):
        self.points = []

    def submit(self, function, point):
        self.points.append(point)
        future = Future()
        future.set_result(function(point))
        return future


def sweep(grid=GRID, **options):
    return xl.sweep(grid, **{"n": 6, "executor": Inline(), "progress": False} | options)
