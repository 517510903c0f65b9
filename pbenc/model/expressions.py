"""Linear expressions over a model's variables, and comparisons between them."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from pbenc.errors import InvalidConstraintError
from pbenc.limits import decimal_text
from pbenc.problem.problem import Problem

NEGATED = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}
COMPARE: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "==": operator.eq,
    "!=": operator.ne,
}
_NO_TRUTH_VALUE = (
    "a constraint or expression has no truth value before it is solved; write `1 <= x + y <= 2` as two constraints, "
    "and use `~`, `&`, `|` and the model's methods instead of `not`, `and`, `or`, `in`, `min` and `max`"
)


class Owner(Protocol):
    """What a variable needs of the model that it belongs to."""

    problem: Problem

    def literal(self, condition: Any) -> int: ...


def _binary(method: Callable[[Linear, Linear], Any], on_elements: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    """An operator that takes an expression, an integer or a NumPy array of them."""

    def apply(self: Expr, other: Any) -> Any:
        if is_array(other):
            from pbenc.model.arrays import map_array

            return map_array(lambda element: on_elements(self, element), other)
        # Never NotImplemented: Python would make `x == "1"` plain False, and the model silently unsatisfiable.
        operand = as_linear(other)
        return method(self.linear(), operand)

    return apply


def _comparison(op: str) -> Callable[..., Any]:
    return _binary(lambda a, b: Comparison(a.plus(b.times(-1)), op), COMPARE[op])


def _logic(op: str, count: int, on_elements: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    combine = _binary(lambda a, b: Comparison(a.plus(b) - count, op), on_elements)

    def apply(self: Expr, other: Any) -> Any:
        if not (isinstance(other, Truth) or is_bool(other) or is_array(other)):
            raise TypeError("&, | and ^ take literals and comparisons; put each comparison in parentheses")
        return combine(self, other)

    return apply


def _product(a: Linear, b: Linear) -> Linear:
    if a.size and b.size:
        raise TypeError("a product of two expressions is not linear; use model.product(a, b)")
    return a.times(b.constant) if a.size else b.times(a.constant)


class Expr:
    """Anything with an integer value in a solution. A literal or a comparison counts 1 when it is true."""

    __slots__ = ()
    __array_ufunc__ = None  # NumPy then leaves `number <= expression` to the reflected operator

    def linear(self) -> Linear:
        raise NotImplementedError

    def __bool__(self) -> bool:
        raise TypeError(_NO_TRUTH_VALUE)

    def __neg__(self) -> Linear:
        return self.linear().times(-1)

    def __pos__(self) -> Linear:
        return self.linear()

    __add__ = __radd__ = _binary(lambda a, b: a.plus(b), operator.add)
    __sub__ = _binary(lambda a, b: a.plus(b.times(-1)), operator.sub)
    __rsub__ = _binary(lambda a, b: b.plus(a.times(-1)), lambda a, b: b - a)
    __mul__ = __rmul__ = _binary(_product, operator.mul)
    __le__, __lt__, __ge__, __gt__ = _comparison("<="), _comparison("<"), _comparison(">="), _comparison(">")
    __eq__, __ne__ = _comparison("=="), _comparison("!=")
    __hash__ = object.__hash__


class Linear(Expr):
    """`constant` plus the first `size` terms of a list.

    Adding to the newest expression on a list extends that list in place, so a sum of n terms is built in O(n),
    and the older expressions keep their values.
    """

    __slots__ = ("_merge_at", "_terms", "constant", "size")

    def __init__(self, terms: list[tuple[Variable, int]], constant: int = 0, merge_at: int = 0) -> None:
        self._terms, self.size, self.constant = terms, len(terms), constant
        self._merge_at = merge_at or 2 * self.size + 32  # repeats are merged at this size, so `e + e` cannot blow up

    def linear(self) -> Linear:
        return self

    def plus(self, other: Linear) -> Linear:
        long, short = (self, other) if self.size >= other.size else (other, self)
        terms = long._terms if long.size == len(long._terms) else long._terms[: long.size]
        terms.extend(short._terms[: short.size])
        total = Linear(terms, self.constant + other.constant, long._merge_at)
        return total if total.size < total._merge_at else Linear(list(total.coefficients().items()), total.constant)

    def times(self, factor: int) -> Linear:
        return Linear([(var, factor * weight) for var, weight in self._terms[: self.size]], factor * self.constant)

    def coefficients(self) -> dict[Variable, int]:
        merged: dict[Variable, int] = {}
        for var, weight in self._terms[: self.size]:
            merged[var] = merged.get(var, 0) + weight
        return {var: weight for var, weight in merged.items() if weight}

    def bounds(self) -> tuple[int, int]:
        low = high = self.constant
        for var, weight in self.coefficients().items():
            low += weight * (var.low if weight > 0 else var.high)
            high += weight * (var.high if weight > 0 else var.low)
        return low, high

    def __repr__(self) -> str:
        terms = [f"{decimal_text(weight)}*{var!r}" for var, weight in self.coefficients().items()]
        return " + ".join([*terms, decimal_text(self.constant)] if self.constant or not terms else terms)


class Variable(Expr):
    """Its value is `offset` plus the weights of its true literals, and lies in `low`..`high`."""

    __slots__ = ("builder", "high", "lits", "low", "offset", "weights")

    def __init__(
        self, builder: Owner, low: int, high: int, lits: Sequence[int], weights: Sequence[int], offset: int = 0
    ) -> None:
        self.builder, self.low, self.high = builder, low, high
        self.lits, self.weights, self.offset = lits, weights, offset

    def linear(self) -> Linear:
        return Linear([(self, 1)])


class Truth(Expr):
    """An expression that is true or false."""

    __slots__ = ()

    def __invert__(self) -> Truth:
        raise NotImplementedError

    __and__ = __rand__ = _logic(">=", 2, operator.and_)
    __or__ = __ror__ = _logic(">=", 1, operator.or_)
    __xor__ = __rxor__ = _logic("==", 1, operator.xor)


class BoolVar(Variable, Truth):
    """A Boolean variable of a model, or with `~` its negation."""

    __slots__ = ()

    def __init__(self, builder: Owner, lit: int) -> None:
        super().__init__(builder, 0, 1, (lit,), (1,))

    @property
    def lit(self) -> int:
        """Its literal in the clauses of `Model.encode`."""
        number = self.builder.problem.dimacs_id(abs(self.lits[0]))
        return number if self.lits[0] > 0 else -number

    @property
    def name(self) -> str | None:
        return self.builder.problem.names[abs(self.lits[0])]

    def __invert__(self) -> BoolVar:
        return BoolVar(self.builder, -self.lits[0])

    def __repr__(self) -> str:
        return ("~" if self.lits[0] < 0 else "") + (self.name or f"_{abs(self.lit)}")


class IntVar(Variable):
    """An integer variable. With `values`, literal i means "it equals values[i]"; without, the literals are bits."""

    __slots__ = ("name", "values")

    name: str | None
    values: Sequence[int] | None

    def __repr__(self) -> str:
        return self.name or f"_int({decimal_text(self.low)}..{decimal_text(self.high)})"


class Comparison(Truth):
    """`difference op 0`. Add it to a model, or use it as a literal: in `when=`, in `iff=` or in a sum."""

    __slots__ = ("_literal", "difference", "op")

    def __init__(self, difference: Linear, op: str) -> None:
        self.difference, self.op = difference, op
        self._literal: Linear | None = None

    def linear(self) -> Linear:
        if self._literal is None:
            variable = next(iter(self.difference.coefficients()), None)
            if variable is None:
                return Linear([], int(COMPARE[self.op](self.difference.constant, 0)))
            self._literal = BoolVar(variable.builder, variable.builder.literal(self)).linear()
        return self._literal

    def __invert__(self) -> Comparison:
        return Comparison(self.difference, NEGATED[self.op])

    def __repr__(self) -> str:
        return f"{self.difference - self.difference.constant!r} {self.op} {decimal_text(-self.difference.constant)}"


def as_linear(value: Any) -> Linear:
    if isinstance(value, Expr):
        return value.linear()
    try:
        return Linear([], int(value) if is_bool(value) else operator.index(value))
    except TypeError:
        raise TypeError(f"expected an integer or a linear expression, not {type(value).__name__}") from None


def is_bool(value: Any) -> bool:
    numpy = sys.modules.get("numpy")
    return isinstance(value, bool) or bool(numpy and isinstance(value, numpy.bool_))


def is_array(value: Any) -> bool:
    numpy = sys.modules.get("numpy")
    return bool(numpy and isinstance(value, numpy.ndarray))


def flatten(values: Any) -> list[Any]:
    """The items of an array or of nested iterables, or a list of the one item."""
    items: list[Any] = []
    pending = [iter([values])]
    while pending:
        for item in pending[-1]:
            if is_array(item):
                items += list(item.flat)
            elif isinstance(item, Iterable) and not isinstance(item, str | bytes):
                if isinstance(item, dict):
                    raise InvalidConstraintError("a dict is ambiguous here; pass its .values()")
                pending.append(iter(item))
                break
            else:
                items.append(item)
        else:
            pending.pop()
    return items
