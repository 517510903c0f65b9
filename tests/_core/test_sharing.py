"""Rows over one sum, and windows over one sequence, share their structure and keep their meaning."""

import itertools
import random

import pytest
from pysat.solvers import Solver
from support import knapsack, projected_models, propagated, solutions_of, weight_of

import pbenc
from pbenc.testing import Constraint, evaluate

SHARING = ["auto", "mdd", "ggpw", "gbm", "adder"]


def add_all(rows, top, encoding="auto", groups=()):
    enc = pbenc.Encoder(top_id=top)
    for group in groups:
        (enc.exactly_one if group.op == "==" else enc.at_most_one)(group.lits)
    added = [
        enc.add(row.lits, row.weights, row.op, row.bound, when=row.when, iff=row.iff, encoding=encoding) for row in rows
    ]
    return enc.clauses, added


@pytest.mark.parametrize("encoding", SHARING)
def test_solutions_of_rows_over_one_sum(encoding):
    rng = random.Random(1)
    for _ in range(16):
        lits = [var * rng.choice([1, -1]) for var in range(1, 9)]
        weights = rng.choices(rng.choice([[1], [3, 4], [5, 10, 20], range(1, 30), range(2, 60, 4)]), k=8)
        groups = [Constraint(lits[:3], None, rng.choice(["<=", "=="]), 1)] * (rng.random() < 0.3)
        rows = []
        for condition in rng.sample([{}, {"when": [9]}, {"when": [-9]}, {"iff": 10}, {"when": [9, 10]}], 4):
            op = rng.choice(["<=", ">="] + ["==", "!="] * bool(condition))
            share = rng.uniform(0.3, 0.7) + (0 if condition else 0.1 if op == "<=" else -0.1)
            rows.append(Constraint(lits, weights, op, round(share * sum(weights)), **condition))
        clauses, _ = add_all(rows, 10, encoding, groups)
        assert projected_models(clauses, range(1, 11)) == solutions_of(rows + groups, range(1, 11)), rows


@pytest.mark.parametrize("encoding", SHARING)
@pytest.mark.parametrize("choices", [[1], [3, 4], [3, 6, 12, 7], range(1, 30)], ids=str)
def test_long_sums_under_many_bounds(encoding, choices):
    rng = random.Random(2)
    lits, weights = list(range(1, 61)), rng.choices(choices, k=60)
    assignment = [lit * rng.choice([1, -1]) for lit in lits]
    forms = itertools.product(["<=", ">=", "=="], [-7, -1, 0, 1, 7])
    total = weight_of(lits, weights, assignment)
    rows = [Constraint(lits, weights, op, total + shift, when=[61 + i]) for i, (op, shift) in enumerate(forms)]
    rng.shuffle(rows)
    with Solver(name="cadical153", bootstrap_with=add_all(rows, 80, encoding)[0]) as solver:
        for row in rows:
            assert solver.solve([*assignment, *row.when]) == evaluate(row, [*assignment, *row.when]), row


@pytest.mark.parametrize("encoding", SHARING)
@pytest.mark.parametrize("largest", [1, 40])
def test_more_conditions_and_a_range_cost_less_than_the_first_row(encoding, largest):
    _, (row,) = knapsack(random.Random(3), 40, 1, 1, largest, 0.5)
    forms = [("<=", 0), ("<=", 0), ("<=", -1), (">=", -2)]
    rows = [Constraint(row.lits, row.weights, op, row.bound + k, when=[41 + i]) for i, (op, k) in enumerate(forms)]
    first, same, tighter, opposite = add_all(rows, 50, encoding)[1]
    assert same.clauses < 0.7 * first.clauses and tighter.clauses < 0.7 * first.clauses
    assert opposite.variables < 0.7 * first.variables


def test_what_a_failed_call_built_is_not_shared():
    _, (row,) = knapsack(random.Random(4), 30, 1, 1, 40, 0.5)
    enc, alone = pbenc.Encoder(top_id=30), pbenc.encode(**row.arguments(), encoding="ggpw")
    with pytest.raises(pbenc.EncodingTooLargeError):
        enc.add(row.lits, row.weights, "==", row.bound, encoding="ggpw", max_clauses=len(alone) + 9)
    enc.add(row.lits, row.weights, "<=", row.bound, encoding="ggpw")
    assert enc.clauses.tolist() == alone.tolist()


def windows(lits, weights, length, op, bound, stride=1):
    starts = range(0, len(lits) - length + 1, stride)
    return [Constraint(lits[i : i + length], weights[i : i + length], op, bound) for i in starts]


@pytest.mark.parametrize("op, bound", [("<=", 20), (">=", 20), ("<=", 5)])
@pytest.mark.slow
def test_windows_are_small_and_arc_consistent(op, bound):
    rng = random.Random(5)
    lits = rng.sample(range(1, 366), 365)
    rows = windows(lits, [1] * 365, 28, op, bound)
    clauses = add_all(rows, 365)[0].tolist()
    assert len(clauses) <= 0.3 * len(rows) * len(pbenc.encode(**rows[0].arguments()))
    sign, room = (1, bound) if op == "<=" else (-1, 28 - bound)
    for row in rng.sample(rows, 40):
        full = [sign * lit for lit in rng.sample(row.lits, 28)]
        assert {-lit for lit in full[room:]} <= propagated(clauses, full[:room])
        assert not {-lit for lit in full} & propagated(clauses, full[: room - 1])


@pytest.mark.parametrize("seed", range(12))
def test_solutions_of_windows(seed):
    """A day is a literal, or a group of shifts with their hours. Each window has its own condition."""
    rng = random.Random(seed)
    hours, length, op = rng.choice([[1], [1, 1], [2, 3], [0, 2, 3]]), rng.randint(6, 12), rng.choice(["<=", ">="])
    lits, size = list(range(1, 40 * len(hours) + 1)), len(hours)
    days = [Constraint(lits[i : i + size], None, "<=" if hours[0] else "==", 1) for i in range(0, len(lits), size)]
    bound = round(length * max(hours) * rng.uniform(0.3, 0.6))
    plain = windows(lits, hours * 40, length * size, op, bound, size * rng.choice([1, 1, 2]))
    rows = [Constraint(row.lits, row.weights, op, bound, when=[200 + i]) for i, row in enumerate(plain)]
    clauses, _ = add_all(rows, 250, groups=days)
    with Solver(name="cadical153", bootstrap_with=clauses) as solver:
        for _ in range(25):
            chosen = {rng.choice(day.lits) for day in days if day.op == "==" or rng.random() < 0.5}
            assignment = [lit if lit in chosen else -lit for lit in lits]
            for row in rows:
                assert solver.solve([*assignment, *row.when]) == evaluate(row, [*assignment, *row.when]), row
