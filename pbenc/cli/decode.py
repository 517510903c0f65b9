"""`pbenc decode`"""

from argparse import Namespace

from pbenc.cli.reports import report_for, write_out
from pbenc.errors import InvalidConstraintError
from pbenc.formats.answer import read_answer
from pbenc.formats.source import load
from pbenc.reading import read_instance


def run(args: Namespace) -> int:
    if args.file == args.answer == "-":
        raise InvalidConstraintError("only one of FILE and SOLVER_OUTPUT can be standard input")
    instance = read_instance(load(args.file))
    source = load(args.answer)
    status, true_ids = read_answer(source)
    problem, report = instance.problem, report_for(instance)
    if true_ids is not None:
        values = bytearray([0, *[problem.dimacs_id(var) in true_ids for var in range(1, problem.variables + 1)]])
        if (place := problem.fault(values)) is not None:
            raise InvalidConstraintError(f"{place}: the model in {source.name} breaks this constraint")
        write_out(report.found(values))
    write_out(report.ending(status))
    return 0
