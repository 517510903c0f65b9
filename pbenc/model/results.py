"""What solving a model gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, ValuesView
from typing import TYPE_CHECKING, Any, TypeVar, overload

from pbenc._core.model.expressions import Condition, Expression, IntVar, Store, is_array, value_of
from pbenc._core.model.numbers import nearest
from pbenc.errors import InvalidConstraintError
from pbenc.limits import decimal_text
from pbenc.model.arguments import Expressions
from pbenc.model.objective import Goal
from pbenc.optimise.solving import describe_gap
from pbenc.solvers.answer import Status

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_Key = TypeVar("_Key")


class Result:
    """What `Model.solve` found. It is true if it has a solution, and `result[x]` gives the values.

    Attributes:
        status: "OPTIMUM", "SATISFIABLE", "UNSATISFIABLE" or "UNKNOWN".
        objective: Its value in the solution, or None without an objective or a solution.
        bound: No solution has a better objective than this. It is None if no bound is known.
        core: If there is no solution, assumptions that cannot hold together; otherwise None.

    >>> m = pbenc.Model()
    >>> x = m.int_var(2, 5)
    >>> m.minimize(x)
    >>> result = m.solve()
    >>> result.status, result.objective, result[[x, x > 3]]
    ('OPTIMUM', 2, [2, False])
    """

    def __init__(
        self,
        store: Store,
        objective: Goal | None,
        status: Status,
        values: list[int] | None,
        bound: int | None,
        core: list[Condition],
    ) -> None:
        self._store, self._values, self.status = store, values, status
        divisor = objective.divisor if objective else 1
        self.objective = nearest(objective.value(values), divisor) if objective and values is not None else None
        self.bound = None if bound is None or status == "UNSATISFIABLE" else nearest(bound, divisor)
        self.bound = self.objective if status == "OPTIMUM" else self.bound
        self.core = list(core) if status == "UNSATISFIABLE" else None

    def __bool__(self) -> bool:
        return self._values is not None

    def __repr__(self) -> str:
        objective = None if self.objective is None else decimal_text(self.objective)
        return f"Result(status={self.status!r}, objective={objective})"

    def __str__(self) -> str:
        details = describe_gap(self.objective, None if self.status == "OPTIMUM" else self.bound)
        if self.core:
            details = f"core {', '.join(f'{each!r:.40}' for each in self.core[:5])}{', ...' * (len(self.core) > 5)}"
        return f"{self.status}: {details}" if details else self.status

    @overload
    def __getitem__(self, key: Condition) -> bool: ...
    @overload
    def __getitem__(self, key: IntVar) -> int: ...
    @overload
    def __getitem__(self, key: Expression) -> int | float: ...
    @overload
    def __getitem__(self, key: NDArray[np.object_]) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: Sequence[IntVar | Condition]) -> list[int]: ...
    @overload
    def __getitem__(self, key: Mapping[_Key, IntVar | Condition]) -> dict[_Key, int]: ...
    @overload
    def __getitem__(self, key: Expressions | Mapping[_Key, Expressions]) -> Any: ...
    def __getitem__(self, key: object) -> object:
        """The value of an expression, or the values of an array, table, list or dict of them, in the same shape.

        Raises:
            InvalidConstraintError: There is no solution, or a variable was made after it.
        """
        if self._values is None:
            raise InvalidConstraintError(f"there is no solution to read: the status is {self.status}")
        return read_values(self._store, self._values, key)

    __iter__ = None  # or Python would iterate by calling result[0], result[1], ... for ever


def read_values(store: Store, values: list[int], key: Any) -> Any:
    if isinstance(key, Mapping):
        return {name: read_values(store, values, item) for name, item in key.items()}
    if isinstance(key, list | tuple | ValuesView):
        return [read_values(store, values, item) for item in key]
    if is_array(key):
        import numpy

        from pbenc.model.arrays import as_objects, with_labels

        items = as_objects(key)
        found = [read_values(store, values, item) for item in items.flat]
        kind, most = (numpy.float64, 2**53) if float in map(type, found) else (numpy.int64, 2**63)
        is_wide = any(type(value) is int and not -most <= value < most for value in found)
        return with_labels(numpy.array(found, dtype=object if is_wide else kind).reshape(items.shape), key)
    if isinstance(key, Expression) and key.store not in (store, None):
        raise InvalidConstraintError(f"{key!r:.60} belongs to another model")
    return value_of(key, values)
