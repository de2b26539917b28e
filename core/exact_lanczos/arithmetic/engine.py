"""What an engine provides. Its numbers are floats or MPFR numbers, bare or in 1-D arrays."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from .entries import Entries

ROUNDED, FLUSHED, OVERFLOWED = 0, 1, 2


class Engine(Protocol):
    # Operations that rounded; times that one gave zero by underflow; times that one left the range.
    tally: Any
    zero: Any
    one: Any

    def enter(self, values: np.ndarray) -> np.ndarray:
        """Round exact input to nearest, uncounted. What overflows becomes infinite."""

    def zeros(self, n: int) -> np.ndarray: ...
    def most_sparse_entries(self, n: int) -> int:
        """Up to how many nonzeros working on them one by one beats a pass over all n entries."""

    def add(self, a: Any, b: Any) -> Any: ...
    def multiply(self, a: Any, b: Any) -> Any: ...
    def divide(self, a: Any, b: Any) -> Any: ...
    def sqrt(self, a: Any) -> Any: ...
    def negate(self, a: Any) -> Any:
        """Minus a number or an array: exact."""

    def axpy(self, y: np.ndarray, sign: float, a: Any, x: np.ndarray) -> np.ndarray:
        """fl(y + sign fl(a x)). The sign stays outside, since directed rounding is not odd."""

    def scale(self, a: Any, x: np.ndarray) -> np.ndarray: ...
    def shrink(self, x: np.ndarray, a: Any) -> np.ndarray:
        """fl(x / a)."""

    def entrywise(self, x: np.ndarray, y: np.ndarray, dividing: bool) -> np.ndarray: ...
    def dot(self, x: np.ndarray, y: np.ndarray) -> Any: ...
    def operator(self, A: Entries) -> Callable[[np.ndarray], np.ndarray]:
        """The function x -> A x."""

    def measure(self, x: np.ndarray) -> Any:
        """The 2-norm as an observer sees it: accurate, safe from underflow, and uncounted."""
