"""Harwell-Boeing and Rutherford-Boeing files, whose fields are cut by a Fortran format."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from . import assemble, limits
from .numerals import number, size
from .record import Array, MatrixFile
from .text import numbered_lines, quoted

# The header's second to fourth lines: card counts; the type and sizes; the formats.
HEADER = re.compile(
    r"^ *+(?P<cards>\d[\d \t]*+)\n\s*+"
    r"(?P<type>[RCPIQ][SUHZR][AE])(?P<sizes>[\d \t]++)\n\s*+(?P<formats>\(.*)",
    re.IGNORECASE | re.MULTILINE,
)
_FORMAT = re.compile(
    r"\((?:(?P<scale>[+-]?\d{1,2})P,?)?(?P<repeat>[1-9]\d{0,3})?\(?(?P<letter>I|E[SN]?|[DFG])"
    r"(?P<width>[1-9]\d{0,2})(?:\.(?P<decimals>\d{1,3})(?:E\d)?)?\)?\)"
)
_FIELD = re.compile(r"([+-]?(?:\d++\.?\d*+|\.\d++))(?:(?:[EDQ]|(?=[+-]))([+-]?\d{1,9}))?")
_LINES_AT_ONCE = 4096

Lines = Iterator[tuple[int, str]]


@dataclass(frozen=True)
class _Format:
    """A Fortran edit descriptor, such as (1P,5D16.9)."""

    repeat: int
    width: int
    decimals: int
    scale: int

    @classmethod
    def parse(cls, descriptor: str) -> "_Format":
        match = _FORMAT.fullmatch(descriptor)
        if match is None:
            raise ValueError(
                f"The header's Fortran format {quoted(descriptor)} is not understood: "
                "it should look like (16I5) or (1P,4E20.12)."
            )
        repeat, width = int(match["repeat"] or 1), int(match["width"])
        if match["letter"] == "I":
            return cls(repeat, width, 0, 0)
        return cls(repeat, width, int(match["decimals"] or 0), int(match["scale"] or 0))

    def value(self, field: str, place: str) -> float:
        """Read a field by Fortran's rules."""
        match = _FIELD.fullmatch("".join(field.upper().replace("−", "-").split()))
        if match is None:
            return number(field.strip(), place)
        # The scale factor acts only where there is no exponent, and the point may be implied.
        exponent = int(match[2]) if match[2] else -self.scale
        exponent -= 0 if "." in match[1] else self.decimals
        return number(f"{match[1]}e{exponent}", place)


def read_harwell_boeing(text: str, header: re.Match[str]) -> MatrixFile:
    field, symmetry, storage = list(header["type"].upper())
    if field == "C":
        raise ValueError(assemble.COMPLEX)
    if storage == "E":
        raise ValueError("The file holds unassembled finite elements: save the assembled matrix.")
    sizes = [size(word, "The header") for word in header["sizes"].split()]
    cards = [size(word, "The header") for word in header["cards"].split()]
    descriptors = re.findall(r"\((?:[^()]|\([^()]*\))*\)", "".join(header["formats"].split()))
    formats = [descriptor.upper() for descriptor in descriptors]
    has_values = field in "RI"
    if len(sizes) < 3 or len(formats) < 2 + has_values:
        raise ValueError("The Harwell-Boeing header lacks a size or a Fortran format.")
    m, n, count = sizes[:3]
    limits.check_shape(m, n, count)

    lines = numbered_lines(text, header.end())
    has_right_side = len(cards) > 4 and cards[4] > 0
    right_side_type = next(lines, (0, ""))[1].strip().upper() if has_right_side else ""
    pointers = _section(lines, formats[0], n + 1, "column pointers")
    rows = _section(lines, formats[1], count, "row indices")
    values = _section(lines, formats[2], count, "values") if has_values else np.ones(count)
    columns = assemble.expand_pointers(pointers - 1, n, count) + 1
    matrix = assemble.from_entries((m, n), rows, columns, values, base=1)
    notes = assemble.repeats_note(matrix, count)
    if symmetry in "SHZ":
        matrix = assemble.mirrored(matrix, -1 if symmetry == "Z" else 1)

    b = None
    if right_side_type.startswith("F") and len(formats) > 2:
        b = _section(lines, formats[-1], m, "right-hand side entries")
        if right_side_type[3:].split()[:1] != ["1"]:
            notes += ("The first of the file's right-hand sides was taken.",)
    elif has_right_side:
        notes += ("The right-hand side is not stored in full, and was left out.",)
    elif extra := next(lines, None):
        raise ValueError(f"Line {extra[0]} follows the {count} entries that the header declares.")
    title = " ".join(text[: header.start()].split())
    name = "Harwell-Boeing" if len(cards) > 4 else "Rutherford-Boeing"
    return MatrixFile(matrix, b, name, title, notes)


def _section(lines: Lines, descriptor: str, count: int, what: str) -> Array:
    """The next `count` numbers, which start on a new line."""
    form = _Format.parse(descriptor)
    parts, found = [np.empty(0)], 0
    while found < count:
        batch = list(islice(lines, min(_LINES_AT_ONCE, math.ceil((count - found) / form.repeat))))
        if not batch:
            raise ValueError(
                f"The file declares {count} {what} but holds {found}: it may have been cut short."
            )
        expected = min(count - found, len(batch) * form.repeat)
        part = _separated(batch, form, expected)
        parts.append(_cut(batch, form, expected) if part is None else part)
        found += len(parts[-1])
    return np.concatenate(parts)


def _separated(batch: list[tuple[int, str]], form: _Format, expected: int) -> Array | None:
    """The values, if blanks part them and none of Fortran's special rules applies.

    Besides being quick, this reads SciPy's files, whose fields are narrower than they declare.
    """
    joined = " ".join(line for _, line in batch).upper().replace("D", "E")
    fields = joined.split(maxsplit=expected)
    if (
        len(fields) != expected
        or "_" in joined
        or (form.decimals and joined.count(".") != expected)
        or (form.scale and joined.count("E") != expected)
    ):
        return None
    try:
        values = np.array(fields, dtype=np.float64)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _cut(batch: list[tuple[int, str]], form: _Format, expected: int) -> Array:
    values: list[float] = []
    for at, line in batch:
        for k in range(min(form.repeat, expected - len(values))):
            field = line[k * form.width : (k + 1) * form.width]
            # Fields are flush right, so a short one has lost digits.
            if len(field) < form.width:
                raise ValueError(
                    f"Line {at} ends before its entry {k + 1} is complete: "
                    "the file is cut short, or its columns have shifted."
                )
            values.append(form.value(field, f"Line {at}, entry {k + 1}"))
    return np.array(values)
