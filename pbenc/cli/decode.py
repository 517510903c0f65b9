"""`pbenc decode`"""

from __future__ import annotations

import re
from argparse import Namespace
from typing import TYPE_CHECKING, cast

from pbenc.cli.messages import note
from pbenc.cli.reports import report_for, write_out
from pbenc.cli.streams import STANDARD_OUTPUT
from pbenc.encoder.dimacs import one_line
from pbenc.errors import Error, InvalidConstraintError
from pbenc.formats.comments import numbering
from pbenc.formats.reading import Instance, instance_of, load_all, parse
from pbenc.formats.source import Source
from pbenc.formats.table import FLATZINC, format_of
from pbenc.problem.outputs import PARSIMONIOUS_NUMBERING
from pbenc.problem.problem import Problem
from pbenc.solvers.answer import Status, read_answer

if TYPE_CHECKING:
    from pbenc.flatzinc.reader import FlatZinc
    from pbenc.formats.programs import Programs


def run(args: Namespace) -> int:
    if (args.drat is None) != (args.proof is None):
        raise InvalidConstraintError("--drat and --proof go together: the one completes the other")
    *sources, source = load_all([*filter(None, [args.cnf]), *args.files, args.answer])
    cnf = sources.pop(0) if args.cnf else None
    ids = numbering(cnf) if cnf else {}
    parsed = parse(sources)
    status, lits = read_answer(source.name, source.text)
    values: bytearray | None
    if lits is not None and cnf and format_of(sources[0]) is FLATZINC:
        from pbenc.flatzinc.comments import require_answer

        require_answer(cast("FlatZinc", parsed), {name: number in lits for name, number in ids.items()})
        instance = instance_of(parsed)
        values = _completed(instance, source)
    elif lits is None:
        instance, values = instance_of(parsed), None
    else:
        instance, values = _matched(parsed, source, lits, ids, cnf)
    if args.proof is not None:
        _complete_proof(args, status)
    report = report_for(instance)
    write_out(("" if values is None else report.found(values)) + report.ending(status))
    return 0


def _complete_proof(args: Namespace, status: Status) -> None:
    from pbenc.proofs.drat import complete_proof
    from pbenc.proofs.files import drafting

    if status != "UNSATISFIABLE":
        note(f"note: {args.answer} holds no refutation, so {args.proof} stays as it is")
        return
    with drafting(args.proof, [args.drat, STANDARD_OUTPUT]) as files:
        complete_proof(files, args.drat)
        files.publish_proof()


def _matched(
    parsed: Problem | Programs | FlatZinc, answer: Source, lits: set[int], named: dict[str, int], cnf: Source | None
) -> tuple[Instance, bytearray]:
    """OPB and parsimonious CNF give a model other auxiliaries. An answer to OPB shows that it is one by its `x`.

    A CNF says so in a comment. Without that comment, which release 0.2.0 did not write, both numberings are tried.
    """
    is_parsimonious = bool(re.search(rb"(?m)^v\s+-?x", answer.text))
    is_parsimonious |= bool(cnf and re.search(rb"(?m)^c %b\s*$" % PARSIMONIOUS_NUMBERING.encode(), cnf.text))
    fits, errors = [], []
    is_known = is_parsimonious or isinstance(parsed, Problem)  # plain rows have only one numbering
    numberings = [is_parsimonious] if is_known else [False, True]
    for parsimonious in numberings:
        try:
            instance = instance_of(parsed, named=bool(named), parsimonious=parsimonious)
            fits.append((instance, _checked(instance, answer, lits, named)))
        except Error as error:
            errors.append(error)
        if fits and cnf:
            break
    if not fits:
        raise errors[0]
    if not cnf and len({tuple(each.lowered.values(values)) for each, values in fits if each.lowered}) > 1:
        note("note: for a parsimonious CNF this model would mean another solution; if it was one, give it with --cnf")
    instance, values = fits[0]
    if missing := sum(number not in lits and -number not in lits for number in _ids(instance.problem, named)):
        note(f"note: the model leaves out {missing:,} of the variables, which are taken as false")
    return instance, values


def _ids(problem: Problem, named: dict[str, int]) -> list[int]:
    named = {name: number for name, number in named.items() if name not in problem.aliases}
    return [named.get(one_line(name or ""), problem.dimacs_id(var)) for var, name in enumerate(problem.names)][1:]


def _checked(instance: Instance, answer: Source, lits: set[int], named: dict[str, int]) -> bytearray:
    problem = instance.problem
    if unknown := named.keys() - {one_line(name) for name in problem.names if name} - problem.aliases.keys():
        raise InvalidConstraintError(f"the CNF names {min(unknown)!r}, which is not of {problem.source}")
    values = bytearray([0, *(number in lits for number in _ids(problem, named))])
    if (place := problem.fault(values)) is not None:
        advice = "; if the CNF is from another version of pbenc, give it with --cnf" if instance.flatzinc else ""
        raise InvalidConstraintError(f"{place}: the model in {answer.name} breaks this constraint{advice}")
    return values


def _completed(instance: Instance, answer: Source) -> bytearray:
    from pbenc.problem.translate import Options
    from pbenc.search.searcher import solve_problem

    for progress in solve_problem(instance.problem, Options(implied_row=False), None):
        if progress.solution is not None:
            return progress.solution
    raise InvalidConstraintError(f"{instance.problem.source}: the model in {answer.name} is no solution")
