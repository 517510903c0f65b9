"""Floats, fractions and decimals in a model, against exact arithmetic and brute force."""

import io
import itertools
import math
import operator
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import fits_capacity

import pbenc

OPS = [operator.le, operator.ge, operator.lt, operator.gt, operator.eq, operator.ne]
DOMAINS = [range(2), range(-2, 3), [-3, 0, 4]]
POINTS = list(itertools.product(*DOMAINS))


def random_number(rng, denominators=(1, 1, 2, 3, 4, 7, 10, 100)):
    """As a user would write it, and what it means."""
    value = Fraction(rng.randint(-9, 9), rng.choice(denominators))
    forms = [value, float(value), np.float64(value)]
    if 100 % value.denominator == 0:
        forms += [Decimal(value.numerator) / value.denominator, np.float32(value)]
    return rng.choice(forms), value


def random_sum(rng, x, depth=2):
    """An expression, and its exact value at each point."""
    if not depth or rng.random() < 0.2:
        at = rng.randrange(len(x))
        return x[at], np.array([Fraction(point[at]) for point in POINTS])
    (a, first), (b, second), (number, value) = *(random_sum(rng, x, depth - 1) for _ in "ab"), random_number(rng)
    choices = [(a + b, first + second), (a - number * b, first - value * second), (number - a, value - first)]
    choices += [(a * number + a, first * value + first), (a + number + b, first + value + second)]
    return rng.choice(choices + ([(a / number, first / value)] if value else []))


def new_model():
    m = pbenc.Model()
    return m, [m.bool_var(), *map(m.int_var, DOMAINS[1:])]


def test_solutions_optimum_and_values():
    for seed in range(150):
        rng, (m, x) = random.Random(seed), new_model()
        (left, lefts), (goal, goals), op = random_sum(rng, x, 3), random_sum(rng, x), rng.choice(OPS)
        bound = rng.choice(lefts)
        m.add(op(left, float(bound) if bound.denominator < 100 else bound))
        allowed = [at for at, value in enumerate(lefts) if op(value, bound)]
        assert sorted(map(tuple, m.solutions(x))) == [POINTS[at] for at in allowed], seed
        assert sorted(m.solutions(goal + 0)) == list(map(float, sorted(set(goals[allowed])))), seed
        m.maximize(goal)
        if result := m.solve():
            assert result.objective == result.bound == result[goal] == float(max(goals[allowed])), seed
            assert result[op(left, bound)] and result[left] == float(lefts[POINTS.index(tuple(result[x]))]), seed
        assert bool(result) == bool(allowed)


def test_functions_and_global_constraints():
    for seed in range(40):
        rng, (m, x) = random.Random(seed), new_model()
        (number, value), (one, first), (other, second) = (random_number(rng, (1, 2, 3, 4)) for _ in range(3))
        a, firsts = one * x[1] + x[0], [first * point[1] + point[0] for point in POINTS]
        b, seconds = x[2] / 2 + other, [Fraction(point[2], 2) + second for point in POINTS]
        made = [m.max(a, b, number), m.min(a, b), m.abs(a), m.product(a, b), m.product(a, number)]
        made += [m.element([a, number], x[0]), m.quotient(a, b, when=b != 0), m.remainder(a, b, when=b != 0)]
        m.all_different(a, number)
        m.cumulative([a, b, 0], [0.5, 1.25, 1], [0.75, 0.5, 0.25], 1.0)
        expected = []
        for point, p, q in zip(POINTS, firsts, seconds, strict=True):
            starts = [int(each * 8400) for each in (p, q, 0)]
            if p != value and fits_capacity(starts, [4200, 10500, 8400], [3, 2, 1], 4):
                whole = math.trunc(p / (q or 1))
                values = [max(p, q, value), min(p, q), abs(p), p * q, p * value, [p, value][point[0]]]
                expected.append([*point, *map(float, [*values, whole, p - whole * (q or 1)])])
        assert sorted(m.solutions(x + made)) == expected, seed


def test_a_float_means_what_it_would_in_an_lp_file():
    x = pbenc.Model().int_var(0, 9, "x")
    meanings = {0.1 + 0.2: Fraction(3, 10), 2 / 3: Fraction(2, 3), 1e22: 10**22, 5e-324: Fraction(5, 10**324)}
    for number, meaning in {**meanings, math.pi: Fraction("3.141592653589793")}.items():
        assert repr(number * x - meaning * x) == "0"
    assert repr(Decimal("0.666666666667") * x - Fraction(2, 3) * x) != "0"
    assert repr(1.5 * x - 0.25 <= 4.2) == "1.5*x <= 4.45"


def test_an_objective_is_an_int_if_its_numbers_are_whole():
    m = pbenc.Model()
    x = m.int_var(0, 4)
    for goal, expected in [(2.0 * x, 8), (0.5 * x + x / 2, 4), (0.5 * x, 2.0), (x + 0.5, 4.5), (2**70 * x, 2**72)]:
        m.maximize(goal)
        result = m.solve()
        assert list(map(repr, [result.objective, result.bound, result[goal]])) == [repr(expected)] * 3
    m.maximize(10**400 * x + 0.5)
    assert m.solve().objective == math.inf


@pytest.mark.parametrize("form", [list, np.array, np.float32, pd.Series, lambda row: sparse.csr_array([row]).T])
def test_arrays_of_prices(form):
    m = pbenc.Model()
    x = m.bool_vars(3)
    cost = sum(np.ravel([x @ form([0.1, 0.2, 19.99])]))
    m.add(cost == 0.3)
    result = m.solve()
    assert (result[cost], result[x * np.array([0.1, 0.2, 3])].tolist()) == (0.3, [0.1, 0.2, 0])
    assert result[x / 4].tolist() == [0.25, 0.25, 0]


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf, Decimal("NaN"), Decimal("Inf"), np.float32("nan")])
def test_numbers_that_are_not_finite(number):
    x = pbenc.Model().bool_vars(2)
    uses = [lambda: number * x[0], lambda: x[0] <= number, lambda: x[0] / number, lambda: np.array([1, number]) @ x]
    for use in [*uses, lambda: x <= pd.Series([1, number])]:
        with pytest.raises(pbenc.InvalidConstraintError, match=r"(?i)is -?(nan|inf).*only finite numbers"):
            use()


def test_what_is_refused():
    m = pbenc.Model()
    x = m.int_var(0, 9, "x")
    with pytest.raises(pbenc.InvalidConstraintError, match="more than 400 digits"):
        Decimal("1e999999999") * x
    with pytest.raises(pbenc.InvalidConstraintError, match="over 1,000 digits"):
        sum(x / count for count in range(1, 10**6))
    for use in (lambda: m.table([x / 2], [[1]]), lambda: m.element([1, 2], x / 2)):
        with pytest.raises(pbenc.InvalidConstraintError, match=r"0\.5\*x has a number that is not whole"):
            use()
    with pytest.raises(ZeroDivisionError):
        x / 0.0
    with pytest.raises(TypeError, match="not complex"):
        x * 1j


@pytest.mark.parametrize("name", ["m.opb", "m.wcnf"])
def test_a_file_gives_its_own_units(tmp_path, name):
    text = "Maximize\n obj: 1.25 a + 0.5 b\nSubject To\n c: a + b <= 1\nBinary\n a b\nEnd\n"
    m = pbenc.read(io.StringIO(text))
    m.write(tmp_path / name)
    assert m.solve().objective == pbenc.read(tmp_path / name).solve().objective == 1.25
    for file in (io.StringIO(text), tmp_path / name):
        assert pbenc.read(file, scale=True).solve().objective == 125


@pytest.mark.parametrize(
    "write", [lambda A, x: pd.DataFrame(A) @ x, lambda A, x: (pd.DataFrame(A) * x).sum(axis=1), np.ndarray.dot]
)
def test_a_widened_float32_is_refused_where_its_reading_matters(write):
    m = pbenc.Model()
    x = m.bool_vars(3)
    total = np.asarray(write(np.full((1, 3), 0.1, np.float32), x))[0]
    with pytest.raises(pbenc.InvalidConstraintError, match="float32"):
        m.add(total <= 0.3)
    m.add(total <= 0.25)
    m.maximize(x.sum())
    assert m.solve().objective == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("number", [2.0**-30, 3 / 2**20, 0.1 + 0.2, 2 / 3, math.sqrt(2), 19.99 * 3, 1e-300, 2.0**70])
def test_an_ordinary_float_does_not_warn(number):
    assert repr(number * pbenc.Model().bool_var("x")).endswith("*x")


@pytest.mark.parametrize("whole", [1, 7, 1000, 100_000, 5_000_000, 10**9])
@pytest.mark.parametrize("margin", [1e-6, 1e-8, 1e-9, 1e-12])
def test_a_small_margin_counts_or_is_refused(whole, margin):
    x = (m := pbenc.Model()).int_var(whole - 2, whole + 2)
    try:
        m.add([x >= whole - 1 + margin, x <= whole + 1 - margin])
    except pbenc.InvalidConstraintError as error:
        assert margin < 1e-13 * whole and "changes the solutions" in str(error)
    else:
        assert list(m.solutions(x)) == [whole] or margin <= 8 * math.ulp(whole + 1)


def test_a_value_can_be_handed_back():
    for seed in range(100):
        rng, m = random.Random(seed), pbenc.Model()
        x = m.bool_vars(6)
        sums = np.array([[rng.random() * 10 ** rng.choice([0, 0, 3, -3]) for _ in x] for _ in range(2)]) @ x
        m.add(x.sum() == 3)
        m.minimize(sums[0])
        best = m.solve()
        for op in OPS:
            is_strict = op in (operator.lt, operator.gt, operator.ne)
            assert best[op(sums[0], best.objective)] == best[op(best.objective, sums[0])] == (not is_strict)
            assert best[op(sums, best[sums])].tolist() == [not is_strict] * 2
        assert not m.solve(assumptions=[sums[0] < best.objective])
        m.add([sums[0] <= best.objective, sums[1] == best[sums[1]]])
        assert m.solve()[x].tolist() == best[x].tolist()


def test_a_short_float_beside_short_weights_is_exact():
    x, y = (m := pbenc.Model()).bool_vars(2)
    m.add(0.3 * x + 1e-25 * y <= 0.3)
    assert sorted(m.solutions()) == [[0, 0], [0, 1], [1, 0]]


@pytest.mark.parametrize("function", ["max", "min", "abs"])
def test_a_maximum_of_decimals_has_literals_only_for_its_values(function):
    x = (m := pbenc.Model()).int_var(1, 3)
    value = getattr(m, function)(19.99 * x - 24, *[0] * (function != "abs"))
    expected = {"max": [0, 15.98, 35.97], "min": [-4.01, 0], "abs": [4.01, 15.98, 35.97]}
    assert m.options(value) == expected[function] and m.encode().nv < 20
