"""What is written is read back to the bit, and no damage gives anything but a ValueError."""

import gzip
import io
import random
import tarfile
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from exact_lanczos.readers.read import read_bytes, read_text
from exact_lanczos.readers.write import matrix_market

MATRICES = arrays.arrays(
    float,
    arrays.array_shapes(min_dims=2, max_dims=2, max_side=5),
    elements=st.floats(allow_nan=False, allow_infinity=False),
)


@given(MATRICES, st.text(max_size=30))
def test_matrix_market_round_trips_to_the_bit(A, comment):
    assert read_text(matrix_market(A, comment)).matrix.tobytes() == A.tobytes()
    sparse = scipy.sparse.csr_array(A)
    text = matrix_market(sparse, comment)
    assert read_bytes(text.encode()).matrix.data.tobytes() == sparse.data.tobytes()
    assert np.array_equal(scipy.io.mmread(io.BytesIO(text.encode()), spmatrix=False).toarray(), A)


@given(MATRICES)
def test_printed_numbers_are_read_back_to_the_bit(A):
    rows = [[f"{x:.17e}" for x in row] for row in A]
    texts = [str(A.tolist()), "[" + "; ".join(map(" ".join, rows)) + "]"]
    if not (A.shape[1] == 3 and len(A) > 3):  # such a table may be "row column value" lines
        texts += ["\n".join(map(delimiter.join, rows)) for delimiter in ",;\t "]
    for text in texts:
        assert read_text(text).matrix.tobytes() == A.tobytes()


def test_a_wide_number_is_written_exactly():
    third = gmpy2.context(precision=200).div(1, 3)
    written = matrix_market(np.array([third], dtype=object)).split()[-1]
    assert Fraction(written) == Fraction(*map(int, third.as_integer_ratio()))


def samples():
    A = np.array([[4, -1, 0], [-1, 4.5, 0.25], [0, 0.25, 1e-3]])
    S = scipy.sparse.csc_array(A)

    def saved(save, *arguments, **options):
        stream = io.BytesIO()
        save(stream, *arguments, **options)
        return stream.getvalue()

    def tar(stream, content):
        with tarfile.open(fileobj=stream, mode="w") as archive:
            entry = tarfile.TarInfo("A/A.mtx")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))

    market, harwell = saved(scipy.io.mmwrite, S, symmetry="general"), io.StringIO()
    scipy.io.hb_write(harwell, S)
    return {
        "market": market,
        "array": saved(scipy.io.mmwrite, A),
        "no banner": market.split(b"\n", 1)[1],
        "gzip": gzip.compress(market, mtime=0),
        "tar": saved(tar, market)[:1024],
        "harwell": harwell.getvalue().encode(),
        "mat": saved(scipy.io.savemat, {"Problem": {"title": "t", "A": S, "b": A[:, :1]}}),
        "mat 7": saved(scipy.io.savemat, {"A": A}, do_compression=True),
        "mat 4": saved(scipy.io.savemat, {"A": S, "b": A[0]}, format="4"),
        "npy": saved(np.save, A),
        "npz": saved(scipy.sparse.save_npz, S, compressed=False),
        "octave": b"# name: A\n# type: sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n"
        b"1 1 2\n2 2 3\n\n# name: b\n# type: matrix\n# ndims: 2\n 2 1\n1\n2\n",
        "csv": b'title\n"","a","b"\n"1",2.5,-1\n"2",-1,2\n',
        "utf-16": "0;1\r\n2,5;−1,0\r\n−1,0;2,0\r\n".encode("utf-16"),
        "typed": b"A = np.array([[2, -1], [-1, 1/3]]).T; b = [1; 2]",
    }


def damaged(content, chance):
    at, kind = chance.randrange(len(content)), chance.randrange(4)
    byte = bytes([chance.choice([chance.randrange(256), *b'\0\xff\n ,;"09-e[]'])])
    tails = (b"", byte + content[at + 1 :], byte + content[at:], content[at + 1 :])
    return content[:at] + tails[kind]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", samples())
def test_a_truncated_or_altered_file_gives_a_matrix_or_a_value_error(name, trials=300):
    content, chance, refused = samples()[name], random.Random(name), 0
    read_bytes(content)
    for _ in range(trials):
        changed = damaged(content, chance)
        if changed and chance.random() < 0.3:
            changed = damaged(changed, chance)
        try:
            matrix = read_bytes(changed).matrix
        except ValueError as error:
            # Ours are sentences; a library's own message would tell the user nothing.
            assert str(error).endswith("."), changed
            refused += 1
            continue
        stored = matrix if isinstance(matrix, np.ndarray) else matrix.data
        assert matrix.ndim == 2 and stored.dtype == float and np.isfinite(stored).all()
    assert refused
