"""What solving a model gives."""

from __future__ import annotations

from collections.abc import ValuesView
from typing import Any

from pbenc.errors import InvalidConstraintError
from pbenc.limits import decimal_text
from pbenc.model.builder import Builder
from pbenc.model.expressions import COMPARE, Comparison, Truth, as_linear, is_array, is_bool

_UNKNOWN = 2


class Result:
    """`status` is "SATISFIABLE", "UNSATISFIABLE", "OPTIMUM" or "UNKNOWN"; the result is true if it has a solution.

    `result[x]` is the value of a variable or expression, or the values of an array, list or dict of them.
    `objective` is None without an objective or a solution.
    """

    def __init__(self, builder: Builder, status: str, values: bytearray | None) -> None:
        self._builder, self._values, self.status = builder, values, status
        objective = builder.problem.objective
        self.objective = None if objective is None or values is None else objective.value(values)

    def __bool__(self) -> bool:
        return self._values is not None

    def __repr__(self) -> str:
        objective = None if self.objective is None else decimal_text(self.objective)
        return f"Result(status={self.status!r}, objective={objective})"

    def __getitem__(self, key: Any) -> Any:
        if self._values is None:
            raise InvalidConstraintError(f"there is no solution to read: the status is {self.status}")
        return read_values(self._builder, self._values, key)

    __iter__ = None  # or Python would iterate by calling result[0], result[1], ... for ever


def _extend(builder: Builder, values: bytearray) -> None:
    """Give the next variable its value. Writing `a | (b > 2)` makes variables, also after solving."""
    try:
        values.append(read_values(builder, values, builder.definitions[len(values)]))
    except (KeyError, InvalidConstraintError):
        values.append(_UNKNOWN)


def read_values(builder: Builder, values: bytearray, key: Any) -> Any:
    if isinstance(key, Comparison):
        return COMPARE[key.op](read_values(builder, values, key.difference), 0)
    if isinstance(key, dict):
        return {name: read_values(builder, values, item) for name, item in key.items()}
    if isinstance(key, list | tuple | ValuesView):
        return [read_values(builder, values, item) for item in key]
    if is_array(key):
        import numpy

        found = [read_values(builder, values, item) for item in key.flat]
        is_wide = any(not -(2**63) <= value < 2**63 for value in found)
        return numpy.array(found, dtype=object if is_wide else numpy.int64).reshape(key.shape)
    lits, weights, value = builder.expand(as_linear(key))
    while len(values) <= max(map(abs, lits), default=0):
        _extend(builder, values)
    if any(values[abs(lit)] == _UNKNOWN for lit in lits):
        raise InvalidConstraintError(f"{key!r} has a variable that was made after this solution")
    value += sum(weight for lit, weight in zip(lits, weights, strict=True) if values[abs(lit)] == (lit > 0))
    return bool(value) if isinstance(key, Truth) or is_bool(key) else value
