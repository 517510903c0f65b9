"""Sequences of adding, assuming and optimising on one model, against brute force and against a new copy."""

import itertools
import operator
import os
import random
import sys

import pandas as pd
import pytest
from dialogues import Dialogue, with_wishes
from support import CRYPTOMINISAT, KISSAT, hard_instance, pigeonhole, read, reads_proc

import pbenc
from pbenc.model import incremental, questions
from pbenc.optimise import tuning
from pbenc.optimise.lns import LargeNeighbourhoodSearch
from pbenc.search.worker import Worker
from pbenc.solvers import backend, child

SEQUENCES = int(os.environ.get("PBENC_EXAMPLES", 60))


@pytest.mark.parametrize("part", range(2))
def test_random_sequences(integer_encoding, part):
    for number in range(part, SEQUENCES, 2):
        Dialogue(f"{integer_encoding}{number}").run()


def test_sequences_in_which_the_encoding_is_replaced(monkeypatch):
    for module, name in ((incremental, "MIN_ADDED_TERMS"), (questions, "MIN_QUESTIONS"), (questions, "MIN_CLUTTER")):
        monkeypatch.setattr(module, name, 2)
    for seed in range(15):
        Dialogue(seed).run()


def test_neighbourhoods_keep_what_was_added(monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_SLICE", 1)
    monkeypatch.setattr(tuning, "WORK_BEFORE_LNS", -(10**9))
    monkeypatch.setattr(LargeNeighbourhoodSearch, "share", 1000)
    for seed in range(15):
        dialogue = Dialogue(seed)
        dialogue.set_goals()
        dialogue.run(6)


@pytest.mark.parametrize("solver", ["glucose4", KISSAT, CRYPTOMINISAT])
def test_sequences_on_other_solvers(solver):
    for seed in range(3):
        Dialogue(seed).run(6, lambda: {"solver": solver})


@pytest.mark.parametrize("forks", [True, False])
def test_sequences_that_move_to_a_child(monkeypatch, forks):
    monkeypatch.setattr(child, "can_fork", lambda: forks and sys.platform == "linux")
    for seed in range(5 if forks else 1):
        dialogue = Dialogue(seed)
        dialogue.run(3)
        dialogue.run(5, lambda: {"time_limit": 3600})


@reads_proc
def test_a_child_that_has_died_comes_back_with_all_additions():
    def children():
        with open(f"/proc/self/task/{child.threading.get_native_id()}/children") as file:
            return set(file.read().split())

    m, before = pbenc.Model(), children()
    x = m.int_var(0, 9)
    for value in range(3):
        m.add(x != value)
        assert m.options(x, time_limit=3600)[0] == value + 1
    (kept,) = map(int, children() - before)
    os.kill(kept, 9)
    os.waitid(os.P_PID, kept, os.WEXITED | os.WNOWAIT)
    m.add(x <= 4)
    assert m.options(x, time_limit=3600) == [3, 4]


needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="only a forked child has the patch that counts")


@pytest.fixture
def encodings(monkeypatch, tmp_path):
    """A function that says how often a kept encoding was made, here or in a child."""

    def counted(*args, searcher=incremental.Searcher):
        with open(tmp_path / "log", "a") as log:
            log.write(".")
        return searcher(*args)

    (tmp_path / "log").touch()
    monkeypatch.setattr(incremental, "Searcher", counted)
    monkeypatch.setattr(child, "can_fork", lambda: True)  # a fork, which has the patch
    return lambda: len((tmp_path / "log").read_text())


@pytest.mark.parametrize("limit", [None, pytest.param(3600, marks=needs_fork)])
def test_a_model_is_encoded_once(encodings, limit):
    m = pbenc.Model()
    x, y = m.int_vars(2, 0, 9)
    m.add(x + y <= 12)
    m.maximize(2 * x + y)
    assert [m.solve(limit, assumptions=[x <= most]).objective for most in (3, 9, 0)] == [15, 21, 9]
    m.add(y <= 1)
    assert m.solve(limit, assumptions=[x <= 3]).objective == 7
    m.minimize(y - 2 * x + m.bool_var())
    m.add(x == 0, penalty=1)
    assert m.solve(limit, assumptions=[x <= 3]).objective == -5 and m.options(y) == [0, 1]
    assert encodings() == 1
    m.minimize(y - m.product(x, m.int_var(0, 3)))
    assert m.solve(limit, assumptions=[x <= 3]).objective == -8 and encodings() == 2


def test_a_loop_of_solving_and_adding_keeps_an_encoding(encodings):
    m, found = pbenc.Model(), []
    x = m.int_var(0, 9)
    while result := m.solve(assumptions=[]):
        found.append(result[x])
        m.add(x != result[x])
    assert sorted(found) == list(range(10)) and encodings() == 1


@pytest.mark.parametrize("seed", range(10))
def test_a_call_without_assumptions_does_not_depend_on_earlier_calls(seed):
    def stated():
        rng, m = random.Random(seed), pbenc.Model()
        x = m.int_vars(6, 0, 9)
        m.add(rng.choices(range(1, 9), k=6) @ x >= 60)
        return m, x

    (m, x), (fresh, y) = stated(), stated()
    first = m.solve()[x].tolist()
    m.options(x)
    m.solve(assumptions=[x[0] != first[0]])
    assert m.solve()[x].tolist() == first
    m.add(x[1] != first[1])
    fresh.add(y[1] != first[1])
    assert m.solve()[x].tolist() == fresh.solve()[y].tolist()


def test_an_addition_that_outweighs_the_model_is_presolved_with_it(encodings):
    m = pbenc.Model()
    x = m.bool_vars((incremental.MIN_ADDED_TERMS // 10, 10))
    assert m.solve(assumptions=[])
    m.add(x.sum(axis=1) == 1)
    assert not m.solve(assumptions=x[0, :2]) and encodings() == 2


def test_questions_leave_neither_the_model_nor_the_solver_larger(encodings, monkeypatch):
    monkeypatch.setattr(questions, "MIN_CLUTTER", 0)
    m = pbenc.Model()
    x = m.int_vars(2, 0, 200)
    assert all(m.solve(assumptions=[x.sum() == total])[x.sum()] == total for total in range(150))
    assert len(m._store) == 3 and encodings() > 1


@pytest.mark.parametrize("seed", range(6))
def test_the_relaxation_of_a_model_that_has_grown(seed):
    rng, m = random.Random(seed), pbenc.Model()
    x, rows, profits = [], [], []
    for _ in range(3):
        x += [m.bool_var() for _ in range(4)]
        rows.append(rng.choices(range(1, 60), k=len(x)))
        profits += rng.choices(range(1, 60), k=4)
        m.add(sum(map(operator.mul, rows[-1], x)) <= sum(rows[-1]) // 2)
        m.maximize(sum(map(operator.mul, profits, x)))
        points = itertools.product([0, 1], repeat=len(x))
        points = [p for p in points if all(sum(map(operator.mul, row, p)) <= sum(row) // 2 for row in rows)]
        for most in (2, 5, 3):
            best = max(sum(map(operator.mul, profits, point)) for point in points if sum(point) <= most)
            assert m.solve(assumptions=[sum(x) <= most]).objective == best


def test_additions_to_a_file():
    m = read("soft: ; [2] +1 x3 >= 1; [3] +1 x9 >= 1; +1 x3 +1 x9 x5 <= 1;")
    x3, x5, x9 = (m.variables[name] for name in ("x3", "x5", "x9"))
    assert m.solve(assumptions=[x5]).objective == 2
    m.add(m.int_var(2, 5) * 2 + x9 == 8)
    assert m.solve(assumptions=[x5]).objective == 3 and m.options([x3, x9]) == [[False, True], [False]]


def test_additions_to_definitions_that_name_each_other():
    text = "var bool: a; var bool: b; var 0..3: n; constraint bool_clause_reif([b], [], a);"
    m = read(f"{text} constraint int_le_reif(n, 1, b); constraint bool_eq_reif(a, true, b); solve satisfy;")
    a, b, n = map(m.variables.get, "abn")
    assert m.options(n, assumptions=[a]) == [0, 1] and m.options(n, assumptions=[~b]) == [2, 3]
    m.add(a | (n == 3))
    assert m.options(n) == [0, 1, 3]


def test_the_shapes_of_options():
    m = pbenc.Model()
    x, large = m.int_vars((2, 2), 0, 1), m.int_var(0, 10**12)
    m.add([x[0] == 1, large == 10**11 * x.sum()])
    assert m.options(x).tolist() == [[[1], [1]], [[0, 1], [0, 1]]] and m.options()[0] == [1]
    assert m.options({"large": large, "two": 2}) == {"large": [2 * 10**11, 3 * 10**11, 4 * 10**11], "two": [2]}
    assert m.options(pd.DataFrame(x, ["a", "b"], ["c", "d"])).loc["b", "c"] == [0, 1]
    assert repr(m.options(~(x[1, 1] == 1))) == "[False, True]"
    assert m.options(x[0], assumptions=False).tolist() == [
        [],
        [],
    ]
    with pytest.raises(pbenc.InvalidConstraintError, match="another model"):
        m.options(pbenc.Model().bool_var())
    with pytest.raises(TimeoutError):
        read(pigeonhole(20)).options(time_limit=0)


def test_a_callback_may_add_to_the_model():
    m = read(hard_instance(random.Random(1)))
    first = next(iter(m.variables.values()))
    assert m.solve(assumptions=[], on_solution=lambda _: m.add([first, ~first]) or True)
    assert m.solve(assumptions=[]).status == "UNSATISFIABLE"


@pytest.mark.slow
def test_counting_refutes_additions_assumptions_and_names():
    """No solver refutes so many pigeons without the implied row."""
    m = pbenc.Model()
    places = m.bool_vars((21, 21))
    m.add(places.sum(axis=1) == 1, name="each")
    assert m.solve(assumptions=[])
    m.add(places.sum(axis=0) <= 1, name="alone")
    m.add(places[0, 1], name="first")
    assert m.solve(60, assumptions=~places[:, 0]).status == "UNSATISFIABLE" and m.solve(60)
    m.add(~places[:, 0], name="closed")
    assert m.solve(60).status == "UNSATISFIABLE" and m.options(places[0, 0], time_limit=60) == []
    assert m.explain(60) == ["each", "alone", "closed"]


@pytest.mark.slow
def test_sequences_in_which_every_question_seems_hard(monkeypatch):
    def impatient(*args, attempt=Worker.attempt):
        return attempt(*args) if next(tries) % 4 == 3 else None

    tries = itertools.count()
    for name in ("PATIENCE", "PATIENCE_PER_TERM", "SWITCHING_WORK"):
        monkeypatch.setattr(f"pbenc.search.tuning.{name}", 0)
    monkeypatch.setattr(Worker, "attempt", impatient)
    for seed in range(30):
        Dialogue(seed).run()


@pytest.mark.slow
def test_thousands_of_options():
    m, prices = pbenc.Model(), [1299, 450, 725]
    amounts, free = m.int_vars(3, 0, 20), m.int_var(-2000, 2000)
    m.add(prices @ amounts <= 20_000)
    totals = {sum(map(operator.mul, prices, each)) for each in itertools.product(range(21), repeat=3)}
    assert m.options(prices @ amounts, time_limit=60) == sorted(total for total in totals if total <= 20_000)
    assert m.options(free, time_limit=60) == list(range(-2000, 2001))


def test_a_total_that_the_objective_has_replaced_by_its_terms():
    m = pbenc.Model()
    x, total = m.bool_vars(5), m.int_var(0, 4)
    m.add(total == x.sum())
    m.minimize(total)
    assert m.options(total, time_limit=60) == [0, 1, 2, 3, 4]
    m.add(m.abs(total - 2) == 1)
    assert m.options(total, time_limit=60) == [1, 3] and m.solve(assumptions=x[:2]).objective == 3


@pytest.mark.parametrize("rule", [lambda x: x.sum(axis=1) == 1, lambda x: x @ range(3, 13) <= 20])
def test_options_takes_few_calls_for_many_groups(monkeypatch, rule):
    calls, solve = [], backend.PysatBackend.solve
    monkeypatch.setattr(backend.PysatBackend, "solve", lambda *args: calls.append(args) or solve(*args))
    x = (m := pbenc.Model()).bool_vars((400, 10))
    m.add(rule(x))
    assert m.options(x).tolist() == [[[False, True]] * 10] * 400 and len(calls) < 200


def test_options_excludes_a_value_of_a_long_chain_without_new_variables():
    m = pbenc.Model()
    x, y = m.int_vars(2, 1, 3)
    value = m.max(7.77 * x + 1.01 * y - 12, 0)
    assert m.solve(assumptions=[])
    before = m._encoded._runner._search._encoding.searcher.worker.variables
    assert m.options(value) == sorted({max(777 * a + 101 * b - 1200, 0) / 100 for a in (1, 2, 3) for b in (1, 2, 3)})
    assert before > 1000 and m._encoded._runner._search._encoding.searcher.worker.variables < before + 9


def test_a_search_that_goes_on_in_a_new_solver_keeps_its_answers(monkeypatch):
    monkeypatch.setattr(Worker, "_patience", lambda _: 0)
    for seed in range(30):
        dialogue = with_wishes(seed, goals=seed % 3)
        for assumptions in ([], [dialogue.xs[-2] != dialogue.points[0][-2]] if dialogue.points else []):
            kept = dialogue.model.solve(assumptions=assumptions)
            dialogue.model.add(assumptions)
            assert kept.objectives == dialogue.model.solve().objectives, seed


@pytest.mark.slow
def test_ranked_objectives_are_proved_on_a_kept_solver():
    rng, m = random.Random(1), pbenc.Model()
    x, rows = m.bool_vars(40), [rng.choices(range(1, 1000), k=40) for _ in range(3)]
    m.add([row @ x <= sum(row) // 2 for row in rows[1:]])
    m.maximize(rows[0] @ x, -x.sum())
    kept = m.solve(60, assumptions=[])
    assert kept.status == "OPTIMUM" and kept.objectives == m.solve().objectives
