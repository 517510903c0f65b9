"""For a problem of one row, where a SAT solver can only guess which weights fill it.

It frees a few variables of the incumbent, and finds their best values by meeting in the middle (Horowitz and Sahni,
1974): it lists the sums of each half, and for each of one half looks up the cheapest of the other that still fits.
"""

import numpy as np
from numpy.typing import NDArray

from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.scheduler import Priority, Search
from pbenc.optimise.session import Session, checked
from pbenc.presolve.reduced_costs import ReducedCosts
from pbenc.presolve.signed import SignedSum

HALF = 14  # variables, whose sums take a few milliseconds
MAX_TOTAL = 2**62

Numbers = NDArray[np.int64]


def is_knapsack(session: Session) -> bool:
    problem = session.problem
    if len(problem.rows) != 1 or problem.clauses or problem.groups or problem.chains or session.assumptions:
        return False
    _, weights, op, bound, when, iff, _ = problem.rows[0]
    is_narrow = sum(map(abs, [*weights, bound, *problem.costs().values()])) < MAX_TOTAL
    return is_narrow and op[0] in "<>" and not when and not iff


class MeetInTheMiddle(Search):
    share, can_prove = 4, False

    def __init__(self, bounds: CostBounds, reduced: ReducedCosts) -> None:
        super().__init__(bounds)
        problem = self.session.problem
        lits, weights, op, bound, *_ = problem.rows[0]
        sign, load, cost, costs = 1 if op[0] == "<" else -1, SignedSum(), SignedSum(), problem.costs()
        load.add(lits, weights, sign)
        cost.add(list(costs), list(costs.values()), 1)
        self._capacity = sign * bound - (op[-1] != "=") - load.constant
        variables = range(problem.variables + 1)
        self._loads = np.array([load.coefficients.get(var, 0) for var in variables], np.int64)
        self._costs = np.array([cost.coefficients.get(var, 0) for var in variables], np.int64)
        self._sureness = np.array(
            [1 + reduced.costs.get(var, 0) + reduced.costs.get(-var, 0) for var in variables], float
        )
        self._random = np.random.default_rng(self.session.random.getrandbits(64))

    @property
    def priority(self) -> Priority:
        return Priority.NORMAL if self.bounds.has_incumbent else Priority.IDLE

    def step(self, conflicts: int) -> bool:
        values = np.frombuffer(self.bounds.incumbent or b"", np.uint8).copy()
        free = 1 + np.argsort((self._sureness * self._random.exponential(size=len(values)))[1:])[: 2 * HALF]
        values[free] = 0
        left, right, room = free[::2], free[1::2], self._capacity - self._loads @ values
        right_loads, right_costs = _sums(self._loads[right]), _sums(self._costs[right])
        order = np.argsort(right_loads, kind="stable")
        fitting = np.searchsorted(right_loads[order], room - _sums(self._loads[left]), side="right")
        totals = _sums(self._costs[left]) + np.minimum.accumulate(right_costs[order])[fitting - 1]
        first = int(np.where(fitting > 0, totals, MAX_TOTAL).argmin())
        second = int(order[right_costs[order[: fitting[first]]].argmin()])
        for half, chosen in ((left, first), (right, second)):
            values[half] = chosen >> np.arange(len(half)) & 1
        self.session.other_work += 2 * len(order) + len(values)
        self.bounds.offer(checked(self.session.problem, bytearray(values)))
        return True


def _sums(numbers: Numbers) -> Numbers:
    """Of each subset, by its bits."""
    sums = np.zeros(1, np.int64)
    for number in numbers:
        sums = np.r_[sums, sums + number]
    return sums
