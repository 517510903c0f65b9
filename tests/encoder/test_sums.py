"""Sums, on a solver and on other sinks. Every bound means the terms that the sum had when it was asked for."""

import contextlib
import itertools
import random

import pytest
from pysat.card import ITotalizer
from pysat.formula import CNF
from pysat.solvers import Glucose4, Solver
from support import assignments, propagated, weight_of

import pbenc


class Listening(Glucose4):
    """A solver, to a sum, that only keeps its clauses."""

    def __init__(self):
        super().__init__()
        self.clauses = []

    def add_clause(self, clause, no_return=True):
        self.clauses.append(clause)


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
    sink, theirs = Listening(), ITotalizer([1], ubound=bound, top_id=size)
    total = pbenc.Encoder(sink, top_id=size).sum([1])
    for first in range(2, size + 1, step):
        lits = list(range(first, min(first + step, size + 1)))
        total.extend(lits)
        theirs.extend(lits, ubound=bound)
        assumptions = total.at_most(bound)
    selectors = size // step + 1
    assert len(sink.clauses) - selectors <= len(theirs.cnf.clauses) * (1 if step <= 2 else 1.03)  # their trees differ
    lits = random.Random(bound).sample(range(1, size + 1), size)
    assert {-lit for lit in lits[bound:]} <= propagated(sink.clauses, assumptions + lits[:bound])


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


def clauses_of_a_bound(weights, bound, **limit):
    enc = pbenc.Encoder(sink := Listening(), top_id=len(weights), **limit)
    enc.sum(range(1, len(weights) + 1), weights).at_most(bound)
    return len(sink.clauses)


@pytest.mark.parametrize("size, bound", [(4000, 5), (10_000, 5), (10_000, 40), (100_000, 5), (10_000, 9995)])
def test_a_tight_bound_on_a_long_sum_takes_no_more_than_a_row(size, bound):
    assert clauses_of_a_bound([1] * size, bound) <= len(pbenc.encode(range(1, size + 1), None, "<=", bound))


@pytest.mark.parametrize("heaviest, bound", [(100, 300), (1, 1500)])
@pytest.mark.slow
def test_a_grown_sum_takes_a_few_times_one_that_is_built_at_once(heaviest, bound):
    weights, sink = random.Random(1).choices(range(1, heaviest + 1), k=3000), Listening()
    total = pbenc.Encoder(sink, top_id=3000).sum([])
    for lit, weight in enumerate(weights, 1):
        total.extend([lit], [weight])
        total.at_most(bound)
    assert len(sink.clauses) < 5 * clauses_of_a_bound(weights, bound)


def test_max_clauses_acts_as_it_does_for_a_row():
    weights, adder = [1] * 9999, len(pbenc.encode(range(1, 10_000), None, "<=", 5000, encoding="adder"))
    assert clauses_of_a_bound(weights, 5000, max_clauses=1000) <= adder < clauses_of_a_bound(weights, 5000) / 3
    for limit in (200_000, 600_000):
        enc = pbenc.Encoder(sink := Listening(), top_id=9999, max_clauses=limit)
        total = enc.sum(range(1, 10_000))
        for bound in (3, 9, 30, 5000, 9990):
            before = len(sink.clauses)
            assert total.at_most(bound) and len(sink.clauses) - before <= limit


@pytest.mark.parametrize("heaviest", [1, 9])
@pytest.mark.parametrize("first", ["low", "high"])
@pytest.mark.slow
def test_a_long_sum_keeps_its_meaning_from_form_to_form(heaviest, first):
    rng, lits = random.Random(heaviest), list(range(1, 1501))
    weights = rng.choices(range(1, heaviest + 1), k=len(lits))
    with Solver(name="cadical153") as solver:
        total, asked = pbenc.Encoder(solver, top_id=len(lits)).sum(lits, weights), []
        for count in (6, 3, 6, 7, 20, 700, 5) if first == "low" else (1496, 1490, 1499, 700):
            true = set(rng.sample(lits, count))
            point, value = [lit if lit in true else -lit for lit in lits], weight_of(lits, weights, true)
            asked += [(point, total.at_most(value), True), (point, total.at_most(value - 1), False)]
        assert [solver.solve(point + bound) for point, bound, _ in asked] == [holds for *_, holds in asked]


@pytest.mark.parametrize("sink", [None, list, CNF])
@pytest.mark.parametrize("choices", WEIGHTS, ids=str)
@pytest.mark.parametrize("is_named", [False, True])
@pytest.mark.parametrize("in_batch", [False, True])
def test_a_copy_of_the_sink_serves_every_bound(sink, choices, is_named, in_batch):
    lits, weights, formula = [1, -2, 3, 4, 5, 1], random.Random(1).choices(choices, k=6), sink and sink()
    points = [each for each in assignments(range(1, 6)) if not {3, 4} <= set(each) and 5 in each]
    bounds = {weight_of(lits, weights, each) + shift for each in points for shift in (-1, 0, 1)} | {-(2**80), 2**80}
    enc = pbenc.Encoder(formula, top_id=5)
    with enc.batch() if in_batch else contextlib.nullcontext():
        enc.add_clause([5])
        enc.at_most_one([3, 4])
        total = enc.sum(lits[:4], weights[:4], bounds=bounds if is_named else None)
        total.extend(lits[4:], weights[4:])
    with Solver(bootstrap_with=formula if sink else enc.clauses) as copy:
        for point, k in itertools.product(points, bounds):
            assert copy.solve([*total.at_most(k), *point]) == (weight_of(lits, weights, point) <= k)
            assert copy.solve([*total.at_least(k), *point]) == (weight_of(lits, weights, point) >= k)
    for lit in total.at_most(min(bounds)):
        enc.add_clause([lit])  # a selector is no auxiliary


def test_a_bound_that_was_not_named_is_refused():
    total = pbenc.Encoder(formula := []).sum(range(1, 9), bounds=[3, 5])
    count = len(formula)
    for ask, k in itertools.product([total.at_most, total.at_least], [2, 4, 6]):
        with pytest.raises(pbenc.InvalidConstraintError, match=f"{k} is not among the bounds="):
            ask(k)
    assert total.at_most(3) and len(formula) == count


@pytest.mark.parametrize("weights", [[1] * 30_000, [3**power for power in range(40)]], ids=["long", "wide"])
@pytest.mark.parametrize("in_batch", [False, True])
@pytest.mark.slow
def test_too_many_bounds_are_refused_and_change_nothing(weights, in_batch):
    enc, lits = pbenc.Encoder(formula := [], top_id=len(weights)), range(1, len(weights) + 1)
    small = enc.sum([1, 2, 3])
    before = [*formula], enc.top_id, small.at_most(1)
    for call in (enc.sum, small.extend):
        refusal = pytest.raises(pbenc.EncodingTooLargeError, match=r"bounds=.*pbenc\.Solver")
        with refusal, enc.batch() if in_batch else contextlib.nullcontext():
            call(lits, weights)
        assert (formula, enc.top_id, small.at_most(1)) == before
    small.extend([4])
    assert {-1, -2, -3} <= propagated(formula, [4, *small.at_most(1)])
    assert enc.sum(lits, weights, bounds=[5]).at_most(5)


def test_an_earlier_bound_may_be_required_to_be_false():
    with Solver() as solver:
        total = pbenc.Encoder(solver, top_id=6).sum([1])
        for lit in range(2, 7):
            total.extend([lit])
            solver.add_clause([-each for each in total.at_most(1)] if lit < 6 else [1, -1])
        assert solver.solve(total.at_most(1))


def test_a_class_of_the_users_with_solve_counts_as_a_solver():
    class Own:
        def __init__(self):
            self.solver = Glucose4()
            self.add_clause, self.solve = self.solver.add_clause, self.solver.solve

    total = pbenc.Encoder(own := Own(), top_id=3).sum([1, 2, 3], [2, 3, 4])
    assert own.solver.nof_clauses() == 0
    assert [own.solve([1, 3, *total.at_most(bound)]) for bound in (5, 6)] == [False, True]
