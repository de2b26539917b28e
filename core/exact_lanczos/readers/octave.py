"""Octave's text format, which `save` writes by default."""

import re
from functools import partial
from itertools import islice

import numpy as np
from scipy import sparse

from . import assemble, limits
from .numerals import read_rows, size
from .record import Array, Matrix, MatrixFile
from .text import quoted
from .variables import Variable, choose

VARIABLE = re.compile(
    r"^ *+[#%] name: (?P<name>.*)\n\s*+[#%] type: (?P<type>.*)\n?"
    r"(?P<keys>(?:\s*+[#%] (?!name:).*\n?)*+)",
    re.MULTILINE,
)
_NUMERIC = re.compile(r"(?:.* )?(?:matrix|scalar|bool)")
_DIMENSIONS = re.compile(r"\s*(.{0,200})")


def read_octave(text: str, variable: str | None) -> MatrixFile:
    headers = list(islice(VARIABLE.finditer(text), limits.MAX_MEMBERS + 1))
    limits.check_members(len(headers))
    ends = [header.start() for header in headers[1:]] + [len(text)]
    variables = []
    for header, end in zip(headers, ends, strict=True):
        name, kind, start = header["name"].strip(), header["type"].strip(), header.end()
        if not _NUMERIC.fullmatch(kind) or kind.startswith("null"):
            continue
        keys = dict(re.findall(r"(\w++): *(\S+)", header["keys"][:1000]))
        sizes = [keys.get("rows", "1"), keys.get("columns", "1")]
        if "ndims" in keys and (line := _DIMENSIONS.match(text, start)):
            sizes, start = line[1].split(), line.end()
        elif "size" in keys:
            sizes = [keys["size"]] * 2
        shape = tuple(size(word, f"The variable {quoted(name)}") for word in sizes)
        load = partial(_load, text, start, end, kind, keys, shape)
        variables.append(Variable(name, shape, load))
    return choose(variables, variable, "Octave text")


def _load(
    text: str, start: int, end: int, kind: str, keys: dict[str, str], shape: tuple[int, ...]
) -> Matrix:
    def lines(count: int, width: int) -> Array:
        rows = read_rows(text, width, start, end)
        if len(rows) != count:
            raise ValueError(
                f"The Octave variable declares {count} lines of numbers but holds {len(rows)}."
            )
        return rows

    if "complex" in kind:
        raise ValueError(assemble.COMPLEX)
    if len(shape) != 2:
        raise ValueError(f"The array has {len(shape)} dimensions, but a matrix has 2.")
    m, n = shape
    if "sparse" in kind:
        count = size(keys.get("nnz", ""), "The sparse variable")
        limits.check_shape(m, n, count)
        rows, columns, values = lines(count, 3).T
        return assemble.from_entries((m, n), rows, columns, values, base=1)
    if "diagonal" in kind or "permutation" in kind:
        limits.check_shape(m, n, min(m, n))
        stored = lines(min(m, n), 1)[:, 0]
        k = np.arange(1, len(stored) + 1)
        if "diagonal" in kind:
            return assemble.from_entries((m, n), k, k, stored, base=1)
        matrix = assemble.from_entries((m, n), k, stored, np.ones(len(k)), base=1)
        return sparse.csr_array(matrix.T) if keys.get("orient") == "c" else matrix
    limits.check_shape(m, n)
    if "ndims" in keys:  # One entry a line, by columns.
        return assemble.dense(lines(m * n, 1).reshape(shape, order="F"))
    return lines(m, n)
