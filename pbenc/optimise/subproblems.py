"""Sub-problems: most variables are fixed, and what is left is presolved and encoded afresh on a solver of its own.

That formula is far smaller than the whole one under assumptions, because fixed terms vanish from every row. A solution
of a sub-problem, with the fixed values, is a solution of the problem, and is checked as one.
"""

import functools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pbenc._core.optimise.subproblems import Restriction
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.session import Session, SubproblemLimits, checked
from pbenc.presolve.structure import WORK_PER_TERM
from pbenc.problem.problem import Objective, Problem
from pbenc.solvers.backend import WORK_PER_CALL, WORK_PER_CLAUSE

Flags = NDArray[np.bool_]  # by variable
Variables = NDArray[np.intp]

WORK_PER_ALLOWED_CLAUSE = 20  # so that loading a sub-problem takes a quarter of its work
RESTRICTED_TERMS_PER_WORK = 5  # terms of the problem whose restriction takes as long as one unit of work


class Subproblem(NamedTuple):
    problem: Problem
    values: bytearray  # of the whole problem's variables, which matter for those that are fixed
    free: list[int]  # the others, which are the sub-problem's variables in turn


class Subproblems:
    """Makes those of one problem. `optimise` works on the bounds of one."""

    def __init__(self, bounds: CostBounds, optimise: Callable[[CostBounds], Iterator[None]]) -> None:
        self._bounds, self._session, self.optimise = bounds, bounds.session, optimise
        self._problem = problem = bounds.session.problem
        self.random = np.random.default_rng(bounds.session.random.getrandbits(64))
        self._costs = problem.costs()
        # By variable: 1 if true costs, -1 if false does.
        self.cost_signs: NDArray[np.intp] = np.zeros(problem.variables + 1, np.intp)
        self.cost_signs[[abs(lit) for lit in self._costs]] = [1 if lit > 0 else -1 for lit in self._costs]
        self.size = problem.rows.size + problem.clauses.size + problem.variables

    @functools.cached_property
    def restriction(self) -> Restriction:
        rows = self._problem.rows.copy()
        rows.extend(self._problem.clauses)
        self._session.other_work += self.size
        return Restriction(rows, self._problem.variables)

    def search(self, centre: Flags, fixed: Variables, work: int) -> bool:
        """Optimise with these variables as they are at the centre. Returns whether so much work was enough."""
        incumbent, frozen = self._bounds.incumbent, np.array(self._session.frozen, np.intp)
        if self._session.assumptions:
            # They are no rows. They hold in the incumbent, and so wherever their variables are the same.
            if incumbent is None:
                return False
            # The problem may have variables that came after its relaxation.
            centre, fixed = np.pad(centre, (0, len(incumbent) - len(centre))), np.r_[frozen, fixed]
            centre[frozen] = np.frombuffer(incumbent, np.bool_)[frozen]
        values, free = self.fix(centre, fixed)
        start = bytearray(b"\0" + centre[free].tobytes()) if values == incumbent else None
        if start and not (self.cost_signs[free] == np.where(centre[free], 1, -1)).any():
            return True
        part = self.restricted(values, free)
        if WORK_PER_CLAUSE * len(part.problem.clauses) + WORK_PER_TERM * part.problem.rows.size > work:
            return False
        inner = self.bounds_of(part, work)
        if start:
            inner.offer(start)
        for _ in self.optimise(inner):
            if inner.session.work() + inner.session.backend.backlog > work:
                break
        self._session.other_work += inner.session.work()
        if inner.incumbent is not None and inner.incumbent is not start:
            self.offer(part, inner.incumbent)
        return inner.have_met and inner.session.work() <= work

    def fix(self, centre: Flags, fixed: Variables) -> tuple[bytearray, list[int]]:
        """The values, and the variables that stay free. Any value that propagation refutes is left out."""
        restriction, before = self.restriction, self.restriction.steps
        values, free = restriction.fix(centre.tobytes(), fixed.astype(np.int32).tobytes())
        steps = self.size + restriction.steps - before
        self._session.other_work += WORK_PER_CALL + steps // RESTRICTED_TERMS_PER_WORK
        return values, free

    def restricted(self, values: bytearray, free: list[int]) -> Subproblem:
        """For the result of the last `fix`."""
        small, whole = Problem(self._problem.source), self._problem
        signs = zip(range(1, len(free) + 1), free, self.cost_signs[free].tolist(), strict=True)
        costs = {sign * new: self._costs[sign * old] for new, old, sign in signs if sign}
        small.names, small.objective = [None] * (len(free) + 1), Objective(list(costs), list(costs.values()))
        pieces = (whole.rows, whole.clauses, whole.groups, whole.chains)
        small.rows, small.clauses, small.groups, small.chains = map(self.restriction.apply, pieces)
        return Subproblem(small, values, free)

    def bounds_of(self, part: Subproblem, work: int) -> CostBounds:
        """On a new solver. The limit on the work also limits the clauses."""
        limits = SubproblemLimits(work, work // WORK_PER_ALLOWED_CLAUSE)
        options = self._session.options._replace(encoding="auto", seed=0, native_counts=False)
        return CostBounds(Session(part.problem, options, self._session.solver, limits))

    def offer(self, part: Subproblem, solution: bytearray) -> None:
        values = bytearray(part.values)
        np.frombuffer(values, np.uint8)[part.free] = np.frombuffer(solution, np.uint8)[1:]
        self._session.other_work += self.size // RESTRICTED_TERMS_PER_WORK + len(self._bounds.costs)
        self._bounds.offer(checked(self._problem, values))
