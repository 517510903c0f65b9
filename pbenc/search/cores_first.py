"""Many small costs over many clauses are best left to core-guided search alone, on a solver that is quick to call.

Anything beside it, and above all the objective's own clauses, would slow each of its thousands of calls. So it goes
first, and goes on for as long as it is on course to finish.
"""

import math
from collections import deque
from collections.abc import Generator, Sequence

from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.session import Session
from pbenc.optimise.solving import Progress, close_gap
from pbenc.search import tuning
from pbenc.solvers.backend import WORK_PER_CLAUSE

LEAST_WORK = 125_000  # before its first look at the gap
WORK_PER_TERM = 50  # and more for each term of the problem
CLAUSES_PER_TERM = 2  # with more, the problem is one of weighted rows
FREE_CLAUSES = 200_000  # that are loaded sooner than HiGHS is
ON_COURSE = 0.7  # of the gap, that may be left once its work has doubled


def suits_cores(session: Session) -> bool:
    """For weighted rows, and for an objective that is one integer, the other searches are the better start."""
    is_light = session.backend.backlog <= WORK_PER_CLAUSE * (FREE_CLAUSES + CLAUSES_PER_TERM * session.problem.terms)
    return is_light and not session.cost.is_chain


def search_cores(session: Session, heard: deque[Progress], hint: Sequence[int]) -> Generator[Progress, None, bool]:
    """Returns whether it has finished. If not, `heard` has its best solution and its bound."""
    bounds, objective, gap = CostBounds(session), session.problem.objective, math.inf
    start, terms = session.work() + session.backend.backlog, session.problem.terms
    allowed = min(tuning.CORES_WORK, LEAST_WORK + WORK_PER_TERM * terms) + session.backend.backlog // 2
    assert objective
    session.backend.set_phases([-lit for lit in bounds.costs])  # or a solution pays for what it does not need
    for progress in close_gap(bounds, heard, hint):
        yield progress
        if session.work() > start + allowed and not bounds.have_met:
            if bounds.upper - bounds.lower > ON_COURSE * gap:
                heard.append(Progress(bounds.incumbent, objective.sense * (bounds.lower + session.costs.offset)))
                return False
            allowed, gap = 2 * allowed, bounds.upper - bounds.lower
    return True
