"""The implied row, which the literature calls a surrogate constraint (Glover, 1965): a weighted sum of the other rows.

A SAT solver cannot derive such a sum, because it cannot add inequalities. The weights are the dual values of the linear
program that minimises the largest violation. They are not negative, so the row loses no solution.
"""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from pbenc._core.presolve.structure import has_slack
from pbenc._core.rows import one_row
from pbenc.presolve import tuning
from pbenc.presolve.cliques import with_cliques
from pbenc.presolve.factors import Implied
from pbenc.presolve.structure import Structure

if TYPE_CHECKING:
    from pbenc.presolve.relaxation import Duals, Relaxation


PRECISION = 2**60
LOOSE_PERCENT = 20  # of its length that a row has to spare, above which a sum of rows seldom propagates
LOOSE_COUNT_PERCENT = 1  # the same where all rows are counts, whose sum helps only if it all but refutes them
MAX_RELAXED_ROWS = 10_000  # the simplex method would take longer than most solving does
MAX_RELAXED_TERMS = 250_000  # likewise


def relax(structure: Structure, work: int | None = None) -> Relaxation | None:
    """The relaxation, unless it is too large to be worth solving or too small to say anything."""
    variables, terms, most = structure.variables, structure.inequalities.rows.size, MAX_RELAXED_TERMS
    if not 1 <= structure.row_count <= MAX_RELAXED_ROWS or terms > most or not 0 < variables <= most:
        return None
    try:
        from pbenc.presolve.relaxation import Relaxation
    except ImportError as error:
        # The row is optional, and a HiGHS that another package loaded first can keep this one out.
        warnings.warn(f"pbenc goes on without implied rows, since highspy cannot be loaded: {error}", stacklevel=2)
        return None
    return Relaxation(structure, work)


def relaxable(structure: Structure) -> Structure:
    """For an objective. If its rows are too many, most may be the pairs of a few cliques."""
    if structure.row_count > MAX_RELAXED_ROWS and structure.inequalities.rows.size <= MAX_RELAXED_TERMS:
        return with_cliques(structure)
    return structure


def could_imply(structure: Structure, is_optimised: bool, has_objective: bool) -> bool:
    """Whether a sum of rows could be tight or a contradiction, judged without loading HiGHS."""
    rows = structure.inequalities
    if structure.row_count < 2 or structure.variables < tuning.MIN_RELAXED_VARIABLES:
        return False
    # Clauses alone hold at the point 1/2. What counting refutes, the optimiser's own relaxation does.
    if rows.knapsacks < 2 and (is_optimised or not (structure.groups or 1 in rows.weighted)):
        return False
    # A sum of many counts is of use only where it all but refutes them.
    percent = LOOSE_PERCENT if rows.knapsacks or has_objective else LOOSE_COUNT_PERCENT
    return not has_slack(rows, structure.groups, structure.variables, percent / 100)


def scale_for(duals: Duals) -> int:
    numerator, denominator = float(abs(duals.multipliers).max()).as_integer_ratio()
    return PRECISION * denominator // numerator + 1


def implied_row(relaxation: Relaxation) -> Implied | None:
    """The sum of the rows that comes closest to a contradiction, as one row."""
    # An equality has no room to spare, so as a soft row it would hide how tight the others are.
    duals = relaxation.least_violation(relaxation.weighted & ~relaxation.paired)
    if duals is None or not duals.multipliers.any():
        return None
    if 100 * duals.optimum < -LOOSE_PERCENT:
        return None  # with so much slack in every row, their sum seldom propagates
    refutes = duals.optimum > 0
    excess, sources, factors = relaxation.combine(duals.multipliers, scale_for(duals), whole=refutes)
    if sources < 2 and not refutes:
        return None
    return Implied(one_row(excess.coefficients.keys(), excess.coefficients.values(), "<=", -excess.constant), factors)
