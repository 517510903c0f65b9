"""What the linear relaxation says about the objective: a lower bound, and a reduced cost for each literal.

The rows are added to the objective with their dual values as multipliers, in exact integers. That is a Lagrangian
bound, which holds for any multipliers, so an error of floating point can only weaken it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from pbenc._core.rows import Rows, one_row
from pbenc.presolve.cuts import minimum_with_cuts
from pbenc.presolve.factors import Factors
from pbenc.presolve.implied import PRECISION, scale_for
from pbenc.presolve.structure import Structure

if TYPE_CHECKING:
    from pbenc.presolve.relaxation import Relaxation

WHOLE = 1e-6  # how far from 0 or 1 a value may be


class ReducedCosts(NamedTuple):
    """Every solution has `base + sum(costs of true literals) <= PRECISION * objective`, in exact integers."""

    costs: dict[int, int]
    base: int
    point: list[float]  # the relaxation's optimum, from variable 1
    whole: list[int]  # the literals that are true in it
    factors: Factors  # of the rows that were added to the objective

    @property
    def lower(self) -> int:
        return -(-self.base // PRECISION)

    def row(self, objective: int, when: list[int]) -> Rows:
        """What follows from an objective of at most this, under these conditions."""
        return one_row(self.costs.keys(), self.costs.values(), "<=", PRECISION * objective - self.base, when)


def reduced_costs(
    relaxation: Relaxation,
    structure: Structure,
    costs: dict[int, int],
    with_cuts: bool = True,
) -> ReducedCosts | None:
    """For these positive costs of literals."""
    duals = minimum_with_cuts(relaxation, structure, costs) if with_cuts else relaxation.minimum(costs)
    if not duals or not duals.multipliers.any():
        return None
    if duals.optimum == float("inf"):
        refutation, _, factors = relaxation.combine(duals.multipliers, scale_for(duals), whole=True)
        if refutation.costs().offset <= 0:
            return None
        return ReducedCosts({}, PRECISION * (sum(costs.values()) + 1), [], [], factors)
    total, _, factors = relaxation.combine(duals.multipliers, PRECISION * max(costs.values()), whole=True)
    total.add(costs.keys(), costs.values(), PRECISION)
    point, left_out = duals.point.tolist(), structure.substituted()
    kept = ((var, value) for var, value in enumerate(point, 1) if var not in left_out)
    whole = [var if value > 0.5 else -var for var, value in kept if not WHOLE < value < 1 - WHOLE]
    return ReducedCosts(*total.costs(), point, whole, factors)
