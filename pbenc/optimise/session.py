"""A problem loaded into a solver, whose every model is checked against the problem's own rows."""

import contextlib
import functools
import random
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pbenc._core.engine import Policy
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encodings import kernel_named
from pbenc.encoder.feed import Feed
from pbenc.encoder.sums import Side
from pbenc.errors import Error
from pbenc.optimise import tuning
from pbenc.presolve.implied import relax
from pbenc.presolve.reduced_costs import ReducedCosts, reduced_costs
from pbenc.presolve.structure import WORK_PER_TERM
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import Options, presolve, translate
from pbenc.solvers.backend import Backend, PysatBackend, Solver

WORK_PER_SESSION = 3000  # about what starting a solver takes


def open_backend(solver: Solver) -> Backend:
    if isinstance(solver, str):
        return PysatBackend(solver)
    from pbenc.solvers.outside import OutsideBackend

    return OutsideBackend(solver)


class SubproblemLimits(NamedTuple):
    work: int  # for solving it
    clauses: int  # that its weighted rows divide among them, and that its objective may take


class Session:
    def __init__(
        self, problem: Problem, options: Options, solver: Solver, limits: SubproblemLimits | None = None
    ) -> None:
        self.problem, self.options, self.solver = problem, options, solver
        self._limits, self.is_subproblem = limits, limits is not None
        self.backend = open_backend(solver)
        self.feed = Feed(Clauses(), self.backend, problem.variables)
        self._sums: dict[object, Side] = {}  # by costs
        self._auxiliaries: set[int] = set()  # ids that lie among the problem's variables, since that has grown
        self._presolve(options)
        translate(problem, self.presolved, self.feed, options, clauses=limits.clauses if limits else None)
        self.when: list[int] = []  # the condition of all that a search adds
        self.assumptions: list[int] = []  # of every call
        self.other_work = 0  # that the searches did outside this solver
        self.random = random.Random(options.seed)
        if options.seed:
            self.backend.set_phases([self.random.choice((var, -var)) for var in range(1, problem.variables + 1)])

    def _presolve(self, options: Options) -> None:
        work, clauses = self._limits or (None, tuning.OBJECTIVE_CLAUSES)
        self.presolved = presolve(self.problem, options, optimising=True, work=work)
        self.relaxation = self.presolved.relaxation
        structure = self.presolved.structure
        (self.costs,) = structure.costs
        key, limit = tuple(self.costs.by_literal.items()), self.options.max_clauses
        self.cost = self._sums.setdefault(key, Side(self.feed, structure.sums, False, min(clauses, limit)))

    @functools.cached_property
    def reduced_costs(self) -> ReducedCosts | None:
        structure, costs = self.presolved.structure, self.costs.by_literal
        if not costs or not self.options.implied_row:
            return None
        self.relaxation = self.relaxation or relax(structure, self.presolved.purpose.work)
        return reduced_costs(self.relaxation, structure, costs, self._auxiliaries) if self.relaxation else None

    @property
    def relaxation_work(self) -> int:
        return self.presolved.relaxation_work + (self.relaxation.work if self.relaxation else 0)

    def new_variables(self, count: int) -> list[int]:
        """For the problem, which then takes in the auxiliaries before them as variables of no row."""
        with self.feed as engine:
            made = engine.new_vars(count)
        if made:
            self._auxiliaries.update(range(self.problem.variables + 1, made[0]))
            self.problem.names += [None] * (made[-1] - self.problem.variables)
        return made

    def add_row(self, row: Rows) -> None:
        """Add it to the problem and to the solver, for good. If it is a group, it serves later rows as one."""
        with self.feed:
            self.feed.add(row, Policy(kernel_named(self.options.encoding), self.options.max_clauses, learns=True))
        self.problem.rows.extend(row)

    def restate(self, objective: Objective) -> None:
        """Presolve the problem as it now is, for the searches alone. No row is encoded again."""
        self.problem.objective = objective
        self._presolve(self.options._replace(implied_row=False))
        vars(self).pop("reduced_costs", None)

    def renewed(self, units: Sequence[int], objective: Objective | None) -> "Session":
        """The problem as it now is, with these literals true, presolved and encoded for a new solver."""
        problem = self.problem.snapshot()
        problem.objective = objective
        for lit in units:
            problem.rows.append([lit], None, ">=", 1)
        session = Session(problem, self.options, self.solver)
        session._auxiliaries = set(self._auxiliaries)
        return session

    def work(self) -> int:
        """A repeatable stand-in for the time spent so far."""
        presolve = WORK_PER_SESSION + WORK_PER_TERM * self.problem.rows.size
        return presolve + self.relaxation_work + self.backend.work() + self.other_work

    @property
    def frozen(self) -> list[int]:
        """The variables of the user's assumptions."""
        return list(map(abs, self.assumptions[len(self.when) :]))

    @contextlib.contextmanager
    def assuming(self, lits: Sequence[int]) -> Iterator[None]:
        """Within the block these literals of the problem hold, and what a search adds lasts only as long."""
        self.when = [self.new_literal()]
        self.assumptions = [*self.when, *lits]
        try:
            yield
        finally:
            self.add_clause([])
            self.when, self.assumptions = [], []

    def new_literal(self) -> int:
        with self.feed as engine:
            return engine.new_vars(1)[0]

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        """None if the conflicts ran out first."""
        return self.backend.solve([*self.assumptions, *assumptions], conflicts)

    def core_among(self, assumptions: Iterable[int]) -> list[int]:
        """Those of them that are in the unsatisfiable core of the last call."""
        core = set(self.backend.core())
        return [lit for lit in assumptions if lit in core]

    def solution(self) -> bytearray:
        return checked(self.problem, self.backend.values(self.problem.variables))

    def add_clause(self, lits: Iterable[int]) -> None:
        self.add_clauses([lits])

    def add_clauses(self, clauses: Iterable[Iterable[int]]) -> None:
        rows = Rows()
        for lits in clauses:
            rows.append([*lits, *(-lit for lit in self.when)], None, ">=", 1)
        with self.feed as engine:
            engine.add_clauses(rows)

    def exclude(self, values: bytearray, variables: Sequence[int]) -> None:
        """Forbid this assignment of these variables."""
        self.add_clause([-var if values[var] else var for var in variables])


def checked(problem: Problem, values: bytearray) -> bytearray:
    if (place := problem.fault(values)) is not None:
        raise Error(f"{place}: the solver's model breaks this row; that is a fault of pbenc or of the solver")
    return values
