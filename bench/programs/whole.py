"""Whole programs, from the first clause to the last answer, as their authors run them and after a port to pbenc."""

import collections
import operator
import re
import signal
import time
from functools import partial
from statistics import geometric_mean, median

from pysat import card, pb
from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF
from pysat.solvers import Solver

import pbenc
from bench.jobs import run_all, wall_clock
from bench.plots import dots
from bench.programs import sets
from bench.programs.program import Row
from bench.programs.ways import RowByRow, in_a_batch
from bench.tables import sized, table
from pbenc import compat

SEEDS = sized((0, 1, 2), (0,))
LEAST_SECONDS = 0.1
NAMED_ENCODINGS = {"encoding": card.EncType.seqcounter}, {"encoding": pb.EncType.bdd}


def _descend(program, solver, require_at_most):
    """The last model of a solver whose bound on the objective falls."""
    model = None
    while solver.solve():
        model = solver.get_model()
        if not program.objective or not (cost := program.cost(model)):
            break
        require_at_most(cost - 1)
    return model


def row_by_row(way, program):
    solver = Solver(name=program.solver)
    way(solver, program)

    def require_at_most(bound):
        row = Row(*program.objective, "<=", bound)
        solver.append_formula(way.encode(row, max(solver.nof_vars(), program.top)).clauses)

    return _descend(program, solver, require_at_most)


with_pysat = partial(row_by_row, RowByRow(card.CardEnc, pb.PBEnc))


def with_a_batch(program):
    encoder = pbenc.Encoder(solver := Solver(name=program.solver), top_id=program.top)
    with encoder.batch():
        program.state(encoder)
        cost = program.objective and encoder.sum(*program.objective)
    return _descend(program, solver, lambda bound: solver.append_formula([lit] for lit in cost.at_most(bound)))


def with_rc2(program):
    """On a batch's clauses."""
    in_a_batch(formula := WCNF(), program)
    for lit, weight in zip(*program.objective, strict=True):
        formula.append([-lit], weight=weight)
    return RC2Stratified(formula).compute()


def stated(program, **options):
    solver = pbenc.Solver(bootstrap_with=program.clauses, **options)
    for row in program.rows:
        solver.add(*row)
    return solver


def with_solver(program, workers=1):
    with stated(program, workers=workers) as solver:
        solver.minimize(*program.objective) if program.objective else solver.solve()
        return solver.get_model()


WAYS = {
    "PySAT": with_pysat,
    "`compat`, with `encoding=`": partial(row_by_row, RowByRow(compat.CardEnc, compat.PBEnc, *NAMED_ENCODINGS)),
    "`compat`": partial(row_by_row, RowByRow(compat.CardEnc, compat.PBEnc)),
    "A batch": with_a_batch,
    "`Solver`": with_solver,
    "`Solver`, two workers": partial(with_solver, workers=2),
}


def timed(way, program, limit):
    with wall_clock(limit) as elapsed:
        model, seconds = way(program), elapsed()
    if model is not None:
        program.check(model, 0)
    return model is not None and (program.cost(model) if program.objective else 0, True), seconds


def programs_of(options):
    return sets.stored(options.files) or sets.generated(options.seed, 1)


def run(options):
    programs, limit = programs_of(options), options.seconds or sized(15, 0.5)
    jobs = {
        (name, seed, label): (name, partial(timed, way, sets.shuffled(program, seed), limit))
        for name, program in programs.items()
        for seed in SEEDS
        for label, way in (WAYS | {"RC2": with_rc2} if program.objective else WAYS).items()
    }
    found = dict(zip(jobs, run_all(list(jobs.values()), at_once=1), strict=True))
    times = {job: max(LEAST_SECONDS, each or 2 * limit) for job, each in found.items()}

    def mean_time(name, label):
        return geometric_mean(times[name, seed, label] for seed in SEEDS)

    def cell(name, label):
        if (name, SEEDS[0], label) not in times:
            return ""
        return f"{mean_time(name, label):.2f}" if any(found[name, seed, label] for seed in SEEDS) else "-"

    def summary(label):
        runs = [(name, seed) for name in programs for seed in SEEDS]
        ratios = [times[name, seed, label] / times[name, seed, "PySAT"] for name, seed in runs]
        answered = sum(found[name, seed, label] is not None for name, seed in runs)
        slower = sum(ratio > 2 for ratio in ratios)
        return [label, f"{answered} of {len(runs)}", f"{geometric_mean(ratios):.2f}", f"{median(ratios):.2f}", slower]

    header = ["Time over PySAT's", "Answered", "Geometric mean", "Median", "Over twice as long"]
    labels = [*WAYS, "RC2"]
    lines = [[name, *(cell(name, label) for label in labels)] for name in programs]
    names, drawn = sorted(programs, key=lambda name: mean_time(name, "PySAT")), ["PySAT", *labels[-3:-1]]
    series = {label.replace("`", ""): [mean_time(name, label) for name in names] for label in drawn}
    dots(options.folder / "formulas.png", names, series, limit)
    return {"whole": table(header, map(summary, WAYS)), "formulas": table(["Seconds", *labels], lines)}


# The innermost call that one of these patterns names gets the time.
STAGES = {
    "Relaxation": r"presolve/(relaxation|simplex|cuts|implied|tight_bound|reduced_costs)|highspy|numpy",
    "Presolve": r"presolve/|encoder/context",
    "Encoding and loading": r"backend.py _(feed|load)|encoder/|sat/formula|translate",
    "Search": r"optimise/|search/",
}


def _profiled(program, limit):
    """Python runs a signal's handler when a compiled call returns, so that call gets all the time since the last."""
    spent, start = collections.Counter(), time.perf_counter()

    def sample(_, frame):
        stage = None
        while frame and not stage:
            place = f"{frame.f_code.co_filename} {frame.f_code.co_name}".replace("\\", "/")
            stage, frame = next((name for name, each in STAGES.items() if re.search(each, place)), None), frame.f_back
        spent[stage] += time.perf_counter() - start - spent.total()
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.002)

    signal.signal(signal.SIGVTALRM, sample)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.002)
    signal.setitimer(signal.ITIMER_REAL, limit)
    with_solver(program)
    signal.signal(signal.SIGVTALRM, signal.SIG_IGN)
    return None, [spent[stage] for stage in STAGES]


def profile(options):
    programs, limit = programs_of(options), options.seconds or sized(15, 0.5)
    found = run_all([(name, partial(_profiled, program, limit)) for name, program in programs.items()], at_once=1)
    shares = {
        name: [part / sum(each) for part in each]
        for name, each in zip(programs, found, strict=True)
        if each and sum(each)
    }
    lines = []
    for at, stage in enumerate(STAGES):
        of_stage = {name: each[at] for name, each in shares.items()} or {"": 0}
        name, most = max(of_stage.items(), key=operator.itemgetter(1))
        lines.append([stage, f"{median(of_stage.values()):.0%}", f"{most:.0%}, on {name}"])
    return {"profile": table(["Share of `Solver`'s time", "Median", "At most"], lines)}
