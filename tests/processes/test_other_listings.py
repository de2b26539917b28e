"""On arbitrary input the other processes are the paper's listings, and obey their identities."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import exact_lanczos as xl
from scalar_referee import Referee, exact
from theorems import PROCESSES, arbitrary, basis, projected

FORMATS = [xl.Format(11, 15), xl.Format(53, 1023), xl.Format(24, 127, "up"), xl.Format(70, 999)]
listed = pytest.mark.parametrize("fmt", FORMATS, ids=str)
measured = pytest.mark.parametrize(
    ("precision", "u"), [("bfloat16", 2**-8), (24, 2**-24), (40, 2**-40)]
)


def transposed(rows):
    return [*map(list, zip(*rows, strict=True))]


def entered(fmt, process):
    A, v = arbitrary(process, n=6)
    f = Referee(fmt)
    return f, (A, v), f.enter(A), f.enter(v.T)


@listed
def test_arnoldi_is_algorithm_4_to_the_bit(fmt):
    f, given, A, v = entered(fmt, "arnoldi")
    V, H, counts = [f.over(v, f.norm(v))], np.zeros((4, 3), object), []
    for j in range(3):
        w = f.matvec(A, V[j])
        for i in range(j + 1):
            H[i, j] = f.dot(V[i], w)
            w = f.minus(w, f.times(H[i, j], V[i]))
        H[j + 1, j] = f.norm(w)
        V.append(f.over(w, H[j + 1, j]))
        counts.append(f.take_count())
    run = xl.arnoldi(*given, 3, precision=fmt)
    assert (exact(run.H), exact(run.V.T), run.rounded.tolist()) == (H.tolist(), V, counts)


@listed
def test_nonsymmetric_lanczos_is_algorithm_5_to_the_bit(fmt):
    f, given, A, v = entered(fmt, "nonsymmetric_lanczos")
    zero, alpha, gamma, counts = [Fraction(0)] * 6, [], [f.norm(v)], []
    V, w = [zero, f.over(v, gamma[0])], f.enter(np.arange(6) / 7)
    beta = [f.dot(w, V[1])]
    W = [zero, f.over(w, beta[0])]
    for i in range(3):
        Av = f.matvec(A, V[-1])
        alpha.append(f.dot(W[-1], Av))
        v = f.minus(f.minus(Av, f.times(alpha[i], V[-1])), f.times(beta[i], V[-2]))
        gamma.append(f.norm(v))
        V.append(f.over(v, gamma[-1]))
        w = f.minus(f.matvec(transposed(A), W[-1]), f.times(alpha[i], W[-1]))
        w = f.minus(w, f.times(gamma[i], W[-2]))
        beta.append(f.dot(V[-1], w))
        W.append(f.over(w, beta[-1]))
        counts.append(f.take_count())
    run = xl.nonsymmetric_lanczos(*given, np.arange(6) / 7, 3, precision=fmt)
    computed = map(exact, (run.alpha, run.beta, run.gamma, run.V.T, run.W.T))
    assert [*computed, run.rounded.tolist()] == [alpha, beta, gamma, V[1:], W[1:], counts]


@listed
def test_golub_kahan_is_algorithm_6_to_the_bit(fmt):
    f, given, A, v = entered(fmt, "golub_kahan")
    gamma, delta, counts = [], [f.norm(v)], []
    S, W = [f.over(v, delta[0])], [[Fraction(0)] * 6]
    for i in range(3):
        w = f.minus(f.matvec(transposed(A), S[i]), f.times(delta[i], W[-1]))
        gamma.append(f.norm(w))
        W.append(f.over(w, gamma[i]))
        s = f.minus(f.matvec(A, W[-1]), f.times(gamma[i], S[i]))
        delta.append(f.norm(s))
        S.append(f.over(s, delta[-1]))
        counts.append(f.take_count())
    run = xl.golub_kahan(*given, 3, precision=fmt)
    computed = map(exact, (run.gamma, run.delta, run.S.T, run.W.T))
    assert [*computed, run.rounded.tolist()] == [gamma, delta, S, W[1:], counts]


def referee_qr(f, R, gram_schmidt):
    """Blocks are lists of columns."""
    U, B = [], []
    for r in R:
        z, b = r, []
        for u in U:
            b.append(f.dot(u, r if gram_schmidt == "classical" else z))
            z = f.minus(z, f.times(b[-1], u))
        b.append(f.norm(z))
        U.append(f.over(z, b[-1]))
        B.append(b + [Fraction(0)] * (len(R) - len(b)))
    return U, B


@listed
@pytest.mark.parametrize("gram_schmidt", ["modified", "classical"])
def test_block_lanczos_is_algorithm_7_to_the_bit(fmt, gram_schmidt):
    f, A = Referee(fmt), arbitrary("block_lanczos", n=9)[0]
    start = np.random.default_rng(1).uniform(-1, 1, (9, 3))
    run, A = xl.block_lanczos(A, start, 2, gram_schmidt, precision=fmt), f.enter(A)
    U = U_prev = referee_qr(f, f.enter(start.T), gram_schmidt)[0]
    B = [[Fraction(0)] * 3] * 3
    for i in range(2):
        AU = [f.matvec(A, u) for u in U]
        M = [f.matvec(U, column) for column in AU]
        R = [
            f.minus(f.minus(au, f.matvec(transposed(U), m)), f.matvec(transposed(U_prev), b))
            for au, m, b in zip(AU, M, transposed(B), strict=True)
        ]
        U_prev, (U, B) = U, referee_qr(f, R, gram_schmidt)
        assert (exact(run.M[i].T), exact(run.B[i + 1].T)) == (M, B)
        assert (exact(run.U.T[3 * i + 3 : 3 * i + 6]), run.rounded[i]) == (U, f.take_count())


def run_of(process, precision):
    """All n steps, so that orthogonality is long lost where it can be; and A as the run saw it."""
    A, v = arbitrary(process, n=30)
    run = getattr(xl, process)(A, v, precision=precision)
    assert run.stop is xl.Stop.COMPLETED
    return run, np.asarray(xl.Arithmetic(precision).matrix(A))


def assert_identity(A, X, Y, T, u):
    """A X = Y T, column by column, beside the sizes of the terms."""
    sizes = np.linalg.norm(abs(A) @ abs(X) + abs(Y) @ abs(T), axis=0)
    defects = np.linalg.norm(A @ X - Y @ T, axis=0) / sizes
    assert u / 100 < defects.max() < 3 * u


def with_last_rows(T, last):
    last = np.atleast_2d(last)
    return np.block([[T], [np.zeros((len(last), len(T) - len(last))), last]])


@measured
def test_arnoldi_satisfies_av_equals_vh(precision, u):
    run, A = run_of("arnoldi", precision)
    assert run.H.shape == (31, 30)
    assert_identity(A, run.V[:, :-1], run.V, run.H, u)


@measured
def test_nonsymmetric_lanczos_satisfies_both_recurrences(precision, u):
    run, A = run_of("nonsymmetric_lanczos", precision)
    assert_identity(A, run.V[:, :-1], run.V, with_last_rows(run.T, run.gamma[-1]), u)
    assert_identity(A.T, run.W[:, :-1], run.W, with_last_rows(run.T.T, run.beta[-1]), u)
    assert abs(run.W[:, :2].T @ run.V[:, :2] - np.eye(2)).max() < 300 * u


@measured
def test_golub_kahan_satisfies_both_recurrences(precision, u):
    run, A = run_of("golub_kahan", precision)
    assert (run.S.shape, run.W.shape, run.L.shape) == ((33, 31), (30, 30), (30, 30))
    assert_identity(A, run.W, run.S, with_last_rows(run.L, run.delta[-1]), u)
    assert_identity(A.T, run.S[:, :-1], run.W, run.L.T, u)


@measured
def test_block_lanczos_satisfies_au_equals_ut(precision, u):
    run, A = run_of("block_lanczos", precision)
    assert (run.steps, run.T.shape) == (15, (30, 30))
    assert_identity(A, run.U[:, :-2], run.U, with_last_rows(run.T, run.B[-1]), u)


@measured
def test_block_arnoldi_satisfies_au_equals_uh(precision, u):
    run, A = run_of("block_arnoldi", precision)
    assert run.H.shape == (32, 30) and not np.tril(run.H, -3).any()
    assert_identity(A, run.U[:, :-2], run.U, run.H, u)
    assert abs(run.U[:, :4].T @ run.U[:, :4] - np.eye(4)).max() < 30 * u


@pytest.mark.parametrize("process", PROCESSES[1:])
def test_storage_and_keep_vectors_change_no_bit(process):
    (A, v), function = arbitrary(process), getattr(xl, process)
    run = function(A, v)
    lean = function(scipy.sparse.coo_array(A), v.tolist(), keep_vectors=False)
    assert basis(lean) is None and np.array_equal(projected(lean), projected(run))
    assert function(A, v, steps=20).steps == 20
    assert projected(function(A, v, steps=0, precision=100)).shape == (0, 0)
