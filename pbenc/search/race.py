"""Workers in processes of their own. The first answer wins; for an objective they share solutions and bounds.

A worker goes on only for a short turn at a time, and then waits to be told. So between questions it takes no time, and
keeps what it has learned. One that cannot come back from its solver is ended instead.
"""

import contextlib
import os
import queue
import threading
import time
import weakref
from collections import Counter, deque
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.errors import Error
from pbenc.optimise.session import checked
from pbenc.optimise.solving import Progress
from pbenc.problem.problem import Problem
from pbenc.search.worker import Begun, Question, Worker
from pbenc.solvers.backend import abilities_named
from pbenc.solvers.child import Child, OutOfTime
from pbenc.solvers.running import close_in

TURN_SECONDS = 0.02
POLL_SECONDS = 0.02  # for a request to stop


class _Addition(NamedTuple):
    variables: int  # in all
    rows: Rows
    plain: Clauses


class _TurnEnd(NamedTuple):
    has_answered: bool
    statistics: Counter[str]


class _Turns:
    """The child's side."""

    def __init__(self, worker: Worker, begun: Begun | None = None) -> None:
        self._worker, self._is_under_way = worker, bool(begun and begun.steps)
        self._steps: Iterator[Progress] = begun.steps if begun and begun.steps else iter(())
        self._heard: deque[Progress] = begun.heard if begun else deque()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Turns, (self._worker,)

    def __call__(
        self, addition: _Addition | None, question: Question | None, news: list[Progress]
    ) -> Iterator[Progress | _TurnEnd]:
        if self._is_under_way:
            self._is_under_way = False
        elif question:
            self._steps = iter(())  # which closes the last question, before the problem changes
            if addition:
                problem = self._worker.problem
                problem.new_variables(addition.variables - problem.variables)
                problem.rows.extend(addition.rows)
                problem.plain._load(bytes(addition.plain._view()), addition.plain.nv)
            self._heard = deque()
            self._steps = self._worker.answer(question, self._heard)
        self._heard.extend(news)
        end = time.monotonic() + TURN_SECONDS
        for progress in self._steps:
            if progress.is_news:
                yield progress
            elif time.monotonic() >= end:
                yield _TurnEnd(False, self._worker.statistics())
                return
        yield _TurnEnd(True, self._worker.statistics())


class _Entrant:
    """The parent's side."""

    def __init__(self, worker: Worker, bell: Callable[[], object]) -> None:
        self.worker, self._bell, self._size = worker, bell, worker.problem.size
        self.child: Child[Progress | _TurnEnd] | None = None
        self.question: Question | None = None  # that it is at
        self.news: list[Progress] = []  # that it has not heard
        self.statistics: Counter[str] = Counter()
        self._cleanup = contextlib.ExitStack()
        weakref.finalize(self, close_in, os.getpid(), self._cleanup)

    def go_on(self, question: Question, begun: Begun | None) -> None:
        problem, size = self.worker.problem, self._size
        asked, news, self.news = None if question is self.question else question, self.news, []
        self.question, self._size = question, problem.size
        if self.child:
            addition = _Addition(problem.variables, problem.rows.since(size.rows), problem.plain._since(size.plain))
            with contextlib.suppress(OSError):  # it has died since the last question
                return self.child.again(addition if size != self._size else None, asked, news)
            self._cleanup.close()
        child = Child(_Turns(self.worker, begun), None, question, news, stays=True, bell=self._bell)
        self.child = self._cleanup.enter_context(child)

    def end(self) -> None:
        self.child = self.question = None
        self._cleanup.close()


class Race:
    def __init__(self, problem: Problem, workers: list[Worker]) -> None:
        self._problem, self._owner = problem, (os.getpid(), threading.current_thread())
        self._first = workers[0]
        self.started: Question | None = None  # by the others, ahead of the first worker
        bell: queue.SimpleQueue[None] = queue.SimpleQueue()
        self._bell, self._entrants = bell, [_Entrant(worker, lambda: bell.put(None)) for worker in workers]

    @property
    def is_usable(self) -> bool:
        """A child belongs to the process and the thread that started it."""
        return self._owner == (os.getpid(), threading.current_thread())

    def start_others(self, question: Question) -> None:
        """Ahead of `run` for the same question, which finds out if one has failed."""
        self.started = question
        for entrant in self._entrants:
            with contextlib.suppress(MemoryError, OSError):
                if entrant.worker is not self._first:
                    entrant.go_on(question, None)

    def statistics(self) -> Counter[str]:
        return sum((each.statistics for each in self._entrants), Counter())

    def close(self) -> None:
        for entrant in self._entrants if self._owner[0] == os.getpid() else ():
            entrant.end()

    def run(self, question: Question, begun: Begun, is_hard: bool, must_stop: Callable[[], bool]) -> Iterator[Progress]:
        """As `Worker.answer`. Unless it `is_hard`, the others start only after the first worker's first turn."""
        if question is not self.started:
            question = question._replace()  # an object of its own, by which a worker's turn is known
        self.started, has_ended = None, False
        try:
            yield from self._run(_Standing(self._problem, question), begun, is_hard, must_stop)
            has_ended = True
        finally:
            for entrant in self._entrants:
                line = entrant.worker.line
                comes_back = abilities_named(line.optimiser if question.objective else line.solver).budgets
                is_searching = entrant.child and entrant.child.is_busy
                if not has_ended or (is_searching and not comes_back):
                    entrant.end()

    def _run(
        self, standing: "_Standing", begun: Begun, is_hard: bool, must_stop: Callable[[], bool]
    ) -> Iterator[Progress]:
        question, running = standing.question, list(self._entrants)
        errors: list[BaseException] = []
        known = list(filter(None, map(standing.take, begun.told)))
        standing.to_tell.clear()
        for entrant in running:
            entrant.news = list(known)
        while running:
            if must_stop():
                raise OutOfTime
            for entrant in running[: None if is_hard else 1]:
                try:
                    for message in list(entrant.child.arrived()) if entrant.child else ():
                        if isinstance(message, _TurnEnd):
                            entrant.statistics = message.statistics
                        if entrant.question is not question:
                            continue
                        if isinstance(message, _TurnEnd):
                            is_hard, standing.is_settled = True, standing.is_settled or message.has_answered
                        elif news := standing.take(message):
                            for other in set(running) - {entrant}:
                                other.news.append(news)
                    if not standing.is_settled and not (entrant.child and entrant.child.is_busy):
                        entrant.go_on(question, begun if entrant.worker is self._first else None)
                except (Error, MemoryError, OSError) as error:
                    entrant.end()
                    running.remove(entrant)
                    errors.append(error)
                    is_hard = True
                while standing.to_tell:
                    yield standing.to_tell.popleft()
                if standing.is_settled:
                    self._entrants.sort(key=lambda each: each is not entrant)
                    if question.objective and self._entrants[1:]:
                        yield Progress(remark=entrant.worker.line.words(is_optimising=True))
                    return
            with contextlib.suppress(queue.Empty):
                self._bell.get(timeout=POLL_SECONDS)
        raise errors[0]


class _Standing:
    """What the workers have found together. Each solution is checked here, against all clauses too."""

    def __init__(self, problem: Problem, question: Question) -> None:
        self._problem, self.question = problem, question
        self._value: int | None = None
        self._bound: int | None = None
        self.to_tell: deque[Progress] = deque()
        self.is_settled = False

    def take(self, progress: Progress) -> Progress | None:
        """Returns what of it is new."""
        solution, bound, core, remark = progress
        goal = self.question.objective
        if solution is not None:
            self._check(solution)
        if not goal:
            self.is_settled = True
        if goal and solution is not None:
            if self._value is None or goal.sense * (goal.value(solution) - self._value) < 0:
                self._value = goal.value(solution)
            else:
                solution = None
        if goal and bound is not None:
            if self._bound is None or goal.sense * (bound - self._bound) > 0:
                self._bound = bound
            else:
                bound = None
        self.is_settled |= self._value is not None and self._value == self._bound
        if solution is None and bound is None and core is None:
            return None
        self.to_tell.append(Progress(solution, self._bound, core, remark))
        return self.to_tell[-1]

    def _check(self, values: bytearray) -> None:
        checked(self._problem, values)
        breaks_assumption = any(values[abs(lit)] != (lit > 0) for lit in self.question.assumptions)
        if breaks_assumption or self._problem.plain._first_violated(values) is not None:
            raise Error(
                "the solver's model breaks a clause or an assumption; that is a fault of pbenc or of the solver"
            )
