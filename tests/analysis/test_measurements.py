"""Measurements are right to 1%, against fractions and mpmath, even at the unit roundoff."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

import exact_lanczos as xl
from exact_lanczos.analysis.definite import Definite
from exact_lanczos.analysis.orthogonality import cosines
from exact_lanczos.arithmetic.entries import read_entries
from scalar_referee import Referee, exact, rational_cg

every_precision = pytest.mark.parametrize(
    "precision", ["bfloat16", "float32", "float64", "float128", 1500]
)
mp = mpmath.MPContext()
mp.prec = 4000


def wide(values):
    to_mpf = np.frompyfunc(lambda x: mp.mpf(x.numerator) / x.denominator, 1, 1)
    return to_mpf(np.array(exact(values), dtype=object))


def assert_within_1_percent(found, squares):
    assert len(found) == len(squares)
    for value, square in zip(wide(found), squares, strict=True):
        assert abs(value - mp.sqrt(square)) <= mp.sqrt(square) / 100


def squared_losses(G, normalise=True):
    squares = G**2 / np.outer(G.diagonal(), G.diagonal()) if normalise else G**2
    np.fill_diagonal(squares, 0 if normalise else (G.diagonal() - 1) ** 2)
    return [squares[:k, :k].sum() for k in range(1, len(G) + 1)]


def problem(precision, n=6):
    """Well conditioned, so that every error stays near the unit roundoff."""
    random = np.random.default_rng(5)
    B, b = random.uniform(-1, 1, (n, n)), random.uniform(-1, 1, n)
    A, referee = B + B.T + n * np.eye(n), Referee(xl.Arithmetic(precision).format)
    return A, b, np.array(referee.enter(A)), np.array(referee.enter(b))


@every_precision
def test_the_loss_of_orthogonality_is_right(precision):
    A, b, rounded_A, _ = problem(precision)
    run = xl.cg(A, b, 5, precision=precision)
    R, P = wide(run.R), wide(run.P)
    assert_within_1_percent(xl.loss_of_orthogonality(run.R), squared_losses(R.T @ R))
    found = xl.loss_of_orthogonality(run.P, A=A, precision=precision)
    assert_within_1_percent(found, squared_losses(P.T @ wide(rounded_A) @ P))


@every_precision
def test_the_loss_of_biorthogonality_is_right(precision):
    A, b, _, _ = problem(precision)
    V, W = (xl.lanczos(A, b, 4, passes, precision=precision).V for passes in (0, 1))
    found = xl.loss_of_orthogonality(V, W=W)
    assert_within_1_percent(found, squared_losses(wide(W).T @ wide(V), normalise=False))


@pytest.mark.parametrize(
    "V",
    [
        [[1, 1e-300], [0, 1]],
        [[1, 0], [1e-170, 1e-170], [0, 1]],
        [[1e300, 1e-300], [1e300, -1.0000000000000002e-300]],
        [[5e-324, 1], [5e-324, 0]],
        [[1, 0], [1e-200, 1e-200], [0, 1]],
        [[1, 0], [1e-250, 1e-250], [0, 1]],
        [[1, 1e-300], [0, 1e300]],
        [[1, 1], [1e-20, 1], [1e-60, 1], [-1e-20, 1], [-1, 1]],
    ],
)
def test_tiny_huge_and_cancelling_columns_are_measured_right(V):
    assert_within_1_percent(xl.loss_of_orthogonality(V), squared_losses(wide(V).T @ wide(V)))


def test_exact_orthogonality_is_reported_as_zero_and_a_zero_column_ends_the_curve():
    V = scipy.linalg.hadamard(4) * [0.1, 1e-300, 1e300, 0.3]
    assert xl.loss_of_orthogonality(V).tolist() == [0, 0, 0, 0]
    assert xl.loss_of_orthogonality(V * [1, 1, 0, 1]).tolist() == [0, 0]
    assert xl.loss_of_orthogonality(np.empty((4, 0))).size == 0
    assert cosines([[3, 1], [4, 0]]) == pytest.approx(np.array([[0, 0.6], [0.6, 0]]))


@pytest.mark.parametrize("precision", ["float64", "float128"])
def test_orthogonality_by_cancellation_is_reported_as_zero(precision):
    random = np.random.default_rng(0)
    x, y = random.standard_normal((2, 50)) * 10.0 ** random.integers(-40, 1, (2, 50))
    V = np.asarray(xl.Arithmetic(precision).matrix(np.c_[np.r_[x, y], np.r_[y, -x]]) / 3)
    assert xl.loss_of_orthogonality(V).tolist() == [0, 0]


@every_precision
def test_errors_and_residuals_are_right(precision):
    A, b, rounded_A, rounded_b = problem(precision)
    X = xl.cg(A, b, 8, precision=precision).X
    iterates = wide(rational_cg(rounded_A, rounded_b, 6)[0])
    E = iterates[-1][:, None] - wide(X)
    R = wide(rounded_A) @ E
    assert_within_1_percent(xl.true_residual_norms(A, b, X, precision), (R * R).sum(axis=0))
    assert_within_1_percent(xl.a_norm_errors(A, b, X, precision), (E * R).sum(axis=0))
    partners = iterates[np.minimum(range(1, X.shape[1]), 6)]
    squares = ((partners - wide(X).T[1:]) ** 2).sum(axis=1) / (partners**2).sum(axis=1)
    found = xl.relative_errors(X, xl.exact_reference(A, b, precision=precision))
    assert_within_1_percent(found, [0, *squares])


@pytest.mark.parametrize(
    ("A", "scale"),
    [
        (scipy.linalg.hilbert(12), 1),
        (scipy.linalg.hilbert(4) * np.outer(*[10.0 ** np.array([-70, 0, 40, 9])] * 2), 1),
        (scipy.linalg.hilbert(4), 1e-300),
        (scipy.linalg.hilbert(4), 1e290),
        (scipy.linalg.hilbert(4) * 1e-300, 1),
        (scipy.linalg.hilbert(4) * 1e300, 1),
    ],
    ids=["ill-conditioned", "graded", "tiny b", "huge b", "tiny A", "huge A"],
)
def test_the_a_norm_error_of_the_best_float64_solution_is_right(A, scale):
    b = scale * np.linspace(1, 2, len(A))
    solution = np.array(mp.lu_solve(wide(A).tolist(), wide(b).tolist()).tolist())
    X = np.c_[0 * b, solution.astype(float)]
    E = solution - wide(X)
    R = wide(A) @ E
    assert_within_1_percent(xl.a_norm_errors(A, b, X), (E * R).sum(axis=0))
    assert_within_1_percent(xl.true_residual_norms(A, b, X), (R * R).sum(axis=0))


def test_a_matrix_wider_than_float64_is_measured_as_it_is():
    hilbert = np.array([[Fraction(1, i + j + 1) for j in range(14)] for i in range(14)])
    A, b = np.asarray(xl.Arithmetic(200).matrix(hilbert)), np.ones(14)
    assert xl.a_norm_errors(A, b, 0 * b) == pytest.approx([14])  # the inverse's entries sum to n²
    for power in (-2000, 2000):
        scaled = np.array([[2, 1], [1, 2]], dtype=object) * Fraction(2) ** power
        errors = xl.a_norm_errors(scaled, [3, 3], [0, 0], "float128")
        assert_within_1_percent(errors, [6 * mp.mpf(2) ** -power])
        assert xl.error_bound(scaled, "float128") == pytest.approx(15 * 2.0**-113, abs=0)


def test_the_extreme_eigenvalues_are_right_to_three_digits():
    for n in 50, 1500:
        A = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
        smallest, largest = 4 * np.sin(np.array([1, n]) * np.pi / (2 * n + 2)) ** 2
        definite = Definite(read_entries(A))
        assert definite.smallest_eigenvalue == pytest.approx(smallest, rel=1e-3)
        assert definite.condition == pytest.approx(largest / smallest, rel=1e-3)
    with mpmath.workdps(50):
        eigenvalues = mpmath.eigsy(mpmath.matrix(scipy.linalg.hilbert(12)), eigvals_only=True)
    kappa = Definite(read_entries(scipy.linalg.hilbert(12))).condition
    assert kappa == pytest.approx(float(eigenvalues[11] / eigenvalues[0]), rel=1e-3)


@pytest.mark.parametrize(
    ("measure", "words"),
    [
        (lambda: xl.a_norm_errors([[1, 2], [2, 1]], [1, 1], [0, 0]), "not positive definite"),
        (lambda: xl.a_norm_errors([[1, 1], [1, 1]], [1, 1], [0, 0]), "not positive definite"),
        (lambda: xl.a_norm_errors([[2, 1], [0, 2]], [1, 1], [0, 0]), "not positive definite"),
        (lambda: xl.true_residual_norms(np.eye(2), [1, 1], np.eye(3)), "shapes"),
        (lambda: xl.loss_of_orthogonality(None), "keep its vectors"),
        (lambda: xl.loss_of_orthogonality([[1, np.nan]]), "NaN"),
        (lambda: xl.loss_of_orthogonality(np.eye(2), A=np.eye(3)), "shapes"),
        (lambda: xl.loss_of_orthogonality(np.eye(2), A=np.eye(2), W=np.eye(2)), "not both"),
        (lambda: xl.relative_errors(np.eye(3), xl.exact_reference(np.eye(2), [1, 1])), "entries"),
    ],
)
def test_what_cannot_be_measured_is_refused_in_words(measure, words):
    with pytest.raises(ValueError, match=words):
        measure()
