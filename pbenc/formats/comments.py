"""The comments in which pbenc's own files carry names and the objective's units, and those for model counters."""

import re

from pbenc.errors import ParseError
from pbenc.formats.source import Source
from pbenc.limits import MAX_DIGITS, MAX_VARIABLE, whole_number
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
    units += rb"(?:\s*%b objective scale ([1-9]\d{0,%d})[ \t]*$)?" % (mark, MAX_DIGITS - 1)
    if problem.objective and problem.objective.sense > 0 and (found := re.search(units, source.text[: 3 * MAX_DIGITS])):
        lits, weights, least, _, unit = problem.objective
        sense = 1 if found[2] == b"+" else -1
        constant, scale = (whole_number(number.decode()) for number in (found[1], found[3] or b"1"))
        weights = [sense * each for each in weights]
        problem.objective = Objective(lits, weights, unit * constant + sense * least, sense, unit * scale)


def projections(source: Source, mark: bytes) -> dict[str, list[int]]:
    """The ids in the lines `p show` and `ind`, by that word. A comment that only begins with "ind" is none."""
    found: dict[str, dict[int, None]] = {}
    lines = rb"\n[ \t]*%b[ \t]*(p[ \t]+show|ind)[ \t](.*)" % mark
    text = b"\n" + source.text if b"show" in source.text or b"ind" in source.text else b""
    for line in re.finditer(lines, text):
        word, numbers = "ind" if line[1] == b"ind" else "p show", line[2].split()
        if word == "ind" and not (numbers and all(map(bytes.isdigit, numbers))):
            continue
        if not all(number.isdigit() and len(number) <= 10 and int(number) <= MAX_VARIABLE for number in numbers):
            cause = f"a projection lists variables, whose ids start at 1 and end at {MAX_VARIABLE}"
            raise ParseError(source.name, text.count(b"\n", 0, line.end()), 0, cause)
        found.setdefault(word, {}).update(dict.fromkeys(filter(None, map(int, numbers))))
    return {word: list(ids) for word, ids in found.items()}


def counting_comments(source: Source) -> list[str]:
    """The kind of count, and the weights of literals, in the form of the Model Counting Competition."""
    if b"weight" not in source.text and b"mc" not in source.text:
        return []
    found = re.findall(rb"\n[ \t]*c[ \t]+(t[ \t]+p?w?mc\b.*|p[ \t]+weight[ \t].*)", b"\n" + source.text)
    return [" ".join(line.decode().split()) for line in found]
