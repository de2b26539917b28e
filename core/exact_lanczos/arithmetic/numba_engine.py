"""The engine up to 53 bits: float64 arrays and compiled kernels."""

import math
import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from . import kernels, rounding
from .entries import Entries
from .formats import Format
from .mpfr_engine import MpfrEngine


class NumbaEngine:
    zero, one = 0.0, 1.0
    negate = staticmethod(operator.neg)

    def __init__(self, fmt: Format) -> None:
        self._format = fmt
        self._unit = rounding.new_unit(fmt)
        self.tally: Any = self._unit.data

    def enter(self, values: np.ndarray) -> np.ndarray:
        if values.dtype == object:  # going through float64 would round twice
            return MpfrEngine(replace(self._format, rounding="nearest")).enter(values).astype(float)
        values = np.array(values)
        if (self._format.bits, self._format.emax) == (53, 1023):
            return values
        return kernels.enter(values, self._unit.copy())

    def zeros(self, n: int) -> np.ndarray:
        return np.zeros(n)

    def most_sparse_entries(self, n: int) -> int:
        return min(n // 64, 64)

    def add(self, a: float, b: float) -> float:
        return kernels.scalar(rounding.ADD, a, b, self._unit)

    def multiply(self, a: float, b: float) -> float:
        return kernels.scalar(rounding.MULTIPLY, a, b, self._unit)

    def divide(self, a: float, b: float) -> float:
        return kernels.scalar(rounding.DIVIDE, a, b, self._unit)

    def sqrt(self, a: float) -> float:
        return kernels.scalar(rounding.ROOT, a, 1.0, self._unit)

    def axpy(self, y: np.ndarray, sign: float, a: float, x: np.ndarray) -> np.ndarray:
        return kernels.axpy(y, sign, a, x, self._unit)

    def scale(self, a: float, x: np.ndarray) -> np.ndarray:
        return kernels.axpy(np.zeros(x.size), 1.0, a, x, self._unit)

    def shrink(self, x: np.ndarray, a: float) -> np.ndarray:
        return kernels.divide(x, a, self._unit)

    def entrywise(self, x: np.ndarray, y: np.ndarray, dividing: bool) -> np.ndarray:
        operation = rounding.DIVIDE if dividing else rounding.MULTIPLY
        return kernels.entrywise(operation, x, y, self._unit)

    def dot(self, x: np.ndarray, y: np.ndarray) -> float:
        return kernels.dot(x, y, self._unit)

    def operator(self, A: Entries) -> Callable[[np.ndarray], np.ndarray]:
        (rows, columns), unit = A.shape, self._unit
        runs, values = kernels.diagonal_runs(columns, A.indptr, A.indices, A.data)
        runs = runs.copy()  # lets go of the room that was not needed
        return lambda x: kernels.matvec(rows, runs, values, x, unit)

    def measure(self, x: np.ndarray) -> float:
        squares = kernels.sum_of_squares(x)
        if 1e-280 < squares < math.inf:
            return math.sqrt(squares)
        exponent = math.frexp(np.abs(x).max(initial=0.0))[1]
        scaled = math.sqrt(kernels.sum_of_squares(np.ldexp(x, -exponent)))
        with np.errstate(over="ignore"):
            return float(np.ldexp(scaled, exponent))
