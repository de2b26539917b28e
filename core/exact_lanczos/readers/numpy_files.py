"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is unpickled."""

import io
import math
from functools import partial

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray
from scipy import sparse

from . import assemble, limits
from .record import MatrixFile
from .variables import Variable, choose

MAGIC = b"\x93NUMPY"
_DAMAGED_SPARSE = "The sparse .npz file is damaged: save it again with scipy.sparse.save_npz."


def read_npy(content: bytes) -> MatrixFile:
    return MatrixFile(assemble.dense(_array(content)), None, "NumPy")


def read_npz(members: dict[str, bytes], variable: str | None) -> MatrixFile:
    arrays = {name.removesuffix(".npy"): content for name, content in members.items()}
    if {"format", "shape", "data"} <= arrays.keys():
        try:
            return MatrixFile(_sparse(arrays), None, "SciPy sparse")
        except KeyError:
            raise ValueError(_DAMAGED_SPARSE) from None
    variables = []
    for name, content in arrays.items():
        shape, _, dtype, _ = _header(content)
        if dtype.kind not in "SU":
            load = partial(lambda stored: assemble.dense(_array(stored)), content)
            variables.append(Variable(name, shape, load))
    return choose(variables, variable, "NumPy")


def _header(content: bytes) -> tuple[tuple[int, ...], bool, np.dtype, int]:
    """The shape, whether the order is Fortran's, the type, and where the data starts."""
    stream = io.BytesIO(content)
    try:
        major, _ = npy.read_magic(stream)
        read = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        return *read(stream), stream.tell()
    except Exception:  # NumPy lets the errors of Python's own parser through.
        raise ValueError("The NumPy file's header is damaged: save the array again.") from None


def _array(content: bytes) -> NDArray:
    shape, by_columns, dtype, start = _header(content)
    if dtype.hasobject:
        raise ValueError(
            "The file holds pickled Python objects, which are never loaded: save an array of "
            "floats with numpy.save, or a sparse matrix with scipy.sparse.save_npz."
        )
    if dtype.kind not in "biufcSU" or not dtype.itemsize or min(shape, default=0) < 0:
        raise ValueError("The NumPy file does not hold a plain array: save it as float64.")
    count, stored = math.prod(shape), (len(content) - start) // dtype.itemsize
    limits.check_entries(max((count, *shape)))
    if stored != count:
        raise ValueError(f"The NumPy file declares {count} entries but holds {stored}.")
    return np.frombuffer(content, dtype, count, start).reshape(
        shape, order="F" if by_columns else "C"
    )


def _sparse(arrays: dict[str, bytes]) -> sparse.csr_array:
    """What scipy.sparse.load_npz returns, but with every index checked."""

    def integers(name: str, dimensions: int = 1) -> NDArray[np.int64]:
        array = _array(arrays[name])
        if array.dtype.kind not in "iu" or array.ndim != dimensions:
            raise ValueError(_DAMAGED_SPARSE)
        return array.astype(np.int64)

    sizes, data = integers("shape"), _array(arrays["data"])
    layout = _array(arrays["format"]).tobytes().replace(b"\0", b"")
    if len(sizes) != 2:
        raise ValueError("The sparse array is not two-dimensional: save it as a matrix.")
    m, n = sizes.tolist()
    limits.check_shape(m, n, data.size)
    if layout == b"coo" and "coords" in arrays:
        rows, columns = integers("coords", 2).reshape(2, -1)
    elif layout == b"coo":
        rows, columns = integers("row"), integers("col")
    elif layout == b"csr":
        rows = assemble.expand_pointers(integers("indptr"), m, data.size)
        columns = integers("indices")
    elif layout == b"csc":
        rows = integers("indices")
        columns = assemble.expand_pointers(integers("indptr"), n, data.size)
    elif layout == b"dia" and data.ndim == 2 and len(offsets := integers("offsets")) == len(data):
        diagonal, columns = np.nonzero(data)
        rows = columns - offsets[diagonal]
        inside = (rows >= 0) & (rows < m) & (columns < n)
        rows, columns, data = rows[inside], columns[inside], data[diagonal, columns][inside]
    elif layout == b"bsr" and data.ndim == 3 and len(at := integers("indices")) == len(data):
        _, height, width = data.shape
        block_rows = assemble.expand_pointers(integers("indptr"), m // max(height, 1), len(data))
        block, i, j = np.nonzero(data)
        rows, columns, data = (
            block_rows[block] * height + i,
            at[block] * width + j,
            data[block, i, j],
        )
    else:
        raise ValueError(_DAMAGED_SPARSE)
    return assemble.from_entries((m, n), rows, columns, data)
