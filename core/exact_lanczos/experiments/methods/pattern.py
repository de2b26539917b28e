"""Where A and b have nonzeros, small enough to send to a page whatever their size."""

from typing import Any

import numpy as np

from ...arithmetic.entries import Entries
from ...problems.structure import Structure
from .result import Pattern

MOST_CELLS = 200  # along a side; beyond that, one cell stands for several entries


def pattern_of(A: Entries, b: np.ndarray, structure: Structure, order: Any = None) -> Pattern:
    """With `order`, a pair of permutations, the rows and the columns are listed in that order."""
    row, column = map(np.argsort, order) if order else map(np.arange, A.shape)
    b, (height, width) = b.reshape(len(b), -1), np.minimum(A.shape, MOST_CELLS)
    row_cell, column_cell = row * height // A.shape[0], column * width // A.shape[1]
    in_A, in_b = np.zeros((height, width), bool), np.zeros((height, b.shape[1]), bool)
    in_A[row_cell[A.rows], column_cell[A.indices]] = True
    i, j = np.nonzero(b)
    in_b[row_cell[i], j] = True
    culprit = None
    if structure.entry is not None:
        (r, c, *_), in_matrix = (*structure.entry, 0), structure.inside == "A"
        culprit = "A" if in_matrix else "b", int(row[r]), int(column[c] if in_matrix else c)
    return Pattern(A.shape, in_A, in_b, culprit)
