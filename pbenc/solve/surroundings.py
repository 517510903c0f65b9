"""Solves small parts of a problem: fix most variables, and encode what is left on a solver of its own."""

import functools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pbenc._core.presolve.structure import Cutter
from pbenc.presolve.tuning import WORK_PER_TERM
from pbenc.problem.problem import Objective, Problem
from pbenc.solve import tuning
from pbenc.solve.gap import Gap
from pbenc.solve.session import Session, checked
from pbenc.solvers.tuning import WORK_PER_CALL, WORK_PER_CLAUSE

Flags = NDArray[np.bool_]  # by variable
Variables = NDArray[np.intp]


class Part(NamedTuple):
    problem: Problem
    values: bytearray  # of the whole problem's variables, which matter for those that are fixed
    free: list[int]  # the others, which are the part's variables in turn


class Surroundings:
    """What the searches of such parts share. `optimise` works on the gap of one."""

    def __init__(self, gap: Gap, optimise: Callable[[Gap], Iterator[None]]) -> None:
        self.gap, self.optimise, self.problem = gap, optimise, gap.session.problem
        self.random = np.random.default_rng(gap.session.random.getrandbits(64))
        self._costs, self._offset = self.problem.objective.costs() if self.problem.objective else ({}, 0)
        self.dear = np.zeros(self.problem.variables + 1, np.intp)  # by variable: 1 if true costs, -1 if false does
        self.dear[[abs(lit) for lit in self._costs]] = [1 if lit > 0 else -1 for lit in self._costs]
        self.size = self.problem.rows.size + self.problem.clauses.size + self.problem.variables

    @functools.cached_property
    def cutter(self) -> Cutter:
        rows = self.problem.rows.copy()
        rows.extend(self.problem.clauses)
        self.gap.work_apart += self.size
        return Cutter(rows, self.problem.variables)

    @functools.cached_property
    def firmness(self) -> NDArray[np.float64]:
        """By variable: the reduced cost of its being false, less that of its being true."""
        firmness, costs = np.zeros(len(self.dear)), self.gap.reduced.costs if self.gap.reduced else {}
        largest = max(costs.values(), default=1)
        firmness[[abs(lit) for lit in costs]] = [(-cost if lit > 0 else cost) / largest for lit, cost in costs.items()]
        return firmness

    def search(self, centre: Flags, fixed: Variables, work: int) -> bool:
        """Returns whether so much work was enough for the problem with these variables as they are at the centre."""
        gap = self.gap
        frozen = np.array(gap.session.frozen, np.intp)
        if gap.session.given:
            # What was given is no row. It holds in the best solution, and so wherever its variables are the same.
            if gap.best is None:
                return False
            centre, fixed = centre.copy(), np.r_[frozen, fixed]
            centre[frozen] = np.frombuffer(gap.best, np.bool_)[frozen]
        values, free = self._fix(centre, fixed)
        start = bytearray(b"\0" + centre[free].tobytes()) if values == gap.best else None
        if start and not (self.dear[free] == np.where(centre[free], 1, -1)).any():
            return True
        part = self._cut(values, free)
        small = part.problem
        if WORK_PER_CLAUSE * len(small.clauses) + WORK_PER_TERM * small.rows.size > work:
            return False
        inner = self._solve(small, start, work)
        gap.work_apart += inner.work()
        if inner.best is not None and inner.best is not start:
            self.offer(part, inner.best)
        return inner.is_closed and inner.work() <= work

    def part(self, centre: Flags, fixed: Variables) -> Part:
        """With these variables as they are at the centre, but for any that propagation shows cannot be."""
        return self._cut(*self._fix(centre, fixed))

    def _fix(self, centre: Flags, fixed: Variables) -> tuple[bytearray, list[int]]:
        cutter, steps = self.cutter, self.cutter.steps
        values, free = cutter.fix(centre.tobytes(), fixed.astype(np.int32).tobytes())
        self.gap.work_apart += WORK_PER_CALL + (self.size + cutter.steps - steps) // tuning.CUT_TERMS_PER_WORK
        return values, free

    def _cut(self, values: bytearray, free: list[int]) -> Part:
        small, whole = Problem(self.problem.source), self.problem
        small.names, small.objective = [None] * (len(free) + 1), self._objective_over(free)
        pieces = (whole.rows, whole.clauses, whole.groups, whole.chains)
        small.rows, small.clauses, small.groups, small.chains = map(self.cutter.cut, pieces)
        return Part(small, values, free)

    def offer(self, part: Part, solution: bytearray) -> None:
        values = bytearray(part.values)
        np.frombuffer(values, np.uint8)[part.free] = np.frombuffer(solution, np.uint8)[1:]
        self.gap.work_apart += self.size // tuning.CUT_TERMS_PER_WORK + len(self.gap.costs)
        self.gap.offer(checked(self.problem, values))

    def cost_apart(self, part: Part) -> int:
        """What the gap counts for a solution of the part, beyond the part's own objective."""
        free = set(part.free)
        paid = (
            cost for lit, cost in self._costs.items() if abs(lit) not in free and part.values[abs(lit)] == (lit > 0)
        )
        return sum(paid) + self._offset - self.gap.session.costs.offset

    def _objective_over(self, free: list[int]) -> Objective:
        signs = zip(range(1, len(free) + 1), free, self.dear[free].tolist(), strict=True)
        costs = {sign * new: self._costs[sign * old] for new, old, sign in signs if sign}
        return Objective(list(costs), list(costs.values()))

    def _solve(self, small: Problem, start: bytearray | None, work: int) -> Gap:
        session = self.gap.session
        options = session.options._replace(
            encoding="auto", seed=0, work=work, clauses=work // tuning.WORK_PER_ALLOWED_CLAUSE
        )
        gap = Gap(Session(small, options, session.solver))
        if start:
            gap.offer(start)
        for _ in self.optimise(gap):
            if gap.work() + gap.session.backend.backlog > work:
                break
        return gap
