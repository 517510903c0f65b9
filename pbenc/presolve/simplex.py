"""A linear program in HiGHS, solved and solved again by the simplex method, with a repeatable count of the work."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from pbenc.threads import run_apart

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

INFINITY = float("inf")
MAX_ITERATIONS = 10_000  # a limit in iterations, unlike one in seconds, gives the same clauses on every run
WORK_PER_ITERATION = 100  # about what an iteration takes, in the units of `Backend.work`
TERMS_PER_WORK = 250  # terms of the matrix that add one to that
ITERATIONS_PER_RUN = 40  # that the start of a run takes as long as


class Matrix(NamedTuple):
    """Rows `lows <= sum <= highs`, as cells in the order of their rows."""

    rows: Indices
    columns: Indices
    values: Floats
    lows: Floats
    highs: Floats


class Simplex:
    def __init__(self, cost: Floats, lows: Floats, highs: Floats, matrix: Matrix) -> None:
        self._highs: Any = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("solver", "simplex")
        self._highs.setOptionValue("presolve", "off")  # which leaves no duals for an infeasible or unfinished run
        none = np.zeros(0, np.int32)
        self._highs.addCols(len(cost), cost, lows, highs, 0, none, none, np.zeros(0))
        self.add_rows(matrix)

    def add_rows(self, matrix: Matrix) -> None:
        count, cells = len(matrix.highs), len(matrix.values)
        starts, columns = np.searchsorted(matrix.rows, np.arange(count)), matrix.columns.astype(np.int32)
        self._highs.addRows(count, matrix.lows, matrix.highs, cells, starts.astype(np.int32), columns, matrix.values)

    def delete_rows(self, rows: Indices) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def set_costs(self, cost: Floats) -> None:
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def bound_columns(self, lows: Floats, highs: Floats) -> None:
        """The first so many."""
        self._highs.changeColsBounds(len(lows), np.arange(len(lows), dtype=np.int32), lows, highs)

    def limit_iterations(self, most: int) -> None:
        """Of each run. Unlike a limit on time, it gives the same clauses every time."""
        self._highs.setOptionValue("simplex_iteration_limit", most)

    @property
    def work_per_iteration(self) -> int:
        size = self._highs.getNumNz() + 25 * self._highs.getNumRow() + 5 * self._highs.getNumCol()
        return int(WORK_PER_ITERATION + size // TERMS_PER_WORK)

    def run(self) -> int:
        """Returns the work. It has a thread of its own, and stops on Ctrl-C.

        HiGHS keeps a scheduler for each thread that has run it, and later runs there cannot ask for other `threads`.
        """
        highs = self._highs
        highs.HandleUserInterrupt = True
        try:
            run_apart(highs.run, highs.cancelSolve)  # which stops every later run too
        finally:
            highs.HandleUserInterrupt = False  # its callback refers back to it
        iterations: int = max(0, highs.getInfo().simplex_iteration_count)
        return (ITERATIONS_PER_RUN + iterations) * self.work_per_iteration

    def ended_as(self, *statuses: str) -> bool:
        """By their names in HiGHS."""
        return self._highs.getModelStatus() in [getattr(highspy.HighsModelStatus, name) for name in statuses]

    def optimum(self) -> float:
        return float(self._highs.getInfo().objective_function_value)

    def point(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def sums(self) -> Floats:
        """Of the rows, at the point."""
        return np.array(self._highs.getSolution().row_value)

    def duals(self) -> Floats | None:
        """By row. If the rows have no solution, a ray that shows it."""
        if self.ended_as("kInfeasible"):
            _, found, ray = self._highs.getDualRay()
            return np.array(ray) if found else None
        solution = self._highs.getSolution()
        return np.array(solution.row_dual) if solution.dual_valid else None
