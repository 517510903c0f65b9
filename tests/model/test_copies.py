"""A copy or a pickle of a model has its solutions, and shares nothing that changes."""

import copy
import multiprocessing
import pickle

import pytest
from dialogues import with_wishes
from support import read

import pbenc
from pbenc.model import pickling

WAYS = {"deepcopy": copy.deepcopy, "pickle": lambda item: pickle.loads(pickle.dumps(item))}


@pytest.mark.parametrize("way", WAYS)
def test_random_models_go_their_own_ways(way):
    for seed in range(20):
        first = with_wishes(seed, goals=seed % 2)
        first.solve()
        second = copy.copy(first)
        second.model, second.xs = WAYS[way]((first.model, first.xs))
        second.soft = list(first.soft)
        for _ in range(2):
            first.run(1)
            second.run(1)


@pytest.mark.parametrize("way", [pbenc.Model.copy, copy.copy, *WAYS.values()])
def test_a_copy_has_its_own_variables_and_names(way):
    m = read("min: 2 x1 +3 x7; x1 + x7 >= 1;")
    m.add(m.variables["x7"] + m.int_var(0, 1, "n") <= 1, name="pair")
    other, result = way(m), m.solve()
    other.add(other.variables["x7"] & (other.variables["n"] == 1), name="both")
    assert (m.explain(), other.explain(), other.variables["x7"].lit) == (None, ["pair", "both"], 7)
    assert way(m).solve(hint=result).objective == 2
    with pytest.raises(pbenc.InvalidConstraintError, match="another model"):
        other.add(m.variables["x1"])


@pytest.mark.parametrize("way", WAYS)
def test_expressions_and_results_go_with_their_model(way):
    m = pbenc.Model()
    x, flag = m.int_vars(2, 0, 3, "x"), m.bool_var("flag")
    items = [x, ~flag, x[0] / 3 + 1.5 * flag - 1, x[0] < x[1], flag | (x[1] != 2), 0 * x[0] + 2]
    other, copied, result = WAYS[way]((m, items, m.solve(assumptions=[x[0] >= 9])))
    assert list(map(repr, copied)) == list(map(repr, items)) and str(result) == "UNSATISFIABLE: core 1*x[0] >= 9"
    other.add(copied[0] == [1, 2])
    assert other.solve(assumptions=copied[1])[copied[2:]] == [-2 / 3, True, False, 2]


def test_another_process_solves_it():
    dialogue = with_wishes(3, goals=True)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        result = pool.apply(pbenc.Model.solve, [dialogue.model])
    assert result.objectives == dialogue.best_among(dialogue.points) != ()


def test_a_pickle_from_a_later_version_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(pickling, "VERSION", pickling.VERSION + 1)
        stored = pickle.dumps(pbenc.Model())
    with pytest.raises(pbenc.Error, match="a later pbenc"):
        pickle.loads(stored)
