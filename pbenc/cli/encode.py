"""`pbenc encode`"""

import contextlib
import os
import sys
import time
from argparse import Namespace

from pbenc._core.io.scanner import decimal_value
from pbenc.cli.messages import StatusLine, note, progress_bar
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.encodings import kernel_named
from pbenc.errors import InvalidConstraintError
from pbenc.formats.reading import instance_of, load_all, parse, warn_if_scaled
from pbenc.formats.table import DIMACS, format_named
from pbenc.limits import whole_number
from pbenc.problem.opb import write_opb
from pbenc.problem.outputs import file_comments, output_named
from pbenc.problem.problem import Objective
from pbenc.problem.translate import Options, write_problem
from pbenc.problem.wcnf import WcnfSink


def run(args: Namespace) -> int:
    start, output = time.perf_counter(), args.to or output_named(args.output) or "cnf"
    for file in args.files:
        with contextlib.suppress(OSError):
            if "-" not in (file, args.output) and os.path.isfile(file) and os.path.samefile(file, args.output):
                raise InvalidConstraintError(f"{args.output} is the input file; choose another name for the output")
    kernel_named(args.encoding, args.parsimonious)
    if args.show and output == "opb":
        raise InvalidConstraintError("--show is for DIMACS, not for OPB")
    parsed, is_parsimonious = parse(load_all(args.files)), args.parsimonious or output == "opb"
    problem = instance_of(parsed, named=True, keep_all=args.parsimonious, parsimonious=is_parsimonious).problem
    if args.objective_bound is not None:
        if problem.objective is None:
            raise InvalidConstraintError(f"{problem.source} has no objective for --objective-bound to constrain")
        problem.bound_objective(problem.objective, _scaled_bound(args.objective_bound, problem.objective))
        problem.objective = None if output == "cnf" else problem.objective
    if problem.objective and output != "cnf":
        warn_if_scaled(problem.source, problem.objective.scale)

    destination = sys.stdout.buffer if args.output == "-" else args.output
    if output == "opb":
        written = "{:,} rows over {:,} variables".format(
            *write_opb(problem.without_gaps() if args.parsimonious else problem, destination)
        )
    else:
        comments = file_comments(problem, args.parsimonious, args.show)
        sink = WcnfSink(destination, problem, comments) if output == "wcnf" else DimacsSink(destination, comments)
        options = Options(args.encoding, args.find_groups, args.implied_row, args.max_clauses, args.parsimonious)
        with contextlib.closing(StatusLine()) as line:
            write_problem(problem, sink, options, lambda done: line.show(progress_bar(done, len(problem.rows))))
        written = f"{sink.clauses:,} clauses over {sink.variables:,} variables"
    if problem.objective and output == "cnf":
        note("note: the objective is left out of the CNF; use --objective-bound K, --to wcnf, or `pbenc solve`")
    if not args.to and not output_named(args.output) and format_named(args.output) not in (None, DIMACS):
        note(f"note: {args.output} holds DIMACS, whatever its name; --to opb gives the rows")
    seconds = time.perf_counter() - start
    note(f"{problem.row_count:,} rows over {problem.variables:,} variables -> {written} in {seconds:.2f} s")
    return 0


def _scaled_bound(text: str, objective: Objective) -> int:
    try:
        if objective.scale == 1:
            return whole_number(text)
        return objective.sense * (objective.sense * decimal_value(text) * objective.scale // 1)
    except ValueError as error:
        raise InvalidConstraintError(f"--objective-bound {error}, as the objective's values are") from None
