"""Bounds, hints, assumptions, cores and explanations, against brute force on random models."""

import gc
import itertools
import operator
import os
import random

import pytest
from support import CRYPTOMINISAT, KISSAT, hard_instance, pigeonhole, read, reads_proc

import pbenc
from pbenc.optimise import tuning
from pbenc.optimise.lns import LargeNeighbourhoodSearch
from pbenc.solvers import child

OPS = [operator.le, operator.ge, operator.lt, operator.gt, operator.eq, operator.ne]


def random_condition(rng, depth=0):
    """A function that takes variables or their values alike."""
    if depth < 2 and rng.random() < 0.25:
        first, second = random_condition(rng, depth + 1), random_condition(rng, depth + 1)
        join = rng.choice([operator.or_, operator.and_, lambda a, b: 2 * a + b >= 2, operator.xor])
        return lambda x: join(first(x), second(x))
    places, op, bound = rng.sample(range(5), rng.choice([1, 1, 2, 4])), rng.choice(OPS), rng.randint(-2, 4)
    weights = [rng.choice([1, 1, -1, 2]) for _ in places]
    return lambda x: op(sum(weight * x[at] for weight, at in zip(weights, places, strict=True)), bound)


class Case:
    def __init__(self, seed, constraints):
        self.rng = rng = random.Random(seed)
        self.model = m = pbenc.Model()
        domains = [range(2), range(-2, 3), rng.sample(range(-3, 6), 4), range(4)]
        self.x = [m.bool_var(), *map(m.int_var, domains[1:]), m.int_var(-20, 20)]
        terms = rng.choice([[0, 2, 0, 0], [1, 1, -1, 1]])  # the last variable is an alias, or a total
        m.add(self.x[4] == sum(map(operator.mul, terms, self.x)) + 1)
        self.points = [(*each, sum(map(operator.mul, terms, each)) + 1) for each in itertools.product(*domains)]
        self.rules = [(rng.choice([None, *"abcdef"]), random_condition(rng)) for _ in range(constraints)]
        for name, rule in self.rules:
            m.add(rule(self.x), name=name)

    def solutions(self, conditions=(), names="abcdef"):
        conditions = [*conditions, *(rule for name, rule in self.rules if name is None or name in names)]
        return [point for point in self.points if all(each(point) for each in conditions)]

    def set_objective(self):
        weights, self.sense = (
            self.rng.choice([[0, 0, 0, 0, 1], self.rng.choices(range(-9, 10), k=5)]),
            self.rng.choice([1, -1]),
        )
        self.cost = lambda x: sum(map(operator.mul, weights, x)) + 3
        (self.model.minimize if self.sense > 0 else self.model.maximize)(self.cost(self.x))

    def check_solve(self, conditions, **options):
        assumed, seen, expected = [each(self.x) for each in conditions or ()], [], self.solutions(conditions or ())
        result = self.model.solve(
            assumptions=None if conditions is None else assumed, on_solution=seen.append, **options
        )
        assert all(tuple(each[self.x]) in expected for each in seen) and bool(result) == bool(seen) == bool(expected)
        if not expected:
            places = [[each is blamed for each in assumed].index(True) for blamed in result.core]
            assert result.status == "UNSATISFIABLE" and not self.solutions([conditions[at] for at in places])
        elif result.objective is None:
            assert (result.status, result.bound, result.core) == ("SATISFIABLE", None, None)
        else:
            best = min(self.sense * self.cost(point) for point in expected)
            assert (result.status, self.sense * result.objective, result.bound) == ("OPTIMUM", best, result.objective)
            assert all(self.sense * each.bound <= best for each in seen)
            costs = [self.sense * self.cost(each[self.x]) for each in seen]
            assert costs == sorted({self.sense * each.objective for each in seen}, reverse=True) and costs[-1] == best


def test_one_list_of_assumptions_after_another(integer_encoding):
    for seed in range(24):
        case = Case(seed, constraints=seed % 3)
        if seed % 4:
            case.set_objective()
        for turn in range(5):
            conditions = [random_condition(case.rng) for _ in range(case.rng.randint(0, 3))]
            case.check_solve(conditions, time_limit=3600 if seed == 5 and turn else None)


def test_neighbourhoods_keep_the_assumptions(monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_SLICE", 1)
    monkeypatch.setattr(LargeNeighbourhoodSearch, "share", 1000)
    monkeypatch.setattr(tuning, "WORK_BEFORE_LNS", -(10**9))
    for seed in range(25):
        case = Case(seed, constraints=1)
        case.set_objective()
        for _ in range(2):
            case.check_solve([random_condition(case.rng)])


@pytest.mark.parametrize("solver", ["glucose4", KISSAT, CRYPTOMINISAT])
def test_assumptions_on_other_solvers(solver):
    for seed in range(4):
        case = Case(seed, constraints=1)
        case.set_objective()
        for _ in range(3):
            case.check_solve([random_condition(case.rng) for _ in range(2)], solver=solver)


def test_any_hint_and_seed_keep_the_optimum(integer_encoding):
    for seed in range(25):
        case = Case(seed, constraints=2)
        case.set_objective()
        hint = {var: case.rng.randint(-3, 6) for var in case.rng.sample(case.x, case.rng.randint(0, 5))}
        case.check_solve(None, hint=hint, seed=seed)


def test_a_hint_that_is_a_solution_comes_first(integer_encoding):
    for seed in range(25):
        case = Case(seed, constraints=1)
        if seed % 2:
            case.set_objective()
        for point in case.rng.choices(case.solutions(), k=1) if case.solutions() else ():
            hint = {~case.x[0]: not point[0], **dict(zip(case.x[1:], point[1:], strict=True))}
            result = case.model.solve(hint=hint, on_solution=lambda _: True)
            again = case.model.solve(hint=result, seed=1, on_solution=lambda _: True)
            assert tuple(result[case.x]) == tuple(again[case.x]) == point


def test_a_result_is_a_hint_only_for_its_own_model():
    m, other = pbenc.Model(), pbenc.Model()
    x, _ = m.int_var(0, 9, "x"), other.int_var(0, 9, "y")
    result = m.solve(assumptions=[x == 7])
    m.add(m.int_var(0, 9) > x)
    assert m.solve(hint=result)[x] == 7 and m.solve(hint=m.solve(assumptions=False))
    with pytest.raises(pbenc.InvalidConstraintError, match="a result of another model"):
        other.solve(hint=result)


def test_explanations_are_minimal(integer_encoding):
    lengths = set()
    for seed in range(30):
        case = Case(seed, constraints=6)
        conditions = [random_condition(case.rng) for _ in range(seed % 3)]
        names = case.model.explain(assumptions=(assumed := [each(case.x) for each in conditions]))
        assert (names is None) == bool(case.solutions(conditions)) == bool(case.model.solve(assumptions=assumed))
        if names is not None:
            assert not case.solutions(conditions, names) and len(set(names)) == len(names)
            assert all(case.solutions(conditions, set(names) - {name}) for name in names)
            lengths.add(len(names))
    assert {0, 1, 2} <= lengths


def test_an_explanation_that_runs_out_of_time_is_not_a_solution():
    with pytest.raises(TimeoutError):
        read(pigeonhole(20)).explain(time_limit=0)


@reads_proc
@pytest.mark.parametrize("forks", [True, False])
def test_the_child_that_keeps_a_model_holds_no_file_and_ends_with_it(monkeypatch, forks):
    def children():
        with open(f"/proc/self/task/{child.threading.get_native_id()}/children") as file:
            return set(file.read().split())

    monkeypatch.setattr(child, "can_fork", lambda: forks)
    gc.collect()
    m, before, (reader, writer) = pbenc.Model(), children(), os.pipe()
    a = m.bool_var()
    assert m.solve(3600, assumptions=[a])[a] and not m.solve(3600, assumptions=[~a])[a]
    (kept,) = children() - before
    os.close(writer)
    with open(reader, "rb") as pipe:
        assert pipe.read() == b""
    os.kill(int(kept), 9)
    os.waitid(os.P_PID, int(kept), os.WEXITED | os.WNOWAIT)
    assert m.solve(3600, assumptions=[a])[a]
    del m
    assert children() == before


def test_a_search_that_was_cut_short_leaves_no_bound_behind():
    m = read(hard_instance(random.Random(1)))
    first = m.solve(assumptions=[], on_solution=lambda _: True)
    assert first.status == "SATISFIABLE" and first.bound <= first.objective
    same = [var == first[var] for var in m.variables.values()]
    assert m.solve(0, assumptions=same).status == "UNKNOWN"
    assert m.solve(assumptions=same).objective == first.objective


def test_an_unbounded_variable_is_not_capped_under_assumptions():
    m = read("var int: x :: output_var; constraint int_le(3, x); solve minimize x;")
    assert m.solve().objective == 3
    with pytest.raises(pbenc.InvalidConstraintError, match="x is unbounded"):
        m.solve(assumptions=[m.variables["x"] >= 10])


def test_lines_for_print():
    m = pbenc.Model()
    x = m.int_var(0, 9, "x")
    m.add(x >= 2)
    m.maximize(x)
    assert str(m) == "<pbenc.Model: 1 variable, 1 constraint, an objective to maximize>"
    assert str(m.solve()) == "OPTIMUM: objective 9" and str(m.solve(0)) == "UNKNOWN: bound 9"
    assert str(m.solve(hint={x: 3}, on_solution=lambda _: True)) == "SATISFIABLE: objective 3, bound 9, gap 66.7%"
    assert str(m.solve(assumptions=[x != 5, x <= 1])) == "UNSATISFIABLE: core 1*x <= 1"


@pytest.mark.parametrize(
    "arguments, error",
    [
        ({"hint": [1]}, "hint must be a dict"),
        ({"hint": {"x": 1}}, "must be a variable"),
        ({"assumptions": [3]}, "expected a Boolean variable"),
        ({"assumptions": [pbenc.Model().bool_var()]}, "another model"),
        ({"assumptions": {"x": False}}, "not a dict"),
        ({"on_solution": 3}, "must be a function"),
        ({"gap": "1%"}, "gap must be a number"),
        ({"gap": -0.1}, "must not be negative"),
        ({"gap": float("nan")}, "gap is nan"),
        ({"seed": 1.5}, "seed must be an integer"),
        ({"solver": [3]}, "or a command"),
        ({"solver": []}, "is empty"),
    ],
)
def test_bad_arguments(arguments, error):
    with pytest.raises((TypeError, pbenc.InvalidConstraintError), match=error):
        pbenc.Model().solve(**arguments)
