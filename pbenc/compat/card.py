"""A stand-in for `pysat.card`: replace `from pysat.card import CardEnc, EncType` with this module's.

>>> CardEnc.atmost([1, 2, 3], 1).clauses
[[-1, -2], [-1, -3], [-2, -3]]
"""

import itertools
from typing import Any

from pysat import card as _pysat
from pysat.card import ITotalizer
from pysat.formula import CNF, CNFPlus, IDPool

from pbenc._core.rows import as_integer, as_list
from pbenc.encoder.encoder import Integers, encode
from pbenc.errors import InvalidConstraintError

__all__ = ["CNF", "CNFPlus", "CardEnc", "EncType", "IDPool", "ITotalizer", "NoSuchEncodingError", "UnsupportedBound"]

if hasattr(_pysat, "ISeqCounter"):  # not in every version
    ISeqCounter = _pysat.ISeqCounter
    __all__.append("ISeqCounter")

_SHORT = 6  # literals for which a diagram is smaller than a counter


class NoSuchEncodingError(InvalidConstraintError, _pysat.NoSuchEncodingError):  # type: ignore[misc]
    """The encoding is none of `EncType`."""


class UnsupportedBound(InvalidConstraintError, _pysat.UnsupportedBound):  # type: ignore[misc]
    """The encoding is only for at-most-one."""


class EncType:
    """PySAT's numbers. All but `pairwise` and `native` give pbenc's own choice, which is arc consistent."""

    pairwise = 0
    seqcounter = 1
    sortnetwrk = 2
    cardnetwrk = 3
    bitwise = 4
    ladder = 5
    totalizer = 6
    mtotalizer = 7
    kmtotalizer = 8
    native = 9


def _method(op: str) -> Any:
    def method(
        cls: type,
        lits: Integers,
        bound: int = 1,
        top_id: int | None = None,
        vpool: Any = None,
        encoding: int = EncType.seqcounter,
    ) -> Any:
        if not EncType.pairwise <= as_integer(encoding, "encoding") <= EncType.native:
            raise NoSuchEncodingError(f"{encoding} is not one of EncType's numbers, 0 to 9")
        if top_id and vpool:
            raise InvalidConstraintError("give top_id or vpool, not both")
        cnf, items = CNFPlus(), as_list(lits, "lits")
        if encoding == EncType.pairwise and 1 < as_integer(bound, "bound") < len(items) - 1:
            raise UnsupportedBound(f"pairwise takes a bound of 1 or {len(items) - 1}, not {bound}")
        if encoding in (EncType.pairwise, EncType.native):
            # Programs count on these to take no variable. The empty row checks the arguments, and gives `nv`.
            cnf.nv = encode(items, [0] * len(items), "<=", 0, top_id=top_id, vpool=vpool).nv
            _add_plainly(cnf, list(map(int, items)), op, as_integer(bound, "bound"), encoding)
        else:
            name = "mdd" if len(items) <= _SHORT else "auto"
            clauses = encode(items, None, op, bound, encoding=name, top_id=top_id, vpool=vpool)
            cnf.clauses, cnf.nv = clauses.tolist(), clauses.nv
        return cnf

    method.__doc__ = f"Encode `sum(lits) {op} bound` as a `CNFPlus`."
    return classmethod(method)


def _add_plainly(cnf: Any, lits: list[int], op: str, bound: int, encoding: int) -> None:
    negated = [-lit for lit in lits]
    for side, counted, opposite, most in ((">=", negated, lits, len(lits) - bound), ("<=", lits, negated, bound)):
        if op in (side, "=="):
            if encoding == EncType.native and most >= 0:
                cnf.atmosts.append((counted, most))
            else:
                cnf.clauses += map(list, itertools.combinations(opposite, min(max(0, most + 1), len(lits) + 1)))


class CardEnc:
    """PySAT's class methods."""

    atmost = _method("<=")
    atleast = _method(">=")
    equals = _method("==")
