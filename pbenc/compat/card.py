"""A stand-in for `pysat.card`: replace `from pysat.card import CardEnc, EncType` with this module's."""

import itertools
from collections.abc import Iterable
from typing import SupportsIndex

from pysat import card as _pysat
from pysat.card import ITotalizer
from pysat.formula import CNF, CNFPlus, IDPool

from pbenc._core.rows import as_integer
from pbenc.compat.arguments import as_items, id_sources
from pbenc.compat.methods import method_for
from pbenc.encoder.encoder import encode, encode_count
from pbenc.errors import InvalidConstraintError

__all__ = ["CNF", "CNFPlus", "CardEnc", "EncType", "IDPool", "ITotalizer", "NoSuchEncodingError", "UnsupportedBound"]

if hasattr(_pysat, "ISeqCounter"):  # not in every version
    ISeqCounter = _pysat.ISeqCounter
    __all__.append("ISeqCounter")

_SHORT = 6  # literals of an equality for which two diagrams are smaller than one counter, and than any of PySAT's


class NoSuchEncodingError(InvalidConstraintError, _pysat.NoSuchEncodingError):  # type: ignore[misc]
    """The encoding is none of `EncType`. It is also PySAT's error of this name.

    >>> from pbenc.compat.card import CardEnc
    >>> CardEnc.atmost([1, 2], encoding=10)
    Traceback (most recent call last):
    pbenc.compat.card.NoSuchEncodingError: 10 is not one of EncType's numbers, 0 to 9
    """


class UnsupportedBound(InvalidConstraintError, _pysat.UnsupportedBound):  # type: ignore[misc]
    """The encoding is only for at-most-one. It is also PySAT's error of this name.

    >>> from pbenc.compat.card import CardEnc, EncType
    >>> CardEnc.atmost([1, 2, 3, 4], 2, encoding=EncType.pairwise)
    Traceback (most recent call last):
    pbenc.compat.card.UnsupportedBound: pairwise takes a bound of 1 or 3, not 2
    """


class EncType:
    """PySAT's numbers. Each gives that kind of encoding.

    >>> from pbenc.compat.card import CardEnc, EncType
    >>> CardEnc.atmost([1, 2, 3], 2, encoding=EncType.native).atmosts
    [([1, 2, 3], 2)]
    """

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


class _Unnamed(int):
    """Equal to PySAT's default, but told apart from a caller's own `seqcounter`."""


_UNNAMED = _Unnamed(EncType.seqcounter)
_KINDS = {
    EncType.seqcounter: "sequential",
    EncType.sortnetwrk: "network",
    EncType.cardnetwrk: "network",
    EncType.bitwise: "bitwise",
    EncType.ladder: "sequential",
    EncType.totalizer: "totalizer",
    EncType.mtotalizer: "modulo",
    EncType.kmtotalizer: "k-modulo",
}


def _encode_card(
    op: str,
    lits: Iterable[SupportsIndex],
    bound: int = 1,
    top_id: int | None = None,
    vpool: IDPool | None = None,
    encoding: int = _UNNAMED,
) -> CNFPlus:
    """Require that at most, at least or exactly `bound` of the literals are true, as the method's name says.

    Args:
        lits: Non-zero DIMACS literals.
        bound: An integer.
        top_id: The highest id that you use. Auxiliary variables come after it.
        vpool: A PySAT `IDPool` that gives the auxiliary variables instead.
        encoding: One of `EncType`. Without it, pbenc chooses an arc-consistent one.

    Returns:
        A `CNFPlus`.

    Raises:
        NoSuchEncodingError: The number is none of `EncType`.
        UnsupportedBound: `pairwise` is asked for more than an at-most-one.
        InvalidConstraintError: A value cannot be used, or both `top_id` and `vpool` are given.

    >>> from pbenc.compat.card import CardEnc
    >>> CardEnc.atmost([1, 2, 3], 1).clauses
    [[-1, -2], [-1, -3], [-2, -3]]
    """
    if not EncType.pairwise <= as_integer(encoding, "encoding") <= EncType.native:
        raise NoSuchEncodingError(f"{encoding} is not one of EncType's numbers, 0 to 9")
    top_id, vpool = id_sources(top_id, vpool)
    cnf, items = CNFPlus(), as_items(lits)
    if encoding == EncType.pairwise and 1 < as_integer(bound, "bound") < len(items) - 1:
        raise UnsupportedBound(f"pairwise takes a bound of 1 or {len(items) - 1}, not {bound}")
    if encoding in (EncType.pairwise, EncType.native):
        # Programs count on these to take no variable. The empty row checks the arguments, and gives `nv`.
        cnf.nv = encode(items, [0] * len(items), "<=", 0, top_id=top_id, vpool=vpool).nv
        _add_plainly(cnf, list(map(int, items)), op, as_integer(bound, "bound"), encoding)
        return cnf
    if encoding is _UNNAMED:
        name = "mdd" if op == "==" and len(items) <= _SHORT else "auto"
        clauses = encode(items, None, op, bound, encoding=name, top_id=top_id, vpool=vpool)
    else:
        clauses = encode_count(items, op, bound, _KINDS[int(encoding)], top_id, vpool)
    cnf.clauses, cnf.nv = clauses.tolist(), clauses.nv
    return cnf


def _add_plainly(cnf: CNFPlus, lits: list[int], op: str, bound: int, encoding: int) -> None:
    negated = [-lit for lit in lits]
    for side, counted, opposite, most in ((">=", negated, lits, len(lits) - bound), ("<=", lits, negated, bound)):
        if op in (side, "=="):
            if encoding == EncType.native and most >= 0:
                cnf.atmosts.append((counted, most))
            else:
                cnf.clauses += map(list, itertools.combinations(opposite, min(max(0, most + 1), len(lits) + 1)))


class CardEnc:
    """PySAT's `atmost`, `atleast` and `equals`.

    >>> from pbenc.compat.card import CardEnc
    >>> CardEnc.atleast([1, 2, 3], 1).clauses
    [[1, 2, 3]]
    """

    atmost = method_for("CardEnc.atmost", "<=", _encode_card)
    atleast = method_for("CardEnc.atleast", ">=", _encode_card)
    equals = method_for("CardEnc.equals", "==", _encode_card)
