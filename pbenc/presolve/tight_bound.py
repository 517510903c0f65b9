"""Reduced-cost fixing under a tight bound (Crowder, Johnson and Padberg, 1983), before any row is encoded.

Many questions are an optimisation problem with its objective as one long row. Minimise that row over the relaxation. A
literal whose reduced cost exceeds the gap to the row's bound is false in every solution, and the other reduced costs
under that gap are the implied row.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from pbenc._core.rows import Rows
from pbenc.presolve.factors import Implied
from pbenc.presolve.implied import LOOSE_PERCENT, PRECISION
from pbenc.presolve.reduced_costs import reduced_costs
from pbenc.presolve.signed import excess_of
from pbenc.presolve.structure import Structure

if TYPE_CHECKING:
    from pbenc.presolve.relaxation import Relaxation

MAX_RIVAL_ROWS = 1  # at least half as long as the longest; with more, none stands out as an objective


def objective_row(structure: Structure) -> int | None:
    """The index of the longest weighted inequality, if it stands out. Many alike are better served by their sum."""
    inequalities = structure.inequalities
    lengths = inequalities.lengths_of_weighted()
    if not lengths:
        return None
    longest, index = max(lengths)
    rivals = sum(2 * length > longest for length, _ in lengths) - 1
    return index if rivals <= MAX_RIVAL_ROWS else None


def row_of_reduced_costs(
    relaxation: Relaxation, structure: Structure, objective: int, with_cuts: bool
) -> Implied | None:
    """None if the relaxation leaves the row so much slack that its reduced costs would seldom propagate."""
    costs, least_excess = excess_of(structure.inequalities.rows[objective])
    reduced = reduced_costs(relaxation, structure, costs, with_cuts=with_cuts) if costs else None
    if reduced is None:
        return None
    bound = -least_excess
    gap = bound - reduced.lower
    is_loose = 100 * gap > LOOSE_PERCENT * math.hypot(*costs.values())
    # Where the other rows explain under half of the bound, the reduced costs are little more than a copy of the row.
    is_copy = 2 * gap > bound
    if is_loose or is_copy:
        return None
    factors = dict(reduced.factors.of_inequalities)
    if reduced.point:  # otherwise the rows contradict each other without it
        factors[objective] = factors.get(objective, 0) + PRECISION
    return Implied(reduced.row(bound, []), reduced.factors._replace(of_inequalities=factors))


def fixed_by(implied: Rows) -> Rows:
    """As unit clauses, the literals that the row sets by itself."""
    costs, least_excess = excess_of(implied[0])
    units = Rows()
    if least_excess > 0:
        units.append([], None, ">=", 1)
        return units
    for lit, cost in costs.items():
        if least_excess + cost > 0:
            units.append([-lit], None, ">=", 1)
    return units
