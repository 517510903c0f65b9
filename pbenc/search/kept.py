"""A session that follows a growing problem, and keeps what its solver has learned."""

import copy

from pbenc._core.engine import Engine
from pbenc._core.presolve.structure import ClauseIndex, Inequalities
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.context import clauses_around
from pbenc.optimise.session import Session
from pbenc.presolve.driver import Presolved
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options, presolve
from pbenc.search import tuning
from pbenc.solvers.backend import SolverName

RELOADED_TERMS = 32  # of plain clauses, that one term of a new row is worth loading again


class Kept:
    """If it `is_whole`, the session's own problem has every clause, as the optimiser needs."""

    def __init__(self, problem: Problem, session: Session, is_whole: bool) -> None:
        self._problem, self.session, self.is_whole = problem, session, is_whole
        self._size, self._room = (
            problem.size,
            max(problem.rows.size, problem.terms // RELOADED_TERMS, tuning.MIN_ADDED_TERMS),
        )
        self.has_additions = self.has_weighted_additions = False
        # Selectors to set false. A generator may be closed at any moment, and only says so.
        self.retired: list[int] = []

    @property
    def is_outgrown(self) -> bool:
        """So many rows have come, or are about to, that they deserve a presolve."""
        return self._added_terms() > self._room

    def _added_terms(self) -> int:
        return self._problem.rows.since(self._size.rows).size if len(self._problem.rows) > self._size.rows else 0

    def catch_up(self) -> Session:
        problem, session, before = self._problem, self.session, self._size
        while self.retired:
            session.backend.add_clause([-self.retired.pop()])
        if (size := problem.size) == before:
            return session
        if size.variables > before.variables:
            session.problem.new_variables(size.variables - before.variables)
            session.backend.numbering.extend(size.variables)
        if size.plain > before.plain:
            session.backend.add_plain(problem.plain, before.plain)
            if self.is_whole:
                session.problem.rows.extend(problem.plain._since(before.plain)._as_rows())
        if size.rows > before.rows:
            session.add_rows(rows := problem.rows.since(before.rows))
            self._room -= rows.size
            self.has_weighted_additions |= 1 in Inequalities(rows).weighted
        self._size, self.has_additions = size, True
        return session


def cheap_session(problem: Problem, options: Options, solver: SolverName) -> Session:
    """The clauses go to the solver as they are. Presolve reads those around the rows, and solves no relaxation."""
    rows, written = copy.copy(problem), Clauses()
    rows.names, rows.objective, rows.plain, rows.derived = list(problem.names), None, Clauses(), ()
    rows.rows = problem.rows.copy() if problem.files[1:] else written._take_clauses(problem.rows)  # for `locate`
    held, plain = Rows(), [each for each in (problem.plain, written) if each]
    for clauses in plain if rows.rows else ():
        (ids := Clauses())._load(b"", problem.variables)
        held.extend(clauses_around([rows.rows], 0, ClauseIndex(Engine(ids, False)), clauses))
    presolved = presolve(rows, options._replace(implied_row=False), held=held)
    return Session(rows, options, solver, presolved=presolved, plain=plain)


def presolved_session(whole: Problem, presolved: Presolved, options: Options, solver: SolverName) -> Session:
    (own := whole.snapshot()).objective = None
    return Session(own, options, solver, presolved=presolved)
