"""The first solver hands a small, hard formula over long before its budget of work is used up."""

import itertools
import random

import pytest

import pbenc
from pbenc.search.worker import Worker


def two_orders_of_a_parity(count, seed):
    """Two chains of gates sum the same bits, and must differ. So there is no solution, and no short refutation."""
    bits, ids, clauses, ends = range(1, count + 1), itertools.count(count + 1), [], []
    for end, *others in (bits, random.Random(seed).sample(bits, count)):
        for bit, gate in zip(others, ids, strict=False):
            clauses += [[-gate, end, bit], [-gate, -end, -bit], [gate, -end, bit], [gate, end, -bit]]
            end = gate
        ends.append(end)
    return [*clauses, ends, [-end for end in ends]]


@pytest.fixture
def conflicts(monkeypatch):
    """By solver, the conflicts that its calls were allowed."""
    allowed, attempt = {}, Worker.attempt

    def counted(worker, session, assumptions, budget):
        allowed[session.solver] = allowed.get(session.solver, 0) + budget
        return attempt(worker, session, assumptions, budget)

    monkeypatch.setattr(Worker, "attempt", counted)
    return allowed


@pytest.mark.parametrize("assumptions", [[], [1]])
def test_a_small_hard_formula_leaves_minisat_early(conflicts, assumptions):
    assert pbenc.Solver(bootstrap_with=two_orders_of_a_parity(32, 1)).solve(assumptions) is False
    assert len(conflicts) == 2 and conflicts["minisat22"] < 40_000


def test_a_named_solver_stays(conflicts):
    assert pbenc.Solver("minisat22", two_orders_of_a_parity(24, 1)).solve() is False
    assert list(conflicts) == ["minisat22"] and conflicts["minisat22"] > 40_000


def test_a_refutation_by_the_later_solver_is_remembered(conflicts):
    solver = pbenc.Solver(bootstrap_with=two_orders_of_a_parity(32, 1))
    assert solver.solve() is False
    conflicts.clear()
    solver.add_clause([1, 2])
    assert solver.solve() is False and solver.solve([3]) is False and solver.get_core() in ([], None)
    assert sum(conflicts.values()) < 1000


@pytest.mark.parametrize("budget", [3000, 10**7])
def test_budgets_add_up_to_a_change_of_solver(conflicts, budget):
    solver, answer, calls = pbenc.Solver(bootstrap_with=two_orders_of_a_parity(28, 1)), None, 0
    while answer is None:
        solver.conf_budget(budget)
        answer, calls = solver.solve_limited(), calls + 1
    assert answer is False and len(conflicts) == 2 and conflicts["minisat22"] < 40_000
    assert sum(conflicts.values()) == calls * budget
