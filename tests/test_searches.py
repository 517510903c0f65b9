"""Each search alone keeps true bounds at every step, and closes the gap."""

import itertools
import random

import pytest
from support import opb_sum, random_optimisation, read

from pbenc.problem.translate import Options
from pbenc.solve.cores import CoreSearch
from pbenc.solve.descent import Bisection, Diving, LinearSearch, Probing
from pbenc.solve.gap import Gap
from pbenc.solve.search import better_solutions
from pbenc.solve.session import Session

SEARCHES = {
    "linear": LinearSearch,
    "bisection": Bisection,
    "cores": CoreSearch,
    "diving": lambda gap: gap.reduced and Diving(gap, gap.reduced),
    "probing": lambda gap: gap.reduced and Probing(gap, gap.reduced),
}


def problem_of(text):
    return read(text)._store.base


def close_gap(make, text, best, **options):
    """Returns whether the search applies."""
    problem = problem_of(text)
    session = Session(problem, Options(**options), "cadical195")
    if not session.costs.by_literal:
        return False
    gap = Gap(session)
    search, least = make(gap), problem.objective.sense * (best or 0) - session.costs.offset
    for _ in range(2000 if search else 0):
        assert best is None or gap.lower <= least <= gap.upper, text
        if gap.is_closed:
            assert gap.best is None if best is None else problem.objective.value(gap.best) == best, text
            return True
        search.step(1000)
    assert not search, text
    return False


@pytest.mark.parametrize("name", SEARCHES)
def test_random_problems(name):
    cases = map(random_optimisation, range(70))
    assert sum(close_gap(SEARCHES[name], text, best) for text, _, best in cases) >= 15


@pytest.mark.parametrize("name", SEARCHES)
def test_covers_that_need_several_literals_of_each_core(name):
    rng = random.Random(1)
    for _ in range(25):
        costs = rng.choices(range(1, rng.choice([2, 4, 30])), k=9)
        rows = [(rng.sample(range(1, 10), size), rng.randint(2, size - 1)) for size in rng.choices(range(4, 9), k=3)]
        best = min(
            sum(itertools.compress(costs, bits))
            for bits in itertools.product([0, 1], repeat=9)
            if all(sum(bits[lit - 1] for lit in lits) >= least for lits, least in rows)
        )
        text = f"min: {opb_sum(range(1, 10), costs)};"
        text += "".join(f"{opb_sum(lits, [1] * len(lits))} >= {least};" for lits, least in rows)
        assert close_gap(SEARCHES[name], text, best, implied_row=name in ("diving", "probing"))


def test_the_cores_alone_pay_exactly_the_optimum(monkeypatch):
    """With no solution taken, nothing caps a lower bound that goes too far."""
    monkeypatch.setattr(Gap, "take_model", lambda gap: None)
    rng = random.Random(2)
    for _ in range(40):
        size = rng.randint(4, 11)
        costs, least = rng.choices(range(1, rng.choice([2, 4])), k=size), rng.randint(2, size - 1)
        lits = range(1, size + 1)
        problem = problem_of(f"min: {opb_sum(lits, costs)}; {opb_sum(lits, [1] * size)} >= {least};")
        gap = Gap(Session(problem, Options(implied_row=False), "cadical195"))
        search = CoreSearch(gap)
        for _ in range(80):
            search.step(10_000)
        assert gap.lower == sum(sorted(costs)[:least])


def test_the_relaxation_leads_to_a_good_solution_at_once():
    rng = random.Random(1)
    weights = sorted(rng.randint(1, 10**4) for _ in range(100))
    text = f"max: {opb_sum(range(1, 101), [w + 1000 for w in weights])};"
    problem = problem_of(f"{text}{opb_sum(range(1, 101), weights)} <= {sum(weights) // 2};")
    greedy = sum(
        w + 1000 for w, used in zip(weights, itertools.accumulate(weights), strict=True) if 2 * used <= sum(weights)
    )
    assert problem.objective.value(next(better_solutions(problem, Options(), "cadical195"))) >= greedy
