"""Soft constraints, ranked objectives and gaps. test_questions.py tries them between other questions."""

import numpy as np
import pytest
from dialogues import with_wishes
from support import read

import pbenc


def test_random_models(integer_encoding):
    for seed in range(40):
        dialogue = with_wishes(seed, goals=seed % 3)
        dialogue.check(dialogue.model.solve(on_solution=(seen := []).append))
        costs = [tuple(dialogue.sense * value for value in each.objectives) for each in seen]
        assert costs == sorted(set(costs), reverse=True)
        assert sorted(dialogue.model.solutions(dialogue.xs[-2])) == sorted({each[-2] for each in dialogue.points})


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


def test_a_penalty_is_in_the_units_of_the_result():
    text = "Minimize\n obj: 0.5 a\nSubject To\n c: a >= 0\nBinary\n a\nEnd\n"
    with pytest.warns(UserWarning, match="multiplied"):
        m = read(text)
    m.add(m.variables["a"], penalty=4)
    assert repr(m.solve().objective) == "4"


@pytest.mark.parametrize(
    "penalty, error",
    [
        (-1, "not be negative"),
        (float("inf"), "a penalty is inf"),
        ("3", "not str"),
        ([1, 2], "2 penalties for 6 constraints"),
        (np.ones((3, 2)), r"the shape \(3, 2\)"),
        (pbenc.Model().bool_var(), "not an expression"),
    ],
)
def test_a_bad_penalty_adds_nothing(penalty, error):
    m = pbenc.Model()
    with pytest.raises((TypeError, pbenc.InvalidConstraintError), match=error):
        m.add(m.bool_vars((2, 3)), penalty=penalty)
    assert m.solve().status == "SATISFIABLE"


def test_a_later_objective_may_bound_a_variable():
    m = read("var int: x; var 0..3: y; constraint int_le(y, x); solve minimize x;")
    m.minimize(-m.variables["y"], m.variables["x"])
    assert m.solve().objectives == (-3, 3)
