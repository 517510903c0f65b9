"""The one table of FlatZinc builtins, with the meanings that MiniZinc gives them.

A signature has a letter for each argument: i an integer, b a Boolean, c a constant integer, s a constant set;
a capital is an array of them. Each relation also has the forms NAME_reif and NAME_imp.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from pbenc.errors import InvalidConstraintError
from pbenc.flatzinc import bounds
from pbenc.model import arithmetic, functions
from pbenc.model.builder import Builder
from pbenc.model.expressions import BoolVar, Comparison, Linear, as_linear


class Builtin(NamedTuple):
    """`build` takes the builder and the arguments as expressions. It returns a relation, or posts a function."""

    signature: str
    build: Callable[..., Any]
    narrow: Callable[..., None] | None = None
    form: str = "function"  # or "relation", "reif" (the last argument is its truth) or "imp" (that implies it)


def _total(values: list[Linear], weights: list[int] | None = None) -> Linear:
    terms = values if weights is None else map(Linear.times, values, weights)
    return sum(terms, as_linear(0))


def _compare(op: str, signature: str) -> Builtin:
    return Builtin(
        signature, lambda _, a, b: Comparison(a - b, op), lambda a, b: bounds.linear(op, [1], [a], b), "relation"
    )


def _linear(op: str, signature: str) -> Builtin:
    def build(_: Builder, weights: list[int], values: list[Linear], bound: Linear) -> Comparison:
        return Comparison(_total(values, weights) - bound, op)

    return Builtin(signature, build, partial(bounds.linear, op), "relation")


def _relation(signature: str, build: Callable[..., Any], narrow: Callable[..., None] | None = None) -> Builtin:
    return Builtin(signature, build, narrow, "relation")


def _is_odd(builder: Builder, values: list[Linear]) -> Comparison:
    return Comparison(
        BoolVar(builder, functions.parity(builder, [builder.literal(value >= 1) for value in values])) - 1, ">="
    )


def _is_member(builder: Builder, value: Linear, domain: Any) -> Comparison:
    return Comparison(BoolVar(builder, functions.member(builder, value, domain)) - 1, ">=")


def _extreme(sign: int) -> Builtin:
    return Builtin("iI", lambda s, m, xs: functions.extreme(s, sign, xs, m), partial(bounds.extreme, sign))


def _extreme_of_two(sign: int) -> Builtin:
    return Builtin(
        "iii", lambda s, a, b, c: functions.extreme(s, sign, [a, b], c), lambda a, b, c: bounds.extreme(sign, c, [a, b])
    )


def _element(signature: str) -> Builtin:
    def build(builder: Builder, index: Linear, options: list[Linear], result: Linear) -> None:
        if options:
            functions.element(builder, options, index - 1, result)
        else:
            builder.clause([])

    return Builtin(signature, build, bounds.element)


def _power(builder: Builder, base: Linear, exponent: Linear, result: Linear) -> None:
    low, high = exponent.bounds()
    if low != high:
        raise InvalidConstraintError("the exponent must be fixed")
    arithmetic.power(builder, base, low, result)


_PLAIN = {
    "int_eq": _compare("==", "ii"),
    "int_ne": _compare("!=", "ii"),
    "int_le": _compare("<=", "ii"),
    "int_lt": _compare("<", "ii"),
    "int_lin_eq": _linear("==", "CIi"),
    "int_lin_ne": _linear("!=", "CIi"),
    "int_lin_le": _linear("<=", "CIi"),
    "int_plus": _relation("iii", lambda _, a, b, c: a + b == c, lambda a, b, c: bounds.linear("==", [1, 1], [a, b], c)),
    "int_abs": Builtin("ii", arithmetic.absolute, bounds.absolute),
    "int_times": Builtin("iii", arithmetic.product, bounds.times),
    "int_div": Builtin("iii", lambda s, a, b, c: arithmetic.divide(s, 0, a, b, c), bounds.quotient),
    "int_mod": Builtin("iii", lambda s, a, b, c: arithmetic.divide(s, 1, a, b, c), bounds.remainder),
    "int_pow": Builtin("iii", _power, bounds.power),
    "int_pow_fixed": Builtin("iii", _power, bounds.power),
    "int_max": _extreme_of_two(1),
    "int_min": _extreme_of_two(-1),
    "array_int_maximum": _extreme(1),
    "array_int_minimum": _extreme(-1),
    "array_int_element": _element("iIi"),
    "array_var_int_element": _element("iIi"),
    "array_bool_element": _element("iBb"),
    "array_var_bool_element": _element("iBb"),
    "fzn_all_different_int": Builtin("I", functions.all_different),
    "set_in": _relation("is", _is_member, bounds.member),
    "bool2int": _compare("==", "bi"),
    "bool_eq": _compare("==", "bb"),
    "bool_ne": _compare("!=", "bb"),
    "bool_not": _compare("!=", "bb"),
    "bool_xor": _compare("!=", "bb"),
    "bool_le": _compare("<=", "bb"),
    "bool_lt": _compare("<", "bb"),
    "bool_and": _relation("bb", lambda _, a, b: a + b >= 2),
    "bool_or": _relation("bb", lambda _, a, b: a + b >= 1),
    "bool_clause": _relation("BB", lambda _, yes, no: _total(yes) - _total(no) > -len(no)),
    "bool_lin_eq": _linear("==", "CBi"),
    "bool_lin_ne": _linear("!=", "CBi"),
    "bool_lin_le": _linear("<=", "CBi"),
    "array_bool_and": _relation("B", lambda _, values: _total(values) >= len(values)),
    "array_bool_or": _relation("B", lambda _, values: _total(values) >= 1),
    "array_bool_xor": _relation("B", _is_odd),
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
                table[f"{name}_{form}", arity + 1] = Builtin(builtin.signature + "b", builtin.build, None, form)
        if name in _GATES:
            table[name, arity + 1] = table[f"{name}_reif", arity + 1]
    return table


BUILTINS = _all_forms()  # by name and number of arguments
