"""`pbenc decode`"""

from argparse import Namespace

from pbenc.cli.messages import note
from pbenc.cli.reports import report_for, write_out
from pbenc.encoder.dimacs import one_line
from pbenc.errors import InvalidConstraintError
from pbenc.formats.comments import numbering
from pbenc.formats.reading import Instance, Programs, instance_of, load_all, parse
from pbenc.formats.source import Source
from pbenc.problem.problem import Problem
from pbenc.solve.answer import read_answer


def run(args: Namespace) -> int:
    *sources, source = load_all([*filter(None, [args.cnf]), *args.files, args.answer])
    ids = numbering(sources.pop(0)) if args.cnf else {}
    parsed = parse(sources)
    status, lits = read_answer(source.name, source.text)
    values: bytearray | None
    if lits is not None and args.cnf and not isinstance(parsed, Problem | Programs):
        from pbenc.flatzinc.comments import require_answer

        require_answer(parsed, {name: number in lits for name, number in ids.items()})
        instance = instance_of(parsed)
        values = _completed(instance, source)
    else:
        instance = instance_of(parsed, named=bool(args.cnf))
        values = None if lits is None else _checked(instance, source, lits, ids)
    report = report_for(instance)
    write_out(("" if values is None else report.found(values)) + report.ending(status))
    return 0


def _checked(instance: Instance, answer: Source, lits: set[int], named: dict[str, int]) -> bytearray:
    problem = instance.problem
    if unknown := named.keys() - {one_line(name) for name in problem.names if name} - problem.aliases.keys():
        raise InvalidConstraintError(f"the CNF names {min(unknown)!r}, which is not of {problem.source}")
    named = {name: number for name, number in named.items() if name not in problem.aliases}
    ids = [named.get(one_line(name or ""), problem.dimacs_id(var)) for var, name in enumerate(problem.names)][1:]
    values = bytearray([0, *(number in lits for number in ids)])
    if (place := problem.fault(values)) is not None:
        advice = "; if the CNF is from another version of pbenc, give it with --cnf" if instance.flatzinc else ""
        raise InvalidConstraintError(f"{place}: the model in {answer.name} breaks this constraint{advice}")
    if missing := sum(number not in lits and -number not in lits for number in ids):
        note(f"note: the model leaves out {missing:,} of the variables, which are taken as false")
    return values


def _completed(instance: Instance, answer: Source) -> bytearray:
    from pbenc.problem.translate import Options
    from pbenc.solve.backend import DEFAULT_SOLVER
    from pbenc.solve.search import solve_problem

    for progress in solve_problem(instance.problem, Options(implied_row=False), DEFAULT_SOLVER):
        if progress.solution is not None:
            return progress.solution
    raise InvalidConstraintError(f"{instance.problem.source}: the model in {answer.name} is no solution")
