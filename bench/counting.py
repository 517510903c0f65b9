"""A sink that a sum takes for a solver, so that it builds only the bounds that are asked for."""

from pysat.solvers import Glucose4


class CountingSolver(Glucose4):
    count = 0

    def add_clause(self, clause, no_return=True):
        self.count += 1
