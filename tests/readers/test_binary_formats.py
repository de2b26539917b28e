"""MATLAB and NumPy files, as SciPy and NumPy write them, and the limits."""

import gzip
import io
import pickle
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from exact_lanczos.readers import limits
from exact_lanczos.readers.read import read_bytes
from exact_lanczos.readers.record import OptionNeeded

A = np.array([[2.5, 0, 1 / 3, 0], [-1e-300, 4, 0, 7]])


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}], ids=str)
def test_matlab_files_keep_their_bits_and_their_sparsity(options):
    found = read_bytes(saved(scipy.io.savemat, {"M": A, "b": [1.0, 2.0], "n": 2}, **options))
    assert (found.matrix.tolist(), found.right_hand_side.tolist()) == (A.tolist(), [1, 2])
    sparse = read_bytes(saved(scipy.io.savemat, {"M": scipy.sparse.csc_array(A)}, **options))
    assert sparse.matrix.toarray().tolist() == A.tolist()


def test_the_problem_struct_gives_a_b_and_the_title():
    problem = {"title": "a title", "A": scipy.sparse.csc_array(A), "b": [[1], [2]], "Z": A}
    found = read_bytes(saved(scipy.io.savemat, {"Problem": problem}))
    assert found.matrix.toarray().tolist() == A.tolist()
    assert (found.right_hand_side.tolist(), found.comment) == ([1, 2], "a title")


def test_several_candidates_are_listed_and_one_can_be_named():
    for content in (saved(scipy.io.savemat, {"K": A, "M": 2 * A}), saved(np.savez, K=A, M=2 * A)):
        with pytest.raises(OptionNeeded, match='"K", "M"') as error:
            read_bytes(content, "two")
        assert (error.value.option, error.value.choices) == ("variable", ("K", "M"))
        assert read_bytes(content, variable="M").matrix.tolist() == (2 * A).tolist()


@pytest.mark.parametrize("array", [A, A.T, A.astype(">f4"), A.astype(int), A > 0])
def test_npy_files_of_any_real_type_and_order_are_read(array):
    assert read_bytes(saved(np.save, array)).matrix.tolist() == array.tolist()


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia", "bsr"])
def test_every_layout_of_scipys_npz_is_read(layout):
    content = saved(scipy.sparse.save_npz, scipy.sparse.coo_array(A).asformat(layout))
    assert read_bytes(content).matrix.toarray().tolist() == A.tolist()


class Touches:
    """Creates a file if it is ever unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(tmp_path):
    objects = np.array([Touches(tmp_path / "mark")])
    for content in (saved(np.save, objects), saved(np.savez, A=objects), pickle.dumps(objects)):
        with pytest.raises(ValueError, match="pickle"):
            read_bytes(content)
    assert not (tmp_path / "mark").exists()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF", "7.3.*-v7"),
        (saved(scipy.io.savemat, {"A": A * 1j}), "complex"),
        (saved(np.save, A * 1j), "complex"),
        (saved(np.save, np.where(A == 4, np.nan, A)), "row 2, column 2 is NaN"),
        (saved(np.save, np.ones((2, 2, 2))), "3 dimensions"),
        (saved(np.save, A)[:-8], "declares 8 entries but holds 7"),
        (gzip.compress(b"1 2\n3 4\n")[:-5], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_binary_file_is_refused_with_its_cause(content, words):
    with pytest.raises(ValueError, match=words):
        read_bytes(content)


def zipped(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("A.txt", content)
    return stream.getvalue()


def test_what_is_past_a_limit_is_refused_before_it_is_allocated(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**22)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**22)
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**5, 10**5)}
    contents = [
        b"%%MatrixMarket matrix coordinate real general\n9999999999 9999999999 1\n1 1 1\n",
        b"%%MatrixMarket matrix coordinate real general\n9 9 9999999999\n1 1 1\n",
        b"%%MatrixMarket matrix array real symmetric\n100000 100000\n1\n",
        b"# name: A\n# type: matrix\n# rows: 100000\n# columns: 100000\n1\n",
        b"title\n3 1 1 1\nRUA 99999999 99999999 1 0\n(1I9) (1I9) (1E9.2)\n1\n",
        saved(np.lib.format.write_array_header_1_0, header),
        saved(scipy.io.savemat, {"A": A}).replace(
            struct.pack("<2i", *A.shape), struct.pack("<2i", 10**5, 10**5)
        ),
        saved(scipy.io.savemat, {"A": np.zeros((1000, 1000))}, do_compression=True),
        gzip.compress(b"0 " * 2**22),
        zipped(b"0 " * 2**22),
        b"0 " * 2**22,
    ]
    tracemalloc.start()
    try:
        for content in contents:
            with pytest.raises(ValueError, match="limit"):
                read_bytes(content)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2**21
