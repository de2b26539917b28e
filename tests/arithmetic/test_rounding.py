"""Single operations and their counts, in both engines, against the referee."""

import math
import operator
import random
from collections import Counter
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest

import exact_lanczos as xl
from exact_lanczos.arithmetic.arithmetic import events
from exact_lanczos.arithmetic.mpfr_engine import MpfrEngine
from scalar_referee import MODES, Referee, exact, times_power_of_two

OPERATIONS = (operator.add, operator.sub, operator.mul, operator.truediv)
LAYOUTS = [(2, 1), (2, 1023), (8, 127), (11, 15), (24, 127), (25, 1023), (53, 1023), (53, 100)]
LAYOUTS += [(26, 1023), (52, 1023), (54, 1023), (113, 16383), (426, 2000)]


class InMpfr(xl.Arithmetic):
    """The wide engine, made to work in narrow formats too."""

    def _new_engine(self):
        return MpfrEngine(self.format)


def engines(fmt):
    return [xl.Arithmetic(fmt), InMpfr(fmt)] if fmt.bits <= 53 else [xl.Arithmetic(fmt)]


def outcome(arithmetic, operation, *operands):
    before = arithmetic.rounded
    result = np.asarray(operation(*operands)).ravel()
    return result.tolist(), arithmetic.rounded - before


@cache
def float8_results(operation):
    """Every float8 number; and a op b exactly, as distinct values and a table [b, a] of them."""
    halves = (np.arange(256, dtype=np.uint16) << 8).view(np.float16)  # float8 is their top byte
    numbers = np.unique(halves[np.isfinite(halves)].astype(float))
    assert numbers.size == 247
    places, fractions = {}, exact(numbers)
    table = {
        float(b): [places.setdefault(operation(a, b), len(places)) for a in fractions]
        for b in fractions
        if b or operation is not operator.truediv
    }
    return numbers, list(places), table


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("operation", OPERATIONS)
def test_float8_is_right_for_every_pair_of_numbers(operation, mode):
    fmt = xl.Format(3, 15, mode)
    numbers, results, table = float8_results(operation)
    rounded = [*map(Referee(fmt).round, results)]
    values, changed = np.array(rounded, float), np.array([*map(operator.ne, rounded, results)])
    for arithmetic in engines(fmt):
        a = arithmetic.vector(numbers)
        # Where nothing overflows, the compiled engine stays on its quick path.
        small = abs(numbers) < 200
        a_small, ones = arithmetic.vector(numbers[small]), arithmetic.vector(np.ones(247))
        for b, row in table.items():
            row, b = np.array(row), arithmetic.scalar(b)
            adding = operation in OPERATIONS[:2]
            found = outcome(arithmetic, operation, a, b * ones if adding else b)
            assert found == (values[row].tolist(), changed[row].sum())
            if type(arithmetic) is xl.Arithmetic and mode == "nearest":
                other = arithmetic.vector(np.full(small.sum(), float(b))) if adding else b
                found = outcome(arithmetic, operation, a_small, other)
                assert found == (values[row[small]].tolist(), changed[row[small]].sum())


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("bits", [3, 8])
def test_the_root_is_right_for_every_number_of_a_small_format(bits, mode):
    fmt = xl.Format(bits, 15 if bits == 3 else 3, mode)
    referee, least = Referee(fmt), 2 - fmt.emax - bits
    numbers = {m * 2.0**e for m in range(2**bits) for e in range(least, fmt.emax + 2 - bits)}
    expected = [([referee.sqrt(Fraction(a))], referee.take_count()) for a in numbers]
    for arithmetic in engines(fmt):
        assert [outcome(arithmetic, xl.sqrt, arithmetic.scalar(a)) for a in numbers] == expected


def hard_pairs(fmt, count):
    """Operands whose results lie at or beside ties, among the subnormals, or near overflow."""
    draw, bits, emax = random.Random(fmt.bits), fmt.bits, fmt.emax
    top, least, referee = 2 ** (bits - 1), 2 - emax - bits, Referee(fmt)

    def number(exponent):
        few_bits = top | 1 << draw.randrange(bits) | draw.getrandbits(1)
        nearly_two = 2 * top - 1 - draw.getrandbits(1)
        m = draw.choice([top, top + 1, few_bits, nearly_two, top | draw.getrandbits(bits - 1)])
        exponent = min(max(exponent, least), emax)
        x = times_power_of_two(draw.choice([-m, m]), exponent + 1 - bits)
        return referee.round(x, "toward_zero")

    for _ in range(count):
        target = draw.choice([0, least, draw.randint(least, 1 - emax), 1 - emax, emax, -960])
        e = draw.choice([0, target, target // 2, draw.randint(least, emax)])
        partner = draw.choice([e, e - bits, e - bits - 1, e - 53, target - e, e - target])
        yield number(e), number(partner + draw.randint(-1, 1))
    largest, tiniest = exact(fmt.largest), times_power_of_two(1, least)
    half_a_place = max(times_power_of_two(1, emax - bits), tiniest)
    yield from [(largest, half_a_place), (largest, tiniest), (largest, largest), (tiniest, 2)]


def check_operations(fmt, count):
    referee, seen, arithmetics = Referee(fmt), Counter(), engines(fmt)
    for pair in hard_pairs(fmt, count):
        a, b = map(Fraction, pair)
        results = [operation(a, b) for operation in OPERATIONS]
        expected = [([referee.fl(x)], referee.take_count()) for x in results]
        root = [referee.sqrt(abs(a))], referee.take_count()
        for x, ([value], rounded) in zip(results, expected, strict=True):
            seen["overflow"] += abs(x) > exact(fmt.largest)
            seen["subnormal"] += rounded and abs(x) < exact(fmt.smallest_normal)
            if rounded and abs(value) < math.inf:
                seen["tie"] += referee.round(2 * x - value) == 2 * x - value
        for arithmetic in arithmetics:
            s, t = arithmetic.scalar(a), arithmetic.scalar(b)
            x, y = arithmetic.vector([a]), arithmetic.vector([b])
            cases = [(op, (s, t), want) for op, want in zip(OPERATIONS, expected, strict=True)]
            cases += [(xl.sqrt, (abs(s),), root), (operator.matmul, (x, y), expected[2])]
            for op, other, want in zip(OPERATIONS, (y, y, t, t), expected, strict=True):
                cases.append((op, (x, other), want))
            for operation, operands, want in cases:
                values, rounded = outcome(arithmetic, operation, *operands)
                assert (exact(values), rounded) == want, (operation, operands, arithmetic)
    return seen


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("bits", "emax"), LAYOUTS)
def test_ties_subnormals_and_overflow_are_right(bits, emax, mode):
    seen = check_operations(xl.Format(bits, emax, mode), 50)
    assert min(seen[kind] for kind in ("tie", "subnormal", "overflow")) > 0


@pytest.mark.parametrize("bits", range(26, 53))
def test_26_to_52_bits_are_right_where_rounding_twice_is_wrong(bits):
    fmt = xl.Format(bits, 1023)
    check_operations(fmt, 12)
    # A hair above a tie; and, from 27 bits on, a hair too fine for float64.
    a, b = 1.0, 2.0**-bits * (1 + 2.0 ** (1 - bits))
    arithmetic, once = xl.Arithmetic(fmt), Referee(fmt).round(Fraction(a) + Fraction(b))
    assert exact(arithmetic.scalar(a) + b) == once > 1
    x, y = arithmetic.vector([a, b]), arithmetic.vector([b, a])
    assert exact(x + y) == [once, once] and exact(x @ arithmetic.vector([1, 1])) == once
    assert bits < 27 or Referee(fmt).round(Fraction(a + b)) == 1


@pytest.mark.parametrize(("mode", "letter"), list(zip(MODES, "ndcf", strict=True)))
@pytest.mark.parametrize("bits", [5, 37, 113])
def test_the_referee_agrees_with_mpmath(bits, mode, letter):
    referee, draw = Referee(xl.Format(bits, 1023, mode)), random.Random(1)
    for _ in range(100):
        a, b = draw.randint(-(2**130), 2**130), draw.choice([draw.randint(1, 2**70), 2**9])
        quotient = mpmath.libmp.from_rational(a, b, bits, letter)
        root = mpmath.libmp.mpf_sqrt(mpmath.libmp.from_int(b), bits, letter)
        assert referee.round(Fraction(a, b)) == Fraction(*mpmath.libmp.to_rational(quotient))
        assert referee.sqrt(Fraction(b)) == Fraction(*mpmath.libmp.to_rational(root))


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_the_referee_agrees_with_numpy_at_the_ends_of_the_range(dtype):
    fmt = xl.Arithmetic(dtype).format
    with np.errstate(all="ignore"):
        for a, b in hard_pairs(fmt, 200):
            for operation in OPERATIONS:
                result = operation(dtype(float(a)), dtype(float(b)))
                assert Referee(fmt).round(operation(a, Fraction(b))) == exact(result)


@pytest.mark.parametrize("mode", [*MODES, "stochastic"])
@pytest.mark.parametrize(("bits", "emax"), [(3, 15), (11, 15), (24, 127), (40, 1023), (53, 1023)])
def test_input_is_rounded_to_nearest_once_and_not_counted(bits, emax, mode):
    fmt = xl.Format(bits, emax, mode)
    tie, hair = 1 + Fraction(1, 2**bits), Fraction(1, 2**300)
    tiniest = times_power_of_two(1, 2 - emax - bits)
    fractions = [
        tie,
        tie + hair,
        -tie + hair,
        tiniest / 2,
        tiniest * (1 + hair) / 2,
        Fraction(1, 3),
    ]
    floats = [0.1, -1e-6, float(tie), float(tiniest) * 1.5, 5e-324, fmt.largest]
    arithmetic = xl.Arithmetic(fmt)
    for values in (fractions, floats):
        assert exact(arithmetic.vector(values)) == Referee(fmt).enter(values)
    assert arithmetic.rounded == 0


def test_wide_input_keeps_all_its_digits():
    with mpmath.workprec(200):
        third = mpmath.mpf(1) / 3
    given = exact(xl.Arithmetic(200).vector([third, 2**199 + 1, 0.1]))
    assert given == [Fraction(*mpmath.libmp.to_rational(third._mpf_)), 2**199 + 1, Fraction(0.1)]
    assert exact(xl.Arithmetic(80).vector([0.5, 2**70 + 1]))[1] == 2**70 + 1


@pytest.mark.parametrize("precision", ["float16", 40, "float64", "float128"])
def test_underflow_to_zero_and_overflow_are_noticed(precision):
    arithmetic = xl.Arithmetic(precision)
    fmt = arithmetic.format
    small, large = (arithmetic.vector([x] * 9) for x in (fmt.smallest_normal, fmt.largest))
    for work, flushed, overflowed in [
        (lambda: small @ small, True, False),
        (lambda: small / large[0], True, False),
        (lambda: small - small[0] * small, True, False),
        (lambda: small[0] * small[0], True, False),
        (lambda: small / 3, False, False),
        (lambda: large + large, False, True),
        (lambda: large @ large, False, True),
        (lambda: arithmetic.matrix(2 * np.eye(9)) @ large, False, True),
        (lambda: arithmetic.matrix(np.ones((9, 9))) @ large, False, True),
        (lambda: small - 2 * large, False, True),
        (lambda: small / 0, False, True),
        (lambda: small[0] / 0, False, True),
    ]:
        before = events(arithmetic)
        work()
        assert list(np.greater(events(arithmetic), before)[1:]) == [flushed, overflowed]


@pytest.mark.parametrize(("precision", "limit"), [("float16", 7.0859375), ("bfloat16", 5.0625)])
def test_the_harmonic_sum_stagnates_at_the_published_value(precision, limit):
    arithmetic = xl.Arithmetic(precision)
    total, k = arithmetic.scalar(0), 1
    while (more := total + 1 / arithmetic.scalar(k)) != total:
        total, k = more, k + 1
    assert total == limit
    ones = arithmetic.vector(np.ones(1000))
    assert ones @ (ones / arithmetic.vector(np.arange(1, 1001))) == limit
