"""The one table of FlatZinc builtins, with the meanings that MiniZinc gives them.

A signature has a letter for each argument: i an integer, b a Boolean, c a constant integer, s a constant set;
a capital is an array of them. Each relation also has the forms NAME_reif and NAME_imp.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pbenc._core.io.fzn import IntSet
from pbenc._core.model.expressions import Store, as_linear, join, weighted_sum
from pbenc.errors import InvalidConstraintError
from pbenc.model import arithmetic, scheduling, selection
from pbenc.model.constraint import post
from pbenc.model.diagrams import Automaton, Table


class Builtin(NamedTuple):
    """`build` takes the store and the arguments as expressions. It returns a relation, or posts a function."""

    signature: str
    build: Callable[..., Any]
    form: str = "function"  # or "relation", "reif" (the last argument is its truth) or "imp" (that implies it)
    parallel: tuple[int, ...] = ()  # the arguments that are arrays of one length


def _relation(signature: str, build: Callable[..., Any]) -> Builtin:
    return Builtin(signature, build, "relation")


def _compare(compare: Callable[[Any, Any], Any], signature: str) -> Builtin:
    return _relation(signature, lambda _, a, b: compare(a, b))


def _linear(compare: Callable[[Any, Any], Any], signature: str) -> Builtin:
    return Builtin(signature, lambda _, ws, xs, bound: compare(weighted_sum(xs, ws), bound), "relation", (0, 1))


def _function(kind: type[arithmetic.Function]) -> Builtin:
    return Builtin("iii", lambda store, a, b, c: arithmetic.apply(store, kind, a, b, c))


def _element(signature: str) -> Builtin:
    return Builtin(signature, lambda store, at, options, result: selection.element(store, options, at - 1, result))


def _clause(_: Store, positive: list[Any], negative: list[Any]) -> Any:
    return join(False, positive + [not each if isinstance(each, bool) else ~each for each in negative])


def _is_member(_: Store, value: Any, allowed: IntSet) -> Any:
    values = allowed.domain
    if isinstance(values, range):
        return join(True, [value >= values.start, value < values.stop])
    starts = [at for at in range(len(values)) if at == 0 or values[at - 1] + 1 < values[at]]
    runs = [(values[start], values[end - 1]) for start, end in zip(starts, [*starts[1:], len(values)], strict=False)]
    return join(False, [value == a if a == b else join(True, [value >= a, value <= b]) for a, b in runs])


def _table(store: Store, operands: list[Any], cells: list[int]) -> None:
    if not operands or len(cells) % len(operands):
        raise InvalidConstraintError("the table does not have a column for each variable")
    rows = [tuple(cells[start : start + len(operands)]) for start in range(0, len(cells), len(operands))]
    post(store, Table(list(map(store.variable, operands)), rows))


def _regular(store: Store, operands: list[Any], symbols: int, targets: list[int], start: int, ends: IntSet) -> None:
    """State q goes on symbol s, both from 1, to `targets[(q - 1) * symbols + s - 1]`, where 0 fails."""
    if symbols < 1 or len(targets) % symbols:
        raise InvalidConstraintError("the transitions do not have a column for each symbol")
    moves = [(at // symbols + 1, at % symbols + 1, target) for at, target in enumerate(targets) if target]
    accepting = [state for state in {start, *targets} if state in ends.domain]
    post(store, Automaton(list(map(store.variable, operands)), start, accepting, moves))


def _count(operands: Sequence[Any], value: Any) -> Any:
    return weighted_sum([as_linear(operand) == value for operand in operands])


def _cardinalities(store: Store, operands: list[Any], values: list[int], lows: list[Any], highs: list[Any]) -> None:
    for value, low, high in zip(values, lows, highs, strict=True):
        count = _count(operands, value)
        store.post(count == low if low is high else (count >= low) & (count <= high))
    if lows is highs and len(set(values)) < len(values):
        # MiniZinc's definition has this as an implied constraint, which it is only for distinct values.
        store.post(weighted_sum(lows) <= len(operands))


_PLAIN = {
    **{f"int_{op}": _compare(getattr(operator, op), "ii") for op in ("eq", "ne", "le", "lt")},
    **{f"bool_{op}": _compare(getattr(operator, op), "bb") for op in ("eq", "ne", "le", "lt")},
    **{f"int_lin_{op}": _linear(getattr(operator, op), "CIi") for op in ("eq", "ne", "le")},
    **{f"bool_lin_{op}": _linear(getattr(operator, op), "CBi") for op in ("eq", "ne", "le")},
    "int_plus": _relation("iii", lambda _, a, b, c: a + b == c),
    "int_abs": Builtin("ii", selection.absolute),
    "int_times": _function(arithmetic.Product),
    "int_div": _function(arithmetic.Quotient),
    "int_mod": _function(arithmetic.Remainder),
    "int_pow": _function(arithmetic.Power),
    "int_pow_fixed": _function(arithmetic.Power),
    "int_max": Builtin("iii", lambda store, a, b, c: selection.extreme(store, 1, [a, b], c)),
    "int_min": Builtin("iii", lambda store, a, b, c: selection.extreme(store, -1, [a, b], c)),
    "array_int_maximum": Builtin("iI", lambda store, most, operands: selection.extreme(store, 1, operands, most)),
    "array_int_minimum": Builtin("iI", lambda store, least, operands: selection.extreme(store, -1, operands, least)),
    "array_int_element": _element("iIi"),
    "array_var_int_element": _element("iIi"),
    "array_bool_element": _element("iBb"),
    "array_var_bool_element": _element("iBb"),
    "set_in": _relation("is", _is_member),
    "bool2int": _compare(operator.eq, "bi"),
    "bool_not": _compare(operator.ne, "bb"),
    "bool_xor": _compare(operator.ne, "bb"),
    "bool_and": _relation("bb", lambda _, a, b: join(True, [a, b])),
    "bool_or": _relation("bb", lambda _, a, b: join(False, [a, b])),
    "bool_clause": _relation("BB", _clause),
    "array_bool_and": _relation("B", lambda _, truths: join(True, truths)),
    "array_bool_or": _relation("B", lambda _, truths: join(False, truths)),
    "array_bool_xor": _relation("B", selection.parity),
    "fzn_all_different_int": Builtin("I", selection.all_different),
    "fzn_count_eq": _relation("Iii", lambda _, operands, value, count: _count(operands, value) == count),
    "fzn_cumulative": Builtin("IIIi", scheduling.cumulative, parallel=(0, 1, 2)),
    "fzn_disjunctive": Builtin("II", scheduling.no_overlap, parallel=(0, 1)),
    "fzn_global_cardinality": Builtin("ICI", lambda s, xs, vs, cs: _cardinalities(s, xs, vs, cs, cs), parallel=(1, 2)),
    "fzn_global_cardinality_low_up": Builtin("ICCC", _cardinalities, parallel=(1, 2, 3)),
    "pbenc_inverse": Builtin("IcIc", selection.inverse),
    "pbenc_regular": Builtin("IcCcs", _regular),
    "pbenc_table": Builtin("IC", _table),
}
# These are reified by one more argument, under their own name.
_GATES = ("bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or")


def _all_forms() -> dict[tuple[str, int], Builtin]:
    table = {}
    for name, builtin in _PLAIN.items():
        arity = len(builtin.signature)
        table[name, arity] = builtin
        if builtin.form == "relation":
            for form in ("reif", "imp"):
                table[f"{name}_{form}", arity + 1] = builtin._replace(signature=builtin.signature + "b", form=form)
        if name in _GATES:
            table[name, arity + 1] = table[f"{name}_reif", arity + 1]
    return table


BUILTINS = _all_forms()  # by name and number of arguments
