"""Several workers are as safe as one."""

import contextlib
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from pysat.examples.genhard import PHP
from support import hard_clauses, needs_fork, random_optimisation, read, reads_proc, run_pbenc

import pbenc
from pbenc.optimise.solving import Progress
from pbenc.problem.translate import Options
from pbenc.search import searcher, table, tuning
from pbenc.search.worker import Worker


def children_of(pid):
    return [
        int(each) for task in Path(f"/proc/{pid}/task").iterdir() for each in (task / "children").read_text().split()
    ]


def pigeons(workers=2):
    """It takes some thousands of conflicts, and has a solution if variable 99 is false."""
    return pbenc.Solver(bootstrap_with=[[*clause, -99] for clause in PHP(8).clauses], workers=workers)


def refute(_=None):
    with pigeons() as s:
        return s.solve([99]), s.get_core()


@pytest.mark.parametrize("line", range(2 * len(table.TABLE)))
def test_each_line_alone(line, monkeypatch):
    monkeypatch.setattr(searcher, "lines_for", lambda *_: [table.lines_for(Options(workers=line + 1), None)[line]])
    for seed in range(line, 60, 8):
        text, values, best = random_optimisation(seed)
        with contextlib.suppress(pbenc.EncodingTooLargeError):  # on which it would leave a race
            assert read(text).solve().objective == best
            assert len(list(read(text).solutions())) == len(values) or len(read(text).variables) < 8


@reads_proc
def test_an_easy_question_starts_no_process_and_a_hard_one_leaves_none():
    before = children_of(os.getpid())
    with pigeons() as s:
        assert s.solve([-99]) and children_of(os.getpid()) == before
        assert not s.solve([99]) and children_of(os.getpid()) != before
    assert children_of(os.getpid()) == before


@reads_proc
def test_beside_a_long_load_the_others_start_at_once(monkeypatch):
    def attempt(*arguments, real=Worker.attempt):
        seen.append(len(children_of(os.getpid())) - before)
        return real(*arguments)

    monkeypatch.setattr(tuning, "LONG_LOAD_TERMS", 100)
    monkeypatch.setattr(searcher, "can_fork", lambda: True)
    monkeypatch.setattr(Worker, "attempt", attempt)
    seen, before = [], len(children_of(os.getpid()))
    with pigeons(workers=3) as s:
        assert s.solve([-99]) and s.solve([-99, 1]) and seen == [2, 0]
    with pigeons(workers=3) as s:
        assert not s.solve([99]) and s.get_core() == [99] and s.solve([-99]) and seen[2] == 2
    assert len(children_of(os.getpid())) == before


def wrong_model(worker, question, heard):
    yield Progress(bytearray(worker.problem.variables + 1))


def raise_memory_error(*_):
    raise MemoryError


FAULTS = {
    "killed": lambda *_: os.kill(os.getpid(), signal.SIGKILL),
    "out of memory": raise_memory_error,
    "a wrong model": wrong_model,
}


@needs_fork
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("faulty", [["minisat22"], ["kissat404"], ["minisat22", "kissat404"]], ids=str)
def test_a_worker_that_fails_only_leaves_the_race(monkeypatch, fault, faulty):
    def answer(worker, question, heard, real=Worker.answer):
        return (FAULTS[fault] if worker.line.solver in faulty else real)(worker, question, heard)

    monkeypatch.setattr(Worker, "answer", answer)
    monkeypatch.setattr("pbenc.solvers.child.can_fork", lambda: True)
    with pigeons() as s:
        if len(faulty) == 1:
            assert s.solve([99], time_limit=60) is False
        else:
            with pytest.raises((pbenc.Error, MemoryError)):
                s.solve([99], time_limit=60)
        assert s.solve([-99])


@reads_proc
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGKILL", 0)])
@pytest.mark.parametrize(
    "start", ["", "threading.Thread(target=time.sleep, args=[99], daemon=True).start()"], ids=["fork", "spawn"]
)
@pytest.mark.slow
def test_no_worker_outlives_a_script_without_a_main_guard(tmp_path, number, start):
    program = f"import threading, time, pbenc\n{start}\npbenc.Solver(None, {hard_clauses(999)}, workers=2).solve([999])"
    (script := tmp_path / "script.py").write_text(program)
    (scratch := tmp_path / "scratch").mkdir()
    with subprocess.Popen(
        [sys.executable, script], stderr=subprocess.DEVNULL, env=os.environ | {"TMPDIR": str(scratch)}
    ) as parent:
        while len(workers := children_of(parent.pid)) < 2:
            time.sleep(0.02)
        time.sleep(0.5)
        parent.send_signal(number)
    give_up = time.monotonic() + 10
    while (alive := [each for each in workers if is_running(each)]) and time.monotonic() < give_up:
        time.sleep(0.02)
    assert not alive and not list(scratch.iterdir())


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_from_threads_and_inside_a_pool():
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(refute, range(2))) == [(False, [99])] * 2
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(refute) == (False, [99])


def test_one_solver_from_one_thread_after_another():
    with pigeons() as s:
        for _ in range(2):
            with ThreadPoolExecutor(1) as thread:
                assert thread.submit(s.solve, [99], 60).result() is False


@pytest.mark.parametrize("limit", [None, 60])
def test_a_model_and_the_command(file_with, monkeypatch, limit):
    monkeypatch.setattr(searcher, "ALONE_SECONDS", 0)
    for seed in range(5):
        text, _, best = random_optimisation(seed)
        assert (
            read(text).solve(limit, workers=3).objective
            == read(text).solve(limit, workers=2, assumptions=[]).objective
            == best
        )
    path = file_with(PHP(8).to_dimacs(), "a.cnf")
    run = run_pbenc("solve", path, "-p", 2, "-v")
    assert run.stdout == "s UNSATISFIABLE\n" and "answered by --solver " in run.stderr
