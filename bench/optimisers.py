"""pbenc and CP-SAT behind one interface, and a run of one of them on many problems under a limit of CPU time.

A problem is the path of a file, or the name, size and seed of a generated one. Stating it is not timed.
"""

import contextlib
import multiprocessing
import re
import resource
import signal
import subprocess
import sys
import time
from typing import NamedTuple

from bench import applications
from bench.switches import switch_off

MEMORY = 6 << 30


class Outcome(NamedTuple):
    cost: int | None  # the amount to minimise, in the best solution
    seconds: float | None  # for the proof


class Pbenc:
    def __init__(self):
        import pbenc
        import pbenc.optimise.rounding  # with NumPy and HiGHS, once, before the jobs fork

        self.model = pbenc.Model()
        self.boolean, self.integer, self.add = self.model.bool_var, self.model.int_var, self.model.add
        self.no_overlap, self._read = self.model.no_overlap, pbenc.read

    def read(self, path):
        self.model = self._read(path)

    def solve(self, seed, report):
        sense = -1 if "maximize" in repr(self.model) else 1
        result = self.model.solve(seed=seed, on_solution=lambda each: report(sense * (each.objective or 0)))
        return result.status != "UNKNOWN"


class Clauses(Pbenc):
    """It only encodes the constraints, and reports the number of clauses as its cost."""

    def solve(self, seed, report):
        report(len(self.model.encode()))
        return False


class CpSat:
    """On one thread. It gets a file as the 0-1 rows that pbenc reads in it, which is like with like only for OPB."""

    def __init__(self):
        from ortools.sat.python import cp_model

        self._api, self.model = cp_model, cp_model.CpModel()
        self.add = self.model.add

    def boolean(self):
        return self.model.new_bool_var("")

    def integer(self, low, high):
        return self.model.new_int_var(low, high, "")

    def no_overlap(self, starts, durations):
        tasks = zip(starts, durations, strict=True)
        self.model.add_no_overlap(self.model.new_fixed_size_interval_var(*task, "") for task in tasks)

    def read(self, path):
        command = [sys.executable, "-m", "pbenc", "encode", path, "--to", "opb"]
        header, *lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
        x = [self.boolean() for _ in range(int(header.split()[2]) + 1)]
        for line in (line for line in lines if line[0] != "*"):
            terms = re.findall(r"(\S+) x(\d+)", line)
            total = self._api.LinearExpr.weighted_sum([x[int(var)] for _, var in terms], [int(w) for w, _ in terms])
            *_, op, bound, _ = line.split()
            if line.startswith("min:"):
                self.model.minimize(total)
            else:
                self.add(total == int(bound) if op == "=" else total >= int(bound))

    def solve(self, seed, report):
        class Reporter(self._api.CpSolverSolutionCallback):
            def on_solution_callback(self):
                report(round(self.objective_value))

        solver = self._api.CpSolver()
        solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
        return solver.solve(self.model, Reporter()) in (self._api.OPTIMAL, self._api.INFEASIBLE)


OPTIMISERS = {"pbenc": Pbenc, "CP-SAT": CpSat}


def _job(optimiser, problem, seed, technique, seconds, news):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    if technique:
        switch_off(technique)
    if isinstance(problem, str):
        optimiser.read(problem)
    else:
        applications.state(optimiser, *problem)
    signal.setitimer(signal.ITIMER_PROF, seconds)  # its signal ends the process
    start = time.process_time()
    with contextlib.suppress(MemoryError):
        if optimiser.solve(seed, lambda cost: news.send({"cost": cost})):
            news.send({"seconds": time.process_time() - start})


def solve_each(name, jobs, seconds):
    """For each problem, seed and technique that is switched off, the fields of an `Outcome`."""
    context, optimiser, outcomes = multiprocessing.get_context("fork"), (OPTIMISERS | {"clauses": Clauses})[name](), []
    for problem, seed, technique in jobs:
        reader, writer = context.Pipe(duplex=False)
        process = context.Process(target=_job, args=(optimiser, problem, seed, technique, seconds, writer))
        process.start()
        writer.close()
        outcome = Outcome(None, None)
        with contextlib.suppress(EOFError):
            while True:
                outcome = outcome._replace(**reader.recv())
        process.join()
        if process.exitcode == 1:
            raise RuntimeError(f"{name} failed on {problem}")
        outcomes.append(tuple(outcome))
    return outcomes
