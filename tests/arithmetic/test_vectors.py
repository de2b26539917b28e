"""Vector and matrix operations against the referee: their order, their bits and their counts."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import exact_lanczos as xl
from exact_lanczos.arithmetic.arithmetic import enter_block, events
from scalar_referee import DIRECTED, Referee, exact

FORMATS = [xl.Format(3, 15), xl.Format(8, 127), xl.Format(11, 15), xl.Format(24, 127)]
FORMATS += [xl.Format(25, 1023), xl.Format(37, 1023), xl.Format(53, 1023), xl.Format(113, 16383)]
FORMATS += [xl.Format(bits, 15, mode) for bits in (11, 70) for mode in DIRECTED]
every_format = pytest.mark.parametrize("fmt", FORMATS, ids=str)


class Plain(xl.Arithmetic):
    """Neither skips zeros nor puts products off."""

    def __init__(self, precision):
        super().__init__(precision)
        self._may_reorder = False


def numbers(random, shape, density=1.0):
    values = random.standard_normal(shape) * 2.0 ** random.integers(-12, 3, shape)
    return values * (random.random(shape) < density)


def check(arithmetic, referee, found, expected):
    assert (exact(found), arithmetic.rounded) == (expected, referee.rounded)


@every_format
@pytest.mark.parametrize(("n", "density"), [(1, 1), (37, 0.9), (300, 1), (300, 0.008)])
def test_vector_operations_give_the_referees_bits_and_count(fmt, n, density):
    random, arithmetic, f = np.random.default_rng(n), xl.Arithmetic(fmt), Referee(fmt)
    given = numbers(random, (2, n), density)
    given[:, n // 2] = 0.3, -0.7
    (x, y), (X, Y) = map(arithmetic.vector, given), f.enter(given)
    a, A = arithmetic.scalar(-1.3), f.enter(-1.3)
    check(arithmetic, f, x + y, f.plus(X, Y))
    check(arithmetic, f, x - y, f.minus(X, Y))
    check(arithmetic, f, y - a * x, f.minus(Y, f.times(A, X)))
    check(arithmetic, f, a * x + y * a, f.plus(f.times(A, X), f.times(A, Y)))
    check(arithmetic, f, -x / a, f.over([-x_i for x_i in X], A))
    check(arithmetic, f, x * y, [f.fl(x_i * y_i) for x_i, y_i in zip(X, Y, strict=True)])
    check(arithmetic, f, x @ y, f.dot(X, Y))
    check(arithmetic, f, xl.norm(x), f.norm(X))


@pytest.mark.parametrize("fmt", FORMATS[:7], ids=str)
@pytest.mark.parametrize("drift", [0, 0.5])
def test_long_sums_are_right_as_they_cross_powers_of_two(fmt, drift):
    random, arithmetic, f = np.random.default_rng(3), xl.Arithmetic(fmt), Referee(fmt)
    for scale in (1.0, fmt.smallest_normal):
        terms, ones = scale * (random.standard_normal(600) + drift), np.ones(600)
        found = arithmetic.vector(terms) @ arithmetic.vector(ones)
        check(arithmetic, f, found, f.dot(f.enter(terms), f.enter(ones)))


def test_sums_run_left_to_right_with_no_wider_accumulator():
    half, double = xl.Arithmetic("float16"), xl.Arithmetic("float64")
    assert half.vector([1] * 4096) @ half.vector([1] * 4096) == 2048
    ones = double.vector([1, 1, 1])
    assert double.vector([1, 1e17, -1e17]) @ ones == 0
    assert double.vector([1e17, -1e17, 1]) @ ones == 1
    assert exact(double.matrix([[1, 1e17, -1e17], [1e17, -1e17, 1]]) @ ones) == [0, 1]


def test_no_multiply_add_is_fused():
    double, a = xl.Arithmetic("float64"), 1 + 2.0**-30
    x, y = double.vector([a] * 40), double.vector([a * a] * 40)
    assert not np.asarray(y - a * x).any()
    assert double.vector([1, a]) @ double.vector([-a * a, a]) == 0


@every_format
@pytest.mark.parametrize(("shape", "density"), [((9, 14), 1), ((20, 7), 0.3), ((140, 130), 0.01)])
def test_matrix_rows_are_summed_by_ascending_column(fmt, shape, density):
    random, arithmetic, f = np.random.default_rng(0), xl.Arithmetic(fmt), Referee(fmt)
    given = numbers(random, shape, density)
    rows, columns = (index[::-1] for index in np.nonzero(given))
    A = arithmetic.matrix(scipy.sparse.coo_array((given[rows, columns], (rows, columns)), shape))
    entered = np.zeros(shape, dtype=object)
    entered[rows, columns] = f.enter(given[rows, columns])
    for v in numbers(random, shape[1]), np.isin(np.arange(shape[1]), columns[:2]) * 0.3:
        check(arithmetic, f, A @ arithmetic.vector(v), f.matvec(entered, f.enter(v)))
    w = numbers(random, shape[0])
    check(arithmetic, f, A.T @ arithmetic.vector(w), f.matvec(entered.T, f.enter(w)))
    check(arithmetic, f, arithmetic.vector(w) @ A, f.matvec(entered.T, f.enter(w)))


@pytest.mark.parametrize("offsets", [[0], [-1, 0, 1], [-700, 3, 600], [-2400, 5, 2000], [9], []])
@pytest.mark.parametrize("shape", [(2500, 2500), (3100, 2100)])
def test_a_large_banded_matrix_with_gaps_is_applied_in_that_order_too(shape, offsets):
    random, double = np.random.default_rng(0), xl.Arithmetic("float64")
    diagonals, v = numbers(random, (len(offsets), shape[1]), 0.95), numbers(random, shape[1])
    A, expected = scipy.sparse.dia_array((diagonals, offsets), shape).tocoo(), np.zeros(shape[0])
    order = np.argsort(A.col)
    np.add.at(expected, A.row[order], (A.data * v[A.col])[order])
    assert np.array_equal(double.matrix(A) @ double.vector(v), expected)


@pytest.mark.parametrize("spoiler", [1e-160, 1e-170, 1e154, 1e160])
@pytest.mark.parametrize("place", [0, 40, 99])
def test_one_extreme_term_of_a_long_float64_sum_is_noticed(spoiler, place):
    double, f = xl.Arithmetic("float64"), Referee(xl.Format(53, 1023))
    given = numbers(np.random.default_rng(0), 100)
    given[place] = spoiler
    found = double.vector(given) @ double.vector(given)
    if spoiler > 1e155:
        assert found == np.inf and events(double)[2]
    else:
        check(double, f, found, f.dot(exact(given), exact(given)))
        assert events(double)[1:] == (spoiler == 1e-170, 0)


@pytest.mark.parametrize("fmt", [FORMATS[2], FORMATS[7], FORMATS[9]], ids=str)
def test_matrices_and_blocks_combine_entry_by_entry(fmt):
    arithmetic, f = xl.Arithmetic(fmt), Referee(fmt)
    given = numbers(np.random.default_rng(1), (2, 5, 3), 0.8)
    (a, b), tenth = (np.array(f.enter(m)) for m in given), f.enter(0.1)
    for enter in arithmetic.matrix, lambda M: enter_block(arithmetic, M, "U"):
        A, B = map(enter, given)
        check(arithmetic, f, A - B, [*map(f.minus, a, b)])
        check(arithmetic, f, 0.1 * A, [f.times(tenth, row) for row in a])
        check(arithmetic, f, A / 0.1, [f.over(row, tenth) for row in a])
        check(arithmetic, f, A.T @ B, [f.matvec(b.T, column) for column in a.T])
        check(arithmetic, f, A[4, -1], a[4, 2])


@every_format
def test_a_norm_counts_as_one_operation_and_as_none_if_it_is_exact(fmt):
    def count(v):
        arithmetic = xl.Arithmetic(fmt)
        xl.norm(arithmetic.vector(v))
        return arithmetic.rounded

    assert count([1, 1, 1, -1]) == count([0, 0]) == 0
    assert count([0.3, 0.7, 0.9, 1.1]) == 1
    assert count([0, exact(fmt.smallest_normal) * Fraction(3, 7)]) == 1  # its square underflows
    if fmt.rounding == "nearest":
        assert count([0, -0.3, 0]) == 0


def test_a_product_is_counted_once_however_often_it_is_used():
    half = xl.Arithmetic("float16")
    x, zero = half.vector([0.1, 0.7, 0.9]), half.vector([0, 0, 0])
    product = 0.3 * x
    results = [zero + product, zero + product, product, product - zero]
    assert all(np.array_equal(result, product) for result in results)
    assert half.rounded == 3
    0.3 * x
    assert half.rounded == 6


OPERATIONS = [
    lambda x, y: x + y,
    lambda x, y: x - 0.3 * y,
    lambda x, y: 0.7 * x,
    lambda x, y: 0.7 * x - y,
    lambda x, y: x / 3,
    lambda x, y: (x @ y) * x,
    lambda x, y: xl.norm(y) * x,
    lambda x, y: x * y,
    lambda x, y: -x,
]


@given(
    fmt=st.sampled_from(FORMATS),
    program=st.lists(
        st.tuples(st.integers(0, len(OPERATIONS)), st.integers(0, 99), st.integers(0, 99)),
        min_size=8,
        max_size=20,
    ),
)
def test_skipping_zeros_and_putting_products_off_change_no_bit_and_no_count(fmt, program):
    def run(arithmetic):
        A = arithmetic.matrix(scipy.sparse.diags_array([[0.3] * 199, [0.1] * 200], offsets=[1, 0]))
        starts = [np.isin(np.arange(200), where) * 0.11 for where in ([5], [5, 7], range(9, 70))]
        values, operations = [*map(arithmetic.vector, starts)], [*OPERATIONS, lambda x, _: A @ x]
        for k, i, j in program:
            values.append(operations[k](values[i % len(values)], values[j % len(values)]))
        return [np.asarray(value).tolist() for value in values], arithmetic.rounded

    assert run(xl.Arithmetic(fmt)) == run(Plain(fmt))


@pytest.mark.parametrize("precision", ["float16", "float64", "float128"])
def test_an_infinite_factor_reaches_the_zeros_of_a_sparse_vector(precision):
    arithmetic = xl.Arithmetic(precision)
    x, infinity = arithmetic.vector(np.eye(200)[0]), arithmetic.scalar(1) / 0
    assert np.isnan(float((infinity * x)[1]))
    assert np.isnan(float((x / 0)[1]))
