"""What every reader returns."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = Array | sparse.csr_array


class OptionNeeded(ValueError):
    """The file can be read once `option`, "variable" or "symmetric", is one of `choices`."""

    def __init__(self, message: str, option: str = "", choices: tuple[str | bool, ...] = ()):
        super().__init__(message)
        self.option, self.choices = option, choices


@dataclass(frozen=True, eq=False)
class MatrixFile:
    """A matrix, and what else was understood of its file.

    The strings may quote the file, so show them as text, never as markup.

    Attributes
    ----------
    matrix : ndarray or csr_array
        Two-dimensional, float64 and finite. A vector is one row or one column.
    right_hand_side : ndarray or None
        One-dimensional, with an entry for each row, if the file carries one.
    format : str
        The format's name, such as ``"Matrix Market"``.
    comment : str
        The file's title or comments.
    notes : tuple of str
        A sentence for each thing that the reader decided, such as skipping a header row.
    """

    matrix: Matrix
    right_hand_side: Array | None = None
    format: str = ""
    comment: str = ""
    notes: tuple[str, ...] = ()
