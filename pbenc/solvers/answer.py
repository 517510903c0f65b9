"""What a SAT, MaxSAT or OPB solver printed: the competitions' `s` and `v` lines, or MiniSat's result file."""

import re
from typing import Literal

from pbenc.errors import ParseError

Status = Literal["SATISFIABLE", "UNSATISFIABLE", "OPTIMUM", "UNKNOWN"]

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
_OPB_LITERAL = re.compile(r"-?x[1-9][0-9]{0,9}")

_Lines = list[tuple[int, list[str]]]  # the number and the words of each line of a model


def read_answer(file: str, text: bytes) -> tuple[Status, set[int] | None]:
    """The status, and the literals of the last model if there is one."""
    status: Status | None = None
    model: _Lines = []
    is_ended = False
    for number, line in enumerate(text.decode("utf-8", "replace").split("\n"), 1):
        first, *rest = line.split() or ["c"]
        if (said := " ".join(rest if first == "s" else [first, *rest])) in _STATUS:
            status, is_ended = _STATUS[said], True
        elif first == "s":
            raise ParseError(file, number, 0, f"the solver gave no answer: it said {line.strip()[:40]!r}")
        elif first == "v" or _LITERAL.fullmatch(first):
            if is_ended:
                model, is_ended = [], False
            if first == "v" and all(map(_OPB_LITERAL.fullmatch, rest)):
                rest = [word.replace("x", "") for word in rest]
            model.append((number, rest if first == "v" else [first, *rest]))
        elif first == "o":
            is_ended = True
    if not model:
        if status in (None, "SATISFIABLE"):
            lack = "a model (no `v` lines)" if status else "an answer (no `s` or `v` lines)"
            raise ParseError(file, 0, 0, f"this solver output does not hold {lack}")
        return status or "UNKNOWN", None
    if status == "UNSATISFIABLE":
        if not any(words and words[-1] == "0" for _, words in model):
            return status, None  # numbers in a log
        raise ParseError(file, model[0][0], 0, "this solver output holds both a model and UNSATISFIABLE")
    return "SATISFIABLE", _as_bits(model, file) or _as_literals(model, file)


def _as_bits(model: _Lines, file: str) -> set[int] | None:
    """A MaxSAT model is a string of 0 and 1, over any number of lines."""
    words = [word for _, line in model for word in line]
    if any(len(line) > 1 for _, line in model) or not all(re.fullmatch("[01]+", word) for word in words):
        return None
    bits = {var if bit == "1" else -var for var, bit in enumerate("".join(words), 1)}
    could_be_literals = words[-1:] == ["0"] and all(word[0] == "1" and len(word) <= 10 for word in words[:-1])
    if could_be_literals and {int(word) for word in words[:-1]} != {lit for lit in bits if lit > 0}:
        cause = "this model reads both as literals and as a string of 0 and 1; join its lines into one"
        raise ParseError(file, model[0][0], 0, cause)
    return bits


def _as_literals(model: _Lines, file: str) -> set[int]:
    lits: set[int] = set()
    is_ended = False
    for number, words in model:
        for word in words:
            if not _LITERAL.fullmatch(word) or re.match("-?0.", word):
                raise ParseError(file, number, 0, f"expected a DIMACS literal, found {word[:30]!r}")
            if is_ended:
                lits = set()
            if not (is_ended := int(word) == 0):
                if -int(word) in lits:
                    raise ParseError(file, number, 0, f"variable {abs(int(word))} is both true and false")
                lits.add(int(word))
    return lits
