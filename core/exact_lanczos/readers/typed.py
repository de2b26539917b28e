"""Matrices typed in brackets, as in MATLAB, Python, Julia or Mathematica. Nothing is evaluated."""

import re
from functools import partial

import numpy as np

from . import assemble, limits
from .numerals import number, ragged
from .record import Array, MatrixFile
from .text import quoted
from .variables import Variable, choose

FORMAT = "rows in brackets"
_OPENING = r"(?:(?P<name>\w++)\s*+(?:=|<-)\s*+)?(?P<call>[\w.]*(?:array|matrix|tensor)\(\s*+)?"
_START = re.compile(rf"^[^\S\n]*+{_OPENING}[\[{{]", re.MULTILINE | re.IGNORECASE)
_NUMBERS_AT_START = re.compile(r"^[^\S\n]*+[-+−]?[\d.]++(?:[\s,;eE]|$)", re.MULTILINE)
_STATEMENT = re.compile(rf"{_OPENING}(?=[\[{{])", re.IGNORECASE)
_CALL_END = re.compile(r"\s*+(?:,\s*+dtype\s*=\s*[\w.'\"]+\s*+)?\)")
_TRANSPOSE = re.compile(r"\.?['’]|\.T\b")
_BETWEEN = re.compile(r"[\s;]*")
_BRACKET = re.compile(r"[\[\]{}]")
_INNER_LIST = re.compile(r"[\s,;]*+[\[{]([^\[\]{}]*+)[\]}]")
_SEPARATOR = re.compile(r"\s*+,\s*+|\s++")


def find_start(head: str) -> int | None:
    """Where a bracketed matrix starts, if no row of numbers comes before it."""
    start = _START.search(head)
    if start is None or _NUMBERS_AT_START.search(head, 0, start.start()):
        return None
    return start.start()


def lacks_only_brackets(head: str) -> bool:
    """Whether semicolons end rows here, as in "2 -1; -1 2", rather than part a table's cells."""
    if ";" not in head or not re.fullmatch(r"[\d\s.,;/eE+−-]*", head):
        return False
    if re.search(r"[\d.](?:,?[^\S\n]++[-+−]?|,[-+−])[\d.]", head):
        # "1 234,5;2" is a spreadsheet's way to group thousands, which the table reader refuses.
        return not re.search(r"\d[^\S\n]\d{3}\b", head) or "\n" not in head.strip()
    if "\n" not in head.strip() and all("," in part for part in head.strip("; \n").split(";")):
        raise ValueError(
            "The commas may part entries or mark decimals: "
            "enclose the rows in [ ], or write decimal points."
        )
    return False


def read_typed(text: str, start: int, variable: str | None) -> MatrixFile:
    """Read one matrix, or several assignments, from `start` on. What precedes is the title."""
    title = text[:start].strip()
    text = re.sub(r"[%#].*", "", text[start:])
    variables: list[Variable] = []
    at = _skip(text, 0)
    while at < len(text):
        statement = _STATEMENT.match(text, at)
        if statement is None:
            raise ValueError(
                f"{quoted(text[at : at + 50])} follows the matrix, but expressions are not "
                "evaluated: type the numbers themselves."
            )
        at = _closing(text, statement.end())
        matrix = _matrix(text[statement.end() + 1 : at - 1], is_python=bool(statement["call"]))
        if statement["call"] and (end := _CALL_END.match(text, at)):
            at = end.end()
        if end := _TRANSPOSE.match(text, at):
            matrix, at = matrix.T, end.end()
        name = statement["name"] or str(len(variables) + 1)
        variables.append(Variable(name, matrix.shape, partial(assemble.dense, matrix)))
        limits.check_members(len(variables))
        at = _skip(text, at)
    if len(variables) > 1 and any(v.name.isdigit() for v in variables):
        raise ValueError("The text has several bracketed parts: enclose all rows in one more [ ].")
    return choose(variables, variable, FORMAT, title)


def _skip(text: str, at: int) -> int:
    between = _BETWEEN.match(text, at)
    return between.end() if between else at


def _closing(text: str, opening: int) -> int:
    """The position just after the bracket that closes the one at `opening`."""
    depth = 0
    for bracket in _BRACKET.finditer(text, opening):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > 2:
            raise ValueError("The brackets nest three deep, but a matrix is a list of rows.")
        if depth == 0:
            return bracket.end()
    raise ValueError("A bracket is opened and never closed: add the missing ].")


def _matrix(body: str, *, is_python: bool) -> Array:
    if re.search(r"\d,\d", body) and re.search(r"\d[^\S\n]++[-+−]?\d++,\d", body):
        raise ValueError(
            "Both commas and blanks stand between digits, so the commas may mark decimals: "
            "write decimal points, and part the entries in one way."
        )
    if _BRACKET.search(body):
        lines = _inner_lists(body)
    elif is_python:
        lines = [body]
    else:
        # In MATLAB, "..." continues a row on the next line.
        lines = re.split(r"[;\n]", re.sub(r"\.\.\.[^\S\n]*\n", " ", body))
    rows = [
        _SEPARATOR.split(row) for line in lines if (row := line.strip().removesuffix(",").strip())
    ]
    if not rows:
        raise ValueError("The brackets are empty: type a matrix like [2 -1; -1 2].")
    if (
        ";" not in body
        and len(lines) > 1
        and not _BRACKET.search(body)
        and re.search(r",\s*\n", body)
    ):
        if len(rows) > 1 and len({len(row) for row in rows}) == 1 and len(rows[0]) > 1:
            raise ValueError(
                "Lines that end in a comma may be rows or one long list: "
                "end each row with a semicolon, or put the list on one line."
            )
        rows = [[field for row in rows for field in row]]
    values = []
    for i, fields in enumerate(rows, 1):
        values.append([number(field, f"Row {i}, entry {j}") for j, field in enumerate(fields, 1)])
        if len(fields) != len(rows[0]):
            raise ragged(f"Row {i}", len(fields), len(rows[0]))
    return np.array(values)


def _inner_lists(body: str) -> list[str]:
    lists: list[str] = []
    at = 0
    while inner := _INNER_LIST.match(body, at):
        if not inner[1].strip():
            raise ValueError(f"Row {len(lists) + 1} is empty: fill it in, or remove it.")
        lists.append(inner[1])
        at = inner.end()
    if rest := body[at:].strip().strip(",;").strip():
        raise ValueError(f"{quoted(rest)} stands outside the rows: put each row in its own [ ].")
    return lists
