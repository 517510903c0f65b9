"""Integer variables and functions against brute force, with each encoding of integers forced in turn."""

import itertools
import math
import operator
import random
from fractions import Fraction

import pytest

import pbenc

DOMAINS = [range(-3, 4), range(0, 6), range(2, 7), range(-7, -2), range(-4, 9, 4), [-5, -1, 0, 4], [0, 1], [-2, 3], [2]]
COMPARATORS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]


pytestmark = pytest.mark.usefixtures("integer_encoding")


def all_values(model, variables):
    found = [tuple(each) for each in model.solutions(variables)]
    assert len(found) == len(set(found))
    return set(found)


def quotient(a, b):
    return math.trunc(Fraction(a, b)) if b else None


FUNCTIONS = {
    "abs": (lambda m, a, b: m.abs(a - 1), lambda a, b: abs(a - 1)),
    "abs of a difference": (lambda m, a, b: m.abs(a - b), lambda a, b: abs(a - b)),
    "min": (lambda m, a, b: m.min(a, b, 3), lambda a, b: min(a, b, 3)),
    "max": (lambda m, a, b: m.max([-a, b]), lambda a, b: max(-a, b)),
    "product": (lambda m, a, b: m.product(a, b), operator.mul),
    "product of sums": (lambda m, a, b: m.product(a + b, 1 - 2 * a), lambda a, b: (a + b) * (1 - 2 * a)),
    "quotient": (lambda m, a, b: m.quotient(a, b), quotient),
    "remainder": (lambda m, a, b: m.remainder(a, b), lambda a, b: a - b * quotient(a, b) if b else None),
    "lookup": (lambda m, a, b: m.element([7, -2, 7, 900], a), lambda a, b: [7, -2, 7, 900][a] if 0 <= a < 4 else None),
    "element": (
        lambda m, a, b: m.element([b, 4, a + b], a + 1),
        lambda a, b: [b, 4, a + b][a + 1] if -1 <= a < 2 else None,
    ),
    "guarded quotient": (lambda m, a, b: m.quotient(a, b, when=b != 0), lambda a, b: quotient(a, b or 1)),
    "guarded remainder": (
        lambda m, a, b: m.remainder(a, b, when=[b != 0, a > 0]),
        lambda a, b: a - b * quotient(a, b) if a > 0 and b else 0,
    ),
    "guarded element": (
        lambda m, a, b: m.element([b, 4, -b], a, when=a >= 0),
        lambda a, b: [b, 4, -b][max(a, 0)] if a < 3 else None,
    ),
    "literals": (lambda m, a, b: (a == 3) + 2 * (a < b) - (b != 0), lambda a, b: (a == 3) + 2 * (a < b) - (b != 0)),
    "xor": (lambda m, a, b: 0 + m.xor(a > 0, b > 0, a == b), lambda a, b: (a > 0) ^ (b > 0) ^ (a == b)),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions(name):
    build, meaning = FUNCTIONS[name]
    for first, second in random.Random(name).sample(list(itertools.product(DOMAINS, repeat=2)), 12):
        m = pbenc.Model()
        a, b = m.int_var(first), m.int_var(second)
        expected = {(x, y, meaning(x, y)) for x in first for y in second if meaning(x, y) is not None}
        assert all_values(m, [a, b, build(m, a, b)]) == expected, (first, second)


@pytest.mark.parametrize("compare", COMPARATORS)
@pytest.mark.parametrize("count", [1, 2, 3])
def test_linear_constraints(compare, count):
    rng = random.Random(count)
    for mode in ["plain", "when", "iff"] * 3:
        domains, bound = rng.choices(DOMAINS, k=count), rng.randint(-4, 4)
        weights = rng.choices([-2, -1, 1, 1, 3], k=count)
        m = pbenc.Model()
        variables, flag = [m.int_var(domain) for domain in domains], m.bool_var()
        m.add(compare(sum(map(operator.mul, weights, variables)), bound), **{} if mode == "plain" else {mode: flag})
        expected = set()
        for *values, given in itertools.product(*domains, [False, True]):
            holds = compare(sum(map(operator.mul, weights, values)), bound)
            if {"plain": holds, "when": holds or not given, "iff": holds == given}[mode]:
                expected.add((*values, given))
        assert all_values(m, [*variables, flag]) == expected


@pytest.mark.parametrize(
    "domains", [[range(3)] * 3, [range(3)] * 4, [[1, 4, 5], range(5), [4]], [[2], [2]], DOMAINS[4:8]]
)
def test_all_different(domains):
    m = pbenc.Model()
    variables = [m.int_var(domain) for domain in domains]
    m.all_different(variables)
    assert all_values(m, variables) == {each for each in itertools.product(*domains) if len(set(each)) == len(each)}


def test_domains_of_62_bits():
    m = pbenc.Model()
    x, y = m.int_var(0, 2**62), m.int_var(range(-(2**62), 2**62))
    m.add(x + 3 * y == 2**61 + 7)
    m.add(y >= -5)
    m.maximize(x)
    result = m.solve()
    assert (result.status, result[x], result[y]) == ("OPTIMUM", 2**61 + 22, -5)


def test_a_hole_does_not_make_a_large_domain_a_group():
    m = pbenc.Model()
    x = m.int_var({*range(100_000)} - {500, 502, 503})
    assert len(m.encode()) < 200
    m.add(m.abs(x - 501) <= 3)
    assert sorted(m.solutions(x)) == [498, 499, 501, 504]


def test_long_multiplication():
    m = pbenc.Model()
    a, b = m.int_vars(2, 2, 1000)
    m.add(m.product(a, b) == 991 * 613)
    assert all_values(m, [a, b]) == {(991, 613), (613, 991)}


def test_bad_domains():
    m = pbenc.Model()
    with pytest.raises(pbenc.InvalidConstraintError, match="empty"):
        m.int_var(3, 2)
    with pytest.raises(TypeError, match="domain"):
        m.int_var([1, 2.5])
    with pytest.raises(TypeError, match="domain"):
        m.int_var(5)
