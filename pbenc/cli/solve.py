"""`pbenc solve`"""

import math
import time
from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from pbenc.cli.reports import FlatZincReport, OpbReport, report_for
from pbenc.cli.supervisor import Update, supervise
from pbenc.errors import InvalidConstraintError
from pbenc.formats.reading import has_flatzinc_name, is_flatzinc, read_instance
from pbenc.formats.source import load
from pbenc.problem.problem import Problem, Status
from pbenc.problem.translate import Options
from pbenc.solve.backend import DEFAULT_SOLVER
from pbenc.solve.search import all_solutions, better_solutions, status_of


def run(args: Namespace) -> int:
    seconds = min(
        math.inf if args.time_limit is None else args.time_limit, min(args.milliseconds or math.inf, 1e99) / 1000
    )
    return supervise(partial(_search, args), _nothing_yet(has_flatzinc_name(args.file)), time.monotonic() + seconds)


def _nothing_yet(flatzinc: bool) -> Update:
    return Update("", (FlatZincReport(None) if flatzinc else OpbReport(Problem())).ending("UNKNOWN"), 0)


def _search(args: Namespace) -> Iterator[Update]:
    source = load(args.file)
    as_flatzinc = is_flatzinc(source)
    yield _nothing_yet(as_flatzinc)
    instance = read_instance(source, as_flatzinc)
    print_each = args.all or args.limit is not None
    if print_each and not instance.flatzinc:
        raise InvalidConstraintError("-a and -n are for FlatZinc files; for others, use pbenc.read(FILE).solutions()")
    problem, report = instance.problem, report_for(instance, args.statistics, print_each)

    def update(text: str, status: Status, exhausted: bool = False) -> Update:
        return Update(text, report.ending(status, exhausted), report.exit_code(status), report.best is not None)

    options = Options(args.encoding, args.find_groups, args.implied_row, args.max_clauses)
    solver = args.solver or DEFAULT_SOLVER
    enumerates = print_each and not problem.objective
    if enumerates and instance.flatzinc:
        solutions = all_solutions(problem, options, solver, instance.flatzinc.shown_variables())
    else:
        solutions = better_solutions(problem, options, solver)
    for values in solutions:
        yield update(report.found(values), "SATISFIABLE")
        if report.count == args.limit:
            return
    yield update("", status_of(problem, report.count > 0, finished=True), exhausted=enumerates)
