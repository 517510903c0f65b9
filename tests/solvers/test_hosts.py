"""`solve` inside other programs: late threads, `atexit`, servers and event loops."""

import subprocess
import sys
import textwrap

import pytest
from support import needs_fork

MODEL = """
import asyncio, atexit, os, random, signal, threading, time
import pbenc

def knapsack():
    m, rng = pbenc.Model(), random.Random(1)
    x = m.bool_vars(40)
    for _ in range(3):
        m.add(sum(rng.randint(1, 99) * each for each in x) <= 300)
    m.maximize(sum(rng.randint(1, 99) * each for each in x))
    return m

def pigeons(count):
    m = pbenc.Model()
    x = m.int_vars(count, range(count - 1))
    m.add([a != b for i, a in enumerate(x) for b in x[:i]])
    return m
"""


def output_of(program):
    run = subprocess.run([sys.executable, "-c", MODEL + textwrap.dedent(program)], capture_output=True, text=True)
    assert not run.stderr
    return run.stdout


@pytest.mark.parametrize("limit", [None, 60])
@pytest.mark.parametrize("start", ["atexit.register(job)", "threading.Thread(target=job).start()"])
@pytest.mark.slow
def test_after_the_main_thread_has_ended(start, limit):
    program = f"""
    def job():
        if threading.current_thread() is not threading.main_thread():
            threading.main_thread().join()
        print(knapsack().solve({limit}).status)
    {start}
    """
    assert output_of(program) == "OPTIMUM\n"


def test_other_threads_run_beside_a_time_limit():
    program = """
    m = pigeons(30)
    worker = threading.Thread(target=m.solve, args=(1.5,), kwargs={"find_groups": False})
    worker.start()
    ticks = 0
    while worker.is_alive():
        ticks += 1
        time.sleep(0.01)
    print(ticks > 10)
    """
    assert output_of(program) == "True\n"


AS_ON_WINDOWS = """
    from pbenc.solvers import backend
    backend.ctrl_c_crashes_solver = lambda: True
"""


def test_many_short_solves_share_one_thread():
    """Starting one takes ten times as long as finding the next solution."""
    program = """
    started, start = [], threading.Thread.start
    threading.Thread.start = lambda thread: started.append(thread) or start(thread)
    for _ in range(2):
        m = pbenc.Model()
        m.add(sum(m.bool_vars(8)) == 4)
        print(len(list(m.solutions())))
    print(len(started))
    """
    assert output_of(AS_ON_WINDOWS + program).split() == ["70", "70", "1"]


def test_an_idle_thread_lets_go_of_its_solver():
    program = """
    import weakref
    solver, is_gone = backend.PysatBackend("glucose4"), threading.Event()
    weakref.finalize(solver, is_gone.set)
    print(solver.solve())
    del solver
    print(is_gone.wait(60))
    """
    assert output_of(AS_ON_WINDOWS + program).split() == ["True", "True"]


def test_a_solve_does_not_wait_for_one_that_ctrl_c_left_behind():
    program = """
    import _thread
    from pbenc.threads import run_on_worker
    may_end, first = threading.Event(), run_on_worker(threading.current_thread)
    try:
        run_on_worker(lambda: (_thread.interrupt_main(), may_end.wait(60)))
    except KeyboardInterrupt:
        print(pigeons(4).solve().status, first.is_alive())
    may_end.set()
    first.join(60)
    print(first.is_alive())
    """
    assert output_of(AS_ON_WINDOWS + program).split() == ["UNSATISFIABLE", "True", "False"]


@needs_fork
def test_the_signals_of_the_child_do_not_reach_an_event_loop():
    program = """
    async def main():
        seen = []
        asyncio.get_running_loop().add_signal_handler(signal.SIGUSR2, seen.append, 1)
        knapsack().solve(1, solver=[SLOW, "-c", "import time; time.sleep(9)"])
        await asyncio.sleep(0.1)
        print(seen)
    asyncio.run(main())
    """
    assert output_of(program.replace("SLOW", repr(sys.executable))) == "[]\n"
