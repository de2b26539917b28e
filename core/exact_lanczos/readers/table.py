"""CSV, TSV and plain columns, with their titles, header rows and index columns."""

import re
from itertools import islice

import numpy as np

from . import limits
from .dialect import Dialect, sniff, without_comment
from .numerals import is_word, read_rows
from .record import MatrixFile
from .text import HEAD, numbered_lines, quoted

_SAMPLE_LINES = 200
_FORMATS = {None: "plain columns", "\t": "TSV"}
_INDEX_NAMES = re.compile(r"|unnamed: 0|index|idx|id|rows?|row\.?names?", re.IGNORECASE)
_NO_NUMBERS = (
    "No rows of numbers were found: give a matrix as Matrix Market, Harwell-Boeing, "
    ".mat, .npy, .npz, Octave text or CSV, or type it like [2 -1; -1 2]."
)

Row = tuple[int, list[str]]
"""A line's number and its cells."""


def read_table(text: str) -> MatrixFile:
    lines = ((at, line) for at, line in numbered_lines(text) if without_comment(line).strip())
    sample = dict(islice(lines, _SAMPLE_LINES))
    dialect = sniff(text, list(sample.values()))
    rows = [(at, cells) for at, line in sample.items() if (cells := dialect.cells(line))]
    # A sheet's table need not start in its first column.
    margin = min((_leading_blanks(cells) for _, cells in rows if len(cells) > 1), default=0)
    width = len(rows[-1][1]) if rows else 0
    headings = 0
    while headings < len(rows) and _is_heading(rows[headings][1], width, margin):
        headings += 1
    if headings == len(rows):
        raise ValueError(_NO_NUMBERS)
    header = rows[headings - 1] if headings else None
    data = rows[headings:]
    height = len(data) + sum(1 for _ in lines) if _may_count(data) else 0
    if _is_size(data, height) or _is_numbered_header(data, height, dialect):
        header, data, height = data[0], data[1:], height - 1
    margin = min(_leading_blanks(cells) for _, cells in data)
    labelled = _has_index(header, data, margin, height, dialect)
    skip = margin + labelled

    def parse(line: str, at: int) -> list[float]:
        cells = dialect.cells(line)
        if cells and (len(cells) <= skip or any(cells[:margin])):
            raise ValueError(f"Line {at} does not fit the columns of the other lines.")
        return dialect.values(cells[skip:], at, skip + 1)

    first, cells = data[0]
    start = _start_of_line(text, first)
    width = len(parse(sample[first], first))
    ends_open = dialect.delimiter and sample[first].rstrip(" ").endswith(dialect.delimiter)
    if header and ends_open and len(header[1]) == len(cells) + 1:
        raise ValueError(
            f"Line {first} has no entry under {quoted(header[1][-1])}: "
            "fill that column in, or delete its heading."
        )
    clean_is_plain = not (skip or dialect.decimal_comma)
    matrix = read_rows(
        text, width, start, delimiter=dialect.delimiter, parse=parse, clean_is_plain=clean_is_plain
    )
    limits.check_shape(*matrix.shape)
    notes = []
    if header:
        heading = quoted(sample[header[0]].strip())
        notes.append(f"The numbers were read from line {first} on, below {heading}.")
    if labelled:
        notes.append("The first column was taken as row labels.")
    if dialect.decimal_comma:
        notes.append("Commas were read as decimal marks.")
    above = (line.strip(" \t,;#%") for line in text[: min(start, HEAD)].split("\n"))
    is_header = header is not None and len(header[1]) >= width
    titles = [
        line for at, line in enumerate(above, 1) if not (is_header and header and at == header[0])
    ]
    name = _FORMATS.get(dialect.delimiter, "CSV")
    return MatrixFile(
        np.ascontiguousarray(matrix), None, name, "\n".join(titles).strip(), tuple(notes)
    )


def _leading_blanks(cells: list[str]) -> int:
    return next((k for k, cell in enumerate(cells) if cell), 0)


def _is_heading(cells: list[str], width: int, margin: int) -> bool:
    """Whether a line above the data is a title or a header. A row with one bad entry is neither."""
    filled = [cell for cell in cells[:1000] if cell]
    words = sum(map(is_word, filled))
    others = len(filled) - words
    if not words:
        return bool(filled) and not any(re.search(r"\w|∞", cell) for cell in filled)  # A rule.
    if width == 1 and re.fullmatch(r"\w++ [-+]?\d*+[.,]\d++", " ".join(filled)):  # "about 1.5"
        return False
    # MATLAB prints "A =" above a matrix, and Julia "2×2 Matrix{Float64}:".
    if others == 0 or (words >= 2 and words >= others) or filled[-1].endswith(("=", ":")):
        return True
    return (
        is_word(filled[0])
        and len(cells) != width
        and len(cells) - margin < width / 2 + 2
        and words >= others
    )


def _counts(cells: list[str], *starts: int) -> bool:
    """Whether the cells spell consecutive integers from one of `starts`."""
    return any(all(cell == str(k) for k, cell in enumerate(cells, start)) for start in starts)


def _may_count(data: list[Row]) -> bool:
    """Whether labels are in question, so that the table's height is worth finding."""
    firsts = [cells[0] for _, cells in data[:2]]
    return "0" in firsts or "1" in firsts or len(data[0][1]) < len(data[-1][1])


def _is_size(data: list[Row], height: int) -> bool:
    """Whether the first row is too short to be one, and gives the size of the others."""
    top, m, n = data[0][1], str(height - 1), str(len(data[-1][1]))
    return len(top) < len(data[-1][1]) and (top == [m, n] or top == [m] == [n])


def _are_floats(cells: list[str]) -> bool:
    return bool(cells) and all(re.search(r"[.,eE]", cell) for cell in cells)


def _is_numbered_header(data: list[Row], height: int, dialect: Dialect) -> bool:
    """Whether the first row holds column numbers, such as pandas writes."""
    if len(data) < 2:
        return False
    (line, top), below = data[0], [cells for _, cells in data[1:]]
    corner, width = _leading_blanks(top), len(below[0])
    if len(top) > 1 and corner > _leading_blanks(below[0]):
        # An empty corner marks labels, unless it is a missing entry among ordinary numbers.
        labels = [cells[corner - 1] for cells in below if len(cells) >= corner]
        return all(map(str.isdigit, top[corner:])) and (
            _counts(top[corner:], 0) or _counts(labels, 0, 1) or all(map(is_word, labels))
        )
    if len(top) > 1 and is_word(top[0]) and _counts(top[1:], 0, 1):
        return _counts([cells[0] for cells in below], 0, 1)
    if not _counts(top, 0):
        return False
    if len(top) == width - 1:  # A printed data frame has no corner.
        return _counts([cells[0] for cells in below], 0)
    if len(top) != width:
        return False
    cells = [cell for cells in below for cell in cells[:1000]]
    # A program that writes 2 as "2.0" would not have written an entry as "0".
    if _are_floats(cells) and height > 2 and any(re.search(r"[.,]0$", cell) for cell in cells):
        return True
    # What is left is square, and more than chance speaks for it.
    if width > 1 and height == width + 1:
        symmetric = below == [list(column) for column in zip(*below, strict=False)]
        if symmetric or width > 5 or _are_floats(cells):
            return True
    elif (width > 1 and (height == width or dialect.delimiter is None)) or (
        width == 1 and not _are_floats(cells)
    ):
        return False
    raise ValueError(
        f"Line {line}, {quoted(', '.join(top))}, may be column numbers or entries: "
        "delete it if it is a header, or else write its 0 as 0.0."
    )


def _has_index(
    header: Row | None, data: list[Row], margin: int, height: int, dialect: Dialect
) -> bool:
    """Whether the first column holds row labels."""
    labels = [cells[margin] for _, cells in data if len(cells) > margin]
    width = len(data[0][1]) - margin
    if width < 2:
        return False
    if all(map(is_word, labels)):
        return True
    if header is None:
        # Written without a header, an index shows only in making a square matrix too wide.
        return bool(dialect.delimiter) and width == height + 1 > 3 and _counts(labels, 0)
    names = header[1][margin:]
    if len(names) == width and _INDEX_NAMES.fullmatch(names[0]):
        return True
    # R's write.table leaves the corner out, which a title of as many words must not imitate.
    if len(names) == width - 1 and _counts(labels, 0, 1):
        return width != height or all(re.fullmatch(r"x|[VX]?\d+", name) for name in names)
    return len(names) == width == height + 1 > 2 and _counts(labels, 0, 1)


def _start_of_line(text: str, line: int) -> int:
    above = re.compile(rf"(?:.*+\n){{{line - 1}}}+").match(text)
    return above.end() if above else 0
