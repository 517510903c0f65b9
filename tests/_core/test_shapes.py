"""The rows that `auto` knows by their shape: few weights, conditions in disguise, binary numbers, very long rows."""

import random

import pytest
from pysat.solvers import Solver
from support import propagated, weight_of

import pbenc
from pbenc.testing import Constraint, assert_equivalent, assert_propagation, evaluate


def row_of(weights, op, bound, **others):
    return Constraint(range(1, len(weights) + 1), weights, op, bound, **others)


def encode(row, **options):
    return pbenc.encode(**row.arguments(), **options)


def check_at_the_bound(weights, rng, shares=(0.1, 0.5, 0.9), ops=("<=", ">="), **options):
    lits = range(1, len(weights) + 1)
    for share in shares:
        assignment = [lit if rng.random() < share else -lit for lit in lits]
        total = weight_of(lits, weights, set(assignment))
        for row in (row_of(weights, op, total + shift) for op in ops for shift in (-1, 0, 1)):
            with Solver(name="minisat22", bootstrap_with=[[lit] for lit in assignment]) as solver:
                solver.append_formula(encode(row, **options))
                assert solver.solve() == evaluate(row, assignment), row


def test_two_classes_of_weights_are_small_and_arc_consistent():
    rng, weights = random.Random(1), [3] * 70 + [4] * 10
    clauses = encode(row_of(weights, ">=", 136)).tolist()
    assert len(clauses) < 1600
    for _ in range(60):
        off, room = [], sum(weights) - 136
        for lit in rng.sample(range(1, 81), 80):
            if weights[lit - 1] <= room and (room > 3 or rng.random() < 0.5):
                off, room = [*off, lit], room - weights[lit - 1]
        needed = {lit for lit in range(1, 81) if weights[lit - 1] > room} - set(off)
        assert propagated(clauses, [-lit for lit in off]) & set(range(1, 81)) == needed


@pytest.mark.parametrize("classes", [[3, 4], [-34, 66], [2, 5, 7], [1, 2, 3, 5, 8], [1, 1, 1, 1, 1, 1, 1, 1, 1, 17]])
def test_few_distinct_weights(classes):
    rng = random.Random(2)
    check_at_the_bound([*rng.choices(classes, k=90), 11], rng)


@pytest.mark.parametrize("seed", range(10))
def test_classes_over_groups(seed):
    rng = random.Random(seed)
    weights = [2] * 5 + [5] * 5 + [rng.choice([2, 5, 6])]
    groups = {rng.choice(["at_most_one", "exactly_one"]): [rng.sample(range(1, 12), 2)]}
    row = row_of(weights, rng.choice(["<=", ">="]), rng.randint(10, 26), **groups)
    assert_equivalent(row, encode(row))


@pytest.mark.parametrize("weights", [[1] * 6, [1, 2, 2, 3, 4, 5]])
def test_a_term_that_satisfies_the_row_alone_is_a_condition(weights):
    disguised = row_of([*weights, 40, 40], ">=", sum(weights) // 2)
    assert len(encode(disguised)) <= len(encode(row_of(weights, ">=", disguised.bound, when=[-7, -8])))
    assert_propagation(disguised, encode(disguised), "gac")


def test_a_long_covering_row_costs_only_its_light_terms():
    assert len(encode(row_of([1, 2, 3, 4] * 10 + [5] * 700, ">=", 5))) < 400


@pytest.mark.parametrize("op", ["<=", "=="])
@pytest.mark.parametrize("factors", [[1, 1, -1], [1] * 12, [15] * 8 + [-1]])
def test_binary_numbers_are_added_with_carries(op, factors):
    weights = [factor << bit for factor in factors for bit in range(16)]
    assert len(encode(row_of(weights, op, sum(weights) // 2 + 77))) <= 14 * len(weights) + 1500
    check_at_the_bound(weights, random.Random(3), [0.5], [op])


@pytest.mark.parametrize("op, share", [("<=", 0.05), (">=", 0.05)])
def test_a_row_too_long_for_a_watchdog_still_propagates(op, share):
    rng = random.Random(4)
    weights = rng.choices(range(1, 10**6), k=300)
    row, limit = row_of(weights, op, round(share * sum(weights))), 75_000
    assert len(encode(row, encoding="gbm")) > limit
    clauses = encode(row, max_clauses=limit).tolist()
    beyond = list(range(1, 61)) if op == "<=" else list(range(-292, 0))
    assert len(clauses) <= limit and propagated(clauses, beyond) is None
    assert propagated(encode(row, encoding="adder").tolist(), beyond) is not None
    check_at_the_bound(weights, rng, [share], [op], max_clauses=limit)
