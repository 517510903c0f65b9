"""A model's encoding in one solver, which takes later Booleans and linear rows without encoding the rest again.

Each variable of the store has a form: a weighted sum of the solver's literals that equals it. A later row is encoded
over those forms. A later integer or global constraint needs the lowering, which sees only whole models.

Presolve and the lowering keep every solution, and an addition only removes solutions, so all that they derived stays
true. The one exception is a half-reified comparison, whose literal is not its truth. It is defined anew when needed.
"""

import functools
import math
from collections.abc import Generator, Iterable, Sequence

from pbenc._core.model.expressions import COMPARATORS, Store
from pbenc._core.rows import one_row
from pbenc.model.additions import added_since, size_of
from pbenc.model.integers import Domain
from pbenc.model.lowering import Lowered, checked_values
from pbenc.model.objective import Goal, Relation
from pbenc.model.searches import Hint
from pbenc.optimise.session import Session
from pbenc.optimise.solving import OutOfWork, Progress, solve_session
from pbenc.problem.problem import Objective
from pbenc.problem.translate import Options
from pbenc.solvers.backend import Solver

Form = tuple[list[int], list[int], int]  # literals, weights and a constant

MIN_ADDED_TERMS = 10_000  # that any kept encoding takes without a new presolve; a larger one takes its own size
MIN_PATIENCE = 5000  # conflicts of a question that cost about as much as presolving again
TERMS_PER_CONFLICT = 10  # terms of the model that add one to that
WORK_PER_PATIENCE = 100  # work of an optimisation that counts as one of those conflicts
REFUTATION_CONFLICTS = 1000  # for the presolved question, which is refuted at once if counting does it


class Incremental:
    def __init__(self, store: Store, goals: list[Goal], options: Options, solver: Solver) -> None:
        self._store, self._size, self._first_added = store, size_of(store), len(store) + 1
        store.objective = goals[0] if goals else None
        self._shown = set(range(1, len(store) + 1)) - _half_reifiable(store)
        self._shown.update(ref for goal in goals for ref in goal.refs)
        self._lowered = Lowered(store, sorted(self._shown), keep_all=True)
        self.session = Session(self._lowered.problem, options, solver)
        self._room = max(self.session.problem.rows.size + self.session.problem.clauses.size, MIN_ADDED_TERMS)
        self._patience = MIN_PATIENCE + self._room // TERMS_PER_CONFLICT
        self._has_additions = False  # that were encoded without presolve
        self._stated = store.objective, self._room  # what the searches' presolve has seen
        self._literals: dict[int, int] = {}  # the forms of variables that are not shown, which are all Boolean
        self._truths: dict[object, int] = {}

    def catch_up(self) -> bool:
        """Encode what the store has gained. Returns False if that needs the lowering, or deserves a new presolve."""
        if self._size == size_of(self._store):
            return True
        store, addition = self._store, added_since(self._store, self._size)
        variables = enumerate(addition.variables, self._size.variables + 1)
        free = {var: each for var, each in variables if each.definition is None}
        if addition.constraints or any((each.low, each.high) != (0, 1) for each in free.values()):
            return False
        required = [row for index, row in enumerate(addition.rows, self._size.rows) if not store.is_definition(index)]
        self._room -= sum(1 + len(row.lits) for row in required)
        if self._room < 0:
            return False
        self._has_additions |= bool(required)
        self._literals.update(zip(free, self.session.new_variables(len(free)), strict=True))
        for row in required:
            lits, weights, constant = self.form_of(row.lits, row.weights)
            conditions, truth = list(map(self.literal, row.when)), row.iff and self.literal(row.iff)
            self.session.add_row(one_row(lits, weights, row.op, row.bound - constant, conditions, truth))
        self._size = size_of(store)
        return True

    def domain_of(self, var: int) -> Domain | None:
        """None unless its literals are its own, with one assignment for each value."""
        return self._lowered.domain_of(var) if var in self._shown else None

    def is_chain(self, lits: list[int]) -> bool:
        """Whether these are the order encoding of an integer, rising."""
        return tuple(lits) in self._chains

    @functools.cached_property
    def _chains(self) -> set[tuple[int, ...]]:
        chains = self._lowered.problem.chains
        return {tuple(chains[index].lits) for index in range(len(chains))}

    def form_of(self, refs: Sequence[int], weights: Sequence[int]) -> Form:
        """Of a weighted sum of the store's references."""
        if len(refs) == 1 and refs[0] > 0 and (pin := self._store.pins[refs[0]]):
            return [pin], [weights[0]], 0
        self._define(refs)
        terms = list(zip(refs, weights, strict=True))
        shown = [term for term in terms if abs(term[0]) in self._shown]
        lits, factors, constant = self._lowered.sum_of([ref for ref, _ in shown], [weight for _, weight in shown])
        for ref, weight in terms:
            if abs(ref) in self._literals:
                lits.append(self._literals[abs(ref)])
                factors.append(weight if ref > 0 else -weight)
                if ref < 0:
                    constant += weight
        return lits, factors, constant

    def _define(self, refs: Iterable[int]) -> None:
        """Give a form to each that has none. It is the truth of a row over earlier variables, which come first."""
        store, pending, rows = self._store, list(refs), {}
        for var in map(abs, pending):
            if var not in self._shown and var not in self._literals and var not in rows:
                rows[var] = store.rows[store.definitions[var]]
                pending += rows[var].lits
        for var, row in sorted(rows.items()):
            lit = self.truth_of(row[:4])
            self._literals[var] = lit if row.iff == var else -lit

    def literal(self, ref: int) -> int:
        if ref not in self._truths:
            self._truths[ref] = self.truth_of(([abs(ref)], [1], ">=", 1)) * (1 if ref > 0 else -1)
        return self._truths[ref]

    def truth_of(self, row: Relation) -> int:
        """A literal that is true exactly if the row holds."""
        refs, weights, op, bound = row
        if (key := (op, bound, *refs, *weights)) not in self._truths:
            lits, weights, constant = self.form_of(refs, weights)
            holds = COMPARATORS[op](constant, bound)
            if len(lits) == 1 and COMPARATORS[op](constant + weights[0], bound) != holds:
                self._truths[key] = -lits[0] if holds else lits[0]
            else:
                (self._truths[key],) = self.session.new_variables(1)
                self.session.add_row(one_row(lits, weights, op, bound - constant, iff=self._truths[key]))
        return self._truths[key]

    def hint_literals(self, hint: Hint) -> list[int]:
        lits = self._lowered.hint_literals([each for each in hint if each[0] < self._first_added])
        later = [each for each in hint if each[0] >= self._first_added and each[0] not in self._store.definitions]
        return lits + [self.truth_of(([var], [1], "==", value)) for var, value in later]

    def _aim_at(self, goal: Goal | None) -> None:
        """Make it the session's objective, and let the searches see all constraints."""
        if goal and self._stated != (goal, self._room):
            lits, weights, constant = self.form_of(goal.refs, goal.weights)
            self.session.restate(Objective(lits, weights, goal.constant + constant, goal.sense, goal.scale))
            self._stated = goal, self._room

    def optimise(self, goal: Goal | None, lits: list[int], hint: list[int]) -> Generator[Progress, None, None]:
        """Under these assumptions.

        Presolve and the relaxation know nothing of them, and the solver's rows missed the additions. So a search that
        takes longer than encoding would goes on in a solver of its own, in which all are constraints.
        """
        self._aim_at(goal)
        session = self.session
        work = self._patience * WORK_PER_PATIENCE if lits or self._has_additions else math.inf
        try:
            with session.assuming(lits):
                yield from solve_session(session, hint, work=work)
            return
        except OutOfWork as stop:
            (incumbent,) = stop.args
        for progress in solve_session(session.renewed(lits, session.problem.objective), known=incumbent):
            yield progress._replace(core=None)  # it rests on all the assumptions

    def core_of(self, lits: list[int]) -> list[int] | None:
        """Assumptions among these that conflict, or None if the solver now has a model.

        A question that takes about as long as encoding is worth a presolve that sees the additions, and then one that
        sees the assumptions too. Either may refute by counting what the solver alone never would.
        """
        answer = self.session.solve(lits, self._patience)
        if answer is None and self._has_additions:
            self.session, self._has_additions = self.session.renewed((), self.session.problem.objective), False
            answer = self.session.solve(lits, self._patience)
        if answer is None and (lits or self.session.problem.objective):
            refutation = self.session.renewed(lits, None)
            if refutation.solve((), REFUTATION_CONFLICTS) is False:
                return lits
        if answer is None:
            answer = self.session.solve(lits)
        return None if answer else self.session.core_among(lits)

    def model(self) -> bytearray:
        """The solver's last one, for `values`. Rows from a file are in no store, so they are checked here."""
        session = self.session
        return session.solution() if self._store.base else session.backend.values(session.problem.variables)

    def values(self, model: bytearray) -> list[int]:
        """By variable of the store, checked against its constraints as they were stated."""
        values = self._lowered.decode(model)
        if later := range(self._first_added, self._size.variables + 1):
            # One that is defined by a row gets its value from that.
            values += [0 if var in self._store.definitions else model[self._literals[var]] for var in later]
            self._store.derive(values, self._first_added)
        return checked_values(self._store, values)


def _half_reifiable(store: Store) -> set[int]:
    """The variables that are only the truth of a row over earlier ones."""
    unpinned = ((var, store.rows[row]) for var, row in store.definitions.items() if not store.pins[var])
    return {var for var, row in unpinned if max(map(abs, row.lits), default=0) < var}
