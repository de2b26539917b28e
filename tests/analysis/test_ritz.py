import numpy as np
import pytest
from numpy.testing import assert_allclose

import exact_lanczos as xl

OUTLIER = np.array([*range(1, 10), 1000.0])


def test_the_values_are_the_eigenvalues_of_each_leading_block():
    run = xl.lanczos(np.diag(OUTLIER), np.ones(10))
    ritz = xl.ritz_values(run)
    for k in range(1, 11):
        assert_allclose(ritz.values[ritz.k == k], np.linalg.eigvalsh(run.T[:k, :k]), rtol=1e-12)
    assert xl.ritz_values(run, at=[2, 3]).k.tolist() == [2, 2, 3, 3, 3]


def test_the_outlier_is_found_twice_in_ten_steps_and_one_is_a_ghost():
    ritz = xl.ritz_values(xl.lanczos(np.diag(OUTLIER), np.ones(10)))
    assert_allclose(ritz.values[-2:], 1000, rtol=1e-7)
    assert ritz.values[ritz.ghost & (ritz.k == 10)] == pytest.approx([1000])
    assert not ritz.ghost[ritz.k < 9].any()


def test_the_jacobi_representative_has_no_ghost():
    A, b = xl.greenbaum_model(OUTLIER, cluster_size=1)
    ritz = xl.ritz_values(xl.cg_lanczos(A, b, keep_vectors=False))
    assert_allclose(ritz.values[ritz.k == 10], OUTLIER, rtol=1e-12)
    assert not ritz.ghost.any()


@pytest.mark.parametrize("precision", ["float32", "float64", 80])
def test_a_long_run_has_each_eigenvalue_once_and_the_rest_are_ghosts(precision):
    ritz = xl.ritz_values(xl.lanczos(np.diag(OUTLIER), np.ones(10), 40, precision=precision), 40)
    assert_allclose(ritz.values[~ritz.ghost], OUTLIER, rtol=1e-3)


def test_eigenvalues_that_are_truly_close_are_no_ghosts():
    nodes = np.array([*range(1, 9), 1000, 1000 + 1e-10])
    for options in ({"reorthogonalize": 2}, {"steps": 30}):
        run = xl.lanczos(np.diag(nodes), np.ones(10), **options)
        ritz = xl.ritz_values(run, at=run.steps)
        assert_allclose(ritz.values[~ritz.ghost], nodes, rtol=1e-9)


def test_without_vectors_the_values_come_but_ghosts_are_unknown():
    ritz = xl.ritz_values(xl.lanczos(np.diag(OUTLIER), np.ones(10), keep_vectors=False))
    assert ritz.values.size == 55 and ritz.ghost is None and "unknown" in repr(ritz)


@pytest.mark.parametrize("at", [0, 3, 1.5])
def test_a_step_outside_the_run_is_refused(at):
    with pytest.raises(ValueError, match="steps from 1 to 2"):
        xl.ritz_values(xl.lanczos([[2, 1], [1, 2]], [1, 0]), at)
