"""A model's objectives, over the variables of its store."""

from collections.abc import Sequence
from typing import NamedTuple

from pbenc._core.model.expressions import Store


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

    def value(self, values: Sequence[int]) -> int:
        return self.constant + sum(weight * values[ref] for ref, weight in zip(self.refs, self.weights, strict=True))


def goal_of(store: Store, expression: object, sense: int) -> Goal:
    refs, weights, constant, scale = store.scaled_parts(expression)
    return Goal(refs, weights, constant, sense, scale, scale)
