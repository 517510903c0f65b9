"""The testing kit notices what it should, and says so readably."""

import pytest
from hypothesis import Phase, find, given, seed, settings

import pbenc
from pbenc.testing import Constraint, assert_equivalent, assert_propagation, constraints, evaluate

NOT_BOTH = Constraint([1, 2], [2, 3], "<=", 4)


def test_evaluate():
    constraint = Constraint([1, -2, 1], [2, 3, 2], ">", 4, at_most_one=[[1, 3]], when=[4], iff=-5)
    assert evaluate(constraint, [1, -2, 4]) and evaluate(constraint, [1, 2, 4, 5]) and evaluate(constraint, [2])
    assert not evaluate(constraint, [1, 2, 4]) and not evaluate(constraint, [1, 3])
    for misread in ({1: False}, [True, False], [0, 1], [1, 1]):
        with pytest.raises((TypeError, ValueError), match="must list"):
            evaluate(constraint, misread)
    assert eval(repr(constraint)) == constraint
    assert repr(Constraint([1], [10**5000], "<=", 0)).count("0") == 5001


@pytest.mark.parametrize(
    "clauses, message",
    [
        ([], "accept an assignment that is no solution .* x1=1 x2=1, the sum is 5"),
        ([[-1]], "reject a solution"),
        ([[0]], "0"),
    ],
)
def test_wrong_clauses_give_a_counterexample(clauses, message):
    with pytest.raises(AssertionError, match=message):
        assert_equivalent(NOT_BOTH, clauses)


@pytest.mark.parametrize(
    "clauses, passes, fails, message",
    [
        ([[-1, 3], [-2, 4], [-1, -2, -3, -4]], "conflict", "gac", "from x1=1, unit propagation does not set x2=0"),
        ([[-1, -2, 3, 4], [-1, -2, 3, -4], [-1, -2, -3, 4], [-1, -2, -3, -4]], "none", "conflict", "finds no conflict"),
    ],
)
def test_strengths_are_told_apart(clauses, passes, fails, message):
    assert_equivalent(NOT_BOTH, clauses)
    assert_propagation(NOT_BOTH, clauses, passes)
    with pytest.raises(AssertionError, match=message):
        assert_propagation(NOT_BOTH, clauses, fails)


def test_propagation_must_be_sound():
    with pytest.raises(AssertionError, match="loses a solution"):
        assert_propagation(NOT_BOTH, [[-1]], "none")
    with pytest.raises(pbenc.InvalidConstraintError, match="strength"):
        assert_propagation(NOT_BOTH, [], "strong")


@pytest.mark.parametrize(
    "corner",
    [
        lambda c: any(weight < 0 for weight in c.weights),
        lambda c: any(-lit in c.lits for lit in c.lits),
        lambda c: sum(c.weights) > 2**63,
        lambda c: c.when and c.iff,
        lambda c: any(set(a) & set(b) for a in c.at_most_one for b in c.exactly_one),
        lambda c: any(abs(lit) not in map(abs, c.lits) for group in c.exactly_one for lit in group),
    ],
)
def test_the_strategy_reaches_the_corners(corner):
    assert corner(find(constraints(), corner, settings=settings(phases=[Phase.generate], max_examples=3000)))


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("number", range(3))
def test_a_default_run_finds_weights_that_wrap_around(bits, number):
    @seed(number)
    @settings(phases=[Phase.generate], max_examples=100)
    @given(constraints())
    def check(c):
        wrapped = [weight % 2**bits if weight > 0 else weight for weight in c.weights]
        assert_equivalent(c, pbenc.encode(**{**c.arguments(), "weights": wrapped}))

    with pytest.raises(AssertionError, match="the clauses"):
        check()


def test_the_strategy_shrinks_to_the_plainest_constraint():
    assert find(constraints(), lambda c: any(c.weights)) == Constraint([1], [1], "<=", 0, [], [], [])
