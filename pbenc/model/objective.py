"""A model's objective, over the variables of its store."""

from collections.abc import Sequence
from typing import NamedTuple


class Goal(NamedTuple):
    """`sense` is 1 to minimise and -1 to maximise. The value is `scale` times the one that the user wrote."""

    refs: list[int]
    weights: list[int]
    constant: int
    sense: int
    scale: int = 1

    def value(self, values: Sequence[int]) -> int:
        return self.constant + sum(weight * values[ref] for ref, weight in zip(self.refs, self.weights, strict=True))
