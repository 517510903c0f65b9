"""`pbenc solve`"""

from __future__ import annotations

import math
import os
import time
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from pbenc.cli.messages import as_options, note
from pbenc.cli.reports import FlatZincReport, OpbReport, report_for
from pbenc.cli.streams import STANDARD_OUTPUT, inputs_of
from pbenc.cli.supervisor import Message, Remark, Standing, Update, supervise
from pbenc.errors import InvalidConstraintError
from pbenc.formats.reading import Instance, instance_for_all, instance_of, load_all, parse
from pbenc.formats.table import FLATZINC, format_named, format_of
from pbenc.optimise.solving import Progress, describe_gap, status_of
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options, for_search
from pbenc.search.searcher import all_solutions, solve_problem
from pbenc.solvers.answer import Status
from pbenc.solvers.backend import SolverName, as_solver

if TYPE_CHECKING:
    from pbenc.proofs.files import ProofFiles


def run(args: Namespace) -> int:
    seconds = min(
        math.inf if args.time_limit is None else args.time_limit, min(args.milliseconds or math.inf, 1e99) / 1000
    )
    first, deadline = _nothing_yet(format_named(args.files[0]) is FLATZINC), time.monotonic() + seconds
    if args.proof is None:
        return supervise(partial(_search, args, None), first, deadline).exit_code
    from pbenc.cli.proofs import name_formula
    from pbenc.proofs.files import drafting
    from pbenc.proofs.proving import check_certified, check_gives_proof
    from pbenc.solvers.tracing import needs_new_python

    if args.all or args.limit is not None:
        raise InvalidConstraintError("--proof cannot be combined with -a or -n")
    check_certified(_options(args))
    check_gives_proof(_solver(args))
    with drafting(args.proof, [*inputs_of(args.files), STANDARD_OUTPUT]) as files:
        last = supervise(partial(_search, args, files), first, deadline, forks=not needs_new_python())
        if last.is_final:
            files.publish()
            name_formula(files)
        else:
            earlier = ", and the file of that name is an earlier one" if os.path.exists(files.proof) else ""
            note(f"note: the search did not end, so {files.proof} was not written{earlier}")
    return last.exit_code


def _options(args: Namespace) -> Options:
    options = Options(args.encoding, args.find_groups, args.implied_row, args.max_clauses)
    return for_search(options, args.seed, args.workers or 1)


def _solver(args: Namespace) -> SolverName | None:
    return as_solver(args.solver if args.solver_command is None else args.solver_command)


def _nothing_yet(flatzinc: bool) -> Update:
    return Update("", (FlatZincReport(Instance(Problem())) if flatzinc else OpbReport(Problem())).ending("UNKNOWN"), 0)


def _search(args: Namespace, proof: ProofFiles | None) -> Iterator[Message]:
    sources = load_all(args.files)
    yield _nothing_yet(format_of(sources[0]) is FLATZINC)
    start = time.monotonic()
    if proof:
        from pbenc.cli.proofs import claim_of

        instance, claim = claim_of(sources, proof)
    elif args.all or args.limit is not None:
        instance = instance_for_all(parse(sources))
    else:
        instance = instance_of(parse(sources), may_cap=True)
    if args.verbose:
        size = f"{instance.problem.row_count:,} rows over {instance.problem.variables:,} variables"
        yield Remark(f"read {size} in {time.monotonic() - start:.2f} s")
    print_each = args.all or args.limit is not None or bool(args.intermediate and instance.problem.objective)
    problem, report = instance.problem, report_for(instance, args.statistics, print_each)

    def update(text: str, status: Status, exhausted: bool = False) -> Update:
        return Update(text, report.ending(status, exhausted), report.exit_code(status), report.best is not None)

    options, solver = _options(args), _solver(args)
    enumerates = print_each and not problem.objective
    search: Iterator[Progress]
    if proof:
        from pbenc.proofs.proving import solve_with_proof

        search = solve_with_proof(claim, options, solver)
    elif enumerates:
        shown = instance.lowered.shown_literals() if instance.lowered else problem.shown
        search = map(Progress, all_solutions(problem, options, solver, shown))
    else:
        search = solve_problem(problem, options, solver)
    best = known = None
    is_sure = not (instance.lowered and instance.lowered.is_capped)
    for solution, bound, _, remark in search:
        known = known if bound is None else bound
        if remark and args.verbose:
            yield Remark(f"answered by {as_options(remark)}")
        if solution is not None:
            best, is_sure = problem.objective.value(solution) if problem.objective else None, True
            yield update(report.found(solution), "SATISFIABLE")
            if args.verbose:
                standing = f": {describe_gap(best, known, report.scale)}" if problem.objective else ""
                yield Remark(f"solution {report.count} after {time.monotonic() - start:.2f} s{standing}")
            if report.count == args.limit:
                return
        if bound is not None and is_sure:
            yield Standing(describe_gap(best, bound, report.scale))
    status = status_of(problem.objective is not None, report.count > 0, is_sure)
    yield update("", status, exhausted=enumerates)._replace(is_final=True)
