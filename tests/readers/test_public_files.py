"""Other people's files, against SciPy and against each other."""

import gzip
import io
import tarfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from exact_lanczos import read_matrix
from exact_lanczos.readers.read import read_bytes, read_file

REFUSED = {"bcsstk01_no_banner.mtx", "matrix_coordinate_complex_hermitian.mtx"}


def dense(matrix):
    return matrix.toarray() if scipy.sparse.issparse(matrix) else matrix


def test_every_matrix_market_file_is_read_as_scipy_reads_its_tidied_text(matrices):
    files = [path for path in matrices.rglob("*.mtx") if path.name not in REFUSED]
    assert len(files) >= 30
    for path in files:
        lines = [line.strip() for line in path.read_text().splitlines() if line.strip()]
        text = "%%" + "\n".join(lines).lstrip("%") + "\n"
        if path.name == "vector_array.mtx":
            expected = np.array([line for line in lines if line[0] != "%"][1:], float)[:, None]
        else:
            expected = dense(scipy.io.mmread(io.StringIO(text), spmatrix=False))
        assert np.array_equal(dense(read_matrix(path)), expected), path.name


def test_a_stored_triangle_expands_to_its_general_twin(matrices):
    twins = [p for p in matrices.rglob("*_general.mtx") if p.name.startswith(("array", "coord"))]
    assert len(twins) == 3
    for twin in twins:
        short = twin.with_name(twin.name.replace("_general", ""))
        assert np.array_equal(dense(read_matrix(short)), dense(read_matrix(twin)))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("bcsstk03.mat", "bcsstk03.mtx"),
        ("lund_a.rsa", "lund_a.mtx"),
        ("west0067.rua", "west0067.mtx"),
        (
            "format-tests/matrix_coordinate_real_general.mtx.gz",
            "format-tests/matrix_coordinate_real_general.mtx",
        ),
    ],
)
def test_two_formats_of_one_matrix_give_the_same_bits(matrices, one, other):
    A, B = read_matrix(matrices / one), read_matrix(matrices / other)
    assert scipy.sparse.issparse(A)
    assert np.array_equal(A.toarray(), B.toarray())


def test_one_triangle_without_a_banner_is_read_only_at_the_users_word(matrices):
    path = matrices / "bcsstk01_no_banner.mtx"
    with pytest.raises(ValueError, match=r"one triangle.*symmetric"):
        read_matrix(path)
    whole = read_matrix(matrices / "bcsstk01.rsa").toarray()
    assert np.allclose(read_matrix(path, symmetric=True).toarray(), whole, rtol=1e-11, atol=0)
    assert np.allclose(read_matrix(path, symmetric=False).toarray(), np.tril(whole), 1e-11, 0)


def test_a_complex_file_is_refused_in_words(matrices):
    with pytest.raises(ValueError, match="complex"):
        read_matrix(matrices / "format-tests/matrix_coordinate_complex_hermitian.mtx")


@pytest.mark.parametrize(
    ("name", "shape", "stored"),
    [("illc1033.rra", (1033, 320), 4732), ("utm300.rua", (300, 300), 3155)],
)
def test_fortran_fields_are_cut_and_scaled_rightly(matrices, name, shape, stored):
    found = read_file(matrices / name)
    assert (found.matrix.shape, found.matrix.nnz) == (shape, stored)
    assert found.right_hand_side.shape == shape[:1]
    # In both files every column has length 1, which one misread field would spoil.
    assert np.allclose(np.linalg.norm(found.matrix.toarray(), axis=0), 1, rtol=0, atol=1e-8)


def test_a_pattern_file_gives_ones(matrices):
    A = read_matrix(matrices / "can_24.psa")
    assert (A.shape, A.nnz, set(A.data), (A != A.T).nnz) == ((24, 24), 160, {1.0}, 0)


def test_the_format_is_told_by_content(matrices, tmp_path):
    (tmp_path / "A.dat").write_bytes((matrices / "west0067.rua").read_bytes())
    assert read_file(tmp_path / "A.dat").format == "Harwell-Boeing"


def test_the_collections_archive_gives_the_matrix_and_its_right_hand_side(matrices):
    members = {
        "nos4/nos4_b.mtx": b"%%MatrixMarket matrix array real general\n100 1\n" + b"2\n" * 100,
        "nos4/nos4.mtx": (matrices / "nos4.mtx").read_bytes(),
        "nos4/README.txt": b"words",
    }
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    found = read_bytes(gzip.compress(stream.getvalue()))
    assert (found.matrix != read_matrix(matrices / "nos4.mtx")).nnz == 0
    assert found.right_hand_side.tolist() == [2] * 100
