"""What a program sees of `Solver`: PySAT's manners, limits, proofs and files."""

import os
import pickle
import re
import sys
import threading
from collections import Counter

import numpy as np
import pytest
from proof_support import verdict
from pysat.examples.genhard import PHP
from pysat.formula import WCNF, CNFPlus
from pysat.solvers import Solver as Original
from support import KISSAT, hard_clauses, lingeling_runs, not_on_windows, run_python

import pbenc
from pbenc.search import tuning
from pbenc.solvers.backend import PysatBackend


def test_it_answers_as_pysat_does():
    def calls(s):
        yield s.get_status(), s.get_model(), s.get_core(), s.time(), s.add_clause((1, 2)), s.append_formula([[-1, 4]])
        yield s.solve([1, -2, 3]), s.get_model(), s.get_core(), s.nof_vars(), s.nof_clauses()
        yield s.solve([1, -4, 6]), s.get_model(), sorted(s.get_core()), s.nof_vars(), s.get_status()
        yield s.add_atmost([1, 2, 4], 1), sorted(s.enum_models(projection=[2, 1])), s.get_status()
        yield s.add_clause([]), s.solve(), s.get_core(), s.delete(), s.get_model()

    assert list(calls(pbenc.Solver())) == list(calls(Original(name="gluecard4")))


def test_the_forms_of_its_arguments():
    formula = CNFPlus()
    formula.append([1, 2, 3])
    formula.append([[1, 2, 3], 1], is_atmost=True)
    formula.append([[1, 2], 4, [5, 3]], is_atmost=True)
    s = pbenc.Solver("g4", formula, True)
    s.append_formula(np.array([[2, 3], [-3, 4]]))
    s.add_atmost([3, 4], 2, {4: 2, 3: 1})
    assert s.solve(iter([np.int32(-4)])) and s.get_model() == [-1, 2, -3, -4] and 0 < s.time() <= s.time_accum()
    (soft := WCNF()).append([1], weight=2)
    with pytest.raises(pbenc.InvalidConstraintError, match="more than plain clauses"):
        s.append_formula(soft)
    with pytest.raises(NotImplementedError, match="no propagate"):
        s.propagate([1])
    with pytest.raises(pbenc.InvalidConstraintError, match="no solver 'nope'"):
        pbenc.Solver("nope")


def test_a_deleted_solver_gives_no_answer():
    with pbenc.Solver() as s:
        s.add_clause([1])
    for call in (s.solve, s.enum_models, lambda: s.add_clause([2]), lambda: s.minimize([1])):
        with pytest.raises(pbenc.InvalidConstraintError, match="deleted"):
            call()


def test_a_result_reads_literals_and_outlives_its_solver():
    s = pbenc.Solver(bootstrap_with=[[1, 2]])
    result = pickle.loads(pickle.dumps(s.minimize([1, 2], [3, 2])))
    assert (result.objective, result[2], result[[1, -1]]) == (2, True, [False, True])
    with pytest.raises(pbenc.InvalidConstraintError, match="not change it"):
        s.minimize([1], on_solution=lambda _: s.add_clause([1]))
    assert s.solve([-1])


def test_an_easy_question_loads_neither_highs_nor_numpy():
    program = """
    import sys, pbenc
    s = pbenc.Solver()
    for first in range(1, 60):
        s.add(range(first, first + 20), range(5, 25), "<=", 90)
    s.add(range(1, 80), None, ">=", 12)
    print(s.solve(), s.minimize(range(1, 9)).objective, {"highspy", "numpy"} & sys.modules.keys())
    """
    assert run_python(program) == "True 0 set()\n"


def test_a_hard_question_gets_the_relaxation():
    s, places = pbenc.Solver(), np.arange(1, 421).reshape(21, 20)
    s.append_formula([*pigeon, 999] for pigeon in places)
    for hole in places.T:
        s.add(hole, None, "<=", 1)
    assert (s.solve([-999]), s.get_core(), s.solve([999])) == (False, [-999], True)
    s.add_clause([-999])
    assert not s.solve()


NAMES = [None, "cadical195", "minisat22", KISSAT, "maplechrono", pytest.param("lingeling", marks=lingeling_runs)]


@pytest.mark.parametrize("name", NAMES)
def test_a_budget_an_interrupt_and_a_time_limit_leave_it_usable(name):
    with pbenc.Solver(name, hard_clauses(selector=999)) as s:
        s.conf_budget(200)
        assert s.solve_limited([999]) is None and s.accum_stats()["conflicts"] >= 200
        (timer := threading.Timer(0.2, s.interrupt)).start()
        assert s.solve_limited([999], expect_interrupt=True) is None
        timer.join()
        s.clear_interrupt()
        assert s.solve([999], time_limit=0.2) is None and s.solve_limited([-999])
        assert s.minimize([-999], time_limit=0.2).status in ("SATISFIABLE", "UNKNOWN")


@not_on_windows(reason="sends itself a signal")
@pytest.mark.parametrize("options", [{}, {"name": "cadical195"}, {"workers": 2}], ids=str)
def test_ctrl_c_leaves_it_usable(options):
    program = f"""
    import os, subprocess, pbenc, support
    s = pbenc.Solver(bootstrap_with=support.hard_clauses(selector=999), **{options})
    for ask in (lambda: s.solve([999]), lambda: s.minimize([-999])):
        sender = subprocess.Popen(["sh", "-c", f"sleep 0.5; kill -INT {{os.getpid()}}"])
        try:
            ask()
        except KeyboardInterrupt:
            sender.wait()
            print(s.get_status() is not False, s.solve([-999]))
    """
    assert run_python(program, env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}) == "True True\n" * 2


def test_enumeration_keeps_few_clauses(monkeypatch):
    monkeypatch.setattr(tuning, "BLOCKED_SOLUTIONS", 16)
    selectors, add_clause = [], PysatBackend.add_clause
    monkeypatch.setattr(
        PysatBackend, "add_clause", lambda self, lits: selectors.append((self, lits[0])) or add_clause(self, lits)
    )
    s = pbenc.Solver()
    s.add(range(1, 15), None, "==", 7)
    assert len(set(map(tuple, s.enum_models()))) == 3432
    assert max(Counter(selectors).values()) <= 17 and len(selectors) < 3 * 3432
    assert max(Counter(solver for solver, _ in set(selectors)).values()) < 50


def test_proofs(tmp_path):
    s, proof = pbenc.Solver(bootstrap_with=[[1, 2], [2, 3]], workers=2), tmp_path / "answer.pbp"
    s.add([1, 2, 3], [2, 3, 4], "<=", 6)
    assert (s.solve([1, 2, 3], proof=proof), verdict(f"{proof}.opb", proof)) == (False, "UNSATISFIABLE")
    assert (s.solve(proof=proof), verdict(f"{proof}.opb", proof)) == (True, "SATISFIABLE")
    result = s.minimize([1, 2, 3], [2, 5, 1], proof=proof)
    assert (result.proof, verdict(f"{proof}.opb", proof), s.get_model()) == (proof, "BOUNDS 3 <= obj <= 3", [1, -2, 3])


@pytest.mark.parametrize("suffix", ["opb", "cnf"])
def test_a_written_formula_keeps_its_ids(tmp_path, suffix):
    s, path = pbenc.Solver(bootstrap_with=[[1, 7]]), tmp_path / f"a.{suffix}"
    s.add([1, 3, 4, 5, 7], [2, 3, 4, 5, 6], "==", 9)
    s.write(path)
    m = pbenc.read(path)
    written = m.solutions([m.variables[f"x{var}"] for var in (1, 3, 4, 5, 7)])
    assert sorted(written) == sorted([lit > 0 for lit in each] for each in s.enum_models(projection=[1, 3, 4, 5, 7]))


@pytest.mark.parametrize("suffix", ["opb", "wcnf"])
def test_a_written_objective(tmp_path, suffix):
    s, path = pbenc.Solver(bootstrap_with=[[1, 2], [2, 3]]), tmp_path / f"a.{suffix}"
    s.write(path, minimize=([1, 2, 3, -9], [2, 5, 1, 4]))
    assert pbenc.read(path).solve().objective == 3


def test_verbose_names_the_configuration(capsys):
    assert pbenc.Solver("minisat22", [[1]], encoding="mdd", workers=2).solve(verbose=True)
    assert re.fullmatch(r"SATISFIABLE, [\d.]+ s, by solver='\w+', encoding='mdd'.*\n", capsys.readouterr().err)


def test_a_core_names_a_repeated_assumption_once():
    s = pbenc.Solver(bootstrap_with=[[-1, -2]])
    assert s.minimize([3], assumptions=[1, 1, 2]).core == s.get_core() == [1, 2]


@pytest.mark.parametrize("name", [None, "minisat22", "cadical195"])
def test_a_budget_lasts_as_long_as_in_pysat(name):
    def answers(solver):
        solver.append_formula([[*clause, 100] for clause in PHP(7).clauses])
        solver.conf_budget(50)
        return [solver.solve_limited([100]), solver.solve_limited([-100]), solver.solve(), solver.solve_limited([-100])]

    assert answers(pbenc.Solver(name)) == answers(Original(name or "minisat22"))


def test_the_other_arguments_of_pysat():
    assert pbenc.Solver("glucose4", incr=True, warm_start=True, with_proof=False).solve()
    with pytest.raises(NotImplementedError, match="proof=PATH"):
        pbenc.Solver(with_proof=True)
    with pytest.raises(TypeError, match="'worker'"):
        pbenc.Solver(worker=2)


def test_rows_that_come_after_a_question_are_encoded_as_well_as_before_it():
    def variables(asks_first):
        s, ladder = pbenc.Solver(), range(1, 201)
        s.append_formula([-var, var - 1] for var in ladder[1:])
        assert not asks_first or s.solve()
        for first in range(201, 500, 20):
            s.add([*ladder, *range(first, first + 20)], [1] * 200 + list(range(10, 30)), "<=", 250)
        assert s.solve()
        return s._searcher.worker.variables

    assert variables(True) == variables(False)
