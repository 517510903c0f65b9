"""Every installed solver of PySAT: its row in the table, limits, Ctrl-C, and what it leaves of the process."""

import contextlib
import os
import random
import signal
import subprocess
import sys
import threading

import pytest
from interrupting import APART, press_ctrl_c
from pysat.examples.genhard import PHP
from pysat.solvers import Glucose4, Solver, SolverNames
from support import (
    check_optimum,
    hard_instance,
    has_cryptominisat,
    needs_fork,
    on_windows,
    pigeonhole,
    read,
    reads_proc,
    run_python,
)

import pbenc
from pbenc import threads
from pbenc.encoder.solvers import abilities_of
from pbenc.solvers import backend, child, running


def installed():
    for names in (names for key, names in vars(SolverNames).items() if not key.startswith("_")):
        with contextlib.suppress(pbenc.InvalidConstraintError):
            backend.new_solver(names[-1]).delete()
            yield names[-1]


SOLVERS = list(installed())
every_solver = pytest.mark.parametrize("name", SOLVERS)


@has_cryptominisat
def test_the_optional_solver_is_among_them():
    assert {"cryptominisat5", "cadical195"} <= set(SOLVERS)


@on_windows(reason="PySAT's Kissat crashes only on Windows")
def test_kissat_is_refused_on_windows():
    with pytest.raises(pbenc.InvalidConstraintError, match="crashes on Windows"):
        read("x1 >= 1;").solve(solver="kissat404")


def test_lingeling_is_refused_just_where_pysat_alone_fails(monkeypatch):
    program = "from pysat.solvers import Solver; print(Solver('lingeling', [[1, 2], [-1, 2]]).solve())"
    works = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "True\n"
    assert ("lingeling" in SOLVERS) == works
    monkeypatch.setattr("locale.CHAR_MAX", 255)
    pbenc.solvers.backend._abilities_in_pysat.cache_clear()
    with pytest.raises(pbenc.InvalidConstraintError, match="lingeling crashes on"):
        read("x1 >= 1;").solve(solver="lingeling")


@every_solver
def test_answers(name):
    assert pbenc.Model().solve(solver=name).status == "SATISFIABLE"
    assert sorted(read("x1 +x2 +x3 = 1;").solutions(solver=name)) == [[0, 0, 1], [0, 1, 0], [1, 0, 0]]
    for seed in range(8):
        check_optimum(seed, solver=name, time_limit=3600 if seed == 0 else None)


def claims(name):
    with Solver(name=name, bootstrap_with=PHP(8).clauses) as solver, Solver(name=name) as small:
        abilities = abilities_of(solver)
        if abilities.budgets:
            solver.conf_budget(10)
            assert solver.solve_limited() is None and solver.accum_stats()["propagations"] >= 0
        if abilities.phases:
            solver.set_phases([1])
        if abilities.default_phase:
            with Solver(name=name, bootstrap_with=[[1, 2, -3]]) as free:
                free.configure({"phase": 0, "forcephase": 1, "lucky": 0})
                assert free.solve() and free.get_model() == [-1, -2, -3]
        small.append_formula([[1, 2], [-1, 3], [4, 5]])
        if abilities.incremental:
            assert small.solve([4])
            small.add_clause([-2])
            assert small.solve([4, -3]) is False and small.get_core() == [-3]
        assert pbenc.Encoder(small).new_var() == 6
    yield


@every_solver
def test_the_table_claims_no_more_than_is_true(name):
    with child.Child(claims, name) as apart:  # some solvers set an alarm
        assert list(apart.items(float("inf"))) == [None]


@pytest.mark.skipif("kissat404" not in SOLVERS, reason="this PySAT has no Kissat that runs")
def test_a_solver_without_budgets_halves_the_gap(monkeypatch):
    calls, solve = [], backend.PysatBackend.solve
    monkeypatch.setattr(backend.PysatBackend, "solve", lambda *args: calls.append(args) or solve(*args))
    m = pbenc.Model()
    x, y = m.int_vars(2, 0, 10**12)
    m.add(x + y <= 10**12)
    m.maximize(3 * x + 2 * y)
    assert m.solve(solver="kissat404").objective == 3 * 10**12 and len(calls) < 50


@pytest.mark.parametrize("name", sorted({"kissat404", "lingeling", "cryptominisat5", "cadical195"} & set(SOLVERS)))
def test_every_assumption_reaches_the_solver(name):
    solver = backend.PysatBackend(name)
    solver.deliver(pbenc.encode([1, 2, 3], None, "<=", 2), 9)
    assert [solver.solve(each) for each in ([1, 2, 3], [2, 3, 9], [9, -9])] == [False, True, False]


@pytest.mark.parametrize("name", ["cadical195", "glucose4", "minisat22"])
@pytest.mark.slow
def test_a_solve_in_slices_keeps_its_answer_and_its_budget(monkeypatch, name):
    monkeypatch.setattr(backend, "ctrl_c_crashes_solver", lambda: True)
    monkeypatch.setattr(backend, "run_on_worker", threads.run_apart)  # a thread that stayed would rule out forks
    monkeypatch.setattr(backend, "FIRST_SLICE", 1)
    monkeypatch.setattr(backend, "SLICE_GROWTH", 1)
    solver, enc = backend.PysatBackend(name), pbenc.Encoder()
    enc.add_clauses([[*clause, -99] for clause in PHP(8).clauses])
    solver.deliver(enc.clauses, 99)
    assert solver.solve([99], conflicts=20) is None
    assert (solver.solve([99]), solver.core(), solver.solve()) == (False, [99], True)


def test_an_interrupted_solver_is_given_no_more_clauses(monkeypatch):
    def interrupted(*args, **options):
        calls.append("solve")
        raise KeyboardInterrupt

    calls = []
    monkeypatch.setattr(Solver, "solve_limited", interrupted)
    monkeypatch.setattr(Glucose4, "add_clause", lambda *args: calls.append("add"))
    model = read("min: x1 +x2 +x3; x1 +x2 +x3 >= 2;")
    with pytest.raises(KeyboardInterrupt):
        model.solve(solver="glucose4", assumptions=[model.variables["x1"]])
    assert (calls[0], calls[-1]) == ("add", "solve")
    monkeypatch.undo()
    assert model.solve(solver="glucose4", assumptions=[model.variables["x1"]]).objective == 2


def test_no_answer_is_never_unsatisfiable(monkeypatch):
    monkeypatch.setattr(backend, "ctrl_c_crashes_solver", lambda: False)
    monkeypatch.setattr(Solver, "solve", lambda *args, **options: None)
    with pytest.raises(KeyboardInterrupt):
        backend.PysatBackend("cadical195").solve()


@every_solver
@pytest.mark.slow
def test_a_time_limit_ends_a_search_that_never_looks_at_it(name):
    assert read(pigeonhole(50)).solve(0.2, solver=name, implied_row=False).status == "UNKNOWN"


def test_a_time_limit_gives_the_best_so_far(monkeypatch):
    def run_out(self, deadline, items=child.Child.items):
        yield next(news for news in items(self, deadline) if news.values)
        yield from items(self, 0)

    model = read(hard_instance(random.Random(1)))
    assert model.solve(time_limit=0).status == "UNKNOWN"
    monkeypatch.setattr(child.Child, "items", run_out)  # so that a slow machine has a solution too
    result = model.solve(time_limit=3600)
    assert result.status == "SATISFIABLE" and result.objective > 0


# Every Python runs this at its start, so that a child which is no fork has it too.
ANNOUNCING = """
import os, pysat.solvers as pysat
def announcing(solve):
    return lambda *args, **options: os.write(2, b"solving\\n") and solve(*args, **options)
pysat.Solver.solve, pysat.Solver.solve_limited = map(announcing, (pysat.Solver.solve, pysat.Solver.solve_limited))
"""


@pytest.mark.parametrize(
    "name, limit",
    [
        pytest.param(name, limit, marks=[] if name in ("cadical195", "cryptominisat5") else pytest.mark.slow)
        for name in SOLVERS
        for limit in (None, 3600)
    ],
)
def test_ctrl_c(file_with, name, limit):
    check_ctrl_c(file_with, name, limit)


@pytest.mark.parametrize("name", ["cadical195", "glucose30"])
def test_ctrl_c_ends_a_solve_in_slices(file_with, name):
    """On this problem Glucose goes for a minute without the restart that would end its slice."""
    check_ctrl_c(file_with, name, None, "backend.ctrl_c_crashes_solver = lambda: True")


def check_ctrl_c(file_with, name, limit, setup=""):
    program = f"""if True:
        import os, sys, pbenc
        from pbenc.solvers import backend
        {setup}
        try:
            print(pbenc.read(sys.argv[1]).solve({limit}, solver="{name}", implied_row=False))
        except KeyboardInterrupt:
            children = f"/proc/self/task/{{os.getpid()}}/children"
            print("interrupted", open(children).read() if sys.platform == "linux" else "")
    """
    environment = {**os.environ, "PYTHONPATH": str(file_with(ANNOUNCING, "sitecustomize.py").parent)}
    command = [sys.executable, "-c", program, file_with(pigeonhole(50))]
    with subprocess.Popen(command, stdout=-1, stderr=-1, text=True, env=environment, **APART) as process:
        try:
            assert process.stderr.readline() == "solving\n"
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.1)  # the result is the same if the signal comes before the solver starts
            press_ctrl_c(process)
            assert process.communicate(timeout=60)[0].split() == ["interrupted"] and process.returncode == 0
        finally:
            process.kill()


@reads_proc
def test_the_process_is_left_as_it_was():
    program = """
        import io, os, re, signal, sys, threading, highspy, pbenc
        def state():
            masks = re.findall(r"Sig(?:Blk|Ign|Cgt):.*", open("/proc/self/status").read())
            handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)]
            children = open(f"/proc/self/task/{os.getpid()}/children").read()
            return masks, handlers, children, sorted(os.listdir("/proc/self/fd")), threading.active_count()
        thread = threading.Thread()  # the C library takes a signal for itself with the first thread
        thread.start(), thread.join()
        model = pbenc.read(io.StringIO("max: 3 x1 +4 x2 +5 x3; 2 x1 +3 x2 +4 x3 <= 6; 5 x1 +x2 +3 x3 <= 8;"))
        signal.alarm(1000)
        before = state()
        for name in sys.argv[1:]:
            for limit in (None, 3600):
                assert model.solve(limit, solver=name).objective == 8
            next(model.solutions(solver=name))
            assert state() == before and 800 < signal.alarm(1000) <= 1000, name
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 4)
        highs.addVariable(0, 1)
        print(highs.run() == highspy.HighsStatus.kOk, model.solve().objective, model.solve(3600).objective)
    """
    assert run_python(program, *SOLVERS) == "True 8 8\n"


@pytest.mark.parametrize("seed", [1, 3, 4])
def test_beside_another_thread_the_child_is_a_new_python(monkeypatch, seed):
    monkeypatch.delattr(os, "fork", raising=False)
    done = threading.Event()
    other = threading.Thread(target=done.wait)
    other.start()
    try:
        check_optimum(seed, time_limit=3600)
    finally:
        done.set()
        other.join()


def whereabouts():
    yield os.getppid(), sys.prefix, sys.executable


def test_no_launcher_stands_between_a_new_python_and_its_parent(monkeypatch):
    """A time limit that killed the launcher too early would wait for ever."""
    monkeypatch.setattr(child, "can_fork", lambda: False)
    with child.Child(whereabouts) as apart:
        assert list(apart.items(float("inf"))) == [(os.getpid(), sys.prefix, sys.executable)]


@pytest.mark.parametrize("forks", [pytest.param(True, marks=needs_fork), False])
def test_errors_and_warnings_come_out_of_the_child(monkeypatch, file_with, forks):
    monkeypatch.setattr(child, "can_fork", lambda: forks)
    with pytest.raises(pbenc.EncodingTooLargeError, match="works in 64 bits"):
        read("".join(f"+{2**70 + 3**i} x{i} " for i in range(1, 7)) + f"<= {3 * 2**70 + 99};").solve(99, encoding="mdd")
    if forks:  # it would have HiGHS already
        monkeypatch.setitem(sys.modules, "pbenc.presolve.relaxation", None)
    else:
        monkeypatch.syspath_prepend(file_with("raise ImportError", "highspy.py").parent)
    with pytest.warns(UserWarning, match="without implied rows") as caught:
        read(hard_instance(random.Random(1))).solve(3600, on_solution=lambda _: bool(caught))


@reads_proc
def test_a_child_that_dies_is_an_error():
    def crash():
        yield bytearray()
        os.kill(os.getpid(), signal.SIGKILL)

    with pytest.raises(pbenc.Error, match="process died"):
        list(running.Runner(crash, "cadical195", preload="").run(deadline=1e99))


@every_solver
@pytest.mark.slow
def test_a_variable_may_be_assumed_before_any_clause_names_it(name):
    """In a process of its own, since a solver that objects aborts."""
    program = """
        import sys, pbenc
        from pysat.solvers import Solver
        m, name = pbenc.Model(), sys.argv[1]
        a, b, c = m.bool_vars(3)
        m.add(c)
        assert all(m.solve(solver=name, assumptions=[each]) for each in (a, b, a))
        m.add(a | b)
        assert m.solve(solver=name, assumptions=[~a])[b] and not m.solve(solver=name, assumptions=[~a, ~b])
        if name == "lingeling":
            enc = pbenc.Encoder(solver := Solver(name), top_id=2)
            assert all(solver.solve([lit]) for lit in (1, 2, 1))
            lits = [1, 2, *enc.new_vars(2), 9]
            enc.add(lits, None, "<=", 5)
            assert all(solver.solve([lit]) for lit in 2 * lits)
            enc.add(lits, None, ">=", 4)
            assert not solver.solve([-1, -9]) and pbenc.Encoder(solver).add(lits, None, ">=", 5) and solver.solve()
        print("done")
    """
    assert run_python(program, name) == "done\n"
