"""Times every way on every family, on Glucose and on CaDiCaL, from the first clause to the last answer."""

import itertools
import random
from functools import partial
from statistics import geometric_mean

from pysat.solvers import Solver

from bench.jobs import run_all, stopwatch
from bench.programs import counts, weighted
from bench.programs.program import Program
from bench.programs.ways import OURS, THEIRS
from bench.tables import best_time, sized, table

SOLVERS = {"Glucose": "glucose4", "CaDiCaL": "cadical195"}
SETS = {"shaped `auto`": [*weighted.TUNING, *counts.TUNING], "were held out": [*weighted.HELD_OUT, *counts.HELD_OUT]}
INSTANCES = sized(6, 1)
SECONDS = sized(3, 0.03)
LEAST_SECONDS = 0.02


def solve(way, solver_name, program):
    """How many bounds had a solution, and the CPU time of it all."""
    with stopwatch(SECONDS) as elapsed:
        way(solver := Solver(name=solver_name), program)
        models = list(program.descend(solver))
        seconds = elapsed()
    for tightened, model in enumerate(models):
        program.check(model, tightened)
    return len(models), seconds


def ratios_on(family, seed):
    """By solver and way: the mean time, over that of the better of PySAT's two ways."""
    programs = [family(random.Random(f"{seed} {number}"), number) for number in range(INSTANCES)]
    ways = THEIRS | OURS
    cells = list(itertools.product(SOLVERS, ways))
    jobs = [(at, partial(solve, ways[way], SOLVERS[name], p)) for name, way in cells for at, p in enumerate(programs)]
    times = (2 * SECONDS if seconds is None else max(seconds, LEAST_SECONDS) for seconds in run_all(jobs))
    means = {cell: geometric_mean(itertools.islice(times, INSTANCES)) for cell in cells}
    return {(name, way): means[name, way] / min(means[name, each] for each in THEIRS) for name, way in cells}


def summary(ratios, cell):
    each = [family[cell] for family in ratios]
    return f"{geometric_mean(each):.2f} (worst {max(each):.1f})"


def loading():
    """Pairs that exclude each other, as in a timetable, under a few counts."""
    rng, program = random.Random(1), Program()
    lits = program.new(sized(5000, 100))
    program.clauses = [[-var for var in rng.sample(lits, 2)] for _ in range(sized(1_000_000, 500))]
    for _ in range(10):
        program.count(rng.sample(lits, 50), ">=", 5)

    def ratio(name):
        ways = OURS["a batch"], lambda solver, program: solver.append_formula(program.clauses)
        turns = [[best_time(lambda way=way: way(Solver(name=name), program))[0] for way in ways] for _ in range(5)]
        ours, theirs = map(min, zip(*turns, strict=True))
        return f"{ours / theirs:.2f}"

    times = map(ratio, SOLVERS.values())
    return table(["", *SOLVERS], [["A batch of a million binary clauses and ten rows, over `append_formula`", *times]])


def run(options):
    sets = {name: families[: sized(None, 1)] for name, families in SETS.items()}
    ratios = {family: ratios_on(family, options.seed) for families in sets.values() for family in families}
    cells, lines = list(itertools.product(SOLVERS, OURS)), []
    for name, families in sets.items():
        lines += [[family.__name__, *(f"{ratios[family][cell]:.2f}" for cell in cells)] for family in families]
        lines.append([f"**The families that {name}**", *(summary(map(ratios.get, families), cell) for cell in cells)])
    of_sets = ratios.values(), [ratios[family] for family in sets["were held out"]]
    headline = [
        [f"pbenc, {way}", *(summary(each, (name, way)) for each in of_sets for name in SOLVERS)] for way in OURS
    ]
    header = ["Time to encode and solve, over PySAT's", *SOLVERS, *(f"{name}, held out" for name in SOLVERS)]
    return {
        "headline": table(header, headline),
        "users": table(["Family", *(f"{name}, {way}" for name, way in cells)], lines),
        "loading": loading(),
    }
