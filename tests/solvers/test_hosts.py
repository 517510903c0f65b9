"""`solve` inside other programs: late threads, `atexit`, servers and event loops."""

import subprocess
import sys
import textwrap

import pytest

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


@pytest.mark.skipif(sys.platform != "linux", reason="the child is a fork only there")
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
