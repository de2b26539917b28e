"""The engine above 53 bits: object arrays of MPFR numbers.

Every operation goes through this engine's own context, never the thread's. A result's `rc` says
whether it was rounded.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import accumulate, repeat
from operator import attrgetter, countOf
from typing import Any

import gmpy2
import numpy as np

from .engine import FLUSHED, OVERFLOWED, ROUNDED
from .entries import Entries
from .formats import Format, mpfr_context

_direction = attrgetter("rc")


def _array(numbers: Iterable[Any], n: int) -> np.ndarray:
    return np.fromiter(numbers, dtype=object, count=n)


class MpfrEngine:
    zero, one = gmpy2.mpfr(0, 2), gmpy2.mpfr(1, 2)

    def __init__(self, fmt: Format) -> None:
        self._context = mpfr_context(fmt)
        self._nearest = mpfr_context(replace(fmt, rounding="nearest"))
        self._observer = gmpy2.context(precision=fmt.bits)
        self.tally: Any = [0, 0, 0]

    def _count(self, results: list[Any]) -> list[Any]:
        self.tally[ROUNDED] += len(results) - countOf(map(_direction, results), 0)
        context = self._context
        if context.underflow or context.overflow or context.divzero or context.invalid:
            self.tally[FLUSHED] += any(r.rc and not r for r in results)
            self.tally[OVERFLOWED] += context.overflow or context.divzero or context.invalid
            context.clear_flags()
        return results

    def _map(self, operation: Any, x: Iterable[Any], y: Iterable[Any]) -> list[Any]:
        return self._count(list(map(operation, x, y)))

    def enter(self, values: np.ndarray) -> np.ndarray:
        nearest, zero = self._nearest, self.zero
        # A float is taken whole; a fraction is rounded by one division of exact integers.
        return _array(
            (
                zero
                if not x
                else _round_ratio(x, nearest)
                if isinstance(x, gmpy2.mpq)
                else nearest.add(gmpy2.mpfr(x, 1, self._observer), zero)
                for x in values.tolist()
            ),
            values.size,
        )

    def zeros(self, n: int) -> np.ndarray:
        return np.full(n, self.zero, dtype=object)

    def most_sparse_entries(self, n: int) -> int:
        return max(n // 4, 4)

    def add(self, a: Any, b: Any) -> Any:
        return self._count([self._context.add(a, b)])[0]

    def multiply(self, a: Any, b: Any) -> Any:
        return self._count([self._context.mul(a, b)])[0]

    def divide(self, a: Any, b: Any) -> Any:
        return self._count([self._context.div(a, b)])[0]

    def sqrt(self, a: Any) -> Any:
        return self._count([self._context.sqrt(a)])[0]

    def negate(self, a: Any) -> Any:
        minus = self._observer.minus
        return _array(map(minus, a), a.size) if isinstance(a, np.ndarray) else minus(a)

    def axpy(self, y: np.ndarray, sign: float, a: Any, x: np.ndarray) -> np.ndarray:
        context, terms = self._context, x.tolist()
        if a != 1:
            terms = self._map(context.mul, repeat(a), terms)
        return _array(
            self._map(context.add if sign > 0 else context.sub, y.tolist(), terms), x.size
        )

    def scale(self, a: Any, x: np.ndarray) -> np.ndarray:
        return _array(self._map(self._context.mul, repeat(a), x.tolist()), x.size)

    def shrink(self, x: np.ndarray, a: Any) -> np.ndarray:
        return _array(self._map(self._context.div, x.tolist(), repeat(a)), x.size)

    def entrywise(self, x: np.ndarray, y: np.ndarray, dividing: bool) -> np.ndarray:
        return _array(self._map(self._context.div if dividing else self._context.mul, x, y), x.size)

    def dot(self, x: np.ndarray, y: np.ndarray) -> Any:
        terms = self._map(self._context.mul, x.tolist(), y.tolist())
        return self._count(list(accumulate(terms, self._context.add, initial=self.zero)))[-1]

    def operator(self, A: Entries) -> Callable[[np.ndarray], np.ndarray]:
        # Every row's first entry, then every row's second: each row is summed by ascending column.
        lengths, layers = np.diff(A.indptr), []
        for position in range(lengths.max(initial=0)):
            rows = np.flatnonzero(lengths > position)
            entries = A.indptr[rows] + position
            layers.append((rows, A.data[entries].tolist(), A.indices[entries]))

        def apply(x: np.ndarray) -> np.ndarray:
            out = self.zeros(A.shape[0])
            for position, (rows, values, columns) in enumerate(layers):
                terms = self._map(self._context.mul, values, x[columns].tolist())
                if position:
                    terms = self._map(self._context.add, out[rows].tolist(), terms)
                out[rows] = _array(terms, rows.size)
            return out

        return apply

    def measure(self, x: np.ndarray) -> Any:
        observer = self._observer
        return observer.sqrt(observer.fsum(map(observer.square, x.tolist())))


def _round_ratio(x: Any, context: Any) -> Any:
    numerator, denominator = (
        gmpy2.mpfr(part, max(part.bit_length(), 2), gmpy2.context())
        for part in x.as_integer_ratio()
    )
    return context.div(numerator, denominator)
