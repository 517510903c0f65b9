"""The rules of `auto`: the rows that each is for take it, and are encoded rightly."""

import os
import random

import pytest
from pysat.solvers import Solver
from support import weight_of

import pbenc
from pbenc.testing import Constraint, assert_equivalent, evaluate

pytestmark = pytest.mark.skipif("PBENC_TUNING" in os.environ, reason="other thresholds choose otherwise")


def drawn(size, least, most):
    rng = random.Random(size)
    return [rng.randint(least, most) for _ in range(size)]


ROWS = {
    "short count": ([1] * 14, "<=", 6, "cardinality"),
    "count": ([1] * 80, "<=", 30, "cardinality"),
    "long count": ([1] * 600, "<=", 300, "cardinality"),
    "two weights": ([3] * 40 + [7] * 40, "<=", 170, "mdd"),
    "long and light": (drawn(90, 1, 6), "<=", 120, "ggt"),
    "short capacity": (drawn(50, 10, 70), "<=", 170, "mdd"),
    "long capacity": (drawn(200, 5, 25), "<=", 60, "mdd"),
    "demand": (drawn(60, 5, 25), ">=", 60, "mdd"),
    "full capacity": (drawn(60, 1, 25), "==", 60, "ggt"),
    "knapsack": (drawn(60, 1, 1000), "<=", 15_000, "ggpw"),
}


@pytest.mark.parametrize("name", ROWS)
@pytest.mark.parametrize("when", [[], [1000]])
@pytest.mark.slow
def test_rows_near_their_bound(name, when):
    weights, op, bound, encoding = ROWS[name]
    rng, variables = random.Random(name), list(range(1, len(weights) + 1))
    row, answers = Constraint(variables, weights, op, bound, when=when), set()
    with Solver(name="glucose4") as solver:
        assert pbenc.Encoder(solver, top_id=1000).add(variables, weights, op, bound, when=when).encoding == encoding
        true = {-var for var in variables}
        for _ in range(1500):
            var = rng.choice(variables)
            lit = var if weight_of(variables, weights, true) < bound + rng.choice([0, 1]) else -var
            true = true - {-lit} | {lit}
            assumed = [*true, rng.choice([1000, -1000])]
            answers.add(answer := solver.solve(assumptions=assumed))
            assert answer == evaluate(row, assumed)
    assert answers == {False, True}


@pytest.mark.parametrize("heaviest", [2, 3, 60])
def test_a_main_sum_is_tight_at_the_least_cover_of_a_path(heaviest):
    weights = drawn(90, 1, heaviest)
    without, least = 0, 0  # of the covers so far: that leave out the last vertex, and that take it
    for weight in weights:
        without, least = least, min(without, least) + weight
    for bound in (min(without, least), min(without, least) - 1):
        enc = pbenc.Encoder(solver := Solver(name="glucose4"), top_id=90)
        with enc.batch(implied_row=False, find_groups=False) as added:
            enc.add_clauses([[var, var + 1] for var in range(1, 90)])
            enc.add(range(1, 91), weights, "<=", bound)
        assert added[-1].encoding == "gmto"
        assert solver.solve() == (bound == min(without, least))


@pytest.mark.parametrize("sizes", [range(110, 80, -3), range(83, 113, 3)])
def test_rows_of_one_family_take_one_encoding(sizes):
    weights = sorted(drawn(110, 2, 34))
    rows = [(range(200 * size, 201 * size), weights[:size], "<=", 100) for size in sizes]
    assert len({pbenc.Encoder().add(*row).encoding for row in rows}) > 1
    enc = pbenc.Encoder(top_id=10**5)
    assert len({enc.add(*row).encoding for row in rows}) == 1


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_a_full_capacity_has_exactly_its_solutions(seed):
    rng = random.Random(seed)
    lits, weights = [rng.choice([var, -var]) for var in range(1, 14)], [rng.randint(1, 12) for _ in range(13)]
    when = [14] if seed % 3 == 0 else []
    row, enc = Constraint(lits, weights, "==", rng.randint(12, sum(weights) // 3), when=when), pbenc.Encoder(top_id=14)
    assert enc.add(row.lits, row.weights, row.op, row.bound, when=when).encoding == "ggt"
    assert_equivalent(row, enc.clauses)
