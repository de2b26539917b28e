from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import exact_lanczos as xl

K = np.arange(20)
ZIGZAG, STAGNATION = (1.0 + K % 2, 0.4**K), (0.4**K, 0.999**K)


def rational_cg(A, b):
    """The squared residual norms and A-norm errors of CG in fractions."""
    A, b = (np.vectorize(lambda x: Fraction(*map(int, x.as_integer_ratio())))(M) for M in (A, b))
    x, r, p, iterates, residuals = 0 * b, b, b, [], []
    for _ in b:
        iterates.append(x)
        residuals.append(r @ r)
        gamma = (r @ r) / (p @ A @ p)
        x, r = x + gamma * p, r - gamma * (A @ p)
        p = r + (r @ r) / residuals[-1] * p
    return residuals, [(x - x_k) @ A @ (x - x_k) for x_k in iterates]


@given(st.lists(st.tuples(st.floats(1e-3, 1e3), st.floats(0.1, 0.9)), min_size=1, max_size=5))
def test_exact_cg_follows_any_prescription(points):
    residuals, falls = np.array(points).T
    A, b = xl.prescribe_cg(residuals, errors := np.cumprod(falls))
    assert xl.find_structure(A, b).holds and b[0] == residuals[0]
    found = np.array(rational_cg(A.toarray(), b), dtype=float)
    assert_allclose(np.sqrt(found), [residuals, errors], rtol=1e-13)


def test_more_bits_follow_it_more_closely():
    curves = [3, Fraction(1, 3), 7], [1, Fraction(1, 7), Fraction(1, 9)]
    for squares, curve in zip(
        rational_cg(*xl.prescribe_cg(*curves, precision=200)), curves, strict=True
    ):
        assert max(abs(s / x**2 - 1) for s, x in zip(squares, curve, strict=True)) < 1e-55


@pytest.mark.parametrize("curves", [ZIGZAG, STAGNATION])
def test_cg_lanczos_shows_the_published_curves_although_the_bound_says_nothing(curves):
    A, b = xl.prescribe_cg(*curves)
    run = xl.cg_lanczos(A, b)
    assert_allclose(run.residual_norms[:20], curves[0], rtol=1e-14)
    assert_allclose(xl.a_norm_errors(A, b, run.X)[:20], curves[1], rtol=1e-14)
    bound = xl.error_bound(A)
    assert bound is None or bound > 1


def test_hestenes_stiefel_misses_the_stagnating_prescription():
    run = xl.cg(*xl.prescribe_cg(*STAGNATION))
    assert (run.residual_norms[:20] / STAGNATION[0]).max() > 1e5


def test_slower_errors_give_a_moderate_condition_number():
    A, _ = xl.prescribe_cg(ZIGZAG[0], 0.8**K)
    assert np.linalg.cond(A.toarray()) == pytest.approx(9e4, rel=0.06)


def test_the_system_can_be_formed_for_a_narrow_format():
    A, b = xl.prescribe_cg([1, 2, 1], [1, 0.5, 0.3], precision="float16")
    assert (A.data == A.data.astype(np.float16)).all()
    assert_allclose(xl.cg_lanczos(A, b, precision="half").residual_norms, [1, 2, 1, 0], rtol=0.01)


@pytest.mark.parametrize(
    ("residuals", "errors", "words"),
    [
        ([1, 1, 1], [3, 2, 2], r"error_norms\[2\] = 2 is not below"),
        ([1, 1, 1], [3, 4, 2], r"error_norms\[1\] = 4 is not below"),
        ([1, 0, 1], [3, 2, 1], r"residual_norms\[1\] = 0 is not positive"),
        ([1, 1, 1], [3, 2, -1], r"error_norms\[2\] = -1 is not positive"),
        ([1, np.inf], [2, 1], r"residual_norms\[1\] is infinite"),
        ([1, 1], [3, 2, 1], "2 residual norms but 3 error norms"),
        ([], [], "must be a vector with entries"),
        ([1, 1e100], [1, 1e-100], "1e400 at index 1, outside the normal range of float64"),
    ],
)
def test_other_curves_are_refused_naming_the_index(residuals, errors, words):
    with pytest.raises(ValueError, match=words):
        xl.prescribe_cg(residuals, errors)
