"""Times many configurations, each alone, and fills the table of the race: each line adds most to those above it."""

from functools import partial
from statistics import geometric_mean

from bench.jobs import run_all, stopwatch
from bench.programs import sets, whole
from bench.tables import sized, table
from pbenc.problem.translate import Options
from pbenc.search.table import Line
from pbenc.search.worker import answer_alone

LINES = sized(8, 2)
PLAIN = {"implied_row": False}
CANDIDATES = [
    ("glucose42", {}),
    ("kissat404", {}),
    ("kissat404", PLAIN),
    ("kissat404", {"encoding": "gmto"}),
    ("kissat404", {"encoding": "adder", "find_groups": False, **PLAIN}),
    ("cadical195", {}),
    ("cadical195", {"encoding": "gmto", **PLAIN}),
    ("cadical195", {"encoding": "ggpw", "seed": 1}),
    ("cadical300", {"encoding": "mdd"}),
    ("cadical153", PLAIN),
    ("minisat22", {}),
    ("minisat22", {"encoding": "gmto", "seed": 1}),
    ("gluecard4", {"native_counts": True, **PLAIN}),
    ("minicard", {"native_counts": True}),
    ("glucose4", {"encoding": "ggpw", **PLAIN}),
    ("glucose42", {"encoding": "gmto", "find_groups": False}),
][: sized(None, 2)]


def _alone(line, program, limit):
    with stopwatch(limit) as elapsed:
        (answer,) = answer_alone(whole.stated(program)._stated(), line)
        return answer.solution is not None, elapsed()


def _with_pysat(program, limit):
    with stopwatch(limit) as elapsed:
        return whole.with_pysat(program) is not None, elapsed()


def times_of(programs, limit):
    """By configuration, with None for PySAT: the time of each program."""
    lines = [Line(Options(**changes), solver, solver) for solver, changes in CANDIDATES]
    ways = {None: _with_pysat} | {line.words(): partial(_alone, line) for line in lines}
    jobs = [(name, partial(way, program, limit)) for name, program in programs.items() for way in ways.values()]
    found = [max(whole.LEAST_SECONDS, each or 2 * limit) for each in run_all(jobs)]
    return {label: found[at :: len(ways)] for at, label in enumerate(ways)}


def run(options):
    stored = {name: each for name, each in sets.stored(options.files).items() if not each.objective}
    times = times_of(stored | sets.generated(options.seed, 1), options.seconds or sized(5, 0.2))
    theirs, chosen, lines = times.pop(None), [], []

    def ratio(labels, end=None):
        best = map(min, zip(*(times[label] for label in labels), strict=True))
        return geometric_mean([ours / each for ours, each in zip(best, theirs, strict=True)][:end] or [1])

    while len(chosen) < LINES:
        chosen.append(min((label for label in times if label not in chosen), key=lambda label: ratio([*chosen, label])))
        figures = ratio(chosen[-1:]), ratio(chosen), ratio(chosen, len(stored))
        lines.append([len(chosen), f"`{chosen[-1]}`", *(f"{each:.2f}" for each in figures)])
    return {"lines": table(["Line", "Configuration", "Alone", "Best so far", "The same, on the folder"], lines)}
