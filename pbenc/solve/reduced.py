"""What the relaxation says about the objective: a lower bound, and a row of reduced costs for any upper bound."""

from __future__ import annotations

from typing import NamedTuple

from pbenc._core.rows import Rows, one_row
from pbenc.problem.implied import PRECISION, scale_for
from pbenc.solve.session import Session


class ReducedCosts(NamedTuple):
    """Every solution has `base + sum(costs of true literals) <= PRECISION * objective`, in exact integers."""

    costs: dict[int, int]
    base: int
    point: list[int]  # the relaxation's optimum, rounded to literals
    whole: list[int]  # those of them that needed no rounding

    @property
    def lower(self) -> int:
        return -(-self.base // PRECISION)

    def row(self, objective: int, when: list[int]) -> Rows:
        """What follows from an objective of at most this, under these conditions."""
        return one_row(self.costs.keys(), self.costs.values(), "<=", PRECISION * objective - self.base, when)


def reduced_costs(session: Session, costs: dict[int, int]) -> ReducedCosts | None:
    relaxation = session.presolved.relaxation
    duals = relaxation and relaxation.minimum(costs)
    if not relaxation or not duals or not duals.multipliers.any():
        return None
    if duals.optimum == float("inf"):
        refutation = relaxation.combine(duals.multipliers, scale_for(duals), whole=True).excess.costs()
        return ReducedCosts({}, PRECISION * (sum(costs.values()) + 1), [], []) if refutation.offset > 0 else None
    total = relaxation.combine(duals.multipliers, PRECISION * max(costs.values()), whole=True).excess
    total.add(costs.keys(), costs.values(), PRECISION)
    values, substituted = duals.point.tolist(), session.presolved.structure.substituted()
    point = [var if value > 0.5 else -var for var, value in enumerate(values, 1) if var not in substituted]
    whole = [lit for lit in point if not 1e-6 < values[abs(lit) - 1] < 1 - 1e-6]
    return ReducedCosts(*total.costs(), point, whole)
