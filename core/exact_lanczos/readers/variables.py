"""Choosing the matrix, and its right-hand side, in a file of named variables."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from .record import Array, Matrix, MatrixFile, OptionNeeded
from .text import quoted


@dataclass(frozen=True)
class Variable:
    """A numeric variable. Only those that are chosen get loaded, so only they need be valid."""

    name: str
    shape: tuple[int, ...]
    load: Callable[[], Matrix]

    @property
    def rank(self) -> int:
        """2 for a matrix, 1 for a vector, 0 for a scalar, and -1 for any other array."""
        if len(self.shape) > 2 or math.prod(self.shape) == 0:
            return -1
        return sum(length > 1 for length in self.shape)


def choose(
    variables: list[Variable], wanted: str | None, format_name: str, comment: str = ""
) -> MatrixFile:
    if not variables:
        raise ValueError(
            f"The file, read as {format_name}, holds no numeric matrix: save one in it."
        )
    if wanted is not None:
        found = [v for v in variables if v.name == wanted]
        found = found or [v for v in variables if v.name.endswith(f".{wanted}")]
    else:
        highest = max(v.rank for v in variables)
        found = [v for v in variables if v.name == "Problem.A"]  # The SuiteSparse collection.
        found = found or [v for v in variables if v.rank == highest]
    if len(found) != 1:
        refuse_choice((v.name for v in found or variables), None if found else wanted)
    chosen = found[0]
    matrix = chosen.load()
    notes = (f"The variable {quoted(chosen.name)} was read.",) if len(variables) > 1 else ()
    struct = chosen.name[: chosen.name.rfind(".") + 1]
    for other in variables:
        if (
            other is not chosen
            and chosen.rank == 2
            and other.name in (f"{struct}b", f"{struct}rhs")
        ):
            b, note = right_hand_side(other.name, other.load, matrix.shape[0])
            return MatrixFile(matrix, b, format_name, comment, (*notes, note))
    return MatrixFile(matrix, None, format_name, comment, notes)


def right_hand_side(name: str, load: Callable[[], Matrix], rows: int) -> tuple[Array | None, str]:
    """The vector b, if it is usable, and a note. A bad b is no reason to refuse a good A."""
    try:
        b = load()
    except ValueError as error:
        return None, f"{quoted(name)} was left out. {error}"
    if b.shape == (1, rows):
        b = b.T
    if b.shape[0] != rows:
        return None, f"{quoted(name)} was left out, since it does not have {rows:,} rows."
    column = b[:, :1] if isinstance(b, np.ndarray) else b[:, :1].toarray()
    part = "the first column of " if b.shape[1] > 1 else ""
    return column.flatten(), f"The right-hand side is {part}{quoted(name)}."


def refuse_choice(names: Iterable[str], wanted: str | None) -> NoReturn:
    choices = tuple(names)
    shown = [quoted(name) for name in choices]
    listed = ", ".join(shown[:12]) + (f" and {len(shown) - 12} more" if len(shown) > 12 else "")
    message = (
        f'The file holds several candidates, {listed}: name one with the option "variable".'
        if wanted is None
        else f'The file holds no matrix called {quoted(wanted)}: set the option "variable" to one '
        f"of {listed}."
    )
    raise OptionNeeded(message, "variable", choices)
