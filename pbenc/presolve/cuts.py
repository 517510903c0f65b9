"""The cutting-plane method: adds cuts that the LP solution breaks, and solves again, for as long as the bound rises.

The cuts are those of `_core/presolve/cuts.pyx` and `cliques.py`. Each holds in every solution, so the bound stays
valid. They stay in the relaxation, and reach the SAT solver only through the reduced costs.
"""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

from pbenc._core.presolve.cuts import MirSeparator
from pbenc._core.presolve.structure import Inequalities
from pbenc.presolve import tuning
from pbenc.presolve.cliques import clique_cuts
from pbenc.presolve.structure import Structure

if TYPE_CHECKING:
    from pbenc.presolve.relaxation import Duals, Relaxation

IDLE_CUT_ROUNDS = 3  # in a row that may gain under a hundredth of what those before gained
CUTS_WORK = 10**6  # for all rounds, about a third of a second
CUT_STEPS_PER_WORK = 10  # steps of separation that take as long as one unit of work


def minimum_with_cuts(relaxation: Relaxation, structure: Structure, costs: dict[int, int]) -> Duals | None:
    duals, separator = relaxation.minimum(costs), MirSeparator(structure.groups, structure.variables)
    minima: list[float] = []
    allowed = relaxation.allowed_work
    end = relaxation.work + (CUTS_WORK if allowed is None else min(CUTS_WORK, allowed // 4))
    while duals and relaxation.is_optimal and relaxation.work < end and len(minima) < tuning.CUT_ROUNDS:
        minima.append(duals.optimum)
        if _is_tailing_off(minima):
            break
        before, point = separator.steps, array("d", [0]).tobytes() + duals.point.tobytes()
        found = separator.separate(structure.inequalities, point)
        if len(minima) == 1:
            found.extend(clique_cuts(structure))
        relaxation.work += (separator.steps - before) // CUT_STEPS_PER_WORK + found.size
        if not len(found):
            break
        relaxation.add_cuts(Inequalities(found).rows)
        duals = relaxation.solve()
    return duals


def _is_tailing_off(minima: list[float]) -> bool:
    if len(minima) <= IDLE_CUT_ROUNDS:
        return False
    earlier = minima[-1 - IDLE_CUT_ROUNDS]
    return minima[-1] - earlier <= (earlier - minima[0]) / 100 + 1e-9
