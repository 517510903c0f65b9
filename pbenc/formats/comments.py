"""The comments in which pbenc's own files carry names and the objective's units."""

import re

from pbenc.formats.source import Source
from pbenc.limits import MAX_DIGITS, whole_number
from pbenc.problem.problem import Objective, Problem


def numbering(source: Source, mark: bytes = b"c") -> dict[str, int]:
    """The id of each name in a `var` comment."""
    found = re.findall(rb"\n%b var (\d{1,10}) (.*)" % mark, b"\n" + source.text) if b"v" in source.text else []
    # A name may end in a blank, but pbenc ends no last line so: an editor has then added them.
    padding = b" \t" if source.text[-100:].rstrip(b"\n").endswith((b" ", b"\t")) else b""
    return {name.rstrip(padding).decode(): int(number) for number, name in found}


def apply_comments(problem: Problem, source: Source, mark: bytes) -> None:
    """For a problem whose names are all xN."""
    if named := numbering(source, mark):
        known = set(problem.names)
        aliases = {name: f"x{number}" for name, number in named.items() if f"x{number}" in known}
        problem.aliases = {name: meant for name, meant in aliases.items() if name != meant}
        problem.has_only_ids = True
    units = rb"(?m)^%b objective = (-?\d{1,%d}) ([-+]) cost[ \t]*$" % (mark, MAX_DIGITS)
    if problem.objective and problem.objective.sense > 0 and (found := re.search(units, source.text[: 2 * MAX_DIGITS])):
        lits, weights, _, _ = problem.objective
        sense = 1 if found[2] == b"+" else -1
        problem.objective = Objective(lits, [sense * each for each in weights], whole_number(found[1].decode()), sense)
