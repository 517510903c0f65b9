"""Any order of calls to a `Solver`, beside a list of all its solutions."""

import dataclasses
import inspect
import itertools
import random
import shutil

import pytest
from support import CRYPTOMINISAT, KISSAT, assignments, lingeling_runs, random_row, weight_of

import pbenc
from pbenc.optimise import tuning as optimiser
from pbenc.presolve import tuning as presolve
from pbenc.search import cores_first, searcher, tuning
from pbenc.search.worker import Worker
from pbenc.testing import evaluate

MOST = 9  # variables


class Sequence:
    def __init__(self, seed, /, **options):
        self.rng, self.solver, self.top = random.Random(seed), pbenc.Solver(**options), 0
        self.solutions = [set(each) for each in assignments(range(1, MOST + 1))]

    def lits(self, least, most):
        reach = min(MOST, self.top + 3)
        lits = [self.rng.choice([1, -1]) * self.rng.randint(1, reach) for _ in range(self.rng.randint(least, most))]
        self.top = max([self.top, *map(abs, lits)])
        return lits

    def under(self, lits):
        return [each for each in self.solutions if each.issuperset(lits)]

    def add_clause(self):
        clause = self.lits(2, 4)
        self.solutions = [each for each in self.solutions if not each.isdisjoint(clause)]
        if self.rng.random() < 0.3:
            assert self.solver.add_clause(clause, no_return=False) or not self.solutions
        else:
            self.solver.append_formula([clause])

    def add_row(self):
        row = random_row(self.rng, min(MOST, self.top + 3), planted=self.solutions and self.rng.choice(self.solutions))
        self.top = max([self.top, *map(abs, row.lits)])
        if self.rng.random() < 0.3:
            row = dataclasses.replace(row, when=self.lits(0, 2), iff=next(iter(self.lits(0, 1)), None))
        self.solver.add(row.lits, row.weights, row.op, row.bound, when=row.when, iff=row.iff)
        self.solutions = [each for each in self.solutions if evaluate(row, each)]

    def bad_call(self):
        solver, high = self.solver, self.top + 5
        calls = [
            lambda: solver.add_clause([high, 0]),
            lambda: solver.add_clause([10**9]),
            lambda: solver.append_formula([[high], [], [1.5]]),
            lambda: solver.add([high], [1], "=>", 2),
            lambda: solver.solve([high], time_limit=-1),
            lambda: solver.minimize([high], [1, 2]),
            lambda: solver.maximize([high], assumptions=[0]),
            lambda: solver.enum_models([high], [-1]),
        ]
        count = solver.nof_clauses()
        with pytest.raises((TypeError, pbenc.InvalidConstraintError)):
            self.rng.choice(calls)()
        assert solver.nof_clauses() == count

    def check(self, answer, assumed):
        assert answer is self.solver.get_status() is bool(self.under(assumed))
        if answer:
            model = self.solver.get_model()
            assert list(map(abs, model)) == list(range(1, self.top + 1)) and self.under([*model, *assumed])
        else:
            core = self.solver.get_core() or []
            assert set(core) <= set(assumed) and not self.under(core) and self.solver.get_model() is None

    def limit(self):
        return 60 if self.rng.random() < 0.15 else None

    def solve(self):
        self.check(self.solver.solve(assumed := self.lits(0, 3), self.limit()), assumed)

    def solve_limited(self):
        self.solver.conf_budget(budget := self.rng.choice([-1, 1, 1000]))
        answer = self.solver.solve_limited(assumed := self.lits(0, 3), expect_interrupt=self.rng.random() < 0.3)
        if answer is not None or budget != 1:
            self.check(answer, assumed)

    def stop(self):
        self.solver.interrupt()
        assert self.solver.solve_limited() is None and self.solver.get_model() is None
        self.solver.clear_interrupt()
        assert self.solver.solve(time_limit=0) is None

    def set_phases(self):
        self.solver.set_phases(self.lits(0, 4))

    def optimise(self):
        lits, assumed, sense = self.lits(0, 8), self.lits(0, 2), self.rng.choice([1, -1])
        weights, seen, stops = [self.rng.randint(-3, 9) for _ in lits], [], self.rng.random() < 0.2
        method = self.solver.minimize if sense > 0 else self.solver.maximize
        note = lambda result: seen.append(sense * result.objective) or stops  # noqa: E731
        result = method(lits, weights, assumptions=assumed, time_limit=self.limit(), on_solution=note)
        self.check(bool(result), assumed)
        if result:
            best = min(sense * weight_of(lits, weights, each) for each in self.under(assumed))
            assert result.objective == weight_of(lits, weights, self.solver.get_model()) == sense * seen[-1]
            assert sense * result.bound <= best and all(a > b for a, b in itertools.pairwise(seen))
            assert stops or (result.status, seen[-1]) == ("OPTIMUM", best)

    def enumerate(self):
        assumed, shown = self.lits(0, 2), sorted(set(map(abs, self.lits(0, 4))))
        variables, seen = shown or range(1, self.top + 1), set()
        for model in self.solver.enum_models(assumed, shown):
            part = tuple(lit for lit in model if abs(lit) in variables)
            assert part not in seen and self.under([*model, *assumed])
            seen.add(part)
            if self.rng.random() < 0.03:
                self.rng.choice([self.add_clause, self.add_row, self.solve, self.optimise])()
            if self.rng.random() < 0.02:
                return
        assert seen >= {tuple(var if var in each else -var for var in variables) for each in self.under(assumed)}

    def run(self, steps=25):
        calls = [*[self.add_clause, self.add_row, self.solve] * 2, self.optimise, self.enumerate, self.solve_limited]
        with self.solver:
            for _ in range(steps):
                self.rng.choice([*calls, self.bad_call, self.stop, self.set_phases])()
                assert self.solver.nof_vars() == self.top


@pytest.fixture(params=["easy", "hard"])
def difficulty(request, monkeypatch):
    """A hard question outlasts a random number of tries, and every budget is at its least."""
    if request.param == "easy":
        return
    rng = random.Random(0)

    def attempt(worker, session, assumptions, conflicts, real=Worker.attempt):
        is_callers_budget = conflicts in (1, 1000) or inspect.currentframe().f_back.f_code.co_name == "attempt_within"
        is_put_off = session.backend.abilities.budgets and not is_callers_budget and rng.random() < 0.8
        return None if is_put_off else real(worker, session, assumptions, conflicts)

    monkeypatch.setattr(Worker, "attempt", attempt)
    for name in ("PATIENCE", "PATIENCE_PER_TERM", "SWITCHING_WORK", "MIN_ADDED_TERMS", "BLOCKED_SOLUTIONS"):
        monkeypatch.setattr(tuning, name, 2)
    monkeypatch.setattr(tuning, "FIRST_LEMMAS", 0)
    monkeypatch.setattr(searcher, "ALONE_SECONDS", 0)
    monkeypatch.setattr(presolve, "MIN_RELAXED_VARIABLES", 0)
    for name in ("START_WORK", "WORK_BEFORE_REFUTING", "WORK_BEFORE_LNS"):
        monkeypatch.setattr(optimiser, name, 0)
    monkeypatch.setattr(tuning, "CORES_WORK", 0)
    monkeypatch.setattr(cores_first, "ON_COURSE", 0.3)


def test_the_default(difficulty):
    for seed in range(40):
        Sequence(seed).run()


@pytest.mark.parametrize("workers", [2, pytest.param(9, marks=pytest.mark.slow)])
def test_a_race(difficulty, workers):
    for seed in range(6):
        Sequence(seed, workers=workers).run()


@pytest.mark.parametrize("encoding", ["mdd", "adder"])
def test_a_named_encoding_and_a_seed(encoding):
    for seed in range(5):
        Sequence(seed, encoding=encoding, seed=seed).run()


OUTSIDE = pytest.param(["cadical"], marks=pytest.mark.skipif(not shutil.which("cadical"), reason="needs cadical"))
LINGELING = pytest.param("lingeling", marks=lingeling_runs)
OTHERS = [
    "cadical103",
    "cadical153",
    "gluecard3",
    "glucose3",
    "maplechrono",
    "maplecm",
    "maplesat",
    "mergesat3",
    "minicard",
]


@pytest.mark.parametrize(
    "name", ["cadical195", "minisat22", KISSAT, CRYPTOMINISAT, LINGELING, OUTSIDE, *OTHERS], ids=str
)
def test_each_solver(name):
    for seed in range(2):
        Sequence(seed, name=name).run(15)


@pytest.mark.slow
@pytest.mark.parametrize("name", [None, "cadical195", KISSAT, LINGELING])
def test_many_more(difficulty, name):
    for seed in range(100, 200):
        Sequence(seed, name=name).run()
