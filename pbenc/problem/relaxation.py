"""The linear relaxation, solved by HiGHS for its dual values.

Floating point only picks multipliers. The rows are then added up in exact integers, and any non-negative
multipliers give a valid row, so a rounding error can cost strength but never a solution.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from pbenc._core import tuning
from pbenc._core.presolve.structure import export
from pbenc.problem.signed import SignedSum
from pbenc.problem.structure import Structure

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_NEGLIGIBLE = 1e-9


class Combination(NamedTuple):
    """The implied row `excess <= 0`, from `sources` weighted rows and any others."""

    excess: SignedSum
    sources: int


class Duals(NamedTuple):
    optimum: float
    multipliers: Floats  # by row, for the rows as written
    point: Floats  # by variable, from variable 1


class Relaxation:
    """The problem's inequalities and groups over variables in 0..1, each row scaled to length 1."""

    def __init__(self, structure: Structure, allowed_work: int = 0) -> None:
        self._structure, self._allowed_work, self.work = structure, allowed_work, 0
        self._variables = variables = structure.variables
        self._kept = np.flatnonzero(~np.frombuffer(structure.replaced_inequalities, np.bool_))
        inequalities, groups = structure.inequalities, len(structure.groups)
        self.weighted = np.r_[np.frombuffer(inequalities.weighted, np.bool_)[self._kept], np.zeros(groups, np.bool_)]
        self.paired = np.r_[np.frombuffer(inequalities.paired, np.bool_)[self._kept], np.zeros(groups, np.bool_)]
        self._exact = np.array(
            [False] * len(self._kept) + [structure.groups[i].op == "==" for i in range(groups)], bool
        )

        sizes, lits, weights, bounds = _arrays(export(inequalities.rows))
        keep = np.repeat(np.isin(np.arange(len(sizes)), self._kept), sizes)
        first = (sizes[self._kept], lits[keep], weights[keep], bounds[self._kept])
        sizes, lits, weights, bounds = map(np.concatenate, zip(first, _arrays(export(structure.groups)), strict=True))
        rows = np.repeat(np.arange(len(sizes)), sizes)
        self._lengths = np.maximum(np.sqrt(np.bincount(rows, weights**2, len(sizes))), 1)
        self._bounds = (bounds - np.bincount(rows, weights * (lits < 0), len(sizes))) / self._lengths
        # A variable that is also a condition of its row occurs twice, and HiGHS wants it once.
        cells, cell_of = np.unique(rows * variables + np.abs(lits) - 1, return_inverse=True)
        self._rows, self._columns = np.divmod(cells, variables)
        self._values = np.bincount(cell_of, weights * np.sign(lits), len(cells)) / self._lengths[self._rows]

        self._is_long = (sizes > 2) | (np.arange(len(sizes)) >= len(self._kept))

        # The normaliser makes more of an at-most-one group than its multiplier does, if it is free to use it.
        in_group = rows >= len(self._kept)
        shared = np.bincount(np.abs(lits[in_group]), minlength=variables + 1)[np.abs(lits)] > 1
        self._left_to_normaliser = ~self._exact & (np.bincount(rows, shared, len(sizes)) == 0)
        self._left_to_normaliser[: len(self._kept)] = False

    def least_violation(self, soft: Flags) -> Duals | None:
        """Minimise the largest violation of the `soft` rows. None if the others alone have no solution."""
        cost = np.zeros(self._variables + 1)
        cost[-1] = 1
        # A binary clause holds at 1/2, so it seldom helps.
        rows = np.flatnonzero(self._is_long)
        return self._solve(cost, soft, rows, tuning.IMPLIED_ITERATIONS_TIMES_TERMS)

    def minimum(self, costs: dict[int, int]) -> Duals | None:
        """Minimise the costs of literals. The multipliers are for costs divided by the largest."""
        largest = max(costs.values())
        cost = np.zeros(self._variables + 1)
        for lit, amount in costs.items():
            cost[abs(lit) - 1] = amount / largest if lit > 0 else -amount / largest
        return self._solve(cost, np.zeros_like(self._exact), np.arange(len(self._exact)), tuning.ITERATIONS_TIMES_TERMS)

    def _solve(self, cost: Floats, soft: Flags, chosen: NDArray[np.intp], work: int) -> Duals | None:
        """Over the chosen rows, for at most `work` iterations times terms."""
        place = np.full(len(self._bounds), -1)
        place[chosen] = np.arange(len(chosen))
        soft_rows = np.flatnonzero(soft)
        rows = place[np.r_[self._rows, soft_rows]]
        order = np.argsort(rows, kind="stable")[np.count_nonzero(rows < 0) :]
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(cost), len(chosen)
        lp.col_cost_ = cost
        lp.col_lower_ = np.r_[np.zeros(self._variables), -1e3]
        lp.col_upper_ = np.r_[np.ones(self._variables), highspy.kHighsInf]
        lp.row_lower_ = np.where(self._exact, self._bounds, -highspy.kHighsInf)[chosen]
        lp.row_upper_ = self._bounds[chosen]
        lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        lp.a_matrix_.start_ = np.searchsorted(rows[order], np.arange(lp.num_row_ + 1))
        lp.a_matrix_.index_ = np.r_[self._columns, np.full(len(soft_rows), self._variables)][order]
        lp.a_matrix_.value_ = np.r_[self._values, -np.ones(len(soft_rows))][order]

        highs: Any = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("solver", "simplex")
        highs.setOptionValue("presolve", "off")  # which leaves no duals for an infeasible or unfinished run
        # A limit on iterations, unlike one on time, gives the same clauses on every run.
        iterations = min(tuning.MAX_ITERATIONS, work // (len(order) + 1))
        highs.passModel(lp)
        self._highs = highs
        if self._allowed_work:
            iterations = min(iterations, self._allowed_work // self._work_per_iteration())
        highs.setOptionValue("simplex_iteration_limit", iterations)
        self.work += tuning.WORK_PER_RELAXATION + tuning.WORK_PER_TERM * len(order)
        duals = _apart(highs, lambda: self._run(highs, chosen))
        self._count_work()
        return duals

    def _work_per_iteration(self) -> int:
        size = self._highs.getNumNz() + 10 * (self._highs.getNumRow() + self._highs.getNumCol())
        return int(tuning.WORK_PER_ITERATION + size // tuning.TERMS_PER_WORK)

    def _count_work(self) -> None:
        iterations = max(0, self._highs.getInfo().simplex_iteration_count)
        self.work += (tuning.ITERATIONS_PER_RUN + iterations) * self._work_per_iteration()

    def minimum_within(self, lows: Floats, highs: Floats) -> Floats | None:
        """After `minimum`: its point under these bounds on the variables, or None if there is none."""
        self._highs.changeColsBounds(self._variables, np.arange(self._variables, dtype=np.int32), lows, highs)
        _apart(self._highs, self._highs.run)
        self._count_work()
        status = self._highs.getModelStatus()
        if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kIterationLimit):
            return None
        return np.array(self._highs.getSolution().col_value[:-1])

    def _run(self, highs: Any, chosen: NDArray[np.intp]) -> Duals | None:
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            _, found, ray = highs.getDualRay()
            return Duals(np.inf, self._as_multipliers(ray, chosen), np.zeros(self._variables)) if found else None
        solution = highs.getSolution()
        if not solution.dual_valid:
            return None
        optimum = highs.getInfo().objective_function_value
        return Duals(optimum, self._as_multipliers(solution.row_dual, chosen), np.array(solution.col_value[:-1]))

    def _as_multipliers(self, duals: "Floats | list[float]", chosen: NDArray[np.intp]) -> Floats:
        values = np.zeros(len(self._bounds))
        values[chosen] = -np.nan_to_num(np.asarray(duals, np.float64), posinf=0, neginf=0)
        values[(values < 0) & ~self._exact] = 0
        values[np.abs(values) < _NEGLIGIBLE * np.abs(values).max(initial=0)] = 0
        return np.asarray(values / self._lengths)

    def combine(self, multipliers: Floats, scale: int, whole: bool = False) -> Combination:
        """Add up the rows, each times `round(scale * multiplier)`. Unless `whole`, lone groups are left out."""
        excess, sources = SignedSum(), 0
        inequalities, groups = self._structure.inequalities.rows, self._structure.groups
        for index in np.flatnonzero((multipliers != 0) & (whole | ~self._left_to_normaliser)).tolist():
            factor = round(Fraction(multipliers[index]) * scale)
            row = inequalities[self._kept[index]] if index < len(self._kept) else groups[index - len(self._kept)]
            excess.add(row.lits, row.weights, factor)
            excess.constant -= factor * row.bound
            sources += bool(self.weighted[index])
        return Combination(excess, sources)


def _apart(highs: Any, run: Callable[[], Duals | None]) -> Duals | None:
    """Run HiGHS in a thread of its own, and stop it on Ctrl-C.

    HiGHS keeps a scheduler for each thread that has run it, and later runs there cannot ask for other `threads`.
    """
    highs.HandleUserInterrupt = True
    pool = ThreadPoolExecutor(1)
    try:
        return pool.submit(run).result()
    except BaseException:
        highs.cancelSolve()  # which stops every later run too
        raise
    finally:
        pool.shutdown()
        highs.HandleUserInterrupt = False  # its callback refers back to it


def _arrays(exported: tuple[bytes, bytes, bytes, bytes]) -> tuple[Any, Any, Any, Any]:
    """The size of each row, the literals, their weights, and the bounds."""
    ends, lits, weights, bounds = exported
    return (
        np.diff(np.frombuffer(ends, np.int64), prepend=0),
        np.frombuffer(lits, np.int32).astype(np.int64),
        np.frombuffer(weights, np.float64),
        np.frombuffer(bounds, np.float64),
    )
