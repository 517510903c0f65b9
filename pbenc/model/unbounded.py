"""Finds bounds for the variables that propagation leaves without one."""

from typing import Any

from pbenc._core.model.expressions import Store
from pbenc._core.model.lowering import Bounds, Infeasible
from pbenc.errors import InvalidConstraintError

MAX_CASES = 2000  # tried in order to bound a variable, so that a model without bounds is refused quickly
MAX_BOUNDING_PROGRAMS = 400  # linear programs solved for that, likewise


class Unbounded(InvalidConstraintError):
    """Its arguments are the cause, the variable, and the side that has no bound."""

    def __str__(self) -> str:
        return str(self.args[0])


def bound_by_cases(bounds: Bounds) -> None:
    """Try both sides of the conditions on a variable's rows. This loses no solution."""
    left = [MAX_CASES]

    def hull(var: int, depth: int) -> tuple[Any, Any] | None:
        """None if there is no solution."""
        low, high = bounds.low(var), bounds.high(var)
        condition = bounds.open_condition(var) if bounds.size(var) == float("inf") else None
        if condition is None or left[0] <= 0 or depth > 100:
            return low, high
        left[0] -= 1
        sides = [bounds.suppose(ref, lambda: hull(var, depth + 1)) for ref in (condition, -condition)]
        spans = [side for side in sides if side]
        return (min(span[0] for span in spans), max(span[1] for span in spans)) if spans else None

    while True:
        waiting = bounds.unbounded()
        for var in waiting:
            if (span := hull(var, 0)) is None:
                raise Infeasible
            bounds.tighten(var, *span)
            if bounds.size(var) != float("inf"):
                left[0] = MAX_CASES
        if bounds.unbounded() == waiting:
            return


def bound_by_objective(bounds: Bounds) -> None:
    """Stop a variable where going further helps nothing. This keeps a best solution, if there is any."""
    while True:
        waiting = bounds.unbounded()
        for var in waiting:
            if bounds.high(var) == float("inf"):
                bounds.tighten(var, None, bounds.far_enough(var, 1))
            if bounds.low(var) == -float("inf"):
                bounds.tighten(var, bounds.far_enough(var, -1), None)
        if bounds.unbounded() == waiting:
            return


def bound_by_relaxation(bounds: Bounds, store: Store) -> None:
    """Use the sums of rows that the linear relaxation suggests."""
    waiting = bounds.unbounded()
    bounds.save()
    try:
        from pbenc.model.bounding import Bounding
    except ImportError:  # a HiGHS that another package loaded first can keep this one out
        return
    bounding = Bounding(store)

    def open_sides(var: int) -> list[int]:
        return [sign for sign, end in ((1, bounds.high(var)), (-1, bounds.low(var))) if abs(end) == float("inf")]

    # One program for all that lack one bound is often enough.
    directions = [{var: sides[0] for var in waiting if len(sides := open_sides(var)) == 1}]
    directions += [{var: sign} for var in waiting for sign in open_sides(var)]
    left = MAX_BOUNDING_PROGRAMS
    for direction in directions:
        if left and any(sign in open_sides(var) for var, sign in direction.items()):
            left -= 1
            for var, low, high in bounding.bounds_towards(direction):
                bounds.tighten(var, low, high)
