"""A stand-in for `pysat.pb`: replace `from pysat.pb import PBEnc, EncType` with this module's.

>>> PBEnc.atmost([1, 2, 3], [1, 2, 3], 5).clauses
[[-1, -2, -3]]
"""

import operator
from collections.abc import Iterable
from typing import Any

from pysat import pb as _pysat
from pysat.formula import CNFPlus

from pbenc._core.rows import as_integer, as_list, in_order
from pbenc.compat.card import CardEnc
from pbenc.encoder.encoder import Integers, encode
from pbenc.errors import InvalidConstraintError

__all__ = ["CNFPlus", "CardEnc", "EncType", "NoSuchEncodingError", "PBEnc", "operator"]  # as `pysat.pb` gives


class NoSuchEncodingError(InvalidConstraintError, _pysat.NoSuchEncodingError):  # type: ignore[misc]
    """The encoding is none of `EncType`."""


class EncType:
    """PySAT's numbers. `PBEnc` also takes pbenc's own names, such as `"mdd"`."""

    best = 0
    bdd = 1
    seqcounter = 2
    sortnetwrk = 3
    adder = 4
    binmerge = 5
    native = 6
    watchdog = 7
    totalizer = 8
    mixedradix = 9


_NEAREST = {
    EncType.best: "auto",
    EncType.bdd: "mdd",
    EncType.seqcounter: "gswc",
    EncType.sortnetwrk: "gbm",
    EncType.adder: "adder",
    EncType.binmerge: "gbm",
    EncType.native: "auto",
    EncType.watchdog: "ggpw",
    EncType.totalizer: "ggt",
    EncType.mixedradix: "gmto",
}


def _method(op: str) -> Any:
    def method(
        cls: type,
        lits: Iterable[Any],
        weights: Integers | None = None,
        bound: int = 1,
        top_id: int | None = None,
        vpool: Any = None,
        encoding: int | str = EncType.best,
        conditionals: Integers | None = None,
        *,
        at_most_one: Iterable[Integers] = (),
        exactly_one: Iterable[Integers] = (),
        chains: Iterable[Integers] = (),
        assume_groups: bool = False,
    ) -> Any:
        name = encoding if isinstance(encoding, str) else _NEAREST.get(as_integer(encoding, "encoding"))
        if name is None:
            raise NoSuchEncodingError(f"{encoding} is not one of EncType's numbers, 0 to 9")
        if top_id and vpool:
            raise InvalidConstraintError("give top_id or vpool, not both")
        if type(weights) is not list or not weights or type(lits) is not list:
            lits, weights = _terms(lits, weights)
        clauses = encode(
            lits,
            weights,
            op,
            bound,
            at_most_one=at_most_one,
            exactly_one=exactly_one,
            chains=chains,
            assume_groups=assume_groups,
            encoding=name,
            when=() if conditionals is None else conditionals,
            top_id=top_id,
            vpool=vpool,
        )
        cnf = CNFPlus()
        cnf.clauses, cnf.nv = clauses.tolist(), clauses.nv
        return cnf

    method.__doc__ = f"Encode `sum(weights * lits) {op} bound`, if all `conditionals` are true, as a `CNFPlus`."
    return classmethod(method)


def _terms(lits: Iterable[Any], weights: Integers | None) -> tuple[list[Any], list[Any] | None]:
    """As in PySAT, no weights or an empty list of them means that `lits` are (literal, weight) pairs, or weigh 1."""
    given = [] if weights is None else as_list(in_order(weights, "weights"), "weights")
    items = as_list(in_order(lits, "lits") if given else lits, "lits")
    if given or not items or not all(operator.length_hint(item) == 2 for item in items):
        return items, given or None
    return [lit for lit, _ in items], [weight for _, weight in items]


class PBEnc:
    """PySAT's class methods, with pbenc's group arguments as extra keywords."""

    leq = atmost = _method("<=")
    geq = atleast = _method(">=")
    equals = _method("==")
