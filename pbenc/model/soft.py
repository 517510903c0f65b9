"""Soft constraints. Each is half-reified, and its penalty is a term of the objective, so it removes no solution."""

from fractions import Fraction
from typing import Any

from pbenc._core.model.expressions import Expression, Store, as_number, is_array, join
from pbenc.errors import InvalidConstraintError
from pbenc.model.nested import flatten


def as_penalties(penalty: Any, constraint: Any, count: int) -> list[int | Fraction]:
    """One for each of the `count` constraints."""
    if is_array(constraint) and (is_array(penalty) or isinstance(penalty, list | tuple)):
        import numpy as np

        from pbenc.model.arrays import as_objects

        table = as_objects(penalty)
        try:
            penalty = np.broadcast_to(table, constraint.shape)
        except ValueError:
            cause = f"penalty has the shape {table.shape}, and the constraints {constraint.shape}"
            raise InvalidConstraintError(cause) from None
    given = flatten(penalty, "penalty")
    if len(given) not in (1, count):
        raise InvalidConstraintError(f"there are {len(given)} penalties for {count} constraints")
    if any(isinstance(each, Expression) for each in given):
        raise TypeError("a penalty must be a number, not an expression")
    numbers = [+as_number(each, "a penalty") for each in given]
    if min(numbers, default=0) < 0:
        raise InvalidConstraintError("a penalty must not be negative; for a reward, penalise the opposite constraint")
    return numbers if len(numbers) == count else numbers * count


def broken_literal(store: Store, constraint: Any, when: list[int], iff: int) -> int:
    """A reference that is 1 exactly if `store.post(constraint, when, iff)` would not hold."""
    holds = store.literal(constraint)
    if iff:
        holds = store.literal(store.boolean(holds) == store.boolean(iff))
    return store.literal(join(True, list(map(store.boolean, [*when, -holds])))) if when else -holds
