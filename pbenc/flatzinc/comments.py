"""Reads a solver's answer by the names in its CNF's comments, whichever version wrote them."""

import re
from collections import defaultdict
from collections.abc import Mapping

from pbenc._core.io.fzn import Program
from pbenc.errors import InvalidConstraintError
from pbenc.flatzinc.reader import FlatZinc
from pbenc.legacy.bit_offsets import bit_offsets

_NAME = re.compile(r"(\w+)(?:(>?=)(-?\d{1,4000})|(?:\.from(-?\d{1,4000}))?\.bit(\d{1,4}))?")


def require_answer(flatzinc: FlatZinc, truths: Mapping[str, bool]) -> None:
    """Post what the named literals say. The variables without one follow from them."""
    store, variables = flatzinc.store, flatzinc.named()
    numbers: defaultdict[tuple[str, str | None], int] = defaultdict(int)  # by variable and offset
    for name, is_true in truths.items():
        found = _NAME.fullmatch(name)
        if not found or isinstance(variables.get(found[1], []), list):
            raise InvalidConstraintError(f"the CNF names {name!r}, which is not of {flatzinc.file}")
        variable, relation, value, offset, bit = found.groups()
        if bit:
            numbers[variable, offset] += is_true << int(bit)
        else:
            claim = variables[variable] == int(value) if relation == "=" else variables[variable] >= int(value or 1)
            store.post(claim if is_true else ~claim)
    is_old = any(offset is None for _, offset in numbers)
    offsets = bit_offsets(Program(flatzinc.file, flatzinc.text)) if is_old else {}
    for (variable, offset), number in numbers.items():
        store.post(variables[variable] == number + (offsets.get(variable, 0) if offset is None else int(offset)))
