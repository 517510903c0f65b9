"""DIMACS CNF and its relatives. Variable N is named xN."""

import bisect
import re
from array import array
from typing import TYPE_CHECKING, NamedTuple

from pbenc._core.io.scanner import ClauseScanner, decimal_value, numbered_names
from pbenc.errors import ParseError
from pbenc.formats.comments import apply_comments, counting_comments, projections
from pbenc.formats.completeness import refuse_cut, refuse_empty
from pbenc.formats.source import Source
from pbenc.limits import MAX_DIGITS, MAX_UNUSED_IDS, MAX_VARIABLE, whole_number
from pbenc.problem.problem import Objective, Problem

if TYPE_CHECKING:
    from fractions import Fraction

_HEADER = re.compile(
    rb"p\s+(?:(?:cnf\+?|knf)|(wcnf\+?))\s+(\d{1,30})\s+(\d{1,30})(?(1)(?:\s+(\d{1,%d})(\.\d{1,99})?)?)\s*" % MAX_DIGITS
)


class _Header(NamedTuple):
    is_weighted: bool
    line: int = 0  # if the file has one
    variables: int = 0
    statements: int = 0
    hard: "int | Fraction | None" = None  # the least weight of a hard clause


def _first_line(source: Source) -> re.Match[bytes] | None:
    """That is no comment."""
    return re.search(rb"(?m)^[ \t]*([^c\s].*)", source.text)


def looks_like_dimacs(source: Source) -> bool:
    first = _first_line(source)
    header, clause = rb"p\s+[a-z]*nf\+?\s[^;]*", rb"(h|-?\d+)\s[-\d\s]*(?<=\s)0|0"
    hard_row = rb"h\s+[-\dw][-\d\s*]*[<>=]=?\s*-?\d+"  # PySAT writes WCNF+ with no header
    return bool(first and re.fullmatch(b"|".join([header, clause, hard_row]), first[1].rstrip()))


def read_dimacs(source: Source) -> Problem:
    header = _header(source)
    scanner = ClauseScanner(source.text, source.name, header.is_weighted, header.hard)
    scanner.read()
    if not scanner.statements and not header.line and not source.text.startswith(b"c objective = "):
        raise refuse_empty(source, "p wcnf 0 0" if header.is_weighted else "p cnf 0 0")
    if scanner.statements < header.statements:
        raise refuse_cut(source, header.line, scanner.statements, header.statements, "clauses")
    shown = projections(source, b"c")
    kept = [max(header.variables, scanner.top), *(number for ids in shown.values() for number in ids)]
    problem, top = Problem(source.name), max(kept)
    # Memory follows the text and not the highest id.
    if top > MAX_UNUSED_IDS + scanner.rows.size + scanner.objective.size + scanner.parities.size + len(kept):
        problem.ids = array("i", scanner.renumber(kept))
        shown = {word: [bisect.bisect_left(problem.ids, number) for number in ids] for word, ids in shown.items()}
    problem.projections = shown
    problem.names += numbered_names(problem.ids[1:] if problem.ids else range(1, top + 1))
    problem.numbered, problem.has_only_ids = problem.variables, True
    scanner.number_soft_rows(problem.variables)
    if top + len(scanner.derived) + scanner.parities.size > MAX_VARIABLE:
        raise ParseError(
            source.name, 0, 0, f"no id is left for the soft clauses and parity rows: ids end at {MAX_VARIABLE}"
        )
    problem.names += [None] * len(scanner.derived)
    problem.rows, problem.derived = scanner.rows, [*scanner.derived, *_add_parities(problem, scanner)]
    problem.objective = Objective(*scanner.objective[0][:2], scale=scanner.scale) if header.is_weighted else None
    problem.dialect, problem.counting_comments = "wcnf" if header.is_weighted else "cnf", counting_comments(source)
    apply_comments(problem, source, b"c")
    return problem


def _add_parities(problem: Problem, scanner: ClauseScanner) -> list[int]:
    """A chain of variables, each true if the two literals before it differ. Returns the rows that define them."""
    derived = []
    for row in map(scanner.parities.__getitem__, range(len(scanner.parities))):
        lits, line = row.lits[::-1], row.line
        while len(lits) > 3:
            problem.names.append(None)
            derived.append(len(scanner.rows))
            scanner.rows.append([lits.pop(), lits.pop()], None, "==", 1, iff=problem.variables, line=line)
            lits.append(problem.variables)
        scanner.rows.append(lits[:2], None, "==", 1, iff=-lits[2] if lits[2:] else None, line=line)
    return derived


def _header(source: Source) -> _Header:
    first = _first_line(source)
    line = source.text.count(b"\n", 0, first.start()) + 1 if first else 0
    if not first or not first[1].startswith(b"p"):
        if source.stem.endswith(".wcnf") or re.search(rb"(?m)^[ \t]*h\s|\Ac objective = ", source.text):
            return _Header(is_weighted=True)
        if first and not source.stem.endswith((".cnf", ".knf", ".dimacs")):
            cause = "with no `p` line this could be CNF or WCNF; add one, or name the file .cnf or .wcnf"
            raise ParseError(source.name, line, 0, cause)
        return _Header(is_weighted=False)
    if not (header := _HEADER.fullmatch(first[1])):
        cause = "expected `p cnf`, `p cnf+`, `p knf` or `p wcnf`, and the numbers of variables and clauses"
        raise ParseError(source.name, line, 0, cause)
    if int(header[2]) > MAX_VARIABLE:
        raise ParseError(source.name, line, 0, f"it declares too many variables: ids end at {MAX_VARIABLE}")
    hard: int | Fraction | None = whole_number(header[4].decode()) if header[4] else None
    if hard is not None and header[5]:
        hard += decimal_value(header[5].decode())
    return _Header(bool(header[1]), line, int(header[2]), int(header[3]), hard)
