from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import exact_lanczos as xl


def steps_to_1e_minus_8(A, b, X):
    errors = xl.a_norm_errors(A, b, X)
    return np.flatnonzero(errors <= 1e-8 * errors[0])[0]


@pytest.mark.parametrize(
    ("rho", "gap", "exact", "rounded", "modelled"),
    [
        (0.4, 7.6e-9, 14, 19, 21),
        (0.6, 5.7e-5, 20, 29, 33),
        (0.8, 0.032, 24, 35, 39),
        (0.9, 0.43, 24, 28, 30),
        (1.0, 4.3, 24, 24, 24),
    ],
)
def test_the_table_of_greenbaum_and_strakos(rho, gap, exact, rounded, modelled):
    # As decimals: the float64 count turns on the eigenvalues' last bits, by one step at ρ = 0.9.
    nodes = xl.strakos(24, Fraction("0.1"), 100, Fraction(str(rho)))
    A, b, model = np.diag(nodes), np.ones(24), xl.greenbaum_model(nodes)
    assert float(f"{nodes[1] - nodes[0]:.1e}") == gap
    assert steps_to_1e_minus_8(A, b, xl.exact_reference(A, b).X) == exact
    assert steps_to_1e_minus_8(A, b, xl.cg(A, b, 45).X) == rounded
    run = xl.cg_lanczos(*model, 45)
    assert steps_to_1e_minus_8(*model, run.X) == modelled and not run.process.rounded.any()


def test_each_node_becomes_an_even_cluster_that_shares_its_weight():
    A, b = xl.greenbaum_model([5, 1], [3, 6], cluster_size=3, cluster_width=0.5)
    nodes, U = np.linalg.eigh(A.toarray())
    assert_allclose(nodes, [0.75, 1, 1.25, 4.75, 5, 5.25])
    assert_allclose((b @ U) ** 2, [2, 2, 2, 1, 1, 1])


def test_clusters_may_be_far_tighter_than_the_format():
    A, _ = xl.greenbaum_model([1, 3], cluster_size=2, cluster_width=1e-90)
    assert_allclose(A.diagonal(1), [1, 1e-90, 1], rtol=1e-15)
    A, _ = xl.greenbaum_model([1], cluster_size=2, cluster_width=2.0**-99, precision=300)
    assert A.tolist() == [[1, 2.0**-100], [2.0**-100, 1]]


@pytest.mark.parametrize("precision", ["bfloat16", "float16", "float32", 40, "float64", 100])
@pytest.mark.parametrize("gram_schmidt", ["modified", "classical"])
def test_replay_returns_a_runs_coefficients_to_the_bit(precision, gram_schmidt):
    A, v = np.diag(xl.strakos()), np.linspace(1, 2, 24)
    run = xl.lanczos(A, v, 60, gram_schmidt=gram_schmidt, precision=precision)
    again = xl.replay(run)
    assert xl.loss_of_orthogonality(run.V)[-1] > 1 and not again.rounded.any()
    assert np.array_equal(again.alpha, run.alpha) and np.array_equal(again.beta, run.beta)
    assert np.array_equal(xl.lanczos(run.T, np.eye(60)[0], precision=precision).T, run.T)


def test_replay_fails_when_rounding_is_not_to_nearest():
    run = xl.cg_lanczos(np.diag(xl.strakos()), np.ones(24), precision=xl.Format(53, 1023, "up"))
    assert not np.array_equal(xl.replay(run).beta, run.process.beta)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: xl.greenbaum_model([1, 2], cluster_size=0), "cluster_size must be"),
        (lambda: xl.greenbaum_model([1, 2], cluster_width=0), "cluster_width must be"),
        (lambda: xl.replay(xl.cg([[1]], [1])), "needs the Lanczos coefficients"),
        (lambda: xl.replay(xl.lanczos([[1]], [1], steps=0)), "nothing to replay"),
    ],
)
def test_bad_input_is_refused_in_words(call, words):
    with pytest.raises(ValueError, match=words):
        call()
