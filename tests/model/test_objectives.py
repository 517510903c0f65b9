"""Soft constraints, ranked objectives and gaps. test_questions.py tries them between other questions."""

import io
import itertools
import random
import re
import subprocess
import warnings

import numpy as np
import pytest
from dialogues import with_wishes
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from support import hard_instance, need_tool, read

import pbenc


def test_random_models(integer_encoding):
    for seed in range(40):
        dialogue = with_wishes(seed, goals=seed % 3)
        dialogue.check(dialogue.model.solve(on_solution=(seen := []).append))
        costs = [tuple(dialogue.sense * value for value in each.objectives) for each in seen]
        assert costs == sorted(set(costs), reverse=True)
        assert sorted(dialogue.model.solutions(dialogue.xs[-2])) == sorted({each[-2] for each in dialogue.points})


@pytest.mark.parametrize("suffix", ["wbo", "opb", "wcnf"])
def test_a_written_file_has_the_same_optimum(tmp_path, suffix):
    for seed in range(25):
        dialogue, path = with_wishes(seed, goals=seed % 2), tmp_path / f"m.{suffix}"
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            dialogue.model.write(path)
        result = pbenc.read(path, scale=False).solve()
        assert bool(caught) == (len(dialogue.goals) > 1) and bool(result) == bool(dialogue.points)
        assert caught or result.objectives == dialogue.best_among(dialogue.points), seed


@pytest.mark.parametrize("suffix", ["wbo", "opb", "wcnf"])
@pytest.mark.parametrize("sense", [1, -1])
def test_a_written_ranked_model_has_the_same_best_solutions(tmp_path, suffix, sense):
    for seed in range(15):
        rng, m, path = random.Random(seed), pbenc.Model(), tmp_path / f"m.{suffix}"
        x, (row, wish, *goals) = m.bool_vars(6, "b"), np.array([rng.choices(range(-2, 3), k=6) for _ in range(5)])
        m.add(row @ x >= 0)
        m.add(wish @ x >= 1, penalty=1.5)
        (m.minimize if sense > 0 else m.maximize)(goals[0] @ x, m.abs(goals[1] @ x), goals[2] @ x / 4)
        with pytest.warns(UserWarning, match="one weighted sum"):
            m.write(path)
        costs = {
            point: (sense * a + 1.5 * (wish @ point < 1), sense * abs(b), sense * c)
            for point in itertools.product([0, 1], repeat=6)
            for a, b, c in [goals @ np.array(point)]
            if row @ point >= 0
        }
        back = pbenc.read(path, scale=False)
        result = back.solve()
        found = tuple(result[back.variables[each.name]] for each in x)
        assert result.status == "OPTIMUM" and costs[found] == min(costs.values()), seed


def test_a_maxsat_solver_finds_the_best_of_ranked_objectives():
    for seed in range(30):
        rng, m, wcnf = random.Random(seed), pbenc.Model(), WCNF()
        x, (weights, *goals) = m.bool_vars(6), np.array([rng.choices(range(-2, 3), k=6) for _ in range(4)])
        m.add(weights @ x >= 0)
        m.maximize(goals[0] @ x, m.abs(goals[1] @ x), goals[2] @ x / 2)
        with pytest.warns(UserWarning, match="one weighted sum"):
            m.encode(wcnf)
        values = {p: goals @ np.array(p) for p in itertools.product([0, 1], repeat=6) if weights @ p >= 0}
        values = {point: (a, abs(b), c) for point, (a, b, c) in values.items()}
        with RC2(wcnf) as solver:
            model = solver.compute()
        assert values[tuple(int(each.lit in model) for each in x)] == max(values.values())


def test_other_solvers_find_the_same_cost(tmp_path):
    """Also for a wish that cannot come true, whose cost would otherwise be in a comment alone."""
    m = pbenc.Model()
    x = m.int_var(0, 9)
    m.add([x >= 5, x <= 3, x >= 20], penalty=[3, 4, 10])
    m.write(tmp_path / "m.wcnf")
    m.write(tmp_path / "m.wbo")
    with RC2(WCNF(from_file=str(tmp_path / "m.wcnf"))) as solver:
        assert solver.compute() and solver.cost == m.solve().objective == 13
    need_tool("clasp")
    output = subprocess.run(["clasp", tmp_path / "m.wbo"], capture_output=True, text=True).stdout
    assert re.findall(r"(?m)^o (.*)", output)[-1] == "13" and "OPTIMUM FOUND" in output


def test_each_constraint_of_an_array_has_its_own_penalty():
    m = pbenc.Model()
    x = m.bool_vars((2, 2))
    m.add(x.sum() == 1)
    m.add(x, penalty=np.array([[1, 2.5], [4, 3]]), name="all")
    m.add(x[0, 0] & x[1, 0], penalty=10, name="both")
    m.add(x[1, 0], penalty=1, name="kept")
    m.maximize(100)
    result = m.solve()
    assert (result.objective, result.broken, m.explain()) == (83.5, ["all", "both"], None)
    assert repr(m) == "<pbenc.Model: 4 variables, 1 constraint, 6 soft constraints, an objective to maximize>"


def test_penalties_are_broadcast():
    m = pbenc.Model()
    x = m.bool_vars((2, 2))
    m.add(x, penalty=[1, 10])
    assert m.solve(assumptions=~x[:, 1]).objective == 20


def test_a_penalty_is_in_the_units_of_the_result():
    text = "Minimize\n obj: 0.5 a\nSubject To\n c: a >= 0\nBinary\n a\nEnd\n"
    m = pbenc.read(io.StringIO(text), scale=True)
    m.add(m.variables["a"], penalty=4)
    assert repr(m.solve().objective) == "4"


@pytest.mark.parametrize(
    "penalty, error",
    [
        (-1, "not be negative"),
        (float("inf"), "a penalty is inf"),
        ("3", "not str"),
        (range(2), "2 penalties for 6 constraints"),
        (np.ones((3, 2)), r"the shape \(3, 2\)"),
        (pbenc.Model().bool_var(), "not an expression"),
    ],
)
def test_a_bad_penalty_adds_nothing(penalty, error):
    m = pbenc.Model()
    with pytest.raises((TypeError, pbenc.InvalidConstraintError), match=error):
        m.add(m.bool_vars((2, 3)), penalty=penalty)
    assert m.solve().status == "SATISFIABLE"


def test_an_optimum_needs_a_proof_for_every_objective():
    m = pbenc.Model()
    x = m.int_vars(2, 0, 9)
    m.minimize(*x)
    first = m.solve(hint={x[0]: 0, x[1]: 9}, on_solution=lambda _: True)
    assert (str(first), first.bound) == ("SATISFIABLE: objective 0, bound 0, gap 0.0%, then 9", 0)
    assert str(m.solve(hint=first)) == "OPTIMUM: objective 0, then 0" and m.solve(0).objectives == ()


def test_a_later_objective_may_bound_a_variable():
    m = read("var int: x; var 0..3: y; constraint int_le(y, x); solve minimize x;")
    m.minimize(-m.variables["y"], m.variables["x"])
    assert m.solve().objectives == (-3, 3)


@pytest.mark.parametrize("assumptions", [None, []])
def test_a_gap(assumptions):
    statuses = set()
    for seed, gap in itertools.product(range(25), [0, 0.1, 1]):
        dialogue = with_wishes(seed, goals=True)
        result, best = dialogue.model.solve(gap=gap, assumptions=assumptions), dialogue.best_among(dialogue.points)
        statuses.add((result.status, gap))
        assert result.objectives == best or result.status == "SATISFIABLE"
        if result:
            assert dialogue.sense * result.bound <= dialogue.sense * best[0]
            assert abs(result.objective - result.bound) <= gap * abs(result.bound) + 1e-9
    assert ("SATISFIABLE", 1) in statuses and ("SATISFIABLE", 0) not in statuses


def test_a_gap_ends_a_hard_search():
    result = read(hard_instance(random.Random(1)).replace("min:", "one >= 1; min: +5000 one")).solve(gap=0.5)
    assert result.status == "SATISFIABLE" and 0 < abs(result.objective - result.bound) <= abs(result.bound) / 2


def test_progress_lines(capsys):
    m = pbenc.Model()
    x = m.int_var(0, 9)
    m.solve(verbose=True)
    m.maximize(x / 2, -x)
    m.solve()
    m.solve(assumptions=[], hint={x: 3}, verbose=True)
    printed = capsys.readouterr()
    lines = re.sub(r"[\d.]+ s\n", "T\n", printed.err).splitlines()
    assert lines[0] == "SATISFIABLE, T" and "goal 1 of 2, objective 1.5, bound 4.5, gap 66.7%, T" in lines[1:3]
    assert lines[-1] == "goal 2 of 2, objective -9, bound -9, gap 0.0%, OPTIMUM, T" and not printed.out


def test_a_soft_row_takes_no_more_clauses_than_one_with_a_condition():
    soft, by_hand = pbenc.Model(), pbenc.Model()
    soft.add(np.arange(1, 21) @ soft.bool_vars(20) <= 70, penalty=1)
    by_hand.add(np.arange(1, 21) @ by_hand.bool_vars(20) <= 70, when=by_hand.bool_var())
    assert len(soft.encode()) == len(by_hand.encode())


@pytest.mark.parametrize("seed", range(25))
def test_the_optimal_solutions(seed):
    dialogue = with_wishes(seed, goals=True)
    best = dialogue.best_among(dialogue.points)
    expected = sorted(list(point) for point in dialogue.points if dialogue.best_among([point]) == best)
    assert sorted(dialogue.model.solutions(dialogue.xs, optimal=True)) == expected
