"""OPB and WBO files."""

import re
import warnings
from array import array

from pbenc.errors import ParseError
from pbenc.formats.hyphens import scan
from pbenc.formats.source import Source
from pbenc.limits import MAX_VARIABLE
from pbenc.problem.problem import Objective, Problem


def read_opb(source: Source) -> Problem:
    if not source.text or source.text.isspace():
        warnings.warn(f"{source.name} is empty, so it has no constraints", stacklevel=4)
    scanner = scan(source)
    order, ids = _numbering(scanner.names, source)
    if order != list(range(len(order))):
        places = array("i", order)
        for place, var in enumerate(order):
            places[var] = place
        scanner.rows.relabel(places)
        scanner.objective.relabel(places)
    objective = scanner.objective[0]
    if scanner.top_cost is not None:
        scanner.rows.append(objective.lits, objective.weights, "<", scanner.top_cost, line=objective.line)
    problem = Problem(source.name)
    problem.rows, problem.derived, problem.ids = scanner.rows, scanner.derived, ids
    problem.names = [scanner.names[var] for var in order]
    problem.objective = Objective(objective.lits, objective.weights, 0, scanner.sense) if scanner.sense else None
    return problem


def _numbering(names: list[str | None], source: Source) -> tuple[list[int], "array[int] | None"]:
    """The scanner's variables in their final order, named ones first; and their DIMACS ids, if those have gaps."""
    named = {var: name for var, name in enumerate(names) if name is not None}
    unnamed = [var for var, name in enumerate(names) if name is None and var]
    if not all(map(re.compile("x[1-9][0-9]*").fullmatch, named.values())):
        return [0, *named, *unnamed], None
    numbers = {var: int(name[1:12]) for var, name in named.items()}
    order = sorted(numbers, key=numbers.__getitem__)
    highest = numbers[order[-1]] if order else 0
    if highest + len(unnamed) > MAX_VARIABLE:
        name = named[order[-1]]
        found = re.search(rb"(?m)^[^*\n].*?%b|^%b" % (name.encode(), name.encode()), source.text)
        line = source.text.count(b"\n", 0, found.start()) + 1 if found else 0
        raise ParseError(
            source.name, line, 0, f"{name[:30]} is too high: ids end at {MAX_VARIABLE}, auxiliaries included"
        )
    ids = None if highest == len(order) else array("i", [0, *map(numbers.__getitem__, order)])
    return [0, *order, *unnamed], ids
