"""How a table's lines split into cells: the delimiter, quotes and the decimal mark."""

import csv
import re
from dataclasses import dataclass

from .numerals import is_word, numbers
from .text import HEAD, quoted

# A "#" that starts a spreadsheet's error value, such as #N/A or #DIV/0!, starts no comment.
_COMMENT = re.compile(r"(?:^|\s)(?:#(?!N/A|[A-Z/0]+[!?]|#{2,}[,;\t])|//).*|^\s*%.*|\s%\s.*\w.*")
_DECIMAL = re.compile(r"[^,\s]*+,[^,\s]*+")
_QUOTED = re.compile(r'"[^"]*"')
_WITH_COMMA = re.compile(r"(?<![\w.,])(\d*+,\d++)")
_QUOTED_WITH_COMMA = re.compile(r'"\s*+[-+−]?(\d*+,\d++)(?=[eE"])')
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Dialect:
    delimiter: str | None  # None stands for any run of blanks.
    decimal_comma: bool = False

    def cells(self, line: str) -> list[str]:
        """The cells of a line, without its comment and without empty cells at its end."""
        line = without_comment(line)
        if line.strip() == '""':  # How pandas writes a missing value in a single column.
            return [""]
        if '"' not in line:
            cells = line.split(self.delimiter)
        else:
            line = line if self.delimiter else " ".join(line.split())
            try:
                cells = next(
                    csv.reader([line], delimiter=self.delimiter or " ", skipinitialspace=True)
                )
            except csv.Error:
                raise ValueError(f"The quotes in {quoted(line)} are never closed.") from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def values(self, cells: list[str], line: int, first: int) -> list[float]:
        if self.decimal_comma:
            if dotted := next((cell for cell in cells if "." in cell), None):
                raise ValueError(
                    f"Line {line} has a point in {quoted(dotted)}, in a file with decimal commas: "
                    "save it with one decimal mark and no thousands separators."
                )
            cells = [cell.replace(",", ".") if _DECIMAL.fullmatch(cell) else cell for cell in cells]
        return numbers(cells, line, first)


def without_comment(line: str) -> str:
    return _COMMENT.sub("", line) if "#" in line or "%" in line or "//" in line else line


def sniff(text: str, lines: list[str]) -> Dialect:
    """The dialect of `text`, given its first lines. Those that are mostly words have no say."""
    lines = [line for raw in lines if (line := without_comment(raw[:HEAD])).strip()]
    data = [line for line in lines if _is_mostly_numbers(line)] or lines[-1:]
    sample = _QUOTED.sub("0", "\n".join(data))
    delimiter: str | None = next((mark for mark in ";|" if mark in sample), None)
    # Blanks between two numbers separate them, whatever else the line holds.
    spaced = re.search(r"[\d.][^\S\n\t]++[-+−.]?\d", sample)
    if delimiter is None and re.search(r"[^\s,] *\t\s*[^\s,]", sample):
        numbers_only = not any(is_word(cell) for cell in sample.split())
        delimiter = None if spaced and numbers_only else "\t"
    elif delimiter is None and "," in sample and not (spaced and not re.search(r",\s|,-", sample)):
        delimiter = ","

    with_comma = _QUOTED_WITH_COMMA if delimiter == "," else _WITH_COMMA
    start = max(text.find(data[0]), 0) if data else 0
    if text.find('"' if delimiter == "," else ",", start) < 0:
        return Dialect(delimiter)
    doubtful = None
    for match in with_comma.finditer(text, start):
        # Semicolons are what spreadsheets use where the comma is the decimal mark.
        if delimiter == ";" or not _THOUSANDS.fullmatch(match[1]):
            return Dialect(delimiter, decimal_comma=True)
        doubtful = doubtful or match
    if doubtful:
        at = text.count("\n", 0, doubtful.start()) + 1
        raise ValueError(
            f"The comma in {quoted(doubtful[1])} on line {at} may mark decimals or thousands: "
            "save the numbers with a decimal point and no grouping."
        )
    return Dialect(delimiter)


def _is_mostly_numbers(line: str) -> bool:
    fields = re.findall(r'[^\s,;|"]+', line[:400])
    words = sum(map(is_word, fields))
    return len(fields) - words >= max(words, 1)
