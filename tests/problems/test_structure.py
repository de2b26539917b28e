import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import exact_lanczos as xl
from theorems import PROCESSES, SYMMETRIC, basis, cases, make_case, projected

each_process = pytest.mark.parametrize("process", PROCESSES)


def usual_case(process):
    return make_case(process, 5, p=1 + process.startswith("block"))


@each_process
@settings(max_examples=15)
@given(data=st.data())
def test_the_permutation_and_the_degree_are_recovered(process, data):
    case = data.draw(cases(process))
    found, d = case.structure(), case.d
    assert found and found.d == d and found.entry is None
    assert np.array_equal(found.P[:, :d], case.P[:, :d])
    assert np.array_equal(found.Q[:, :d], case.Q[:, :d])
    assert np.array_equal(found.P.T @ found.P, np.eye(len(case.A)))
    assert np.array_equal((found.P.T @ case.A @ found.Q)[:d, :d], case.T[:d, :d])


@each_process
def test_it_holds_just_where_the_process_keeps_to_unit_vectors(process):
    """On random sparse patterns, which nobody built to pass or to fail."""
    random, p, seen = np.random.default_rng(0), 1 + process.startswith("block"), set()
    for _ in range(150):
        A = random.uniform(1, 2, (4, 4)) * (random.random((4, 4)) < 0.4)
        A = np.tril(A) + np.tril(A, -1).T if process in SYMMETRIC else A
        v = np.eye(4, p) if p > 1 else np.eye(4)[0]
        found, run = xl.find_structure(A, v, process=process), getattr(xl, process)(A, v)
        bases = [basis(run), getattr(run, "W", basis(run))]
        exact = all((np.count_nonzero(V, axis=0) == 1).all() for V in bases)
        exact &= run.stop is xl.Stop.INVARIANT_SUBSPACE and not run.rounded.any()
        assert found.holds == exact, A
        assert not found or found.d == len(projected(run))
        seen.add(exact)
    assert seen == {True, False}


@each_process
def test_the_entry_that_breaks_the_pattern_is_named(process):
    case = usual_case(process)
    i, j = (int(np.flatnonzero(case.P[:, k])[0]) for k in (-1, 1))
    case.A[i, j] = 1e-30
    if process in SYMMETRIC:
        case.A[j, i] = 1e-30
    found = case.structure()
    assert not found and (found.failed, found.inside, found.P) == ("pattern", "A", None)
    assert found.entry == ((j, i) if process == "lanczos" else (i, j))
    assert "A[{}, {}] = 1e-30".format(*found.entry) in found.reason
    assert case.structure("float16").holds  # where that entry rounds to zero


@each_process
def test_a_second_nonzero_in_the_start_is_named(process):
    found = xl.find_structure(np.eye(3), [1, 0, 1e-9], process=process)
    assert (found.failed, found.inside, found.entry[0]) == ("pattern", "v", 2)


@pytest.mark.parametrize(
    ("process", "name"),
    [
        *[("lanczos", "β₃"), ("arnoldi", "h₃,₂"), ("nonsymmetric_lanczos", "γ₃")],
        *[("golub_kahan", "δ₃"), ("block_lanczos", "B₃[0, 0]"), ("block_arnoldi", "B₃[0, 0]")],
    ],
)
@pytest.mark.parametrize(("size", "where"), [(1e-3, "below"), (300, "above")])
def test_a_square_out_of_range_is_named(process, name, size, where):
    A = np.eye(3) + np.diag([1, size], -1)
    A = A if process == "golub_kahan" else A + A.T
    found = xl.find_structure(A, [1, 0, 0], "float16", process)
    assert (found.holds, found.failed, found.entry, found.d) == (False, "range", (2, 1), 3)
    assert f"square of {name} = " in found.reason and where in found.reason
    assert xl.find_structure(A, [1, 0, 0], "bfloat16", process).holds
    assert xl.find_structure(A, [size, 0, 0], "float16", process).inside == "v"


@pytest.mark.parametrize(
    ("beta", "holds"), [(2**-7, True), (2**-7 - 2**-18, False), (255.875, True), (256, False)]
)
def test_the_range_is_checked_to_the_last_bit(beta, holds):
    assert xl.find_structure([[1, beta], [beta, 1]], [1, 0], "float16").holds == holds


def test_negative_entries_go_into_the_signs():
    found = xl.find_structure([[1, -2, 0], [-2, 1, 3], [0, 3, 1]], [0, 0, -5])
    assert (found.permutation.tolist(), found.signs.tolist()) == ([2, 1, 0], [-1, -1, 1])


def test_a_start_in_the_middle_of_a_jacobi_matrix_is_not_structured():
    assert xl.find_structure([[1, 2, 0], [2, 1, 3], [0, 3, 1]], [0, 1, 0]).entry == (1, 0)


@pytest.mark.parametrize("process", SYMMETRIC)
def test_asymmetry_is_named_even_in_the_trailing_block(process):
    found = xl.find_structure([[1, 0, 0], [0, 1, 2], [0, 3, 1]], [1, 0, 0], process=process)
    assert found.entry == (1, 2) and "not symmetric" in found.reason


def test_the_answer_depends_on_the_process_asked_about():
    case = usual_case("arnoldi")
    holds = [name for name in PROCESSES if xl.find_structure(case.A, case.v, process=name)]
    assert holds == ["arnoldi", "block_arnoldi"]
    assert xl.find_structure(case.A, case.v, process=xl.arnoldi)


def test_the_second_basis_is_checked_too():
    def find(A, w=None):
        return xl.find_structure(A, [1, 0, 0], process="nonsymmetric_lanczos", w=w)

    assert "serious breakdown" in find([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).reason
    assert find([[1, 1, 0.5], [1, 1, 1], [0, 1, 1]]).entry == (0, 2)
    for w, entry in [([1, 0, 2], (2,)), ([0, 1, 0], (1,))]:
        assert (find(np.eye(3), w).inside, find(np.eye(3), w).entry) == ("w", entry)


def test_a_block_that_loses_rank_is_named():
    A = [[2, 0, 0], [0, 2, 1], [0, 1, 2]]
    found = xl.find_structure(A, np.eye(3, 2), process="block_lanczos")
    assert found.reason == "Column 0 of A leads to no new row, so block 2 loses rank."


def test_entries_beyond_float64_are_understood():
    tiny = xl.Arithmetic("float128").scalar(1e-300)
    for _ in range(3):
        tiny = tiny * tiny
    A = [[1, np.asarray(tiny).item()], [np.asarray(tiny).item(), 1]]
    assert xl.find_structure(A, [1, 0], "float128").d == 2
    assert xl.find_structure(A, [1, 0], "float64").d == 1


def test_a_large_sparse_matrix_is_never_made_dense():
    n = 50_000
    A = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    found = xl.find_structure(A, np.eye(1, n, n - 1)[0], "float32")
    assert found.d == n and found.permutation[-1] == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((np.eye(2), [0, 0]), "zero vector"),
        ((np.eye(2), [1, 0, 0]), "fit v"),
        ((np.ones((2, 3)), [1, 0], None, "arnoldi"), "square"),
        ((np.eye(2), [np.nan, 0]), "NaN"),
        ((np.eye(2), [1, 0], None, "gmres"), "process must be 'lanczos' or"),
        ((np.eye(2), [1, 0], None, "lanczos", [1, 0]), "Only nonsymmetric_lanczos takes a w"),
        ((np.eye(2), [[1, 2], [0, 0]], None, "block_lanczos"), "dependent"),
    ],
)
def test_bad_input_is_refused_in_words(arguments, words):
    with pytest.raises(ValueError, match=words):
        xl.find_structure(*arguments)
