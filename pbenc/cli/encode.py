"""`pbenc encode`"""

import contextlib
import os
import sys
import time
from argparse import Namespace

from pbenc.cli.messages import StatusLine, note, progress_bar
from pbenc.encoder.dimacs import DimacsSink
from pbenc.errors import InvalidConstraintError
from pbenc.formats.reading import instance_of, parse
from pbenc.formats.source import load
from pbenc.problem.translate import Options, write_problem
from pbenc.problem.wcnf import WcnfSink, names_wcnf


def run(args: Namespace) -> int:
    start = time.perf_counter()
    with contextlib.suppress(OSError):
        if (
            "-" not in (args.file, args.output)
            and os.path.isfile(args.file)
            and os.path.samefile(args.file, args.output)
        ):
            raise InvalidConstraintError(f"{args.output} is the input file; choose another name for the output")
    problem = instance_of(parse(load(args.file)), named=True).problem
    weighted = args.to == "wcnf" or (args.to is None and names_wcnf(args.output))
    if args.objective_bound is not None:
        if problem.objective is None:
            raise InvalidConstraintError(f"{problem.source} has no objective for --objective-bound to constrain")
        problem.bound_objective(problem.objective, args.objective_bound)
        problem.objective = problem.objective if weighted else None

    destination = sys.stdout.buffer if args.output == "-" else args.output
    sink = WcnfSink(destination, problem) if weighted else DimacsSink(destination, problem.name_comments())
    options = Options(args.encoding, args.find_groups, args.implied_row, args.max_clauses)
    with contextlib.closing(StatusLine()) as line:
        write_problem(problem, sink, options, lambda done: line.show(progress_bar(done, len(problem.rows))))
    if problem.objective and not weighted:
        note("note: the objective is left out of the CNF; use --objective-bound K, --to wcnf, or `pbenc solve`")
    note(
        f"{problem.row_count:,} rows over {problem.variables:,} variables -> {sink.clauses:,} clauses "
        f"over {sink.variables:,} variables in {time.perf_counter() - start:.2f} s"
    )
    return 0
