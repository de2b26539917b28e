"""What makes a million unknowns possible. Time and memory are in benchmarks/large_problem.py."""

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

import exact_lanczos as xl
from exact_lanczos.arithmetic.vectors import Vector


def curves(n):
    k = np.arange(n)
    return 1.0 + k % 2, 1e-3 ** (k / n)


def shuffled(A, b):
    random, n = np.random.default_rng(0), b.size
    P = scipy.sparse.csr_array(
        (random.choice([-1.0, 1.0], n), (random.permutation(n), np.arange(n)))
    )
    return P @ A @ P.T, P @ b


@pytest.fixture(scope="module")
def million():
    return xl.prescribe_cg(*curves(10**6))


@pytest.fixture
def dense_passes(monkeypatch):
    """Grows by one whenever an operation asks for all the entries of a vector."""
    passes, dense = [], Vector._dense
    monkeypatch.setattr(Vector, "_dense", lambda self: passes.append(1) or dense(self))
    return passes


@pytest.mark.parametrize("disguise", [lambda A, b: (A, b), shuffled])
def test_a_step_on_a_jacobi_matrix_touches_only_the_nonzeros(disguise, dense_passes):
    T, b = xl.prescribe_cg(*curves(2000))
    run = xl.lanczos(*disguise(T, b), keep_vectors=False)
    assert (run.alpha == T.diagonal()).all() and (run.beta[1:-1] == T.diagonal(1)).all()
    assert not run.rounded.any() and len(dense_passes) < 5


def test_a_dense_starting_vector_touches_everything_and_rounds(dense_passes):
    T, b = xl.prescribe_cg(*curves(2000))
    assert xl.lanczos(T, b + 0.1, 20, keep_vectors=False).rounded.all() and len(dense_passes) > 20


def test_residual_norms_and_estimates_need_no_iterates(dense_passes):
    residuals, errors = curves(n := 2000)
    run = xl.cg_lanczos(
        *shuffled(*xl.prescribe_cg(residuals, errors)), iterates=False, keep_vectors=False
    )
    assert run.x is None and len(dense_passes) < 5
    assert_allclose(run.residual_norms[:n], residuals, rtol=1e-10)
    assert_allclose(xl.error_estimates(run, delay=n).gauss[:n], errors, rtol=1e-10)
    bounds = xl.error_estimates(run, delay=50, mu=1e-4)
    assert (bounds.gauss[: n - 50] < errors[:-50]).all() and (errors < bounds.gauss_radau[:n]).all()


@pytest.mark.parametrize("algorithm", [xl.lanczos, xl.cg, xl.cg_lanczos])
def test_a_history_that_cannot_fit_is_refused_with_its_size_and_the_option(algorithm, million):
    with pytest.raises(ValueError, match=r"\d,000\.\d GB.*keep_vectors=False"):
        algorithm(*million, progress=lambda *_: pytest.fail("a step was taken"))


def test_a_long_run_offers_a_progress_bar(capsys):
    xl.lanczos(*xl.prescribe_cg(*curves(300)), keep_vectors=False, progress=True)
    assert "300/300" in capsys.readouterr().err
