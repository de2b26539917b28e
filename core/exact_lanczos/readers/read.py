"""Read a matrix from a file, an upload or typed text. The format is told by content."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from . import archives, assemble, harwell_boeing, limits, market, matlab, numpy_files, octave, typed
from .numerals import check_field_count
from .record import Array, Matrix, MatrixFile
from .table import read_table
from .text import HEAD, decode, normalize, plain, quoted
from .variables import right_hand_side

_UNSUPPORTED = {
    rb"\x89HDF": matlab.HDF5,
    rb"Octave-1-[LB]": "Octave's binary format is not read: save the matrix with -text or -v7.",
    rb"\x80[\x02-\x05]": "The file is a Python pickle, which is never loaded: use numpy.save.",
    rb"\xd0\xcf\x11\xe0": "Spreadsheets and documents are not read: save the sheet as CSV.",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": (
        "Of compressed files, only gzip and zip are read: unpack this one first."
    ),
    rb"(?i)\s{0,99}<(!doctype|html)": "The file is a web page: download the matrix file itself.",
    rb"%PDF|\x89PNG|\xff\xd8\xff": "The file is a picture or a PDF, not a matrix file.",
}
# The labels of a matrix as R prints it.
_R_COLUMNS = re.compile(r"\s*+(?:\[,\d++\] *+)++(?=\n)")
_R_ROW = re.compile(r"^ *+\[\d++,\]", re.MULTILINE)


def read_matrix(
    path: str | os.PathLike[str], *, variable: str | None = None, symmetric: bool | None = None
) -> Matrix:
    """Read a real matrix from a file, whatever the file is called.

    The formats are Matrix Market, Harwell-Boeing, Rutherford-Boeing, MATLAB (up to version 7),
    ``.npy``, ``.npz``, Octave text, CSV, TSV, plain columns and bracketed rows, also inside gzip,
    tar or zip. Nothing is unpickled or evaluated.

    Parameters
    ----------
    path : str or path-like
        The file.
    variable : str, optional
        Which variable to read where the file holds several matrices, or which file of an archive.
    symmetric : bool, optional
        For a file that holds one triangle and declares no symmetry: True mirrors the triangle, and
        False keeps the matrix triangular.

    Returns
    -------
    ndarray or scipy.sparse.csr_array
        Two-dimensional and float64; sparse if the file stores the matrix so.

    Raises
    ------
    ValueError
        If the file is missing, damaged, ambiguous or too large. The message names the cause.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "A.csv")
    ...     _ = path.write_text("2,-1\\n-1,2\\n")
    ...     read_matrix(path)
    array([[ 2., -1.],
           [-1.,  2.]])
    """
    return read_file(path, variable=variable, symmetric=symmetric).matrix


def read_file(
    path: str | os.PathLike[str], *, variable: str | None = None, symmetric: bool | None = None
) -> MatrixFile:
    """Like `read_matrix`, but return all that was understood of the file."""
    content = file_content(path)
    return read_bytes(content, Path(path).name, variable=variable, symmetric=symmetric)


def file_content(path: str | os.PathLike[str]) -> bytes:
    """All bytes of a file that is within the limit."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"The path must be a string or a Path, not {type(path).__name__}.")
    file = Path(os.path.expanduser(path))
    content = bytearray()
    try:
        limits.check_file_size(file.stat().st_size)
        with file.open("rb") as stream:
            while chunk := stream.read(2**20):  # A pipe has no size in advance.
                content += chunk
                limits.check_file_size(len(content))
    except OSError as error:
        raise ValueError(f"Cannot read {quoted(str(path), 300)}: {error.strerror}.") from error
    return bytes(content)


def read_bytes(
    content: bytes, name: str = "", *, variable: str | None = None, symmetric: bool | None = None
) -> MatrixFile:
    """Read a file's content, with the options of `read_matrix`. `name` only heads a message."""
    try:
        limits.check_file_size(len(content))
        return _finish(_from_bytes(bytes(content), variable or None, symmetric, 0), symmetric)
    except ValueError as error:
        if name:
            error.args = (f"{plain(name[:100])}: {error}",)
        raise


def read_text(
    text: str, *, variable: str | None = None, symmetric: bool | None = None
) -> MatrixFile:
    """Read typed or pasted text in any of the text formats, with the options of `read_matrix`.

    Examples
    --------
    >>> read_text("[2 -1; -1 2]").matrix.tolist()
    [[2.0, -1.0], [-1.0, 2.0]]
    """
    limits.check_file_size(len(text))
    return _finish(_from_text(text, variable or None, symmetric), symmetric)


def as_vector(matrix_file: MatrixFile) -> Array:
    """The one-dimensional array that a file holds as a row or a column.

    Examples
    --------
    >>> as_vector(read_text("[1; 2; 3]"))
    array([1., 2., 3.])
    """
    matrix = matrix_file.matrix
    m, n = matrix.shape
    if min(m, n) > 1:
        commas = n == 2 and matrix_file.format == "CSV"
        hint = ", with decimal points rather than commas" if commas else ""
        raise ValueError(
            f"A vector is needed, not a {m} by {n} matrix: give one row or column{hint}."
        )
    return (matrix if isinstance(matrix, np.ndarray) else matrix.toarray()).flatten()


def _finish(found: MatrixFile, symmetric: bool | None) -> MatrixFile:
    if symmetric and (matrix := assemble.symmetrized(found.matrix)) is not found.matrix:
        found = replace(found, matrix=matrix, notes=(*found.notes, "The triangle was mirrored."))
    return replace(found, comment=plain(found.comment[:HEAD]))


def _from_bytes(
    content: bytes, variable: str | None, symmetric: bool | None, depth: int
) -> MatrixFile:
    if depth > limits.MAX_NESTING:
        raise ValueError("The file has too many archives inside one another: unpack it first.")
    if archives.is_gzip(content):
        return _from_bytes(archives.gunzip(content), variable, symmetric, depth + 1)
    if content.startswith(numpy_files.MAGIC):
        return numpy_files.read_npy(content)
    if archives.is_archive(content):
        return _from_archive(archives.members(content), variable, symmetric, depth + 1)
    if matlab.is_matlab(content):
        return matlab.read_matlab(content, variable)
    for mark, message in _UNSUPPORTED.items():
        if re.match(mark, content):
            raise ValueError(message)
    return _from_text(decode(content), variable, symmetric)


def _from_archive(
    files: dict[str, bytes], variable: str | None, symmetric: bool | None, depth: int
) -> MatrixFile:
    if files and all(content.startswith(numpy_files.MAGIC) for content in files.values()):
        return numpy_files.read_npz(files, variable)
    name, side = archives.choose_member(list(files), variable)
    found = _from_bytes(files[name], variable if len(files) == 1 else None, symmetric, depth)
    found = replace(found, notes=(f"The archive's file {quoted(name)} was read.", *found.notes))
    if side is None:
        return found
    b, note = right_hand_side(
        side, lambda: _from_bytes(files[side], None, None, depth).matrix, found.matrix.shape[0]
    )
    return replace(found, right_hand_side=b, notes=(*found.notes, note))


def _from_text(text: str, variable: str | None, symmetric: bool | None) -> MatrixFile:
    text = normalize(text)
    if not text or text.isspace():
        raise ValueError("The input is empty: give a matrix, such as [2 -1; -1 2].")
    head = text[:HEAD]
    if banner := market.BANNER.search(head):
        return market.read_market(text, banner)
    if header := harwell_boeing.HEADER.search(head):
        return harwell_boeing.read_harwell_boeing(text, header)
    if octave.VARIABLE.search(head):
        check_field_count(text, fields_per_entry=3)
        return octave.read_octave(text, variable)
    check_field_count(text)
    if head.lstrip().startswith("{") and '":' in head:
        raise ValueError(
            "The text is a JSON object, not a matrix: open a saved experiment with "
            "load_experiment, or give the rows alone, like [[2, -1], [-1, 2]]."
        )
    if _R_COLUMNS.match(head):
        return read_table(_R_ROW.sub("", _R_COLUMNS.sub("", text, count=1)))
    if (start := typed.find_start(head)) is not None:
        return typed.read_typed(text, start, variable)
    if typed.lacks_only_brackets(head):
        return typed.read_typed(f"[{text}\n]", 0, variable)
    return market.without_banner(read_table(text), symmetric)
