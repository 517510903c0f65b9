"""Checks on ids and counts, and the contract with PySAT's pools of them."""

from collections.abc import Sequence
from typing import Any, SupportsIndex

from pbenc import pysat_internals
from pbenc._core.rows import as_integer
from pbenc.errors import InvalidConstraintError
from pbenc.limits import MAX_VARIABLE


def as_count(value: SupportsIndex, name: str) -> int:
    count = as_integer(value, name)
    if count < 0:
        raise InvalidConstraintError(f"{name} must not be negative")
    return count


def as_id(value: SupportsIndex, name: str) -> int:
    number = value if type(value) is int and value >= 0 else as_count(value, name)
    if number > MAX_VARIABLE:
        raise InvalidConstraintError(f"{name} is out of range: variable ids end at {MAX_VARIABLE}")
    return number


class Pool:
    """An `IDPool`. It has no call that reserves a block, so this reads and moves its fields as its `_next` does."""

    def __init__(self, vpool: Any) -> None:
        if not hasattr(vpool, "top") or not hasattr(vpool, "occupy"):
            raise TypeError(f"vpool must be a PySAT IDPool, not {type(vpool).__name__}")
        self._vpool = vpool

    @property
    def top(self) -> int:
        return as_id(self._vpool.top, "vpool.top")

    @property
    def occupied(self) -> Sequence[Sequence[int]]:
        return pysat_internals.occupied_ranges(self._vpool)

    def advance(self, top: int) -> None:
        if top > self._vpool.top:
            self._vpool.top = top
            ranges = pysat_internals.occupied_ranges(self._vpool)
            while ranges and ranges[0][1] <= top:
                del ranges[0]


class PysatPools:
    """The pools from which PySAT itself may take ids for a sink: that of `Formula`, and one that the sink may own."""

    def __init__(self) -> None:
        from pysat.formula import Formula

        self._formula_pool = Formula.export_vpool  # each context has its own

    def top(self, own: Any = None) -> int:
        # Every CNF of the process occupies a range of `Formula`'s pool, so only the ids that it gave out count.
        top: int = self._formula_pool().top
        if own is not None:
            top = max(top, own.top, *(last for _, last in Pool(own).occupied))
        return top

    def advance(self, top: int, own: Any = None) -> None:
        self._formula_pool().occupy(1, top)  # as `CNF.extend` does
        if own is not None:
            Pool(own).advance(top)
