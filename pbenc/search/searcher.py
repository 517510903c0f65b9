"""The one engine under `Model`, `Solver` and the command. It decides where a question is answered.

An easy one is answered in the caller's process. So is a hard one, unless it is for several workers or has a deadline.
"""

import contextlib
import math
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TYPE_CHECKING

from pbenc.optimise.solving import Progress
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options
from pbenc.search import tuning
from pbenc.search.enumeration import other_solutions
from pbenc.search.table import EXACT_SOLVER, Line, lines_for
from pbenc.search.worker import Begun, Question, Worker
from pbenc.solvers.backend import SolverName, abilities_named, is_tidy
from pbenc.solvers.child import OutOfTime, can_fork
from pbenc.solvers.serving import is_child

if TYPE_CHECKING:
    from pbenc.search.race import Race

ALONE_SECONDS = 0.05  # before other workers start


class Searcher:
    """Its owner may add variables, rows and plain clauses to the problem between questions."""

    def __init__(self, problem: Problem, options: Options, solver: SolverName | None) -> None:
        self.problem, self._lines = problem, lines_for(options, solver)
        self.worker = Worker(problem, self._lines[0])
        self.runs_here = solver is None or is_tidy(solver) or is_child()
        self.comes_back = self.runs_here and abilities_named(self._lines[0].solver).budgets
        self._stand_in = Worker(problem, Line(options, EXACT_SOLVER, EXACT_SOLVER))
        self._race: Race | None = None
        self._earlier: Counter[str] = Counter()  # the statistics of earlier races

    def close(self) -> None:
        if self._race:
            self._race.close()
            self._earlier, self._race = self._earlier + self._race.statistics(), None

    def statistics(self) -> Counter[str]:
        racing = self._race.statistics() if self._race else Counter()
        return self._earlier + racing + self.worker.statistics() + self._stand_in.statistics()

    def try_quickly(self, question: Question, conflicts: int | None = None) -> Progress | None:
        """One short call, or one with this budget. Where the solver has no budgets, another stands in for that."""
        if conflicts is None and not self.comes_back:
            return None
        worker = self.worker if self.comes_back else self._stand_in
        try:
            if conflicts:
                return worker.attempt_within(question, conflicts)
            return worker.attempt(worker.session_for(question), question.assumptions, tuning.QUICK_CONFLICTS)
        except BaseException:
            worker.forget()
            raise

    def decide(
        self, question: Question, deadline: float = math.inf, is_interrupted: Callable[[], bool] = bool
    ) -> Progress:
        """The answer has a solution or a core. Raises as `ask` does."""
        if deadline == math.inf and not question.hint and self.comes_back:
            if self._lines[1:] and self._others_may_lead():
                answer = self._try_beside_others(question := question._replace())
            else:
                answer = self.try_quickly(question)
            if answer:
                return answer
        (answer,) = self.ask(question, deadline, is_interrupted)
        return answer

    def _others_may_lead(self) -> bool:
        """Beside a long load, a fork costs next to nothing."""
        return not self._race and self.worker.has_long_load and can_fork()

    def _try_beside_others(self, question: Question) -> Progress | None:
        """The first worker loads here all the same, where it serves later questions fastest."""
        with contextlib.ExitStack() as ending:
            ending.callback(self.close)
            self._racing().start_others(question)
            if not (answer := self.try_quickly(question)):
                ending.pop_all()
            return answer

    def ask(
        self, question: Question, deadline: float = math.inf, is_interrupted: Callable[[], bool] = bool
    ) -> Generator[Progress, None, None]:
        """As `Worker.answer`, without the empty items. Raises `OutOfTime` at the deadline or the interrupt."""

        def must_stop() -> bool:
            return is_interrupted() or time.monotonic() >= deadline

        is_alone, begun = len(self._lines) == 1, Begun(None, deque(), [])
        if is_alone:
            is_hard, is_here = False, self.comes_back or (self.runs_here and not question.is_stoppable)
        else:
            is_hard = self._race.started is question if self._race else self._others_may_lead()
            is_here = self.comes_back and not is_hard
        if deadline < math.inf or not is_here:
            yield from self._racing().run(question, begun, is_hard or not self.comes_back, must_stop)
            return
        end = math.inf if is_alone else time.monotonic() + ALONE_SECONDS
        try:
            with contextlib.closing(self.worker.answer(question, begun.heard)) as steps:
                for progress in steps:
                    if progress.is_news:
                        if not is_alone:
                            begun.told.append(progress)
                        yield progress
                    elif must_stop():
                        raise OutOfTime
                    elif time.monotonic() >= end:
                        yield from self._racing().run(question, begun._replace(steps=steps), True, must_stop)
                        return
        except (OutOfTime, GeneratorExit):
            raise
        except BaseException:
            self.worker.forget()
            raise

    def _racing(self) -> "Race":
        from pbenc.search.race import Race

        if not self._race or not self._race.is_usable:
            self.close()
            self._race = Race(self.problem, [self.worker, *(Worker(self.problem, line) for line in self._lines[1:])])
        return self._race

    def solutions(self, variables: Sequence[int], question: Question) -> Generator[bytearray, None, None]:
        """One for each assignment of the variables that has any."""
        if (first := self.decide(question).solution) is None:
            return
        worker = self.worker if self.runs_here else self._stand_in
        try:
            yield first[:]
            yield from other_solutions(worker, first, variables, question.assumptions)
        except GeneratorExit:
            raise
        except BaseException:
            worker.forget()
            raise


def solve_problem(
    problem: Problem, options: Options, solver: SolverName | None, hint: Sequence[int] = ()
) -> Iterator[Progress]:
    """It ends once the last solution is proved best, or there is proved to be none."""
    with contextlib.closing(Searcher(problem, options, solver)) as searcher:
        yield from searcher.ask(Question((), problem.objective, hint))


def all_solutions(
    problem: Problem, options: Options, solver: SolverName | None, variables: Sequence[int]
) -> Iterator[bytearray]:
    with contextlib.closing(Searcher(problem, options, solver)) as searcher:
        yield from searcher.solutions(variables, Question())
