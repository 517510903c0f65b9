"""A stand-in for `pysat.pb`: replace `from pysat.pb import PBEnc, EncType` with this module's."""

import operator
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, SupportsIndex

from pysat.formula import CNFPlus, IDPool

from pbenc._core.rows import as_integer, as_list, by_variable, in_order
from pbenc.compat.arguments import as_items, id_sources
from pbenc.compat.card import CardEnc
from pbenc.compat.methods import method_for
from pbenc.encoder.encoder import encode

__all__ = ["CNFPlus", "CardEnc", "EncType", "NoSuchEncodingError", "PBEnc", "operator"]  # as `pysat.pb` gives

if TYPE_CHECKING:
    from pbenc.compat.errors import NoSuchEncodingError
else:

    def __getattr__(name):
        if name != "NoSuchEncodingError":
            raise AttributeError(f"module 'pbenc.compat' has no attribute {name!r}")
        from pbenc.compat.errors import NoSuchEncodingError

        return NoSuchEncodingError


class EncType:
    """PySAT's numbers for encodings. Each stands for the nearest of pbenc's.

    >>> from pbenc.compat import EncType, PBEnc
    >>> PBEnc.leq([1, 2], [2, 3], 4, encoding=EncType.bdd).clauses
    [[-1, -2]]
    """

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

# PySAT sorts the terms, which gives rows that overlap one common order.
# A shorter row has too few partial sums for their order to matter. A longer one is likely a sum in a good order.
_SORTED_LENGTHS = range(8, 49)


def _encode_pb(
    op: str,
    lits: Iterable[SupportsIndex] | Iterable[tuple[SupportsIndex, SupportsIndex]],
    weights: Iterable[SupportsIndex] | None = None,
    bound: int = 1,
    top_id: int | None = None,
    vpool: IDPool | None = None,
    encoding: int | str = EncType.best,
    conditionals: Iterable[SupportsIndex] | None = None,
    *,
    at_most_one: Iterable[Iterable[SupportsIndex]] = (),
    exactly_one: Iterable[Iterable[SupportsIndex]] = (),
    chains: Iterable[Iterable[SupportsIndex]] = (),
    assume_groups: bool = False,
) -> CNFPlus:
    """Require that `sum(weights * lits)` is at most, at least or exactly `bound`, as the method's name says.

    Args:
        lits: Non-zero DIMACS literals, or (literal, weight) pairs.
        weights: Integers, or None for all ones.
        bound: An integer.
        top_id: The highest id that you use. Auxiliary variables come after it.
        vpool: A PySAT `IDPool` that gives the auxiliary variables instead.
        encoding: One of `EncType`, or a name in `pbenc.ENCODINGS`.
        conditionals: Literals. The constraint need only hold if all of them are true.
        at_most_one, exactly_one, chains, assume_groups: Structure that shrinks the encoding; see `pbenc.encode`.

    Returns:
        A `CNFPlus` with plain clauses.

    Raises:
        NoSuchEncodingError: The number is none of `EncType`.
        InvalidConstraintError: A value cannot be used, or both `top_id` and `vpool` are given.
        EncodingTooLargeError: The encoding would have over 50 million clauses.

    >>> from pbenc.compat import PBEnc
    >>> PBEnc.atmost([1, 2, 3], [1, 2, 3], 5).clauses
    [[-1, -2, -3]]
    """
    name = encoding if isinstance(encoding, str) else _NEAREST.get(as_integer(encoding, "encoding"))
    if name is None:
        from pbenc.compat.errors import NoSuchEncodingError

        raise NoSuchEncodingError(f"{encoding} is not one of EncType's numbers, 0 to 9")
    top_id, vpool = id_sources(top_id, vpool)
    literals: Any = lits
    if type(weights) is not list or not weights or type(lits) is not list:
        literals, weights = _terms(lits, weights)
    if len(literals) in _SORTED_LENGTHS:
        literals, weights = by_variable(literals, weights)
    clauses = encode(
        literals,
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


def _terms(lits: Iterable[Any], weights: Iterable[SupportsIndex] | None) -> tuple[list[Any], list[Any] | None]:
    """As in PySAT, no weights or an empty list of them means that `lits` are (literal, weight) pairs, or weigh 1."""
    given = [] if weights is None else as_list(in_order(weights, "weights"), "weights")
    items = as_items(in_order(lits, "lits") if given else lits)
    if given or not items or not all(operator.length_hint(item) == 2 for item in items):
        return items, given or None
    return [lit for lit, _ in items], [weight for _, weight in items]


class PBEnc:
    """PySAT's `leq`, `atmost`, `geq`, `atleast` and `equals`, with pbenc's group arguments as extra keywords.

    >>> from pbenc.compat import PBEnc
    >>> PBEnc.geq([1, 2], [2, 3], 3).clauses
    [[2]]
    """

    leq = method_for("PBEnc.leq", "<=", _encode_pb)
    atmost = method_for("PBEnc.atmost", "<=", _encode_pb)
    geq = method_for("PBEnc.geq", ">=", _encode_pb)
    atleast = method_for("PBEnc.atleast", ">=", _encode_pb)
    equals = method_for("PBEnc.equals", "==", _encode_pb)
