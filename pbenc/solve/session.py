"""A problem loaded into a solver, whose every model is checked against the problem's own rows."""

import random
from collections.abc import Iterable, Sequence

from pbenc._core.rows import one_row
from pbenc.encoder.feed import Feed
from pbenc.errors import Error
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options, Presolved, translate
from pbenc.solve.backend import Backend


class Session:
    def __init__(self, problem: Problem, options: Options, solver: str) -> None:
        self.problem, self.backend = problem, Backend(solver)
        self.feed = Feed(self.backend, problem.variables)
        self.presolved = Presolved(problem, options, optimising=True)
        self.costs = self.presolved.structure.costs
        translate(problem, self.presolved, self.feed, options)
        if options.seed:
            rng = random.Random(options.seed)
            self.backend.prefer([rng.choice((var, -var)) for var in range(1, problem.variables + 1)])

    def solution(self) -> bytearray:
        values = self.backend.values(self.problem.variables)
        if (place := self.problem.fault(values)) is not None:
            raise Error(f"{place}: the solver's model breaks this row; that is a fault of pbenc or of the solver")
        return values

    def add_clause(self, lits: Iterable[int]) -> None:
        with self.feed as engine:
            engine.add_clauses(one_row(lits, None, ">=", 1))

    def exclude(self, values: bytearray, variables: Sequence[int]) -> None:
        """Forbid this assignment of these variables."""
        self.add_clause([-var if values[var] else var for var in variables])
