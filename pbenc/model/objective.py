"""A model's objectives, over the variables of its store."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pbenc._core.model.expressions import Store
from pbenc.model.arguments import ExpressionLike
from pbenc.presolve.signed import SignedSum

Relation = tuple[Sequence[int], Sequence[int], str, int]  # variables, weights, a comparator and a bound


class Goal(NamedTuple):
    """`sense` is 1 to minimise and -1 to maximise. The value is `scale` times the one that the user wrote.

    A result gives the value over `divisor`. That is the scale, unless `read` was asked for whole numbers.
    """

    refs: list[int]
    weights: list[int]
    constant: int
    sense: int
    scale: int = 1
    divisor: int = 1
    has_penalties: bool = False

    def value(self, values: Sequence[int]) -> int:
        return self.constant + sum(weight * values[ref] for ref, weight in zip(self.refs, self.weights, strict=True))

    def at_least_as_good(self, value: int) -> Relation:
        """The row that requires this value or a better one."""
        return self.refs, self.weights, "<=" if self.sense > 0 else ">=", value - self.constant


class Soft(NamedTuple):
    broken: int  # a reference that is 1 exactly if the constraint is broken
    penalty: int | Fraction
    name: str | None


def with_objective(store: Store, goal: Goal | None, limits: Sequence[Relation] = ()) -> Store:
    """A copy with this objective and these further rows, or the store itself if that changes nothing."""
    if limits or goal is not store.objective:
        store = store.copy()
        store.objective = goal
        for row in limits:
            store.rows.append(*row)
    return store


class Objectives:
    """The methods of `Model` that set them. The store has the first, without the penalties."""

    _store: Store
    _later: list[Goal]
    _soft: list[Soft]

    def minimize(self, expression: ExpressionLike, *later: ExpressionLike) -> None:
        """Set the objective to minimize, in place of any earlier ones.

        Args:
            expression: The objective. The penalties of broken soft constraints are added to it.
            later: Further objectives, in lexicographic order: each decides only between solutions that tie before it.

        >>> m = pbenc.Model()
        >>> x, y = m.int_vars(2, 0, 9)
        >>> m.add(x + y >= 12)
        >>> m.minimize(x, 2.5 * y)
        >>> m.solve().objectives
        (3, 22.5)
        """
        self._set_goals([expression, *later], 1)

    def maximize(self, expression: ExpressionLike, *later: ExpressionLike) -> None:
        """Set the objective to maximize, in place of any earlier ones.

        Args:
            expression: The objective. The penalties of broken soft constraints are subtracted from it.
            later: Further objectives, in lexicographic order: each decides only between solutions that tie before it.

        >>> m = pbenc.Model()
        >>> m.maximize(2 * m.int_var(1, 9) + 1)
        >>> m.solve().objective
        19
        """
        self._set_goals([expression, *later], -1)

    def _set_goals(self, expressions: list[ExpressionLike], sense: int) -> None:
        parts = [self._store.scaled_parts(each, may_be_continuous=True) for each in expressions]
        self._store.objective, *self._later = (Goal(*each[:3], sense, each[3], each[3]) for each in parts)
        vars(self).pop("_goals", None)

    def _add_soft(self, soft: list[Soft]) -> None:
        self._soft += soft
        vars(self).pop("_goals", None)

    @cached_property
    def _goals(self) -> list[Goal]:
        """In their order, with the penalties against the first."""
        first = _penalised(self._store.objective or Goal([], [], 0, 1), self._soft) if self._soft else None
        return [each for each in (first or self._store.objective, *self._later) if each]


def _penalised(goal: Goal, soft: list[Soft]) -> Goal:
    penalties = [each.penalty * goal.divisor for each in soft]
    factor = math.lcm(*{each.denominator for each in penalties})
    total = SignedSum(factor * goal.constant)
    total.add(goal.refs, goal.weights, factor)
    total.add([each.broken for each in soft], [int(factor * each) for each in penalties], goal.sense)
    terms = {ref: weight for ref, weight in total.coefficients.items() if weight}
    units = factor * goal.scale, factor * goal.divisor
    return Goal(list(terms), list(terms.values()), total.constant, goal.sense, *units, has_penalties=True)
