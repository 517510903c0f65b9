"""What `pbenc.Solver` costs on easy questions, beside PySAT's solver of the same name, and how enumeration scales."""

import itertools
import random
import resource
import time
from functools import partial

from pysat import card, solvers

import pbenc
from bench.jobs import run_all
from bench.tables import sized, table

SOLVERS = {"Glucose": "glucose4", "CaDiCaL": "cadical195"}
CLAUSES, VARIABLES, QUESTIONS, TURNS = sized((1_000_000, 2000, 2000, 3), (1000, 50, 10, 1))


def _clause(rng, variables, size=3):
    """One literal is negative, so that there is always a solution."""
    first, *others = rng.sample(range(1, variables + 1), size)
    return [-first, *(var * rng.choice((1, -1)) for var in others)]


def _peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _loading(kind, name):
    rng = random.Random(1)
    clauses = [_clause(rng, CLAUSES // 2) for _ in range(CLAUSES)]
    before, start = _peak(), time.process_time()
    solver = kind(name)
    for clause in clauses:
        solver.add_clause(clause)
    answer = solver.solve()
    return answer, (time.process_time() - start, max(1, _peak() - before))


def _add_clause(solver, rng):
    solver.add_clause(_clause(rng, VARIABLES, 8))


def _add_row(solver, rng):
    lits = rng.sample(range(1, VARIABLES + 1), 8)
    if isinstance(solver, solvers.Solver):
        solver.append_formula(card.CardEnc.atmost(lits, 6, top_id=max(VARIABLES, solver.nof_vars())).clauses)
    else:
        solver.add(lits, None, "<=", 6)


def _questions(add, kind, name):
    rng, answers = random.Random(1), []
    solver = kind(name, [_clause(rng, VARIABLES) for _ in range(2 * VARIABLES)])
    start = time.process_time()
    for _ in range(QUESTIONS):
        if add:
            add(solver, rng)
        answers.append(solver.solve(_clause(rng, VARIABLES, 5)))
        solver.get_model()
    return answers, (time.process_time() - start,)


def _ratios(job, name, ours):
    """Of each figure that the job gives. The two take turns, each in a new process."""
    found = run_all([(0, partial(job, kind, name)) for _ in range(TURNS) for kind in (ours, solvers.Solver)], at_once=1)
    least = [map(min, zip(*found[first::2], strict=True)) for first in (0, 1)]
    return [f"{a / b:.2f}" for a, b in zip(*least, strict=True)]


def _enumeration(size):
    """The ways to choose half of the variables."""
    solver = pbenc.Solver()
    solver.add(range(1, size + 1), None, "==", size // 2)
    start = time.process_time()
    count = sum(1 for _ in solver.enum_models())
    return [f"{count:,}", f"{1e6 * (time.process_time() - start) / count:.0f}"]


def run(options):
    jobs = [_loading, *(partial(_questions, add) for add in (None, _add_clause, _add_row))]
    columns = [itertools.chain(*(_ratios(job, name, pbenc.Solver) for job in jobs)) for name in SOLVERS.values()]
    labels = [
        "A million clauses through `add_clause`, and an easy question",
        "The memory for that",
        "2,000 easy questions under assumptions, with their models",
        "The same, with a clause added before each",
        "The same, with a row added before each",
    ]
    return {
        "overhead": table(["Over PySAT's solver", *SOLVERS], zip(labels, *columns, strict=True)),
        "enumeration": table(["Solutions", "Microseconds for each"], map(_enumeration, sized((14, 18, 22), (6,)))),
    }
