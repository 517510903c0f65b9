"""What presolve finds in plain rows: fixed and equivalent literals, groups and chains."""

from pbenc._core import tuning
from pbenc._core.engine import Engine
from pbenc._core.presolve.structure import GroupFinder, Inequalities, Substitution
from pbenc._core.rows import Rows, one_row
from pbenc.problem.problem import Problem
from pbenc.problem.signed import Costs, SignedSum


class Structure:
    """The facts, the groups and the rows that those do not replace have exactly the solutions of the problem.

    Rows that are groups always count. All the rest takes `search`.
    """

    def __init__(self, problem: Problem, costs: Costs, search: bool) -> None:
        self.rows, self.costs, self.variables = problem.rows, costs, problem.variables
        self._known = [problem.groups, problem.chains]
        self.inequalities = Inequalities(self.rows)
        self.substitutions: list[Substitution] = []
        for _ in range(tuning.SUBSTITUTION_ROUNDS if search else 0):
            if not self._substitute():
                break
        objective = Inequalities(one_row(self.costs.by_literal.keys(), self.costs.by_literal.values(), "<=", 0))
        self._finder = GroupFinder(self.inequalities, objective, self._known[0], self._known[1], search)
        self.groups = self._finder.groups(emitted=True, implied=True)
        self.replaced_rows = self._finder.replaced_rows()
        self.replaced_inequalities = self._finder.replaced_inequalities()

    def _substitute(self) -> bool:
        """Returns whether another round is worth its time."""
        found = Substitution(self.inequalities, self.variables)
        if not found.replaced:
            return False
        self.substitutions.append(found)
        is_refuted = found.replaced > self.variables
        self.rows = Rows() if is_refuted else found.apply(self.rows)
        self._known = [Rows() if is_refuted else found.apply(rows) for rows in self._known]
        self.inequalities = Inequalities(self.rows)
        costs = self.costs.by_literal
        row = found.apply(one_row(costs.keys(), costs.values(), "<=", 0))[0]
        total = SignedSum(self.costs.offset - row.bound)
        total.add(row.lits, row.weights, 1)
        self.costs = total.costs()
        return not is_refuted and 1000 * found.replaced >= self.variables

    @property
    def row_count(self) -> int:
        """The groups, and the inequalities that they do not replace."""
        return len(self.groups) + self.replaced_inequalities.count(0)

    def substituted(self) -> set[int]:
        """The variables that occur only in the facts."""
        return {var for each in self.substitutions for var in each.replaced_variables()}

    def declare(self, engine: Engine) -> None:
        """Emit the facts and groups, and tell the engine what the rows may assume."""
        for each in self.substitutions:
            engine.add_clauses(each.facts)
        engine.add_chains(self._finder.minor_chains, assume=True, minor=True)
        engine.add_chains(self._finder.chains, assume=True)
        engine.add_groups(self._finder.groups(emitted=True, implied=False), assume=False)
        engine.add_groups(self._finder.groups(emitted=False, implied=True), assume=True)
