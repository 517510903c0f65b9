"""The groups of a problem, and the linear rows that are left beside them."""

from typing import NamedTuple

from pbenc._core.presolve.structure import GroupFinder, Inequalities
from pbenc._core.rows import Rows, one_row


class Structure(NamedTuple):
    groups: Rows
    replaced_rows: bytes  # by row of the problem: the groups say all that it says
    inequalities: Inequalities
    replaced_inequalities: bytes

    @property
    def row_count(self) -> int:
        """The groups, and the inequalities that they do not replace."""
        return len(self.groups) + self.replaced_inequalities.count(0)


def find_structure(rows: Rows, costs: dict[int, int], search: bool) -> Structure:
    """Rows that are groups always count. With `search`, so do cliques from binary clauses and from probing."""
    inequalities = Inequalities(rows)
    finder = GroupFinder(inequalities, Inequalities(one_row(costs.keys(), costs.values(), "<=", 0)), search)
    return Structure(finder.groups(), finder.replaced_rows(), inequalities, finder.replaced_inequalities())
