"""What presolve finds in plain rows: groups and chains, and an order for long sums."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pbenc._core.engine import Engine
from pbenc._core.presolve.structure import GroupFinder, Inequalities, Proximity
from pbenc._core.rows import Rows
from pbenc.presolve.signed import Costs, excess_of
from pbenc.presolve.substitution import Reduced

WORK_PER_TERM = 4  # about what presolving a term takes, in the units of `Backend.work`


class Structure(NamedTuple):
    """The facts, the groups and the rows that those do not replace have exactly the solutions of the problem."""

    reduced: Reduced
    rows: Rows
    sums: Rows
    replaced_rows: bytes
    finder: GroupFinder | None = None  # and the rest, once the groups are known
    groups: Rows = Rows()
    replaced_inequalities: bytes = b""
    costs: Sequence[Costs] = ()  # by sum

    @property
    def variables(self) -> int:
        return self.reduced.stated.variables

    @property
    def inequalities(self) -> Inequalities:
        return self.reduced.inequalities

    @property
    def row_count(self) -> int:
        """The groups, and the inequalities that they do not replace."""
        return len(self.groups) + self.replaced_inequalities.count(0)

    @property
    def open_variables(self) -> int:
        """At least so many are left in the rows."""
        return self.variables - sum(each.replaced for each in self.reduced.substitutions)

    def substituted(self) -> set[int]:
        """The variables that occur only in the facts."""
        return {var for each in self.reduced.substitutions for var in each.replaced_variables()}

    def declare(self, engine: Engine, with_ids: Callable[[Rows], Rows]) -> None:
        """Emit the facts and groups, and tell the engine what the rows may assume."""
        for facts in self.reduced.facts_to_emit:
            engine.add_clauses(with_ids(facts))
        if finder := self.finder:
            engine.add_chains(with_ids(finder.minor_chains), assume=True, minor=True)
            engine.add_chains(with_ids(finder.chains), assume=True)
            engine.add_groups(with_ids(finder.groups(emitted=True, implied=False)), assume=False)
            engine.add_groups(with_ids(finder.groups(emitted=False, implied=True)), assume=True)


def without_groups(reduced: Reduced) -> Structure:
    return Structure(reduced, reduced.rows, reduced.sums, bytes(len(reduced.rows)))


def with_groups(reduced: Reduced, search: bool) -> Structure:
    """Without `search`, only the rows that are groups count."""
    costs = [excess_of(reduced.sums[i]) for i in range(len(reduced.sums))]
    sums, terms = Rows(), Rows()
    for each in costs:
        sums.append(each.by_literal.keys(), each.by_literal.values(), "<=", -each.offset)
        terms.append(each.by_literal.keys(), each.by_literal.values(), "<=", 0)
    known = reduced.groups, reduced.chains
    finder = GroupFinder(reduced.inequalities, Inequalities(terms), *known, search, len(reduced.stated.rows))
    groups, replaced = finder.groups(emitted=True, implied=True), finder.replaced_inequalities()
    return Structure(reduced, reduced.rows, sums, finder.replaced_rows(), finder, groups, replaced, costs)


def in_order_of_proximity(structure: Structure) -> Structure:
    reduced, clauses = structure.reduced, structure.reduced.stated.clauses
    others = [reduced.groups, reduced.chains, clauses]
    if clauses:
        others += [each.facts for each in reduced.substitutions]  # those clauses still name the replaced variables
    assert structure.finder
    proximity = Proximity(structure.finder, structure.rows, structure.sums, others, structure.variables)
    return structure._replace(
        rows=proximity.ordered(structure.rows, True), sums=proximity.ordered(structure.sums, False)
    )
