"""A formula as a user of PySAT states it: plain clauses, some rows, and perhaps a bound that falls."""

import itertools
from typing import NamedTuple

import pbenc
from pbenc.testing import Constraint, evaluate
from pbenc.testing.reference import COMPARATORS


class Row(NamedTuple):
    lits: list[int]
    weights: list[int] | None  # None for a count, which PySAT's users give to `CardEnc`
    op: str
    bound: int


class Program:
    """Each literal of `tightenings` lowers the bound further, as a unit clause."""

    def __init__(self):
        self.top = 0
        self.clauses = []
        self.rows = []
        self.tightenings = []
        self.objective = None  # literals and weights, to minimise
        self.solver = "glucose4"  # that its author uses

    def new(self, *shape):
        if not shape:
            self.top += 1
            return self.top
        return [self.new(*shape[1:]) for _ in range(shape[0])]

    def new_precedences(self, count):
        """A literal for each ordered pair, the negation of its mirror's. The caller makes them transitive."""
        before = {}
        for a, b in itertools.combinations(range(count), 2):
            before[a, b] = self.new()
            before[b, a] = -before[a, b]
        return before

    def add(self, *lits):
        self.clauses.append(list(lits))

    def count(self, lits, op, bound):
        self.rows.append(Row(list(lits), None, op, bound))

    def weigh(self, lits, weights, op, bound):
        self.rows.append(Row(list(lits), list(weights), op, bound))

    def choose_pairwise(self, lits):
        """Exactly one, as most programs write it by hand."""
        self.add(*lits)
        self.clauses += [[-a, -b] for a, b in itertools.combinations(lits, 2)]

    def both(self, a, b):
        gate = self.new()
        self.clauses += [[-gate, a], [-gate, b], [gate, -a, -b]]
        return gate

    def differ(self, a, b):
        gate = self.new()
        self.clauses += [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]]
        return gate

    def state(self, encoder):
        encoder.add_clauses(self.clauses)
        for row in self.rows:
            encoder.add(row.lits, row.weights, row.op, row.bound)

    def descend(self, solver):
        """Yields a model for each bound in turn, as long as there is one."""
        for units in [[], *([[lit]] for lit in self.tightenings)]:
            solver.append_formula(units)
            if not solver.solve():
                return
            yield solver.get_model()

    def cost(self, model):
        true = {lit for lit in model if lit > 0}
        return sum(weight for lit, weight in zip(*self.objective, strict=True) if (abs(lit) in true) == (lit > 0))

    def check(self, model, tightened):
        """That the model is a solution after so many tightenings. A variable that the solver never saw is false."""
        true = {lit for lit in model if lit > 0}
        for clause in [*self.clauses, *([lit] for lit in self.tightenings[:tightened])]:
            if all((abs(lit) in true) != (lit > 0) for lit in clause):
                raise AssertionError(f"a model breaks the clause {clause}")
        for row in self.rows:
            if not evaluate(Constraint(*row), true.intersection(map(abs, row.lits))):
                raise AssertionError(f"a model breaks {row}")

    def bound_at_optimum(self, lits, weights, miss):
        """Add the row that the sum is at most its least value less `miss`. Every way of solving checks that value."""
        m = pbenc.Model()
        x = {var: m.bool_var() for var in range(1, self.top + 1)}
        x |= {-var: ~each for var, each in x.items()}

        def total(lits, weights):
            return sum(weight * x[lit] for lit, weight in zip(lits, weights or itertools.repeat(1), strict=False))

        m.add([total(clause, None) >= 1 for clause in self.clauses])
        m.add([COMPARATORS[op](total(terms, factors), bound) for terms, factors, op, bound in self.rows])
        m.minimize(total(lits, weights))
        self.rows.append(Row(list(lits), weights, "<=", (m.solve(60).objective or 0) - miss))
