"""A problem loaded into a solver, whose every model is checked against the problem's own rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pbenc._core.rows import one_row
from pbenc.encoder.feed import Feed
from pbenc.errors import Error
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options, Presolved, translate
from pbenc.solve.backend import Backend, Clock


class Session:
    def __init__(self, problem: Problem, options: Options, solver: str, clock: Clock) -> None:
        self.problem, self.options, self.clock = problem, options, clock
        self.backend = Backend(solver, clock)
        self.feed = Feed(self.backend, problem.variables)

    def __enter__(self) -> Session:
        return self

    def __exit__(self, *exception: object) -> None:
        self.backend.discard()

    def load(self) -> None:
        self.presolved = Presolved(self.problem, self.options, self.clock.remaining())
        self.clock.remaining()
        translate(self.problem, self.presolved, self.feed, self.options)

    def solution(self) -> bytearray:
        values = self.backend.values(self.problem.variables)
        if (place := self.problem.fault(values)) is not None:
            raise Error(f"{place}: the solver's model breaks this row; that is a fault of pbenc or of the solver")
        return values

    def add_clause(self, lits: Iterable[int]) -> None:
        with self.feed as engine:
            engine.add_clause(one_row(lits, None, ">=", 1))

    def exclude(self, values: bytearray, variables: Sequence[int]) -> None:
        """Forbid this assignment of these variables."""
        self.add_clause([-var if values[var] else var for var in variables])
