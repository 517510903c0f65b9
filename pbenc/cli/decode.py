"""`pbenc decode`"""

from argparse import Namespace

from pbenc.cli.messages import note
from pbenc.cli.reports import report_for, write_out
from pbenc.errors import InvalidConstraintError
from pbenc.formats.answer import read_answer
from pbenc.formats.reading import read_instance
from pbenc.formats.source import load


def run(args: Namespace) -> int:
    if args.file == args.answer == "-":
        raise InvalidConstraintError("only one of FILE and SOLVER_OUTPUT can be standard input")
    instance = read_instance(load(args.file))
    source = load(args.answer)
    status, lits = read_answer(source)
    problem, report = instance.problem, report_for(instance)
    if lits is not None:
        ids = [problem.dimacs_id(var) for var in range(1, problem.variables + 1)]
        values = bytearray([0, *(number in lits for number in ids)])
        if (place := problem.fault(values)) is not None:
            raise InvalidConstraintError(f"{place}: the model in {source.name} breaks this constraint")
        if missing := sum(number not in lits and -number not in lits for number in ids):
            note(f"note: the model leaves out {missing:,} of the variables, which are taken as false")
        write_out(report.found(values))
    write_out(report.ending(status))
    return 0
