"""What the relaxation says about the objective: a lower bound, and a row of reduced costs for any upper bound."""

from __future__ import annotations

from typing import NamedTuple

from pbenc._core.rows import Rows, one_row
from pbenc.problem.implied import PRECISION, relax
from pbenc.solve.session import Session


class ReducedCosts(NamedTuple):
    """Every solution has `base + sum(costs of true literals) <= scale * objective`, in exact integers."""

    costs: dict[int, int]
    base: int
    scale: int
    point: list[int]  # the relaxation's optimum, rounded to literals
    whole: list[int]  # those of them that needed no rounding

    @property
    def lower(self) -> int:
        return -(-self.base // self.scale)

    def row(self, objective: int, when: list[int]) -> Rows:
        """What follows from an objective of at most this, under these conditions."""
        return one_row(self.costs.keys(), self.costs.values(), "<=", self.scale * objective - self.base, when)


def reduced_costs(session: Session, costs: dict[int, int]) -> ReducedCosts | None:
    relaxation = relax(session.presolved.structure, session.problem.variables, session.clock.remaining())
    duals = relaxation and relaxation.minimum(costs)
    if not relaxation or not duals or not duals.multipliers.any() or duals.optimum == float("inf"):
        return None
    coefficients, bound, _ = relaxation.combine(duals.multipliers, PRECISION * max(costs.values()), whole=True)
    base = -bound
    for lit, cost in costs.items():
        coefficients[abs(lit)] = coefficients.get(abs(lit), 0) + PRECISION * (cost if lit > 0 else -cost)
        base += 0 if lit > 0 else PRECISION * cost
    base += sum(min(0, coefficient) for coefficient in coefficients.values())
    return ReducedCosts(
        {
            var if coefficient > 0 else -var: abs(coefficient)
            for var, coefficient in coefficients.items()
            if coefficient
        },
        base,
        PRECISION,
        [var if value > 0.5 else -var for var, value in enumerate(duals.point.tolist(), 1)],
        [
            var if value > 0.5 else -var
            for var, value in enumerate(duals.point.tolist(), 1)
            if not 1e-6 < value < 1 - 1e-6
        ],
    )
