"""What solving a model gives."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Mapping, Sequence, ValuesView
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, overload

from pbenc._core.model.expressions import Condition, Expression, IntVar, Store, is_array, value_of
from pbenc._core.model.numbers import nearest
from pbenc._core.rows import read_literals
from pbenc.encoder.files import Path
from pbenc.errors import InvalidConstraintError
from pbenc.legacy import pickles
from pbenc.limits import decimal_text
from pbenc.model.arguments import Expressions
from pbenc.model.objective import Goal, Soft
from pbenc.model.pickling import blank
from pbenc.optimise.solving import describe_gap
from pbenc.solvers.answer import Status

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_Key = TypeVar("_Key")
_PRIVATE = ("store", "values", "size")


class Subject(NamedTuple):
    """What was asked. A `Solver` has no store: its goal is over its variables, and its assumptions are literals."""

    store: Store | None
    goals: list[Goal]
    soft: list[Soft]
    assumptions: list[Any]


class Result:
    """What `Model.solve` or `Solver.minimize` found. It is true if it has a solution, and `result[x]` gives values.

    Attributes:
        status: "OPTIMUM", "SATISFIABLE", "UNSATISFIABLE" or "UNKNOWN".
        objective: The value of the first objective, with the penalties against it, or None without an objective or a
            solution. It is an int if the objective's numbers are whole, and otherwise the nearest float.
        objectives: A tuple with the value of each objective, which is empty if `objective` is None.
        bound: No solution has a better first objective than this. It is None if no bound is known.
        broken: The names of the soft constraints that the solution breaks, each once, in the order of adding.
        core: If there is no solution, assumptions that cannot hold together; otherwise None.
        proof: The path that was given for a proof, if this call has written one; otherwise None.

    >>> m = pbenc.Model()
    >>> x = m.int_var(2, 5)
    >>> m.minimize(x)
    >>> result = m.solve()
    >>> result.status, result.objective, result[[x, x > 3]]
    ('OPTIMUM', 2, [2, False])
    """

    def __init__(
        self,
        subject: Subject,
        status: Status,
        values: list[int] | None,
        bound: int | None,
        core: list[Any],
        proof: Path | None = None,
    ) -> None:
        store, goals, soft, _ = subject
        self._store, self._values, self.status, self.proof = store, values, status, proof
        self._size = len(values or ())  # reading a condition may add values
        self.objectives = tuple([nearest(goal.value(values), goal.divisor) for goal in goals]) if values else ()
        self.objective = self.objectives[0] if self.objectives else None
        named = [each for each in soft if each.name is not None]
        broken = (
            [each.name for each in named if store.value_of(each.broken, values)] if values and store is not None else []
        )
        self.broken = list(dict.fromkeys(broken))
        self.bound = None if bound is None or status == "UNSATISFIABLE" else nearest(bound, goals[0].divisor)
        self.bound = self.objective if status == "OPTIMUM" else self.bound
        self.core = list(core) if status == "UNSATISFIABLE" else None

    def __reduce__(self) -> tuple[Any, ...]:
        return *blank(self, "Result"), {name.lstrip("_"): value for name, value in vars(self).items()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        data = pickles.result(state) if "_store" in state else state
        vars(self).update({f"_{name}" if name in _PRIVATE else name: value for name, value in data.items()})

    def __bool__(self) -> bool:
        return self._values is not None

    def __repr__(self) -> str:
        objective = None if self.objective is None else decimal_text(self.objective)
        return f"Result(status={self.status!r}, objective={objective})"

    def __str__(self) -> str:
        details = describe_gap(self.objective, None if self.status == "OPTIMUM" else self.bound)
        if self.objectives[1:]:
            details += f", then {', '.join(map(decimal_text, self.objectives[1:]))}"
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

        A pandas table keeps its labels. An array gives integers, so use `.astype(bool)` for a mask. The result of a
        `Solver` takes literals instead, and gives their truth.

        Raises:
            InvalidConstraintError: There is no solution, or a variable was made after it.
        """
        if self._values is None:
            raise InvalidConstraintError(f"there is no solution to read: the status is {self.status}")
        if self._store is None:
            return in_shape_of(key, functools.partial(_truth_of, self._values))
        return read_values(self._store, self._values, key)

    __iter__ = None  # or Python would iterate by calling result[0], result[1], ... for ever


def _truth_of(values: list[int], item: Any) -> bool:
    (lit,) = read_literals([item], "key")
    if abs(lit) >= len(values):
        raise InvalidConstraintError(f"the solver had not seen variable {abs(lit)} when it found this solution")
    return values[abs(lit)] == (lit > 0)


def read_values(store: Store, values: list[int], key: Any) -> Any:
    def read(item: Any) -> int | float:
        if isinstance(item, Expression) and item.store not in (store, None):
            raise InvalidConstraintError(f"{item!r:.60} belongs to another model")
        return value_of(item, values)

    return in_shape_of(key, read)


def reader_of(store: Store, key: Any) -> Callable[[list[int]], Any]:
    """As `read_values`, for many solutions. A flat list or dict is looked at only once."""
    items = list(key.values() if isinstance(key, Mapping) else key) if isinstance(key, Mapping | list | tuple) else []
    if not items or not all(isinstance(item, Expression) and item.store is store for item in items):
        return lambda values: read_values(store, values, key)
    if isinstance(key, Mapping):
        return lambda values: dict(zip(key, map(value_of, items, itertools.repeat(values)), strict=True))
    return lambda values: list(map(value_of, items, itertools.repeat(values)))


def in_shape_of(key: Any, read: Callable[[Any], Any]) -> Any:
    """`read` of an item, or of each item of an array, table, list or dict."""
    if isinstance(key, Expression):
        return read(key)
    if isinstance(key, Mapping):
        return {name: in_shape_of(item, read) for name, item in key.items()}
    if isinstance(key, list | tuple | ValuesView):
        return [in_shape_of(item, read) for item in key]
    if not is_array(key):
        return read(key)
    from pbenc.model.arrays import array_of, as_objects, with_labels

    items = as_objects(key)
    return with_labels(array_of([in_shape_of(item, read) for item in items.flat]).reshape(items.shape), key)
