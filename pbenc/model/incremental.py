"""A model's encoding in one solver, which takes later Booleans and linear rows without encoding the rest again.

Each variable of the store has a form: a weighted sum of the solver's literals that equals it. A later row is encoded
over those forms. A later integer or global constraint needs the lowering, which sees only whole models.

Presolve and the lowering keep every solution, and an addition only removes solutions, so all that they derived stays
true. The one exception is a half-reified comparison, whose literal is not its truth. It is defined anew when needed.
"""

import functools
from collections.abc import Generator, Iterable, Sequence

from pbenc._core.model.expressions import COMPARATORS, Store
from pbenc.model.additions import added_since, size_of
from pbenc.model.integers import Domain
from pbenc.model.lowering import Lowered, checked_values
from pbenc.model.objective import Goal, Relation
from pbenc.model.searches import Hint
from pbenc.optimise.solving import Progress
from pbenc.problem.problem import Objective
from pbenc.problem.translate import Options
from pbenc.search.searcher import Searcher
from pbenc.search.worker import Question
from pbenc.solvers.backend import DEFAULT_SOLVER, SolverName

Form = tuple[list[int], list[int], int]  # literals, weights and a constant

MIN_ADDED_TERMS = 10_000  # that any kept encoding takes without a new presolve; a larger one takes its own size


class Incremental:
    def __init__(self, store: Store, goals: list[Goal], options: Options, solver: SolverName | None) -> None:
        self._store, self._size, self._first_added = store, size_of(store), len(store) + 1
        store.objective = goals[0] if goals else None
        self._shown = set(range(1, len(store) + 1)) - _half_reifiable(store)
        self._shown.update(ref for goal in goals for ref in goal.refs)
        self._lowered = Lowered(store, sorted(self._shown), keep_all=True)
        self.problem = self._lowered.problem
        self.searcher = Searcher(self.problem, options, solver or DEFAULT_SOLVER)  # which suits many questions best
        self._room = max(self.problem.terms, MIN_ADDED_TERMS)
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
        self._literals.update(zip(free, self.problem.new_variables(len(free)), strict=True))
        for row in required:
            lits, weights, constant = self.form_of(row.lits, row.weights)
            conditions, truth = list(map(self.literal, row.when)), row.iff and self.literal(row.iff)
            self.problem.rows.append(lits, weights, row.op, row.bound - constant, conditions, truth or None)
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
                (self._truths[key],) = self.problem.new_variables(1)
                self.problem.rows.append(lits, weights, op, bound - constant, iff=self._truths[key])
        return self._truths[key]

    def hint_literals(self, hint: Hint) -> list[int]:
        lits = self._lowered.hint_literals([each for each in hint if each[0] < self._first_added])
        later = [each for each in hint if each[0] >= self._first_added and each[0] not in self._store.definitions]
        return lits + [self.truth_of(([var], [1], "==", value)) for var, value in later]

    def optimise(self, goal: Goal, lits: list[int], hint: list[int]) -> Generator[Progress, None, None]:
        """Under these assumptions."""
        terms, weights, constant = self.form_of(goal.refs, goal.weights)
        objective = Objective(terms, weights, goal.constant + constant, goal.sense, goal.scale)
        return self.searcher.ask(Question(lits, objective, hint))

    def decide(self, lits: list[int], hint: Sequence[int] = ()) -> Progress:
        return self.searcher.decide(Question(lits, None, hint))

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
