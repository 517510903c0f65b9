"""`Sum.extend`: every bound means the terms that the sum had when it was asked for."""

import random

import pytest
from pysat.card import ITotalizer
from pysat.solvers import Solver
from support import propagated, weight_of

import pbenc

WEIGHTS = [[1], [3], [1, -1], [6, 6, 6, 4, 9], range(-20, 60), [0, 1, 2**70, -(2**66)]]


@pytest.mark.parametrize("choices", WEIGHTS, ids=str)
@pytest.mark.parametrize("seed", range(6))
def test_solutions_of_a_growing_sum(choices, seed):
    rng, count = random.Random(seed), 12
    group, chain = [1, 2, 3], [4, 5, 6]
    assignment = [rng.choice([var, -var]) for var in range(7, count + 1)]
    assignment += [var if var == seed % 4 else -var for var in group] + [
        var if var < seed + 2 else -var for var in chain
    ]
    with Solver(name="cadical153") as solver:
        enc = pbenc.Encoder(solver, top_id=count)
        enc.at_most_one(group)
        enc.chain(chain)
        total, value, true, false = enc.sum([]), 0, [], []
        for _ in range(25):
            size = rng.choice([0, 1, 1, 1, 2, 3, 9])
            lits = [rng.choice([1, 1, -1]) * rng.randint(1, count) for _ in range(size)]
            weights = rng.choices(choices, k=size)
            total.extend(lits, weights)
            value += weight_of(lits, weights, assignment)
            for shift in rng.sample([-7, -1, -1, 0, 0, 1, 1, 7], rng.randint(0, 3)):
                (true if shift >= 0 else false).append(total.at_most(value + shift))
                (true if shift >= 0 else false).append(total.at_least(value - shift))
        holding = [*assignment, *(lit for each in true for lit in each)]
        assert solver.solve(holding)
        assert false and not any(solver.solve(assignment + each) for each in false)


@pytest.mark.parametrize("bound", [1, 2, 5, 30])
@pytest.mark.parametrize("step", [1, 2, 7, 50])
def test_a_growing_count_is_no_larger_than_pysats_and_propagates(bound, step):
    size = 200
    enc, theirs = pbenc.Encoder(top_id=size), ITotalizer([1], ubound=bound, top_id=size)
    total = enc.sum([1])
    for first in range(2, size + 1, step):
        lits = list(range(first, min(first + step, size + 1)))
        total.extend(lits)
        theirs.extend(lits, ubound=bound)
        assumptions = total.at_most(bound)
    assert len(enc.clauses) <= len(theirs.cnf.clauses) * (1 if step <= 2 else 1.03)  # the trees of a block differ
    lits = random.Random(bound).sample(range(1, size + 1), size)
    assert {-lit for lit in lits[bound:]} <= propagated(enc.clauses.tolist(), assumptions + lits[:bound])


def test_assumptions_of_a_grown_sum_can_be_kept_as_units():
    enc = pbenc.Encoder(sink := [], top_id=4)
    total = enc.sum([1])
    for lit in (2, 3, 4):
        total.extend([lit])
        for assumption in total.at_most(1):
            enc.add_clause([assumption])
    assert {-1, -2, -3} <= propagated(sink, [4])


def test_a_bad_extension_changes_nothing():
    enc = pbenc.Encoder(top_id=9)
    total = enc.sum(range(1, 9))
    assumptions = total.at_most(3)
    for lits, error in (([9, 0], pbenc.InvalidConstraintError), ([9, enc.top_id], pbenc.VariableClashError)):
        with pytest.raises(error):
            total.extend(lits)
    assert total.at_most(3) == assumptions and total.at_most(8) == []
