"""The public `Arithmetic` never computes outside its format without saying so."""

import operator
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

import exact_lanczos as xl
from scalar_referee import exact

OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.matmul]
IN_PLACE = [operator.iadd, operator.isub, operator.imul, operator.itruediv]


def values(precision):
    arithmetic = xl.Arithmetic(precision)
    return arithmetic.scalar(0.1), arithmetic.vector([0.1, 0.2]), arithmetic.matrix(np.eye(2))


@pytest.mark.parametrize("operation", OPERATORS)
@pytest.mark.parametrize(("other", "words"), [("float32", "float32"), ("half", "two Arithmetic")])
def test_two_arithmetics_do_not_mix(operation, other, words):
    for x in values("float16"):
        for y in values(other):
            with pytest.raises(ValueError, match=words):
                operation(x, y)


@pytest.mark.parametrize("operation", OPERATORS + IN_PLACE)
@pytest.mark.parametrize(
    "bare",
    [np.ones(2), np.eye(2), scipy.sparse.eye_array(2).tocsr(), scipy.sparse.coo_matrix(np.eye(2))],
    ids=["vector", "matrix", "sparse array", "sparse matrix"],
)
def test_bare_arrays_do_not_mix_with_a_format(operation, bare):
    for value in values("float16"):
        with pytest.raises(ValueError, match="float16"):
            operation(value, bare)
        if operation in IN_PLACE and scipy.sparse.issparse(bare):
            continue  # SciPy itself turns most of these down
        with pytest.raises(ValueError, match="float16"):
            operation(bare.copy(), value)


@pytest.mark.parametrize(
    "compute",
    [
        np.sum,
        np.sqrt,
        np.linalg.norm,
        np.add.reduce,
        scipy.linalg.norm,
        lambda v: np.dot(v, v),
        lambda v: np.multiply(v, v),
        lambda v: np.linalg.solve(np.eye(2), v),
        lambda v: scipy.linalg.solve(np.eye(2), v),
        lambda v: scipy.sparse.eye_array(2).dot(v),
        lambda v: scipy.sparse.linalg.cg(np.eye(2), v),
        lambda v: scipy.sparse.linalg.aslinearoperator(np.eye(2)) @ v,
        lambda v: [1.0, 2.0] @ v,
        lambda v: xl.cg(np.eye(2), v),
        lambda v: xl.lanczos(v._arithmetic.matrix(np.eye(2)), [1, 0], precision="float32"),
    ],
)
def test_functions_that_would_compute_in_another_format_are_refused(compute):
    with pytest.raises(ValueError, match="float16"):
        compute(values("float16")[1])


@pytest.mark.parametrize("function", [xl.norm, xl.sqrt])
def test_norm_and_sqrt_refuse_bare_input(function):
    for bare in 2.0, np.ones(2):
        with pytest.raises(ValueError, match="make one with"):
            function(bare)


@pytest.mark.parametrize("number", [0.3, np.float64(0.3), Fraction(3, 10), mpmath.mpf(0.3)])
@pytest.mark.parametrize("operation", OPERATORS[:4])
def test_a_plain_number_is_rounded_to_the_format_on_either_side(operation, number):
    a, v, _ = values("float16")
    assert exact(operation(a, number)) == exact(operation(np.float16(0.1), np.float16(0.3)))
    assert exact(operation(number, a)) == exact(operation(np.float16(0.3), np.float16(0.1)))
    assert exact(number * v) == exact(np.float16(0.3) * np.float16([0.1, 0.2]))


def test_operations_that_make_no_sense_are_refused_in_words():
    a, v, A = values("float16")
    longer = v._arithmetic.vector([1, 2, 3])
    for work, words in [
        (lambda: v + a, "not defined for a vector and a scalar"),
        (lambda: 1 + v, "not defined"),
        (lambda: a @ a, "not defined for a scalar and a scalar"),
        (lambda: A * v, "not defined for a matrix and a vector"),
        (lambda: v + longer, "2 and 3"),
        (lambda: v - a * longer, "2 and 3"),
        (lambda: v @ longer, "2 and 3"),
        (lambda: A @ longer, "shapes"),
        (lambda: a**3, "Only squares"),
        (lambda: v + None, "bare NoneType"),
    ]:
        with pytest.raises(ValueError, match=words):
            work()


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ([1, np.nan], r"v\[1\] is NaN"),
        ([1, -np.inf], "infinite"),
        ([1, mpmath.mpf("nan")], "NaN"),
        ([1, Decimal("inf")], "infinite"),
        ([1, 2j], "complex"),
        ([1, mpmath.mpc(1, 1)], "complex"),
        (["1", "2"], "numbers"),
        ([1, None], "numbers"),
        ([], "shape"),
        ([[1, 2], [3]], "same length"),
        ([1, 1e5], r"v\[1\] = 1e5 overflows float16"),
        ([1, 10**400], "overflows float16"),
    ],
)
def test_bad_input_is_refused_with_its_cause(given, words):
    with pytest.raises(ValueError, match=words):
        xl.Arithmetic("float16").vector(given)


@pytest.mark.parametrize("precision", ["float16", "float64", "float128"])
def test_values_read_out_and_never_change(precision):
    arithmetic, given = xl.Arithmetic(precision), np.array([[0.5, 2.0], [0.0, 4.0]])
    sparse = scipy.sparse.csr_array(given)
    v, A, S = arithmetic.vector(given[:, 1]), arithmetic.matrix(given), arithmetic.matrix(sparse)
    given[:], sparse.data[:], np.asarray(v)[:], np.asarray(A)[:] = 7, 7, 7, 7
    w = v
    w += v
    assert exact(np.column_stack([v, w])) == [[2, 4], [4, 8]]
    assert exact(A) == exact(S) == [[0.5, 2], [0, 4]]
    assert (float(v[-1]), v[0].as_integer_ratio(), f"{v[0]:.1f}") == (4.0, (2, 1), "2.0")
    assert v[0] < v[1] and np.float64(3) < v[1]
    assert np.asarray(v).dtype == (object if precision == "float128" else float)


def three_term_cg(A, b, steps):
    x = x_prev = 0 * b
    r = r_prev = b
    rho, previous, iterates = 1, None, [x]
    for _ in range(steps):
        rr, Ar = r @ r, A @ r
        gamma = rr / (r @ Ar)
        if previous:
            rho = 1 / (1 - gamma / previous[0] * rr / previous[1] / rho)
        x, x_prev = rho * (x + gamma * r) + (1 - rho) * x_prev, x
        r, r_prev = rho * (r - gamma * Ar) + (1 - rho) * r_prev, r
        previous = gamma, rr
        iterates.append(x)
    return iterates


@pytest.mark.parametrize("precision", ["bfloat16", "float32", 45, "128 digits"])
def test_a_students_algorithm_gets_every_format_and_can_be_measured(precision):
    A, b, arithmetic = np.diag([1.1, 2.3, 3.2, 4.7]), np.ones(4), xl.Arithmetic(precision)
    X = three_term_cg(arithmetic.matrix(A), arithmetic.vector(b), 4)
    errors = xl.relative_errors(X, xl.exact_reference(A, b, precision=precision))
    u = arithmetic.format.unit_roundoff
    assert u / 100 < errors.max() < 20 * u
    assert arithmetic.rounded > 50


def test_threads_work_in_different_formats_at_once():
    A, b = np.diag(xl.strakos(n=30, rho=0.9)), np.ones(30)
    formats = ["float16", "float64", 40, 80, "128 digits", xl.Format(80, 99, "up")]
    formats += [xl.Format(24, 127, "stochastic", seed) for seed in (1, 2)]

    def work(precision):
        run = xl.cg(A, b, precision=precision)
        loss = xl.loss_of_orthogonality(run.R[:, :8])
        return run.x.tolist(), run.rounded.tolist(), loss.tolist()

    alone = [*map(work, formats)]
    with ThreadPoolExecutor(len(formats)) as pool:
        assert [*pool.map(work, formats * 3)] == alone * 3


def test_the_threads_mpfr_context_is_neither_used_nor_changed():
    def work():
        A, b = np.diag([0.3, 1.7, 2.9]), [1, Fraction(1, 3), 0.1]
        run = xl.cg_lanczos(A, b, precision=100)
        errors = xl.relative_errors(run.X, xl.exact_reference(A, b, precision=100))
        found = run.X, run.residual_norms, run.rounded, xl.a_norm_errors(A, b, run.X), errors
        return [array.tolist() for array in found]

    expected = work()
    with gmpy2.context(precision=4, round=gmpy2.RoundUp):
        found = work()
        assert (gmpy2.get_context().precision, gmpy2.get_context().round) == (4, gmpy2.RoundUp)
    assert found == expected
