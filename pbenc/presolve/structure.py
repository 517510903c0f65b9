"""What presolve finds in plain rows: fixed and equivalent literals, groups and chains, and an order for long sums."""

from collections.abc import Callable
from typing import NamedTuple

from pbenc._core.engine import Engine
from pbenc._core.presolve.structure import GroupFinder, Inequalities, Proximity, Substitution
from pbenc._core.rows import Rows
from pbenc.presolve import tuning
from pbenc.presolve.signed import excess_of

WORK_PER_TERM = 4  # about what presolving a term takes, in the units of `Backend.work`


class Stated(NamedTuple):
    """Rows that are seen together, over the variables 1..variables."""

    variables: int
    rows: Rows
    clauses: Rows  # more rows, all plain clauses, which only say what is near
    groups: Rows  # these two are enforced without any weighted row's help
    chains: Rows
    sums: Rows  # they are to be bounded later; a row stands for its sum less its bound
    held: Rows = Rows()  # clauses that the solver has already, so that none of what they say is emitted


class Structure:
    """The facts, the groups and the rows that those do not replace have exactly the solutions of the problem.

    Rows that are groups always count, and long sums are always ordered. All the rest takes `search`.
    Each row keeps its index, unless the facts refute them all. `units` follow from the problem, and join the facts.
    """

    def __init__(self, stated: Stated, search: bool, units: Rows | None = None) -> None:
        self.rows, self.sums, self.variables = stated.rows, stated.sums, stated.variables
        self._known = [stated.groups, stated.chains]
        self.substitutions: list[Substitution] = []
        if len(stated.held):
            self.rows = self.rows.copy()
            self.rows.extend(stated.held)
        if search and len(stated.held):
            self._apply(Substitution(Inequalities(stated.held), self.variables))
        self._first_emitted = len(self.substitutions)
        if units:
            self._apply(Substitution(Inequalities(units), self.variables))
        self.inequalities = Inequalities(self.rows)
        if search:
            for _ in range(tuning.SUBSTITUTION_ROUNDS):
                if not self._substitute():
                    break
        self.costs = [excess_of(self.sums[i]) for i in range(len(self.sums))]
        self.sums, terms = Rows(), Rows()
        for each in self.costs:
            self.sums.append(each.by_literal.keys(), each.by_literal.values(), "<=", -each.offset)
            terms.append(each.by_literal.keys(), each.by_literal.values(), "<=", 0)
        groups, chains = self._known
        self._finder = GroupFinder(self.inequalities, Inequalities(terms), groups, chains, search, len(stated.rows))
        self.groups = self._finder.groups(emitted=True, implied=True)
        self.replaced_rows = self._finder.replaced_rows()
        self.replaced_inequalities = self._finder.replaced_inequalities()
        self._order(stated)

    def _order(self, stated: Stated) -> None:
        others = [*self._known, stated.clauses]
        if stated.clauses:
            others += [each.facts for each in self.substitutions]  # those clauses still name the replaced variables
        proximity = Proximity(self._finder, self.rows, self.sums, others, self.variables)
        self.rows, self.sums = proximity.ordered(self.rows, True), proximity.ordered(self.sums, False)

    def _substitute(self) -> bool:
        """Returns whether another round is worth its time."""
        found = Substitution(self.inequalities, self.variables)
        self._apply(found)
        if found.replaced:
            self.inequalities = Inequalities(self.rows)
        return 0 < found.replaced <= self.variables <= 1000 * found.replaced

    def _apply(self, found: Substitution) -> None:
        if found.replaced:
            self.substitutions.append(found)
            self.sums = found.apply(self.sums)
            if found.replaced > self.variables:  # the facts are a refutation
                self.rows, self._known = Rows(), [Rows(), Rows()]
            else:
                self.rows, self._known = found.apply(self.rows), list(map(found.apply, self._known))

    @property
    def row_count(self) -> int:
        """The groups, and the inequalities that they do not replace."""
        return len(self.groups) + self.replaced_inequalities.count(0)

    @property
    def open_variables(self) -> int:
        """At least so many are left in the rows."""
        return self.variables - sum(each.replaced for each in self.substitutions)

    def substituted(self) -> set[int]:
        """The variables that occur only in the facts."""
        return {var for each in self.substitutions for var in each.replaced_variables()}

    def declare(self, engine: Engine, with_ids: Callable[[Rows], Rows]) -> None:
        """Emit the facts and groups, and tell the engine what the rows may assume."""
        for each in self.substitutions[self._first_emitted :]:
            engine.add_clauses(with_ids(each.facts))
        engine.add_chains(with_ids(self._finder.minor_chains), assume=True, minor=True)
        engine.add_chains(with_ids(self._finder.chains), assume=True)
        engine.add_groups(with_ids(self._finder.groups(emitted=True, implied=False)), assume=False)
        engine.add_groups(with_ids(self._finder.groups(emitted=False, implied=True)), assume=True)
