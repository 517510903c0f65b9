"""OPB and WBO files."""

import itertools
import re
from array import array

from pbenc._core.io.scanner import Scanner
from pbenc.errors import ParseError
from pbenc.formats.comments import apply_comments, projections
from pbenc.formats.completeness import refuse_cut, refuse_empty
from pbenc.formats.hyphens import scan
from pbenc.formats.source import Source
from pbenc.limits import MAX_VARIABLE
from pbenc.problem.problem import Objective, Problem


def read_opb(source: Source) -> Problem:
    scanner = scan(source, Scanner)
    declared = _check_header(source, scanner)
    order, numbers = _numbering(scanner.names, source)
    places = array("i", range(len(order)))
    if order != list(places):
        places = array("i", sorted(places, key=order.__getitem__))
        scanner.rows.relabel(places)
        scanner.objective.relabel(places)
    objective = scanner.objective[0]
    if scanner.top_cost is not None:
        scanner.rows.append(objective.lits, objective.weights, "<", scanner.top_cost, line=objective.line)
    problem = Problem(source.name)
    problem.rows, problem.derived, problem.numbered = scanner.rows, scanner.derived, len(numbers or ())
    problem.ids = array("i", [0, *numbers]) if numbers and numbers[-1] > len(numbers) else None
    problem.names = [scanner.names[var] for var in order]
    if scanner.sense:
        problem.objective = Objective(objective.lits, objective.weights, scanner.constant, scanner.sense)
    if numbers is not None:
        problem.declared = declared
    if numbers:
        apply_comments(problem, source, rb"\*")
        shown = projections(source, rb"\*")
        variables = dict(zip(numbers, itertools.count(1))) if shown else {}
        for word, ids in shown.items():
            problem.projections[word] = [variables[number] for number in ids if number in variables]
    if scanner.preserved is not None:
        problem.projections["p show"] = [places[var] for var in dict.fromkeys(scanner.preserved)]
    return problem


def _check_header(source: Source, scanner: Scanner) -> int:
    """Returns how many variables it declares."""
    header = re.search(
        rb"(?m)^[ \t]*\*[ \t]*#variable=\s*(\d{1,30})\s+#constraint=\s*(\d{1,30})(.*)", source.text[:4096]
    )
    if not header:
        if not scanner.statements and not scanner.sense and scanner.preserved is None:
            raise refuse_empty(source, "* #variable= 0 #constraint= 0")
        return 0
    # Some writers count an equality as two, but none that also says how many there are.
    rows, doubled = int(header[2]), 0 if b"#equal=" in header[3] else scanner.equations
    if scanner.statements < rows != scanner.statements + doubled:
        raise refuse_cut(source, source.text.count(b"\n", 0, header.end()) + 1, scanner.statements, rows, "constraints")
    return int(header[1])


def _numbering(names: list[str | None], source: Source) -> tuple[list[int], list[int] | None]:
    """The scanner's variables in their final order, named ones first; and if all are xN, the rising numbers."""
    named = list(itertools.compress(range(len(names)), names))
    unnamed = [var for var, name in enumerate(names) if name is None and var]
    text = "\n".join(["", *filter(None, names)])
    if re.search(r"\n(?!x[1-9][0-9]*(?:\n|\Z))", text):
        return [0, *named, *unnamed], None
    numbers = list(map(int, re.findall(r"\nx([0-9]{1,11})", text)))
    order = sorted(range(len(numbers)), key=numbers.__getitem__)
    if order and numbers[order[-1]] + len(unnamed) > MAX_VARIABLE:
        name = str(names[named[order[-1]]])
        found = re.search(rb"(?m)^[^*\n].*?%b|^%b" % (name.encode(), name.encode()), source.text)
        line = source.text.count(b"\n", 0, found.start()) + 1 if found else 0
        raise ParseError(
            source.name, line, 0, f"{name[:30]} is too high: ids end at {MAX_VARIABLE}, auxiliaries included"
        )
    return [0, *map(named.__getitem__, order), *unnamed], sorted(numbers)
