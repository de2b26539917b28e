"""What this tab's experiment returns. It loads no numerics, so a server unpickles it at once."""

from dataclasses import dataclass

import numpy as np

from ..result import Result


@dataclass(frozen=True, eq=False)
class Pattern:
    """`A` and `b` are True where a cell holds a nonzero.

    `culprit` is the entry that breaks the theorem, if any: ("A" or "b", row, column), in entries
    and not in cells.
    """

    shape: tuple[int, int]
    A: np.ndarray
    b: np.ndarray
    culprit: tuple[str, int, int] | None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MethodResult(Result):
    """Also the solver that ran, and the pattern of the rounded input.

    `unscrambled` is that pattern with the permutation undone; None if none is known.
    """

    solver: str
    pattern: Pattern
    unscrambled: Pattern | None
