"""What a SAT or MaxSAT solver printed: the competitions' `s` and `v` lines, or MiniSat's result file."""

import re

from pbenc.errors import ParseError
from pbenc.formats.source import Source
from pbenc.problem.problem import Status

_STATUS: dict[str, Status] = {
    "SAT": "SATISFIABLE",
    "SATISFIABLE": "SATISFIABLE",
    "OPTIMUM FOUND": "SATISFIABLE",  # only the model can be checked
    "UNSAT": "UNSATISFIABLE",
    "UNSATISFIABLE": "UNSATISFIABLE",
    "UNKNOWN": "UNKNOWN",
    "INDET": "UNKNOWN",
    "INDETERMINATE": "UNKNOWN",
}
_LITERAL = re.compile(r"-?[0-9]{1,10}")


def read_answer(source: Source) -> tuple[Status, set[int] | None]:
    """The status, and the literals of the last model if there is one."""
    status: Status | None = None
    model: list[tuple[int, str]] | None = None  # line and word
    is_ended = False
    for number, line in enumerate(source.text.decode("utf-8", "replace").split("\n"), 1):
        first, *rest = line.split() or ["c"]
        if (said := " ".join(rest if first == "s" else [first, *rest])) in _STATUS:
            status = _STATUS[said]
        elif first == "v" or _LITERAL.fullmatch(first):
            words = rest if first == "v" else [first, *rest]
            model = [] if model is None or is_ended else model
            model += [(number, word) for word in words]
            is_ended = words[-1:] == ["0"]
        elif first == "o":
            is_ended = True
    if model is None or status == "UNSATISFIABLE":
        if status in (None, "SATISFIABLE"):
            lack = "a model (no `v` lines)" if status else "an answer (no `s` or `v` lines)"
            raise ParseError(source.name, 0, 0, f"this solver output does not hold {lack}")
        return status or "UNKNOWN", None
    if len(model) == 1 and re.fullmatch("[01]+", model[0][1]):
        return "SATISFIABLE", {var if bit == "1" else -var for var, bit in enumerate(model[0][1], 1)}
    lits: set[int] = set()
    for number, word in model:
        if not _LITERAL.fullmatch(word):
            raise ParseError(source.name, number, 0, f"expected a DIMACS literal, found {word[:30]!r}")
        if int(word) and -int(word) in lits:
            raise ParseError(source.name, number, 0, f"variable {abs(int(word))} is both true and false")
        lits.add(int(word))
    return "SATISFIABLE", lits
