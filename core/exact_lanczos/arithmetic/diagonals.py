"""The layout in which the compiled engine applies a matrix.

Taking the diagonals from the lowest up sums each row by ascending column, as a loop over rows
would, but neighbouring entries are independent and fill vector instructions.
"""

import numpy as np

from .compiling import lean_kernel
from .entries import Entries
from .kernels import Array

LEAST_ROWS = 1024  # taken at a time, so that their part of x and of A x stays in the first cache


def diagonal_runs(A: Entries) -> tuple[np.ndarray, np.ndarray]:
    """Unbroken pieces of diagonals as (row, column, length), and their values in that order."""
    lowest, highest = _band(A.indptr, A.indices)
    runs, values = np.empty((A.data.size, 3), np.uint32), np.empty(A.data.size)
    place, run, next_row = np.empty((3, highest - lowest + 1), np.int64)
    count = _cut(runs, values, A.indptr, A.indices, A.data, lowest, place, run, next_row)
    return runs[:count].copy(), values


@lean_kernel
def _band(indptr: Array, indices: Array) -> tuple[int, int]:
    """The offsets of the lowest and the highest diagonal."""
    lowest = highest = 0
    for i in range(indptr.size - 1):
        if indptr[i] < indptr[i + 1]:
            lowest = min(lowest, indices[indptr[i]] - i)
            highest = max(highest, indices[indptr[i + 1] - 1] - i)
    return lowest, highest


@lean_kernel
def _cut(
    runs: Array,
    values: Array,
    indptr: Array,
    indices: Array,
    data: Array,
    lowest: int,
    place: Array,
    run: Array,
    next_row: Array,
) -> int:
    """Sort each batch of rows by diagonal, counting first, and return the number of runs.

    The last three hold, for each diagonal: where its next value goes, its current run, and the row
    that would continue that run.
    """
    rows, count = indptr.size - 1, 0
    batch = max(LEAST_ROWS, place.size)  # which keeps the time linear
    for first in range(0, rows, batch):
        last = min(first + batch, rows)
        for d in range(place.size):
            place[d], run[d], next_row[d] = 0, 0, -1
        for i in range(first, last):
            for entry in range(np.uint64(indptr[i]), np.uint64(indptr[i + 1])):
                k = np.uint64(indices[entry] - i - lowest)  # unsigned indices need no wraparound
                place[k] += 1
                run[k] += next_row[k] != i
                next_row[k] = i + 1
        used = indptr[first]
        for d in range(place.size):  # from how many to where
            place[d], used = used, used + place[d]
            run[d], count = count - 1, count + run[d]
            next_row[d] = -1
        for i in range(first, last):
            for entry in range(np.uint64(indptr[i]), np.uint64(indptr[i + 1])):
                k = np.uint64(indices[entry] - i - lowest)
                if next_row[k] != i:
                    run[k] += 1
                    runs[run[k], 0], runs[run[k], 1], runs[run[k], 2] = i, indices[entry], 0
                runs[np.uint64(run[k]), 2] += 1
                values[np.uint64(place[k])] = data[entry]
                place[k] += 1
                next_row[k] = i + 1
    return count
