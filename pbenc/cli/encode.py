"""`pbenc encode`"""

import contextlib
import time
from argparse import Namespace

from pbenc._core.io.scanner import decimal_value
from pbenc.cli.messages import StatusLine, note
from pbenc.cli.streams import inputs_of, output_of, standard_output
from pbenc.encoder.arguments import File
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.encodings import kernel_named
from pbenc.encoder.files import check_is_no_input
from pbenc.errors import InvalidConstraintError
from pbenc.formats.reading import instance_of, load_all, parse
from pbenc.formats.table import DIMACS, format_named
from pbenc.limits import decimal_text, whole_number
from pbenc.problem.opb import write_opb
from pbenc.problem.outputs import ROW_OUTPUTS, file_comments, output_named
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import Options, write_problem
from pbenc.problem.wcnf import WcnfSink


def run(args: Namespace) -> int:
    start, output = time.perf_counter(), args.to or output_named(args.output) or "cnf"
    check_is_no_input(output_of(args.output), inputs_of(args.files))
    kernel_named(args.encoding, args.parsimonious)
    if args.show and output in ROW_OUTPUTS:
        raise InvalidConstraintError("--show is for DIMACS, not for OPB")
    options = Options(args.encoding, args.find_groups, args.implied_row, args.max_clauses, args.parsimonious)
    destination = standard_output() if args.output == "-" else args.output
    if args.proof is not None:
        problem, written = _write_with_proof(args, output, destination, options)
    else:
        problem, written = _write(args, output, destination, options)
    if problem.objective and output == "cnf":
        note("note: the objective is left out of the CNF; use --objective-bound K, --to wcnf, or `pbenc solve`")
    if not args.to and not output_named(args.output) and format_named(args.output) not in (None, DIMACS):
        note(f"note: {args.output} holds DIMACS, whatever its name; --to opb gives the rows")
    seconds = time.perf_counter() - start
    note(f"{problem.row_count:,} rows over {problem.variables:,} variables -> {written} in {seconds:.2f} s")
    return 0


def _write(args: Namespace, output: str, destination: File, options: Options) -> tuple[Problem, str]:
    """Returns the problem, and words for what was written."""
    parsed, is_parsimonious = parse(load_all(args.files)), args.parsimonious or output in ROW_OUTPUTS
    problem = instance_of(parsed, named=True, keep_all=args.parsimonious, parsimonious=is_parsimonious).problem
    _bound_objective(problem, args.objective_bound, output)
    if problem.objective and output != "cnf":
        _note_scale(problem.objective.scale)
    if output in ROW_OUTPUTS:
        rows, variables = write_opb(
            problem.without_gaps() if args.parsimonious else problem, destination, output == "wbo"
        )
        return problem, f"{rows:,} rows over {variables:,} variables"
    comments = file_comments(problem, args.parsimonious, args.show)
    sink = WcnfSink(destination, problem, comments) if output == "wcnf" else DimacsSink(destination, comments)
    with contextlib.closing(StatusLine(len(problem.rows))) as line:
        write_problem(problem, sink, options, lambda done: line.show(rows_done=done))
    return problem, _size_of(sink)


def _write_with_proof(args: Namespace, output: str, destination: File, options: Options) -> tuple[Problem, str]:
    from pbenc.cli.proofs import claim_of, name_formula
    from pbenc.proofs.files import drafting
    from pbenc.proofs.proving import check_certified, encode_with_proof

    if output != "cnf":
        raise InvalidConstraintError(f"--proof derives a CNF, not {output.upper()}")
    check_certified(options)
    with drafting(args.proof, [*inputs_of(args.files), output_of(args.output)]) as files:
        instance, claim = claim_of(load_all(args.files), files)
        _bound_objective(claim.problem, args.objective_bound, output)
        claim = claim._replace(is_strict=claim.is_strict and args.objective_bound is None)
        sink = DimacsSink(destination, file_comments(claim.problem, instance.lowered is not None, args.show))
        encode_with_proof(claim, sink, options)
    name_formula(files)
    return claim.problem, _size_of(sink)


def _note_scale(scale: int) -> None:
    if scale > 1:
        text = decimal_text(scale)
        factor = f"10^{len(text) - 1}" if text.rstrip("0") == "1" else text
        note(f"note: the objective is multiplied by {factor}, to be whole, as a comment in the file says")


def _size_of(sink: DimacsSink) -> str:
    return f"{sink.clauses:,} clauses over {sink.variables:,} variables"


def _bound_objective(problem: Problem, bound: str | None, output: str) -> None:
    if bound is None:
        return
    if problem.objective is None:
        raise InvalidConstraintError(f"{problem.source} has no objective for --objective-bound to constrain")
    problem.bound_objective(problem.objective, _scaled_bound(bound, problem.objective))
    if output == "cnf":
        problem.objective = None


def _scaled_bound(text: str, objective: Objective) -> int:
    try:
        if objective.scale == 1:
            return whole_number(text)
        return objective.sense * (objective.sense * decimal_value(text) * objective.scale // 1)
    except ValueError as error:
        raise InvalidConstraintError(f"--objective-bound {error}, as the objective's values are") from None
