"""Sums of literals as one signed coefficient for each variable."""

from collections.abc import Iterable
from typing import NamedTuple

from pbenc._core.rows import WrittenRow


class Costs(NamedTuple):
    """`offset` plus the costs of the true literals, which are positive and over distinct variables."""

    by_literal: dict[int, int]
    offset: int


class SignedSum:
    def __init__(self, constant: int = 0) -> None:
        self.coefficients: dict[int, int] = {}
        self.constant = constant

    def add(self, lits: Iterable[int], weights: Iterable[int], factor: int) -> None:
        coefficients = self.coefficients
        for lit, weight in zip(lits, weights, strict=True):
            amount = factor * weight
            if lit < 0:
                self.constant += amount
                lit, amount = -lit, -amount
            coefficients[lit] = coefficients.get(lit, 0) + amount

    def costs(self) -> Costs:
        items = self.coefficients.items()
        by_literal = {var if amount > 0 else -var: abs(amount) for var, amount in items if amount}
        return Costs(by_literal, self.constant + sum(amount for _, amount in items if amount < 0))


def excess_of(row: WrittenRow) -> Costs:
    """Its sum less its bound."""
    total = SignedSum(-row.bound)
    total.add(row.lits, row.weights, 1)
    return total.costs()
