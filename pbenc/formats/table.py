"""The one table of file formats. Detection, reading, the command's help and the manual all follow it."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from pbenc.errors import ParseError
from pbenc.formats.dimacs import looks_like_dimacs, read_dimacs
from pbenc.formats.linear import looks_like_lp, looks_like_mps, read_lp, read_mps
from pbenc.formats.linear_program import LinearProgram
from pbenc.formats.opb import read_opb
from pbenc.formats.source import Source
from pbenc.problem.problem import Problem

if TYPE_CHECKING:
    from pbenc.flatzinc.reader import FlatZinc


class Format(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    matches: Callable[[Source], bool]
    read: Callable[[Source], Problem | LinearProgram | FlatZinc]


def _looks_like_flatzinc(source: Source) -> bool:
    """By its first item, or the solve item at its end. No OPB statement looks like either."""
    first = rb"(\s|%[^\n]*\n)*(var\s+\S+\s*:|var\s+set\s|array\s*\[1\.\.|(predicate|constraint)\s+\w+\()"
    last = rb"(?m)(^|;)[ \t]*solve\b[^;]*\b(satisfy|minimize|maximize)\b[^;]*;"
    return bool(re.match(first, source.text[: 1 << 16]) or re.search(last, source.text[-2000:]))


def _looks_like_opb(source: Source) -> bool:
    """One dialect of LP does too, where its variables would be continuous and not binary."""
    return source.text[-4096:].rstrip().endswith(b";") and not source.stem.endswith((".lp", ".fzn"))


def read_flatzinc(source: Source, pinned: bool = False) -> FlatZinc:
    from pbenc.flatzinc.reader import FlatZinc

    return FlatZinc(source.name, source.text, pinned)


FLATZINC = Format("FlatZinc", ("fzn",), _looks_like_flatzinc, read_flatzinc)
DIMACS = Format("DIMACS", ("cnf", "wcnf", "knf", "dimacs"), looks_like_dimacs, read_dimacs)
OPB = Format("OPB and WBO", ("opb", "wbo", "pb"), _looks_like_opb, read_opb)
FORMATS = (
    FLATZINC,
    DIMACS,
    OPB,
    Format("MPS", ("mps",), looks_like_mps, read_mps),
    Format("LP", ("lp",), looks_like_lp, read_lp),
)


def format_named(name: str) -> Format | None:
    suffix = Source(name, b"").stem.rpartition(".")[2]
    return next((each for each in FORMATS if suffix in each.suffixes), None)


def format_of(source: Source) -> Format:
    """By its content, or failing that by its name."""
    if source.stem.endswith(".mzn"):
        cause = "this is a MiniZinc model; run `pbenc minizinc` once, then `minizinc --solver pbenc` on it"
        raise ParseError(source.name, 0, 0, cause)
    if re.match(rb'\s*\{\s*"', source.text):
        raise ParseError(source.name, 1, 0, "this looks like JSON, which is not the text form of FlatZinc")
    return next((each for each in FORMATS if each.matches(source)), format_named(source.name) or OPB)
