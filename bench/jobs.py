"""Runs solving jobs two at a time, each in a process of its own under limits on time and memory."""

import contextlib
import multiprocessing
import resource
import signal
import time
from functools import partial
from multiprocessing.connection import wait

from pysat.solvers import Solver

import pbenc
from bench.tables import sized

SOLVER = "cadical195"
SECONDS = sized(3, 0.05)
WORKERS = 2
MEMORY = 6 << 30
BUILD_SECONDS = 6


def _cpu_time():
    time.thread_time()  # under a timer, Linux otherwise brings the clock of the process up to date only at a tick
    return time.process_time()


@contextlib.contextmanager
def stopwatch(limit):
    """Gives a function for the CPU time of the block so far. At the limit, a signal ends the process."""
    signal.setitimer(signal.ITIMER_PROF, limit)
    start = _cpu_time()
    yield lambda: _cpu_time() - start
    signal.setitimer(signal.ITIMER_PROF, 0)


@contextlib.contextmanager
def wall_clock(limit):
    """As `stopwatch`, for a job with workers, which end with its process."""
    signal.setitimer(signal.ITIMER_REAL, limit)
    start = time.perf_counter()
    yield lambda: time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)


def _solve(build, solver_name, seconds):
    with stopwatch(BUILD_SECONDS):
        solver = Solver(name=solver_name)
        for clause in build():
            solver.add_clause(clause)
    with stopwatch(seconds) as elapsed:
        return solver.solve(), elapsed()


def _run(job, results):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    with contextlib.suppress(MemoryError, pbenc.EncodingTooLargeError):
        results.send(job())


def run_all(jobs, at_once=WORKERS):
    """For each (instance key, function that gives an answer and a time): that time, or None if it did not finish.

    Raises if two jobs of one instance give different answers.
    """
    context = multiprocessing.get_context("fork")
    waiting, running = list(enumerate(jobs))[::-1], {}
    times, answers = [None] * len(jobs), {}
    while waiting or running:
        while waiting and len(running) < at_once:
            index, (key, job) = waiting.pop()
            reader, writer = context.Pipe(duplex=False)
            process = context.Process(target=_run, args=(job, writer))
            process.start()
            writer.close()
            running[reader] = index, key, process
        for reader in wait(list(running)):
            index, key, process = running.pop(reader)
            try:
                answer, times[index] = reader.recv()
            except EOFError:
                pass
            else:
                if answers.setdefault(key, answer) != answer:
                    raise AssertionError(f"the formulas of instance {key} disagree")
                process.kill()
            process.join()
            if process.exitcode == 1:
                raise RuntimeError(f"a job for instance {key} failed")
    return times


def solve_all(builders, solver_name, seconds):
    """Likewise for functions that give clauses. The time is the solver's alone."""
    return run_all([(key, partial(_solve, build, solver_name, seconds)) for key, build in builders])


def times_of(configurations, problems):
    """For each configuration, which maps a problem to clauses, the solving time of each problem."""
    jobs = [(key, partial(build, each)) for build in configurations.values() for key, each in enumerate(problems)]
    times = iter(solve_all(jobs, SOLVER, SECONDS))
    return {label: [next(times) for _ in problems] for label in configurations}
