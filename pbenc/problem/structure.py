"""The groups of a problem, and the linear rows that are left beside them."""

from typing import NamedTuple

from pbenc._core.presolve.structure import GroupFinder, Inequalities
from pbenc._core.rows import Rows
from pbenc.problem.problem import Problem


class Structure(NamedTuple):
    groups: Rows
    replaced_rows: bytes  # by row of the problem: the groups say all that it says
    inequalities: Inequalities
    replaced_inequalities: bytes


def find_structure(problem: Problem, search: bool) -> Structure:
    """Rows that are groups always count. With `search`, so do cliques from binary clauses and from probing."""
    objective = Rows()
    if problem.objective:
        costs, _ = problem.objective.costs()
        objective.append(costs.keys(), costs.values(), "<=", 0)
    inequalities = Inequalities(problem.rows)
    finder = GroupFinder(inequalities, Inequalities(objective), search)
    return Structure(finder.groups(), finder.replaced_rows(), inequalities, finder.replaced_inequalities())
