"""The exact counterparts of the other processes and solvers."""

from functools import partial

import numpy as np
import pytest
import scipy.linalg

import exact_lanczos as xl
from exact_lanczos.analysis.projection import exact_projection, projection_errors
from theorems import arbitrary

LAPLACIAN = 2 * np.eye(6) - np.eye(6, k=1) - np.eye(6, k=-1)


def test_the_distance_is_that_from_householders_hessenberg_form():
    A = arbitrary("arnoldi")[0].astype(np.float32).astype(float)
    H = scipy.linalg.hessenberg(A)
    signs = np.cumprod(np.sign([1, *H.diagonal(-1)]))
    H *= np.outer(signs, signs)
    computed = xl.arnoldi(A, np.eye(12)[0], precision="float32").H
    exact = exact_projection(A, np.eye(12)[0], None, xl.arnoldi, "H", precision="float32")
    norm = np.linalg.norm
    expected = [norm((computed[:12] - H)[:k, :k]) / norm(H[:k, :k]) for k in range(1, 13)]
    assert np.allclose(projection_errors(computed, exact), expected, 1e-5, 0)
    assert expected[0] == 0 and expected[-1] > 1e-8


def test_precision_rises_until_the_last_coefficients_are_right():
    eigenvalues = xl.strakos(24, rho=0.4)
    exact = exact_projection(np.diag(eigenvalues), np.ones(24), None, xl.lanczos, "T")
    beta = xl.lanczos(np.diag(eigenvalues), np.ones(24), reorthogonalize=2, precision=400).beta
    assert exact.steps == 24 and np.allclose(float(exact.T[23, 22]), float(beta[23]), 1e-14, 0)


def test_a_solvers_reference_saves_running_the_process_again():
    A, B = arbitrary("block_lanczos")
    reference = xl.exact_reference(A, B, solver=xl.block_cg)
    reused = exact_projection(A, B, None, None, "T", reference=reference)
    afresh = exact_projection(A, B, None, xl.block_lanczos, "T")
    assert reused.steps == 6 and np.array_equal(reused.T.astype(float), afresh.T.astype(float))


@pytest.mark.parametrize("solver", [xl.gmres, xl.minres, xl.bicg, xl.qmr, xl.lsqr])
def test_an_invariant_subspace_is_recognised_through_noise(solver):
    reference = xl.exact_reference(LAPLACIAN, np.ones(6), solver=solver)
    assert (reference.steps, reference.ended, reference.broke_down) == (3, True, False)
    assert reference.X[:, 3].astype(float).tolist() == [3, 5, 6, 6, 5, 3]


def test_an_exact_breakdown_is_recognised_with_and_without_noise():
    cyclic = np.eye(3) + np.roll(np.eye(3), 1, axis=1)
    Q = 3 * np.eye(3) - 2  # three times a reflection, so that normalising rounds
    for A, b in [(cyclic, [1, 0, 0]), (Q @ cyclic @ Q, Q[0])]:
        reference = xl.exact_reference(A, b, solver=xl.bicg)
        assert (reference.steps, reference.ended, reference.broke_down) == (1, False, True)
        assert reference.digits < 3000


def test_lsqr_ends_when_it_runs_out_of_columns_although_a_residual_remains():
    A, b = arbitrary("golub_kahan", 4)
    reference = xl.exact_reference(A, b, solver=xl.lsqr)
    assert reference.ended and reference.residual_norms[-1] > 0.1
    assert len(xl.relative_errors(xl.lsqr(A, b, 9).X, reference)) == 10


def test_an_iterate_or_a_coefficient_that_is_exactly_zero_is_no_breakdown():
    A, b = arbitrary("arnoldi", 6)
    A = A - A.T  # so that vᵀAv = 0, which no precision computes without noise
    reference = xl.exact_reference(A, b, solver=xl.gmres)
    assert (reference.steps, reference.ended) == (6, True) and not reference.X[:, 1].any()
    exact = exact_projection(A, b, None, xl.arnoldi, "H")
    assert exact.steps == 6 and exact.T[0, 0] == 0
    assert projection_errors(xl.arnoldi(A, b).H, exact).max() < 1e-14


def test_the_reference_starts_from_the_rounded_x0():
    A, b = arbitrary("arnoldi", 4)
    solver = partial(xl.qmr, x0=np.full(4, 0.1), w=np.full(4, 0.3))
    reference = xl.exact_reference(A, b, solver=solver, precision="float16")
    assert xl.relative_errors(solver(A, b, precision="float16").X, reference)[0] == 0
