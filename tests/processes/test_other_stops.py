"""How the other processes end, and what they refuse."""

import numpy as np
import pytest

import exact_lanczos as xl
from exact_lanczos import Stop
from theorems import PROCESSES, basis, projected

each_process = pytest.mark.parametrize("process", PROCESSES[1:])
each_block_process = pytest.mark.parametrize("function", [xl.block_lanczos, xl.block_arnoldi])


def chain(*links):
    return 2 * np.eye(len(links) + 1) + np.diag(links, 1) + np.diag(links, -1)


def assert_finite(run):
    assert np.isfinite(projected(run).astype(float)).all()
    assert np.isfinite(basis(run).astype(float)).all()


@each_process
def test_an_invariant_subspace_ends_the_run(process):
    A, v = np.diag([1, 1, 2, 2]), np.ones(4)
    if process == "golub_kahan":  # there Aᵀv would have an irrational norm, and leave noise
        A, v = [[3, 0, 0], [4, 5, 0], [0, 0, 1]], [1, 0, 0]
    run = getattr(xl, process)(A, v)
    assert (run.steps, run.stop) == (2, Stop.INVARIANT_SUBSPACE)
    assert_finite(run)


@each_process
@pytest.mark.parametrize("precision", [xl.Format(11, 15), xl.Format(60, 3)], ids=str)
@pytest.mark.parametrize("stop", [Stop.UNDERFLOW, Stop.OVERFLOW])
def test_leaving_the_range_ends_the_run_and_keeps_the_finite_steps(process, precision, stop):
    link = (
        precision.largest / 2
        if stop is Stop.OVERFLOW
        else 2.0 ** (4 - precision.emax - precision.bits)
    )
    A = chain(1, 1, float(link), 1)
    A = np.tril(A) if process == "golub_kahan" else A
    run = getattr(xl, process)(A, np.eye(5)[0], precision=precision)
    assert (run.stop, run.steps) == (stop, 3 if stop is Stop.UNDERFLOW else 2)
    assert np.array_equal(projected(run), A[: run.steps, : run.steps])
    assert_finite(run)


@each_process
@pytest.mark.parametrize(("size", "stop"), [(1000, Stop.OVERFLOW), (1e-4, Stop.UNDERFLOW)])
def test_a_start_whose_square_is_out_of_range_is_no_zero_vector(process, size, stop):
    run = getattr(xl, process)(chain(1), [size, 0], precision="float16")
    assert (run.steps, run.stop, projected(run).shape) == (0, stop, (0, 0))


@each_process
def test_a_small_coefficient_is_no_breakdown(process):
    A = np.tril(chain(1e-20)) if process == "golub_kahan" else chain(1e-20)
    assert np.array_equal(projected(getattr(xl, process)(A, [1, 0])), A)


def test_serious_breakdown_is_told_apart_from_an_invariant_subspace():
    e1 = [1, 0, 0]
    run = xl.nonsymmetric_lanczos([[1, 1, 0], [0, 1, 1], [1, 0, 1]], e1, e1)
    assert (run.stop, run.steps, run.T.tolist()) == (Stop.SERIOUS_BREAKDOWN, 1, [[1]])
    assert run.V.shape == run.W.shape == (3, 1)
    for A in ([[1, 1, 0], [0, 1, 1], [0, 0, 1]], [[1, 0, 0], [1, 1, 0], [0, 1, 1]]):
        assert xl.nonsymmetric_lanczos(A, e1, e1).stop is Stop.INVARIANT_SUBSPACE


def test_an_inner_product_that_underflows_is_no_serious_breakdown():
    A = [[1, 6e-8, 0], [1, 1, 0], [3, 0, 1]]
    assert xl.nonsymmetric_lanczos(A, [1, 0, 0], precision="float16").stop is Stop.UNDERFLOW


def test_golub_kahan_takes_a_wide_matrix_and_stops_where_gamma_vanishes():
    assert xl.golub_kahan([[3, 4, 0]], [2]).W.tolist() == [[0.6], [0.8], [0]]
    run = xl.golub_kahan([[2, 0], [3, 0], [0, 1]], [1, 0, 0])
    assert (run.stop, run.L.tolist(), run.delta.tolist()) == (
        Stop.INVARIANT_SUBSPACE,
        [[2]],
        [1, 3],
    )


@each_block_process
@pytest.mark.parametrize("precision", ["float16", "float64", 100])
@pytest.mark.parametrize(
    "below",
    [[[1, 0], [0, 0]], [[0, 1], [0, 1]], [[1, 1], [1, 1]], [[0.3, 0.6], [0.7, 1.4]]],
    ids=["zero column", "zero first column", "equal columns", "hidden by rounding"],
)
def test_a_block_that_loses_rank_ends_the_run(function, precision, below):
    A = np.block([[chain(0.5), np.transpose(below)], [np.array(below), chain(0.5)]])
    run = function(A, np.eye(4, 2), precision=precision)
    assert (run.stop, run.steps, run.U.shape) == (Stop.RANK_LOSS, 1, (4, 2))
    assert np.array_equal(projected(run), chain(0.5))


@each_block_process
def test_nearly_dependent_columns_are_no_loss_of_rank(function):
    below = np.array([[1, 1], [1, 1 + 2**-40]])
    A = np.block([[chain(0.5), below.T], [below, chain(0.5)]])
    assert function(A, np.eye(4, 2)).steps == 2


@each_block_process
@pytest.mark.parametrize(
    "start", [[[0.1, 0.1], [0.7, 0.7], [0.2, 0.2]], [[1, 0], [2, 0], [3, 0]], np.eye(3, 4)]
)
def test_dependent_starting_columns_are_refused(function, start):
    with pytest.raises(ValueError, match="columns of U1 are linearly dependent, but"):
        function(chain(1, 1), start)


@each_block_process
def test_columns_that_rounding_makes_equal_are_refused(function):
    with pytest.raises(ValueError, match="dependent once rounded to float16"):
        function(chain(1), [[1, 1], [1, 1.0001]], precision="float16")
    with pytest.raises(ValueError, match="gram_schmidt must be 'modified' or 'classical'"):
        function(chain(1), np.eye(2), gram_schmidt="householder")


@each_process
@pytest.mark.parametrize(
    ("A", "v", "words"),
    [
        (chain(1), [1, 0, 0], "has 3 .* calls for 2"),
        ([1, 2], [1, 0], "must be a matrix"),
        (chain(np.nan), [1, 0], r"A\[0, 1\] is NaN"),
        (chain(1), [1, np.inf], r"\[1\] is infinite"),
        (chain(1j), [1, 0], "A is complex"),
        (chain(1), [1j, 0], "is complex"),
        (chain(1), [0, 0], "zero"),
    ],
)
def test_bad_input_is_refused_in_words(process, A, v, words):
    with pytest.raises(ValueError, match=words):
        getattr(xl, process)(A, v)


def test_a_matrix_of_the_wrong_kind_is_refused():
    for function in (xl.arnoldi, xl.nonsymmetric_lanczos, xl.block_lanczos, xl.block_arnoldi):
        with pytest.raises(ValueError, match="must be square, but it is 3 by 2"):
            function(np.ones((3, 2)), np.ones(3))
    with pytest.raises(ValueError, match=r"not symmetric: A\[0, 1\]"):
        xl.block_lanczos([[1, 2], [3, 4]], np.eye(2))


@pytest.mark.parametrize(
    ("w", "words"), [([0, 1], "w is orthogonal"), ([0, 0], "w is the zero"), ([1], "w has 1")]
)
def test_a_bad_second_starting_vector_is_refused(w, words):
    with pytest.raises(ValueError, match=words):
        xl.nonsymmetric_lanczos(chain(1), [1, 0], w)
