"""What solving a model gives."""

from collections.abc import Mapping, ValuesView
from typing import Any

from pbenc._core.model.expressions import Expr, Store, is_array, value_of
from pbenc.errors import InvalidConstraintError
from pbenc.limits import decimal_text
from pbenc.model.objective import Goal
from pbenc.solve.search import describe_gap


class Result:
    """`status` is "SATISFIABLE", "UNSATISFIABLE", "OPTIMUM" or "UNKNOWN"; the result is true if it has a solution.

    `result[x]` is the value of a variable or expression, or the values of an array, list or dict of them.
    `objective` is None without an objective or a solution. No solution is better than `bound`, if that is not None.
    If there is no solution, `core` lists assumptions that cannot hold together; otherwise it is None.
    """

    def __init__(
        self,
        store: Store,
        objective: Goal | None,
        status: str,
        values: list[int] | None,
        bound: int | None,
        core: list[Any],
    ) -> None:
        self._store, self._values, self.status = store, values, status
        self.objective = objective.value(values) if objective and values is not None else None
        self.bound = self.objective if status == "OPTIMUM" else None if status == "UNSATISFIABLE" else bound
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

    def __getitem__(self, key: Any) -> Any:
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
        is_wide = any(not -(2**63) <= value < 2**63 for value in found)
        return with_labels(numpy.array(found, dtype=object if is_wide else numpy.int64).reshape(items.shape), key)
    if isinstance(key, Expr) and key.store not in (store, None):
        raise InvalidConstraintError(f"{key!r:.60} belongs to another model")
    return value_of(key, values)
