"""Opens a file of any supported format."""

from __future__ import annotations

import os
import re
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from pbenc.errors import ParseError
from pbenc.formats import foreign
from pbenc.formats.opb import read_opb
from pbenc.formats.source import Source, load
from pbenc.problem.problem import Problem

if TYPE_CHECKING:
    from pbenc.flatzinc.reader import FlatZinc
    from pbenc.model.lowering import Lowered
    from pbenc.model.model import Model


class Instance(NamedTuple):
    problem: Problem
    flatzinc: FlatZinc | None = None
    lowered: Lowered | None = None


def has_flatzinc_name(name: str) -> bool:
    return Source(name, b"").stem.endswith(".fzn")


def is_flatzinc(source: Source) -> bool:
    """By its name, its first item, or the solve item at its end. No OPB statement looks like either."""
    first = rb"(\s|%[^\n]*\n)*(var\s+\S+\s*:|var\s+set\s|array\s*\[1\.\.|(predicate|constraint)\s+\w+\()"
    last = rb"(?m)(^|;)[ \t]*solve\b[^;]*\b(satisfy|minimize|maximize)\b[^;]*;"
    head, tail = source.text[: 1 << 16], source.text[-2000:]
    return has_flatzinc_name(source.name) or bool(re.match(first, head) or re.search(last, tail))


def parse(source: Source, as_flatzinc: bool | None = None, pinned: bool = False) -> Problem | FlatZinc:
    foreign.refuse_by_name(source)
    try:
        if not (is_flatzinc(source) if as_flatzinc is None else as_flatzinc):
            return read_opb(source)
        from pbenc.flatzinc.reader import FlatZinc

        return FlatZinc(source.name, source.text, pinned)
    except ParseError as error:
        raise foreign.by_content(source) or error from None


def instance_of(parsed: Problem | FlatZinc, named: bool = False, may_cap: bool = False) -> Instance:
    """The arguments are those of `Lowered`."""
    if isinstance(parsed, Problem):
        return Instance(parsed)
    lowered = parsed.lower(named, may_cap)
    return Instance(lowered.problem, parsed, lowered)


def read(file: str | os.PathLike[str] | IO[Any]) -> Model:
    """Read an OPB, WBO or FlatZinc file, compressed or not, as a `Model`. Its variables are in `model.variables`."""
    from pbenc.model.model import model_of, model_of_problem

    parsed = parse(load(file), pinned=True)
    if isinstance(parsed, Problem):
        return model_of_problem(parsed)
    parsed.check_bounds()
    return model_of(parsed.store, parsed.named())
