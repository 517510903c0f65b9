"""`pbenc solve`"""

import math
import time
from argparse import Namespace
from collections.abc import Callable

from pbenc.cli.reports import FlatZincReport, OpbReport, report_for
from pbenc.cli.supervisor import Update, supervise
from pbenc.errors import InvalidConstraintError
from pbenc.formats.reading import has_flatzinc_name, is_flatzinc, read_instance
from pbenc.formats.source import load
from pbenc.problem.problem import Problem, Status
from pbenc.problem.translate import Options
from pbenc.solve.backend import DEFAULT_SOLVER, Clock
from pbenc.solve.search import all_solutions, solve
from pbenc.solve.session import Session


class _Enough(Exception):
    """The number of solutions asked for has been printed."""


def run(args: Namespace) -> int:
    seconds = min(
        math.inf if args.time_limit is None else args.time_limit, min(args.milliseconds or math.inf, 1e99) / 1000
    )
    return supervise(
        lambda send: _search(args, send), _nothing_yet(has_flatzinc_name(args.file)), time.monotonic() + seconds
    )


def _nothing_yet(flatzinc: bool) -> Update:
    return Update("", (FlatZincReport(None) if flatzinc else OpbReport(Problem())).ending("UNKNOWN"), 0)


def _search(args: Namespace, send: Callable[[Update], None]) -> None:
    source = load(args.file)
    send(_nothing_yet(is_flatzinc(source)))
    instance = read_instance(source)
    print_each = args.all or args.limit is not None
    if print_each and not instance.flatzinc:
        raise InvalidConstraintError("-a and -n are for FlatZinc files; for others, use pbenc.read(FILE).solutions()")
    problem, report = instance.problem, report_for(instance, args.statistics, print_each)

    def update(text: str, status: Status, exhausted: bool = False) -> None:
        send(Update(text, report.ending(status, exhausted), report.exit_code(status), report.best is not None))

    def found(values: bytearray) -> None:
        update(report.found(values), "SATISFIABLE")
        if report.count == args.limit:
            raise _Enough

    options = Options(args.encoding, args.find_groups, args.implied_row, args.max_clauses)
    # The session is left open: the process ends here, and freeing a large solver takes time.
    session = Session(problem, options, args.solver or DEFAULT_SOLVER, Clock(None))
    try:
        if print_each and instance.flatzinc and not problem.objective:
            for values in all_solutions(session, instance.flatzinc.shown_variables()):
                found(values)
            update("", "SATISFIABLE" if report.count else "UNSATISFIABLE", exhausted=True)
        else:
            update("", solve(session, found))
    except _Enough:
        pass
