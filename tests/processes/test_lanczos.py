"""Algorithm 1: its bits, the theorem that it is exact on Jacobi matrices, and how it stops."""

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import exact_lanczos as xl
import scalar_referee
from scalar_referee import DIRECTED, Referee, assert_same_run, exact, times_power_of_two

NAMED = ["float8_e5m2", "bfloat16", "float16", "float32", "float64", "float128", "128 digits"]
formats = st.one_of(st.sampled_from(NAMED), st.integers(2, 70)).map(
    lambda precision: xl.Arithmetic(precision).format
)


@st.composite
def jacobi_problems(draw):
    """(format, T, P, β₁) in fractions, with every β² in the normal range but otherwise anywhere."""
    fmt, n, random = draw(formats), draw(st.integers(1, 12)), draw(st.randoms(use_true_random=True))
    emax = min(fmt.emax, 20_000)

    def number(lowest, highest):
        exponent = random.choice([lowest, highest, 0, random.randint(lowest, highest)])
        significand = random.randrange(2 ** (fmt.bits - 1), 2**fmt.bits)
        return times_power_of_two(significand, exponent + 1 - fmt.bits)

    beta = [number((2 - emax) // 2, (emax - 1) // 2) for _ in range(n)]
    alpha = [random.choice([-1, 0, 1]) * number(1 - emax, emax) for _ in range(n)]
    T = np.diag(np.array(alpha, dtype=object))
    for j in range(1, n):
        T[j, j - 1] = T[j - 1, j] = beta[j]
    P = np.eye(n, dtype=int)[random.sample(range(n), n)] * random.choices([-1, 1], k=n)
    return fmt, T, P, beta[0]


@given(jacobi_problems(), st.integers(0, 2), st.sampled_from(["modified", "classical"]))
def test_lanczos_is_exact_on_any_signed_permutation_of_a_jacobi_matrix(problem, passes, variant):
    fmt, T, P, beta_1 = problem
    rows, signs = abs(P).argmax(axis=1), P.sum(axis=1).astype(object)
    A, v = T[np.ix_(rows, rows)] * np.outer(signs, signs), P[:, 0].astype(object) * beta_1
    run = xl.lanczos(A, v, len(T) + 2, passes, variant, precision=fmt)
    assert exact(run.T) == T.tolist()
    assert exact(run.V) == P.tolist()
    assert exact(run.beta[[0, -1]]) == [beta_1, 0]
    assert run.rounded.tolist() == [0] * len(T)
    assert run.stop is xl.Stop.INVARIANT_SUBSPACE
    assert xl.find_structure(A, v, fmt).holds


@given(formats, st.integers(0, 10**6))
def test_lanczos_rounds_on_arbitrary_input(fmt, seed):
    random = np.random.default_rng(seed)
    A = random.standard_normal((6, 6))
    run = xl.lanczos(A + A.T, random.standard_normal(6), precision=fmt)
    assert run.rounded.all() and run.steps
    assert xl.loss_of_orthogonality(run.V)[-1] > 0


def long_jacobi(n):
    random = np.random.default_rng(0)
    alpha, beta = random.uniform(2, 3, n), random.uniform(0.5, 1, n - 1)
    return scipy.sparse.diags_array([beta, alpha, beta], offsets=[-1, 0, 1]).tocsr()


@pytest.mark.parametrize("precision", ["float16", "float64", "float128"])
def test_a_long_permuted_jacobi_matrix_is_exact_too(precision):
    T, order = long_jacobi(300), np.random.default_rng(1).permutation(300)
    run = xl.lanczos(T[order][:, order], order == 0, precision=precision)
    assert np.array_equal(run.T, xl.Arithmetic(precision).matrix(T))
    assert np.array_equal(run.V, np.eye(300)[order])
    assert not run.rounded.any()


@pytest.mark.parametrize("mode", [*DIRECTED, "stochastic"])
def test_other_rounding_modes_break_the_theorem(mode):
    run = xl.lanczos(long_jacobi(20), np.eye(20)[0], precision=xl.Format(53, 1023, mode))
    assert run.rounded.any()
    assert not np.array_equal(run.V[:, :20], np.eye(20))


@pytest.mark.parametrize(
    "fmt",
    [xl.Format(*layout) for layout in [(3, 15), (11, 15), (24, 127), (33, 1023), (53, 1023)]]
    + [xl.Format(113, 16383), xl.Format(11, 15, "up"), xl.Format(53, 1023, "toward_zero")]
    + [xl.Format(60, 1023, "down")],
    ids=str,
)
@pytest.mark.parametrize(
    ("passes", "variant"), [(0, "modified"), (1, "classical"), (2, "modified")]
)
def test_a_whole_run_has_the_referees_bits_and_counts(fmt, passes, variant):
    random = np.random.default_rng(2)
    A = random.standard_normal((9, 9)) * (random.random((9, 9)) < 0.5)
    A, v = A + A.T, random.standard_normal(9)
    run = xl.lanczos(A, v, 8 if passes else 12, passes, variant, precision=fmt)
    assert_same_run(run, scalar_referee.lanczos(fmt, A, v, 8 if passes else 12, passes, variant))


@pytest.mark.parametrize(
    "fmt", [xl.Format(11, 15), xl.Format(53, 1023), xl.Format(64, 99)], ids=str
)
def test_a_run_whose_vectors_fill_in_has_the_referees_bits_and_counts(fmt):
    T, v = long_jacobi(130), np.eye(130)[60] * 0.3
    A = np.zeros(T.shape, dtype=object)
    A[T.nonzero()] = Referee(fmt).enter(T.data)
    assert_same_run(xl.lanczos(T, v, 5, precision=fmt), scalar_referee.lanczos(fmt, A, v, 5))


def test_reorthogonalisation_keeps_the_basis_orthogonal():
    A, v = np.diag(xl.strakos()), np.ones(24)
    plain, twice = (xl.loss_of_orthogonality(xl.lanczos(A, v, 23, k).V)[-1] for k in (0, 2))
    assert twice < 1e-14 < 1 < plain


def test_a_repeated_eigenvalue_ends_the_run_at_an_invariant_subspace():
    run = xl.lanczos(np.diag([1, 1, 2, 2]), np.ones(4))
    assert (run.steps, run.stop) == (2, xl.Stop.INVARIANT_SUBSPACE)
    assert "invariant" in run.stop.sentence
    assert (run.alpha.shape, run.beta.shape, run.V.shape) == ((2,), (3,), (4, 2))


def test_a_small_beta_is_no_breakdown():
    T = [[1, 1e-20], [1e-20, 2]]
    assert xl.lanczos(T, [1, 0]).T.tolist() == T


@pytest.mark.parametrize(("size", "stop"), [(1000, xl.Stop.OVERFLOW), (1e-4, xl.Stop.UNDERFLOW)])
def test_a_norm_out_of_range_stops_the_run_and_says_so(size, stop):
    at_once = xl.lanczos(np.eye(2), [size, 0], precision="float16")
    later = xl.lanczos([[1, 1, 0], [1, 1, size], [0, size, 1]], [1, 0, 0], precision="float16")
    assert at_once.stop is later.stop is stop
    assert (at_once.steps, at_once.T.shape, at_once.beta) == (0, (0, 0), [np.float16(size)])
    assert later.alpha[0] == later.beta[1] == 1
    assert all(np.isfinite(array).all() for array in (later.T, later.V, later.beta))


def test_ten_steps_find_a_ghost_copy_but_not_on_the_jacobi_representative():
    eigenvalues = np.array([*range(1, 10), 1000.0])
    T = xl.lanczos(np.diag(eigenvalues), np.ones(10), precision=300).T.astype(float)
    for A, v, copies in (np.diag(eigenvalues), np.ones(10), 2), (T, np.eye(10)[0], 1):
        ritz = np.linalg.eigvalsh(xl.lanczos(A, v, 10).T)
        assert np.isclose(ritz, 1000, rtol=1e-3).sum() == copies


def test_every_kind_of_input_gives_the_same_run():
    A, v = np.array([[4, 1, 0], [1, 3, 2], [0, 2, 5]]), [1, 2, 3]
    halves = scipy.sparse.coo_array(A / 2)
    repeated = scipy.sparse.coo_array((np.tile(halves.data, 2), np.tile(halves.coords, 2)))
    kinds = [A.tolist(), np.float32(A), np.asfortranarray(A), repeated, np.array(exact(A))]
    kinds += [scipy.sparse.csr_array(A).asformat(kind) for kind in ("csc", "dia", "lil", "bsr")]
    expected = xl.lanczos(A, np.c_[v])
    assert all(np.array_equal(xl.lanczos(kind, v).V, expected.V) for kind in kinds)
    without = xl.lanczos(A, v, keep_vectors=False)
    assert without.V is None and np.array_equal(without.T, expected.T)


@pytest.mark.parametrize(
    ("A", "v", "options", "words"),
    [
        (np.eye(2), [0, 0], {}, "zero vector"),
        (np.eye(2), [1e-9, 0], {"precision": "float16"}, "underflows to zero"),
        (np.eye(2), [1, 0, 0], {}, "3 entries"),
        (np.ones((2, 3)), [1, 0], {}, "square"),
        ([1, 2], [1, 0], {}, "matrix"),
        ([[1, 2], [3, 1]], [1, 0], {}, r"A\[0, 1\] = 2.0 but A\[1, 0\] = 3.0"),
        ([[1, 0], [3, 1]], [1, 0], {"precision": 99}, "not symmetric"),
        (scipy.sparse.diags_array([1, np.nan]), [1, 0], {}, r"A\[1, 1\] is NaN"),
        (scipy.sparse.diags_array([1, 1j]), [1, 0], {}, "complex"),
        (np.eye(2), [1, 0], {"steps": -1}, "steps"),
        (np.eye(2), [1, 0], {"steps": 1.5}, "steps"),
        (np.eye(2), [1, 0], {"steps": 10**13}, "keep_vectors=False"),
        (np.eye(2), [1, 0], {"reorthogonalize": 3}, "reorthogonalize"),
        (np.eye(2), [1, 0], {"gram_schmidt": "householder"}, "gram_schmidt"),
    ],
)
def test_bad_input_is_refused_with_its_cause(A, v, options, words):
    with pytest.raises(ValueError, match=words):
        xl.lanczos(A, v, **options)


def test_progress_is_told_of_every_step_and_may_cancel():
    calls = []
    xl.lanczos(long_jacobi(3), [1, 0, 0], progress=lambda *call: calls.append(call))
    assert calls == [(0, 3), (1, 3), (2, 3), (3, 3)]
    with pytest.raises(ZeroDivisionError):
        xl.lanczos(long_jacobi(3), [1, 0, 0], progress=lambda done, _: 1 / (done - 1))
