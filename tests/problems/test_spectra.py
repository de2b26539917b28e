from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import exact_lanczos as xl

ON_AN_INTERVAL = ("strakos", "mirrored", "uniform", "clusters", "outliers", "chebyshev")


def test_the_strakos_spectrum_is_the_papers_formula_rounded_once():
    low, rho = Fraction(1e-3), Fraction(0.7)
    wanted = [low + Fraction(i - 1, 23) * (1 - low) * rho ** (24 - i) for i in range(1, 25)]
    assert xl.strakos().tolist() == [*map(float, wanted)]


@given(st.sampled_from(ON_AN_INTERVAL), st.integers(2, 30), st.floats(0.01, 1), st.integers(1, 40))
def test_every_spectrum_ascends_from_end_to_end(name, n, rho, groups):
    values = xl.spectrum(name, n, 0.1, 7, rho, groups=groups)
    assert (values.size, values[0], values[-1]) == (n, 0.1, 7) and (np.diff(values) >= 0).all()


@pytest.mark.parametrize("name", ON_AN_INTERVAL[:5])
def test_rho_equal_to_one_spreads_the_eigenvalues_evenly(name):
    assert xl.spectrum(name, 9, 1, 9, rho=1).tolist() == [*range(1, 10)]


def test_the_mirrored_spectrum_crowds_at_the_top():
    assert_allclose(xl.spectrum("mirrored"), 1.001 - xl.strakos()[::-1], rtol=1e-12)


def test_clusters_and_outliers_come_in_the_number_asked():
    clusters = xl.spectrum("clusters", 9, 1, 3, 0.5, groups=3)
    outliers = xl.spectrum("outliers", 6, 1, 3, 0.5, groups=2)
    assert_allclose(clusters, np.repeat([1, 2, 3], 3), atol=1e-4)
    assert_allclose(outliers, [1, 1, 1, 1, 2, 3], atol=1e-4)
    assert np.diff(clusters).all() and np.diff(outliers).all()


def test_chebyshev_and_laplacian_spectra_agree_with_numpy():
    assert_allclose(xl.spectrum("chebyshev", 9, 1, 3), 2 + np.polynomial.chebyshev.chebpts2(9))
    laplacian = 2 * np.eye(9) - np.eye(9, k=1) - np.eye(9, k=-1)
    assert_allclose(xl.spectrum("laplacian", 9), np.linalg.eigvalsh(laplacian), rtol=1e-13)


def test_more_digits_keep_eigenvalues_apart_that_float64_merges():
    assert np.unique(xl.strakos(200)).size == 119
    assert np.unique(xl.strakos(200, precision="128 digits")).size == 200


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"name": "flat"}, "name must be"),
        ({"n": 1}, "n must be"),
        ({"groups": 0}, "groups must be"),
        ({"lambda_1": 2}, "must be less than"),
        ({"rho": 0}, "rho must be"),
    ],
)
def test_bad_input_is_refused_in_words(options, words):
    with pytest.raises(ValueError, match=words):
        xl.spectrum(**{"name": "clusters"} | options)
