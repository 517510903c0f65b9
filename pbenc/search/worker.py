"""One line of the table at work on a problem. It spends on a question only what the search so far has shown it to need.

    1. The solver that it has kept, or a cheap encoding. Lucky phases interrupt it once.
    2. All of presolve, and the relaxation. They cost about half of what the search has by then.
    3. For one tight row, the optimiser beside the solver. Otherwise, in the end, the solver for long searches.

Budgets count work and not seconds, so that a run repeats exactly.
"""

import contextlib
import math
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from typing import Any, NamedTuple

from pbenc._core.presolve.structure import Inequalities
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.first_solution import follow_hint, lucky_solution, trivial_solution
from pbenc.optimise.session import Session, checked
from pbenc.optimise.solving import OutOfWork, Progress, close_gap
from pbenc.presolve.driver import Presolved, Purpose
from pbenc.presolve.implied import could_imply
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import presolve
from pbenc.search import tuning
from pbenc.search.cores_first import search_cores, suits_cores
from pbenc.search.kept import Kept, cheap_session, presolved_session
from pbenc.search.table import Line
from pbenc.search.tight_row import AsOptimisation, tight_row
from pbenc.solvers.backend import DEFAULT_SOLVER, SolverName, abilities_named

MAX_SLICE = 10_000  # conflicts between two looks at whether to go on
WATCHED_GROWTH = 10  # beyond that, a slice grows by one in so many, if someone may be waiting for its end
ENCODED_TERMS = 40  # of clauses, for one term of a weighted row
PATIENCE_GROWTH = 4  # after a relaxation that its budget has cut short


class Question(NamedTuple):
    assumptions: Sequence[int] = ()
    objective: Objective | None = None
    hint: Sequence[int] = ()
    phases: Sequence[int] = ()  # to try first from now on; one that has not changed is the same object
    is_stoppable: bool = False  # it must yield now and then


class Begun(NamedTuple):
    """A question that a worker has been at in this process. A fork goes on where that has stopped."""

    steps: Iterator[Progress] | None
    heard: deque[Progress]
    told: list[Progress]


Steps = Generator[Progress, None, Progress | None]  # that return the answer, if they find it


class Worker:
    def __init__(self, problem: Problem, line: Line) -> None:
        self.problem, self.line = problem, line
        self.active: Session | None = None  # that is searching now
        self._kept: Kept | None = None
        self._phases: Sequence[int] = ()
        self._presolved_size: object = None  # of the problem, when its kept solver got all that presolve finds
        self._stated: object = None  # the objective and the size that the kept session's searches have seen
        self._unanswered = 0  # conflicts of the callers' budgets since the last answer
        self._has_optimised = self._was_unlucky = False
        self._earlier: Counter[str] = Counter()  # statistics of solvers that are gone

    def __reduce__(self) -> tuple[Any, ...]:
        return Worker, (self.problem, self.line)

    def statistics(self) -> Counter[str]:
        return self._earlier + Counter(self._kept.session.backend.statistics() if self._kept else {})

    @property
    def variables(self) -> int:
        """Of its kept solver, with the auxiliaries."""
        return self._kept.session.backend.numbering.top if self._kept else 0

    @property
    def has_long_load(self) -> bool:
        """Whether its next question must wait for many clauses to reach the solver."""
        if self._kept:
            return False
        rows, enough = self.problem.rows, tuning.LONG_LOAD_TERMS
        return self.problem.terms >= enough or (
            ENCODED_TERMS * rows.size >= enough and 1 in Inequalities(rows).weighted
        )

    def forget(self) -> None:
        """After an error or Ctrl-C, which may have left the solver in any state."""
        self._kept = self.active = None

    def _keep(self, session: Session, is_whole: bool) -> Session:
        self._earlier, self._kept = self.statistics(), Kept(self.problem, session, is_whole)
        self._phases, self._presolved_size, self._stated = (), None, None
        return session

    def kept(self, afresh: bool = False) -> Kept:
        if afresh or self._kept is None or self._kept.is_outgrown:
            options, solver = self.line.options, self.line.solver
            if abilities_named(solver).budgets or not options.implied_row:
                self._keep(cheap_session(self.problem, options, solver), is_whole=False)
            else:  # it cannot come back for more
                whole = self.problem.snapshot()
                self._keep(presolved_session(whole, presolve(whole, options), options, solver), is_whole=True)
        assert self._kept
        return self._kept

    def session_for(self, question: Question) -> Session:
        self.active = session = self.kept().catch_up()
        session.backend.frees_gil = question.is_stoppable
        if question.phases is not self._phases:
            self._phases = question.phases
            session.backend.set_phases(list(question.phases))
        return session

    def attempt(self, session: Session, assumptions: Sequence[int], conflicts: int | None) -> Progress | None:
        """One call of the solver. An answer has a solution or a core."""
        answer = session.backend.solve(assumptions, conflicts)
        if answer:
            return Progress(checked(self.problem, session.backend.values(self.problem.variables)))
        return None if answer is None else Progress(core=session.core_among(assumptions) if assumptions else [])

    def attempt_within(self, question: Question, conflicts: int) -> Progress | None:
        """For a caller's budget. Calls that end without an answer add up, until the later solver takes over."""
        session, later = self.session_for(question), self._later_solver(question._replace(is_stoppable=True))
        room = tuning.FIRST_LEMMAS + self.problem.terms - self._unanswered if later else conflicts
        answer = self.attempt(session, question.assumptions, min(room, conflicts)) if room > 0 else None
        if not answer and later and room < conflicts:
            session = self._switch(later, self.problem, None, question)
            answer = self.attempt(session, question.assumptions, conflicts - max(room, 0))
        self._unanswered = 0 if answer else self._unanswered + conflicts
        return answer

    def answer(self, question: Question, heard: deque[Progress]) -> Generator[Progress, None, None]:
        """Yields now and then. It ends once the last solution is proved best, or there is proved to be none."""
        if question.objective:
            yield from self._optimise(question, question.objective, heard)
        else:
            answer = yield from self._decide(question)
            if answer.core == [] and self._kept and self._kept.session.backend.abilities.budgets:
                self._kept.session.backend.add_clause([])  # presolve or another solver may have found that
            yield answer

    def _decide(self, question: Question) -> Generator[Progress, None, Progress]:
        session, lits = self.session_for(question), question.assumptions
        if question.hint:
            with session.assuming(lits):
                if follow_hint(session, question.hint):
                    return Progress(checked(self.problem, session.backend.values(self.problem.variables)))
        patience, presolved, whole = self._patience(), None, self.problem
        answer = yield from self._search(session, lits, patience)
        while not answer and self.line.options.implied_row and (lits or self._presolved_size != self.problem.size):
            whole = self.problem.with_units(lits)
            presolved = presolve(whole, self.line.options, Purpose(work=patience))
            if presolved.is_refuted:
                return Progress(core=list(lits))
            if not lits:
                session = self._take(whole, presolved, question)
            if not presolved.relaxation or presolved.relaxation_work + presolved.relaxation.work < patience // 2:
                self._presolved_size = self._presolved_size if lits else self.problem.size
                break
            patience *= PATIENCE_GROWTH
            answer = yield from self._search(session, lits, patience)
        if not answer and presolved and (row := tight_row(whole, presolved)) is not None:
            return (yield from self._search_beside(AsOptimisation(whole, row, self.line), session, lits))
        if not answer and (solver := self._later_solver(question)):
            # MiniSat falls behind once it has learned more clauses than the problem has terms.
            work, lemmas = tuning.SWITCHING_WORK + self._patience(), self.problem.terms
            answer = yield from self._search(session, lits, work, lemmas)
            session = session if answer else self._switch(solver, whole, None if lits else presolved, question)
        answer = answer or (yield from self._search(session, lits, math.inf))
        assert answer
        return answer

    def _patience(self) -> int:
        return tuning.PATIENCE + tuning.PATIENCE_PER_TERM * self.problem.terms

    def _search(self, session: Session, lits: Sequence[int], work: float, lemmas: float = math.inf) -> Steps:
        end, conflicts = session.work() + session.backend.backlog + work, tuning.QUICK_CONFLICTS
        self.active, is_racing = session, self.line.options.workers > 1
        while not (answer := self.attempt(session, lits, conflicts) or self._try_luck(session, lits)):
            yield Progress()
            lemmas -= conflicts
            if session.work() >= end or lemmas <= 0:
                return None
            # MiniSat starts each call with little room for lemmas, so the calls must grow.
            is_watched = is_racing or session.backend.frees_gil
            conflicts += 1 + conflicts // (WATCHED_GROWTH if is_watched and conflicts > MAX_SLICE else 2)
        return answer._replace(remark=self.line._replace(solver=session.solver).words()) if is_racing else answer

    def _try_luck(self, session: Session, lits: Sequence[int]) -> Progress | None:
        """Once the search has cost many times as much. It would ignore the caller's seed and phases."""
        is_due = session.work() >= tuning.PATIENCE_PER_TERM * self.problem.terms
        if not is_due or self._was_unlucky or self._phases or self.line.options.seed:
            return None
        solution = lucky_solution(self.problem.with_units(lits))
        self._was_unlucky = solution is None
        return None if solution is None else Progress(solution)

    def _take(self, whole: Problem, presolved: Presolved, question: Question) -> Session:
        """Rows that have lost many variables, or came without presolve, are encoded anew. Otherwise the lemmas stay."""
        if presolved.units or self.kept().has_weighted_additions:
            self._keep(
                presolved_session(whole, presolved, self.line.options, self.kept().session.solver), is_whole=True
            )
        else:
            self.kept().session.add_consequences(presolved)
        return self.session_for(question)

    def _later_solver(self, question: Question) -> SolverName | None:
        solver = self.line.later_solver
        if solver and not abilities_named(solver).budgets and (question.assumptions or question.is_stoppable):
            solver = DEFAULT_SOLVER  # which gives cores, and comes back
        return None if solver == self.kept().session.solver else solver

    def _switch(self, solver: SolverName, whole: Problem, presolved: Presolved | None, question: Question) -> Session:
        if presolved and presolved.implied:
            session, is_whole = presolved_session(whole, presolved, self.line.options, solver), True
        else:
            session, is_whole = cheap_session(self.problem, self.line.options, solver), False
        if not abilities_named(solver).incremental:
            return session
        self._keep(session, is_whole)
        return self.session_for(question)

    def _search_beside(
        self, other: AsOptimisation, session: Session, lits: Sequence[int]
    ) -> Generator[Progress, None, Progress]:
        """They get equal work."""
        start = session.work()
        for progress in other.steps():
            if progress.solution is not None:
                return Progress(checked(self.problem, progress.solution))
            yield progress
            lead = other.session.work() - (session.work() - start)
            if lead > 0 and (answer := (yield from self._search(session, lits, lead))):
                return answer
        return Progress(core=list(lits))

    def _optimise(self, question: Question, objective: Objective, heard: deque[Progress]) -> Iterator[Progress]:
        """The first time, a solver of its own gets the bounds for good. Later questions are tried on a kept one."""
        is_first, self._has_optimised = not self._has_optimised, True
        if question.assumptions or not is_first:
            try:
                yield from self._optimise_kept(question, objective, heard)
                return
            except OutOfWork as stop:
                heard.append(Progress(*stop.args))
        for progress in self._optimise_afresh(question, objective, heard, is_first):
            yield progress._replace(core=None)  # it rests on all the assumptions

    def _optimise_afresh(
        self, question: Question, objective: Objective, heard: deque[Progress], is_first: bool
    ) -> Iterator[Progress]:
        lits, hint, options = question.assumptions, question.hint, self.line.options._replace(native_counts=False)
        whole = self.problem.with_units(lits)
        whole.objective = objective
        if is_first and not lits:
            known = trivial_solution(whole) if not hint and options.encoding == "auto" else None
            heard.append(Progress(known))
            yield Progress(known, objective.sense * objective.costs().offset)
        presolved = None
        if options.searches == "all" and abilities_named(self.line.solver).budgets:
            session = Session(whole, options._replace(searches="cores", implied_row=False), self.line.solver)
            with self._searching(session, question):
                if suits_cores(session) and (yield from search_cores(session, heard, hint)):
                    return
            presolved = None if could_imply(session.presolved.structure, True, False) else session.presolved
        session = Session(whole, options, self.line.optimiser, presolved=presolved)
        with self._searching(session, question):
            yield from close_gap(CostBounds(session), heard, hint)

    @contextlib.contextmanager
    def _searching(self, session: Session, question: Question) -> Iterator[None]:
        """In a session that is not kept."""
        self.active = session
        if question.phases:
            session.backend.set_phases(list(question.phases))
        try:
            yield
        finally:
            self._earlier.update(session.backend.statistics())
            self.active = None

    def _optimise_kept(self, question: Question, objective: Objective, heard: deque[Progress]) -> Iterator[Progress]:
        """Presolve has seen neither the assumptions nor the additions, so with those it has only so much work."""
        if not self._kept or not self._kept.is_whole or self._kept.is_outgrown or self.line.options.native_counts:
            (whole := self.problem.snapshot()).objective = objective
            options = self.line.options._replace(native_counts=False)
            self._keep(Session(whole, options, self.line.optimiser), is_whole=True)
            self._stated = objective, self.problem.size
        session = self.session_for(question)
        if self._stated != (objective, self.problem.size):
            session.restate(objective)
            self._stated = objective, self.problem.size
        is_seen = not question.assumptions and not self.kept().has_additions
        with session.assuming(question.assumptions):
            yield from close_gap(
                CostBounds(session), heard, question.hint, math.inf if is_seen else self._patience() // 2
            )


def answer_alone(problem: Problem, line: Line) -> Iterator[Progress]:
    """For measuring that line."""
    steps = Worker(problem, line).answer(Question((), problem.objective), deque())
    return (progress for progress in steps if progress.is_news)
