"""A problem loaded into a solver, whose every model is checked against the problem's own rows."""

import contextlib
import functools
import random
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pbenc._core.engine import Policy
from pbenc._core.io.buffer import BEFORE_AUXILIARIES
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encodings import kernel_named
from pbenc.encoder.feed import Feed
from pbenc.encoder.sums import Side
from pbenc.encoder.together import add_implied
from pbenc.errors import Error
from pbenc.optimise import tuning
from pbenc.optimise.native import without_counts
from pbenc.presolve.driver import Presolved, Purpose
from pbenc.presolve.implied import relax, relaxable
from pbenc.presolve.reduced_costs import ReducedCosts, reduced_costs
from pbenc.presolve.signed import Costs
from pbenc.presolve.structure import WORK_PER_TERM
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import Options, presolve, translate
from pbenc.solvers.backend import Backend, PysatBackend, SolverName

WORK_PER_SESSION = 3000  # about what starting a solver takes


def open_backend(solver: SolverName) -> Backend:
    if isinstance(solver, str):
        return PysatBackend(solver)
    from pbenc.solvers.outside import OutsideBackend

    return OutsideBackend(solver)


class SubproblemLimits(NamedTuple):
    work: int  # for solving it
    clauses: int  # that its weighted rows divide among them, and that its objective may take


class Session:
    """Auxiliaries lie beyond all ids of the problem, which can therefore grow. The session owns that problem.

    It is presolved here unless that has been done. `plain` clauses go to the solver beside it, as they are.
    """

    def __init__(
        self,
        problem: Problem,
        options: Options,
        solver: SolverName,
        limits: SubproblemLimits | None = None,
        presolved: Presolved | None = None,
        plain: Sequence[Clauses] = (),
    ) -> None:
        self.problem, self.options, self.solver = problem, options, solver
        self._limits, self.is_subproblem = limits, limits is not None
        self.backend = open_backend(solver)
        self.backend.numbering.extend(problem.variables)
        self.feed = Feed(Clauses(), self.backend, BEFORE_AUXILIARIES)
        self._sums: dict[object, Side] = {}  # by costs
        for clauses in plain:
            self.backend.add_plain(clauses, 0)
        self._aim(presolved or self._presolve(options))
        to_encode = without_counts(self.presolved, self.backend) if options.native_counts else self.presolved
        translate(problem, to_encode, self.feed, options, clauses=limits.clauses if limits else None)
        self.when: list[int] = []  # the condition of all that a search adds
        self.assumptions: list[int] = []  # of every call
        self.other_work = 0  # that the searches did outside this solver
        self.random = random.Random(options.seed)
        if options.seed:
            self.backend.set_phases([self.random.choice((var, -var)) for var in range(1, problem.variables + 1)])

    def _presolve(self, options: Options) -> Presolved:
        is_optimised = bool(self.problem.objective and self.problem.objective.lits)
        return presolve(self.problem, options, Purpose(is_optimised, work=self._limits.work if self._limits else None))

    def _aim(self, presolved: Presolved) -> None:
        self.presolved, self.relaxation, structure = presolved, presolved.relaxation, presolved.structure
        goal = self.problem.objective
        self.costs = structure.costs[0] if structure.costs else Costs({}, goal.sense * goal.constant if goal else 0)
        limit = min(self._limits.clauses if self._limits else tuning.OBJECTIVE_CLAUSES, self.options.max_clauses)
        key = tuple(self.costs.by_literal.items())
        self.cost = self._sums.setdefault(key, Side(self.feed, structure.sums, False, limit))

    @functools.cached_property
    def reduced_costs(self) -> ReducedCosts | None:
        structure, costs = self.presolved.structure, self.costs.by_literal
        if not costs or not self.options.implied_row:
            return None
        structure = structure if self.is_subproblem else relaxable(structure)
        self.relaxation = self.relaxation or relax(structure, self.presolved.purpose.work)
        return reduced_costs(self.relaxation, structure, costs) if self.relaxation else None

    @property
    def relaxation_work(self) -> int:
        return self.presolved.relaxation_work + (self.relaxation.work if self.relaxation else 0)

    def add_rows(self, rows: Rows) -> None:
        """To the problem and to the solver, for good. A row that is a group serves later ones as that."""
        policy = Policy(kernel_named(self.options.encoding), self.options.max_clauses, learns=True)
        with self.feed:
            for index in range(len(rows)):
                self.feed.add(rows, policy, index)
        self.problem.rows.extend(rows)

    def add_consequences(self, presolved: Presolved) -> None:
        """What a later presolve has found. The solver keeps its rows, and what it has learned."""
        with self.feed as engine:
            for facts in presolved.structure.reduced.facts_to_emit:
                engine.add_clauses(facts)
            if presolved.implied:
                add_implied(engine, presolved.implied.rows, self.options.max_clauses)

    def restate(self, objective: Objective) -> None:
        """Presolve the problem as it now is, for the searches alone. No row is encoded again."""
        self.problem.objective = objective
        self._aim(self._presolve(self.options._replace(implied_row=False)))
        vars(self).pop("reduced_costs", None)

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


def checked(problem: Problem, values: bytearray) -> bytearray:
    if (place := problem.fault(values)) is not None:
        raise Error(f"{place}: the solver's model breaks this row; that is a fault of pbenc or of the solver")
    return values
