"""Solves small parts of a problem: fix most variables, and encode what is left on a solver of its own."""

import functools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from pbenc._core import tuning
from pbenc._core.presolve.structure import Cutter
from pbenc.problem.problem import Objective, Problem
from pbenc.solve.gap import Gap
from pbenc.solve.session import Session, checked

Flags = NDArray[np.bool_]  # by variable
Variables = NDArray[np.intp]


class Surroundings:
    """What the searches of such parts share. `optimise` works on the gap of one."""

    def __init__(self, gap: Gap, optimise: Callable[[Gap], Iterator[None]]) -> None:
        self.gap, self._optimise, self.problem = gap, optimise, gap.session.problem
        self.random = np.random.default_rng(gap.session.random.getrandbits(64))
        self._costs = self.problem.costs()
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
        gap, cutter, steps = self.gap, self.cutter, self.cutter.steps
        frozen = np.array(gap.session.frozen, np.intp)
        if gap.session.given:
            # What was given is no row. It holds in the best solution, and so wherever its variables are the same.
            if gap.best is None:
                return False
            centre, fixed = centre.copy(), np.r_[frozen, fixed]
            centre[frozen] = np.frombuffer(gap.best, np.bool_)[frozen]
        values, free = cutter.fix(centre.tobytes(), fixed.astype(np.int32).tobytes())
        gap.work_apart += tuning.WORK_PER_CALL + (self.size + cutter.steps - steps) // tuning.CUT_TERMS_PER_WORK
        start = bytearray(b"\0" + centre[free].tobytes()) if values == gap.best else None
        objective = self._objective_over(free)
        if start and not objective.value(start):
            return True
        small = Problem(self.problem.source)
        small.names, small.objective = [None] * (len(free) + 1), objective
        small.rows, small.clauses = cutter.cut(self.problem.rows), cutter.cut(self.problem.clauses)
        if tuning.WORK_PER_CLAUSE * len(small.clauses) + tuning.WORK_PER_TERM * small.rows.size > work:
            return False
        small.groups, small.chains = cutter.cut(self.problem.groups), cutter.cut(self.problem.chains)
        inner = self._solve(small, start, work)
        gap.work_apart += inner.work()
        if inner.best is not None and inner.best is not start:
            np.frombuffer(values, np.uint8)[free] = np.frombuffer(inner.best, np.uint8)[1:]
            gap.work_apart += self.size // tuning.CUT_TERMS_PER_WORK + len(gap.costs)
            gap.offer(checked(self.problem, values))
        return inner.is_closed and inner.work() <= work

    def _objective_over(self, free: list[int]) -> Objective:
        signs = zip(range(1, len(free) + 1), free, self.dear[free].tolist(), strict=True)
        costs = {sign * new: self._costs[sign * old] for new, old, sign in signs if sign}
        return Objective(list(costs), list(costs.values()))

    def _solve(self, small: Problem, start: bytearray | None, work: int) -> Gap:
        session = self.gap.session
        options = session.options._replace(encoding="auto", seed=0, work=work)
        gap = Gap(Session(small, options, session.solver))
        if start:
            gap.offer(start)
        for _ in self._optimise(gap):
            if gap.work() + gap.session.backend.backlog > work:
                break
        return gap
