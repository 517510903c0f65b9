"""Opens a file of any supported format."""

from __future__ import annotations

import os
import re
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from pbenc.formats.opb import read_opb
from pbenc.formats.source import Source, load
from pbenc.problem import Problem

if TYPE_CHECKING:
    from pbenc.flatzinc.reader import FlatZinc
    from pbenc.model.model import Model


class Instance(NamedTuple):
    problem: Problem
    flatzinc: FlatZinc | None


def has_flatzinc_name(name: str) -> bool:
    return bool(re.search(r"(?i)\.fzn(\.(gz|bz2|xz))?$", name))


def is_flatzinc(source: Source) -> bool:
    """By its name, its first word, or the solve item at its end, which is no OPB statement."""
    starts_with_item = re.match(rb"(\s|%[^\n]*\n)*(predicate|var|array|constraint|solve)[\s\[]", source.text[: 1 << 16])
    ending = re.search(rb"(?m)^\s*solve\b[^;]*\b(satisfy|minimize|maximize)\b[^;]*;", source.text[-2000:])
    return has_flatzinc_name(source.name) or bool(starts_with_item or ending)


def read_instance(source: Source) -> Instance:
    if not is_flatzinc(source):
        return Instance(read_opb(source), None)
    from pbenc.flatzinc.reader import FlatZinc

    flatzinc = FlatZinc(source)
    return Instance(flatzinc.problem, flatzinc)


def read(file: str | os.PathLike[str] | IO[Any]) -> Model:
    """Read an OPB, WBO or FlatZinc file, compressed or not, as a `Model`. Its variables are in `model.variables`."""
    from pbenc.model.model import model_of

    problem, flatzinc = read_instance(load(file))
    return model_of(problem, flatzinc.named, flatzinc.store) if flatzinc else model_of(problem)
