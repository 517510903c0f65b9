"""Oracles and generators that several test files use. None of them calls an encoding."""

import collections
import functools
import io
import itertools
import os
import platform
import random
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from pysat.solvers import Solver

import pbenc
from pbenc.testing import Constraint, evaluate

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "docs" / "examples"
COMMAND = [sys.executable, "-m", "pbenc"]

not_on_windows = functools.partial(pytest.mark.skipif, os.name == "nt")
on_windows = functools.partial(pytest.mark.skipif, os.name != "nt")
reads_proc = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="pbenc forks only on Linux")
kissat_runs = not_on_windows(reason="PySAT's Kissat crashes on Windows")
KISSAT = pytest.param("kissat404", marks=kissat_runs)
lingeling_runs = pytest.mark.skipif(
    (platform.system(), platform.machine()) == ("Linux", "aarch64"), reason="PySAT's Lingeling crashes on Linux for ARM"
)
has_cryptominisat = pytest.mark.skipif(sys.version_info >= (3, 14), reason="pycryptosat has no wheel for this Python")
CRYPTOMINISAT = pytest.param("cryptominisat5", marks=has_cryptominisat)
posix_limits = pytest.mark.skipif(
    sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""), reason="needs a limit on the address space"
)


def need_tool(name):
    """CI installs every tool, so there a missing one is a failure."""
    if not shutil.which(name):
        (pytest.fail if os.environ.get("PBENC_ALL_TOOLS") else pytest.skip)(f"{name} is not installed")


def run_python(program, *args, **options):
    """The output of a program that must succeed."""
    command = [sys.executable, "-c", textwrap.dedent(program), *map(str, args)]
    run = subprocess.run(command, capture_output=True, text=True, **{"timeout": 120, **options})
    assert run.returncode == 0, run.stderr
    return run.stdout


def read(text):
    return pbenc.read(io.BytesIO(text.encode() if isinstance(text, str) else text))


def run_pbenc(*args, stdin=None, **options):
    return subprocess.run([*COMMAND, *map(str, args)], input=stdin, capture_output=True, text=True, **options)


def assignments(variables):
    return itertools.product(*[(-var, var) for var in variables])


def projected_models(clauses, variables):
    """The assignments of the variables that extend to a model."""
    with Solver(name="glucose4") as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return {each for each in assignments(variables) if solver.solve(assumptions=each)}


def solutions_of(rows, variables):
    return {each for each in assignments(variables) if all(evaluate(row, each) for row in rows)}


def weight_of(lits, weights, assignment):
    return sum(weight for lit, weight in zip(lits, weights, strict=True) if lit in assignment)


def random_row(rng, count, largest=9, ops=("<=", "<=", ">=", ">=", "<", ">", "==", "!="), planted=None):
    """A row over some of the variables 1..count, with a bound near the sum of `planted` or of a random assignment."""
    lits = [var * rng.choice([1, 1, -1]) for var in rng.sample(range(1, count + 1), rng.randint(1, count))]
    weights = [rng.randint(1, largest) * rng.choice([1, 1, 1, -1]) for _ in lits]
    planted = planted or [var * rng.choice([1, -1]) for var in range(1, count + 1)]
    op = rng.choice(ops)
    slack = rng.randint(0, largest) * {"<": 1, ">": -1}.get(op[0], 0)
    return Constraint(lits, weights, op, weight_of(lits, weights, planted) + slack)


def random_problem(rng, count):
    """Weighted rows, groups, and groups written as binary clauses. Most problems have solutions."""
    planted = [var * rng.choice([1, -1]) for var in range(1, count + 1)]
    largest = rng.choice([1, 4, 30, 1000, 2**70])
    rows = [random_row(rng, count, largest, planted=planted) for _ in range(rng.randint(0, 4))]
    for _ in range(rng.randint(0, 3)):
        first, *others = rng.sample(planted, rng.randint(2, 4))
        group = [first if rng.random() < 0.9 else -first, *(-lit for lit in others)]
        if rng.random() < 0.5:
            rows.append(Constraint(group, [1] * len(group), rng.choice(["<=", "=="]), 1))
        else:
            rows += [Constraint(pair, [1, 1], "<=", 1) for pair in itertools.combinations(group, 2)]
            rows += [Constraint(group, [1] * len(group), ">=", 1)] * rng.randint(0, 1)
    rng.shuffle(rows)
    return rows


def opb_sum(lits, weights):
    return " ".join(
        f"{weight:+} {'~' if lit < 0 else ''}x{abs(lit)}" for lit, weight in zip(lits, weights, strict=True)
    )


def opb_text(rows):
    return "".join(f"{opb_sum(row.lits, row.weights)} {row.op} {row.bound} ;\n" for row in rows)


def knapsack(rng, groups, size, rows, largest, tightness):
    """Exactly-one groups, and rows whose bound is that share of the mean sum."""
    lits = list(range(1, groups * size + 1))
    choices = [Constraint(lits[i : i + size], [1] * size, "==", 1) for i in range(0, len(lits), size)]
    bound = round(tightness * groups * (largest + 1) / 2)
    return choices, [Constraint(lits, [rng.randint(1, largest) for _ in lits], "<=", bound) for _ in range(rows)]


def hard_instance(rng):
    """OPB text with easy solutions and an optimum that no solver proves in minutes (a market split)."""
    lits = list(range(1, 61))
    text = "min: " + " ".join(f"+{2**bit} s{row}_{bit}" for row in range(7) for bit in range(12)) + ";\n"
    for row in range(7):
        weights = [rng.randint(1, 99) for _ in lits]
        slack = " ".join(f"+{2**bit} s{row}_{bit}" for bit in range(12))
        text += f"{opb_sum(lits, weights)} {slack} = {sum(weights) // 2};\n"
    return text


def pigeonhole(holes):
    """OPB text that is unsatisfiable, and without the implied row out of reach for more than a dozen holes."""
    pigeons = [range(holes * i + 1, holes * (i + 1) + 1) for i in range(holes + 1)]
    rows = [Constraint(each, [1] * holes, ">=", 1) for each in pigeons]
    return opb_text(rows + [Constraint(each, [1] * (holes + 1), "<=", 1) for each in zip(*pigeons, strict=True)])


def random_optimisation(seed, count=8):
    """OPB text, the objective of each solution, and the best of them or None."""
    rng = random.Random(seed)
    rows, variables = random_problem(rng, count), range(1, count + 1)
    lits = [var * rng.choice([1, -1]) for var in variables]
    largest = rng.choice([1, 3, 100, 10**30])
    weights = [rng.randint(-largest, largest) for _ in lits]
    pick = rng.choice([min, max])
    values = {each: weight_of(lits, weights, each) for each in solutions_of(rows, variables)}
    return f"{pick.__name__}: {opb_sum(lits, weights)};\n{opb_text(rows)}", values, pick(values.values(), default=None)


def check_optimum(seed, **options):
    text, values, best = random_optimisation(seed)
    model = read(text)
    result = model.solve(**options)
    assert (result.status, result.objective) == ("OPTIMUM" if values else "UNSATISFIABLE", best)
    if values:
        assert values[tuple(var if result[model.variables[f"x{var}"]] else -var for var in range(1, 9))] == best


def propagated(clauses, given):
    """What unit propagation derives, or None on a conflict."""
    watching = collections.defaultdict(list)
    for clause in clauses:
        for lit in clause:
            watching[-lit].append(clause)
    true, queue = set(), [*given, *(clause[0] for clause in clauses if len(clause) == 1)]
    while queue:
        if -(lit := queue.pop()) in true:
            return None
        if lit not in true:
            true.add(lit)
            for clause in watching[lit]:
                if not (rest := {other for other in clause if -other not in true}):
                    return None
                queue += rest if len(rest) == 1 else ()
    return true


def fits_capacity(starts, durations, demands, capacity):
    """The meaning of `cumulative`."""
    tasks = list(zip(starts, durations, demands, strict=True))
    loads = [sum(need for start, length, need in tasks if start <= time < start + length) for time in starts]
    return min([*durations, *demands, capacity]) >= 0 and max(loads, default=0) <= capacity


def hard_clauses(selector, variables=600):
    """Random clauses that no solver decides soon if the selector is true, and that no relaxation refutes."""
    rng, names = random.Random(0), range(1, variables + 1)
    return [[*(rng.choice([var, -var]) for var in rng.sample(names, 3)), -selector] for _ in range(variables * 9 // 2)]
