"""From a model's record to a `Problem`: tighten all bounds, expand what is not lowered whole, and lower."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from pbenc._core.model.expressions import Store
from pbenc._core.model.lowering import Bounds, Infeasible, Lowering
from pbenc.errors import Error
from pbenc.limits import UNBOUNDED_OBJECTIVE
from pbenc.model.objective import Goal
from pbenc.model.unbounded import Unbounded, bound_by_cases, bound_by_objective, bound_by_relaxation
from pbenc.optimise.session import Session
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import Options
from pbenc.solvers.backend import DEFAULT_SOLVER

FIRST_SOLUTION_CONFLICTS = 5000  # in each width of domain; a model that needs more must state its bounds


class Undecided(Exception):
    """There is no solution within the bound that an unbounded objective was given."""


class _InfeasibleUnderCap(Infeasible):
    pass


class Lowered:
    """The variables in `shown` get literals that decide their values. With `named`, literals have names.

    With `may_cap`, an objective without bounds gets one, and then the problem may lack solutions that the model has.
    With `keep_all`, no bound comes from the objective. With `parsimonious`, each solution has one assignment.
    """

    def __init__(
        self,
        store: Store,
        shown: Sequence[int] = (),
        named: bool = False,
        may_cap: bool = False,
        keep_all: bool = False,
        parsimonious: bool = False,
    ) -> None:
        self._store, self._size, self._shown, self.is_capped = store, len(store), shown, False
        self.problem: Problem = store.base.snapshot() if store.base else Problem()
        problem, sense = self.problem, store.objective.sense if store.objective else 0
        try:
            work = store.copy()
            work.is_parsimonious = parsimonious
            bounds = self._settle(work, may_cap, keep_all)
            self._lowering: Lowering | None = Lowering(bounds, problem.rows, shown)
        except Infeasible as reason:
            self._lowering = None
            self.is_capped |= isinstance(reason, _InfeasibleUnderCap)
            problem.rows.append([], None, ">=", 1)
        lowering = self._lowering
        problem.names += [None] * ((lowering.top if lowering else store.pin_count) - problem.variables)
        lits, weights, constant = lowering.objective if lowering else ([], [], 0)
        weights = [sense * weight for weight in weights]
        problem.objective = Objective(lits, weights, sense * constant, sense, store.objective.scale) if sense else None
        if lowering:
            problem.clauses, problem.groups, problem.chains = lowering.clauses, lowering.groups, lowering.chains
            if named:
                lowering.write_names(problem.names)

    def _settle(self, work: Store, may_cap: bool, keep_all: bool) -> Bounds:
        bounds, self.is_capped = finite_bounds(work, may_cap, keep_all, _first_cost)
        while work.constraints:
            constraints, work.constraints[:] = list(work.constraints), []
            bounds.save()
            kept = []
            for constraint in constraints:
                work.line = constraint.line
                if not constraint.expand(work, bounds):
                    kept.append(constraint)
            work.constraints[:0] = kept
            if len(kept) == len(constraints):
                break
            bounds = Bounds(work, may_cap and work.objective is not None)
        return bounds

    def shown_literals(self) -> list[int]:
        return self._lowering.literals_of(self._shown) if self._lowering else []

    def hint_literals(self, hint: Iterable[tuple[int, int]]) -> list[int]:
        """For variables and their values."""
        return [lit for var, value in hint for lit in self._lowering.spell(var, value)] if self._lowering else []

    def sum_of(self, refs: Iterable[int], weights: Iterable[int]) -> tuple[list[int], list[int], int]:
        """A sum of shown variables, as literals, weights and a constant."""
        return self._lowering.sum_of(refs, weights) if self._lowering else ([], [], 0)

    def domain_of(self, var: int) -> Sequence[int] | None:
        """The values that propagation has left it, or None if it stands for a sum."""
        return self._lowering.domain_of(var) if self._lowering else None

    def decode(self, model: bytearray) -> list[int]:
        """By variable of the store."""
        assert self._lowering
        return self._lowering.decode(model, self._size)

    def values(self, model: bytearray) -> list[int]:
        return checked_values(self._store, self.decode(model))


def finite_bounds(
    work: Store, may_cap: bool, keep_all: bool = False, first_cost: Callable[[Store], int | None] = lambda _: None
) -> tuple[Bounds, bool]:
    """Bounds for every variable, and whether that took a cap on the objective. It may add to `work`."""
    bounds = Bounds(work, may_cap and work.objective is not None)
    if not bounds.unbounded():
        return bounds, False
    bound_by_cases(bounds)
    # A parsimonious form has one numbering, whether or not all solutions are to be kept, so there the rows go first.
    if work.objective and not keep_all and not work.is_parsimonious:
        bound_by_objective(bounds)
    if bounds.unbounded():
        bound_by_relaxation(bounds, work)
        if work.objective and not keep_all:
            bound_by_objective(bounds)
    if not (waiting := bounds.unbounded()):
        return bounds, False
    bounds.save()
    cost = first_cost(work) if work.objective and not keep_all else None
    if work.objective and (may_cap or cost is not None):
        refs, weights, constant, sense = work.objective[:4]
        cap = UNBOUNDED_OBJECTIVE if cost is None else cost
        work.rows.append(refs, [sense * weight for weight in weights], "<=", cap - sense * constant)
        try:
            return finite_bounds(work, may_cap=False)[0], cost is None
        except Infeasible:
            raise _InfeasibleUnderCap from None
    var = next((var for var in waiting if work.names[var]), waiting[0])
    side = "upper" if bounds.high(var) == float("inf") else "lower"
    raise Unbounded(f"{work.label(var)} is unbounded: it has no {side} bound; give it a domain or a bound", var, side)


def _first_cost(store: Store) -> int | None:
    """The amount to minimise in some solution, which a short search seeks in ever wider domains."""
    goal: Goal = store.objective
    for width in (2**4, 2**8, 2**12, 2**16, 2**24, 2**40):
        trial = store.copy()
        trial.objective, trial.is_parsimonious = None, False
        for var in range(1, len(store) + 1):
            low, high = store.lows[var], store.highs[var]
            trial.lows[var] = min(high or 0, 0) - width if low is None else low
            trial.highs[var] = max(low or 0, 0) + width if high is None else high
        lowered = Lowered(trial)
        session = Session(lowered.problem, Options(implied_row=False), DEFAULT_SOLVER)
        if session.solve(conflicts=FIRST_SOLUTION_CONFLICTS):
            return goal.sense * goal.value(lowered.values(session.solution()))
    return None


def checked_values(store: Store, values: list[int]) -> list[int]:
    """Against the constraints as they were stated."""
    for place in _faults(store, values):
        raise Error(f"{place}: the solver's model breaks this; that is a fault of pbenc or of the solver")
    return values


def _faults(store: Store, values: list[int]) -> Iterator[str]:
    if var := store.first_out_of_bounds(values):
        yield f"the domain of {store.label(var)}"
    if broken := store.first_violated(values):
        yield f"line {broken[0]}" if broken[0] else f"row {broken[1] + 1}"
    for constraint in store.constraints:
        if not constraint.holds([values[var] for var in constraint.variables]):
            yield f"line {constraint.line}" if constraint.line else type(constraint).__name__
    yield from (f"the domain of {store.label(var)}" for var, each in store.domains.items() if values[var] not in each)
