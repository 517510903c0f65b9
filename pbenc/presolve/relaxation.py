"""The linear relaxation, solved for its dual values.

Floating point only picks multipliers. The rows are then added up in exact integers, and any non-negative
multipliers give a valid row, so a rounding error can cost strength but never a solution.
"""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pbenc._core.presolve.structure import export
from pbenc._core.rows import Rows, WrittenRow
from pbenc.presolve.factors import Factors
from pbenc.presolve.signed import SignedSum
from pbenc.presolve.simplex import INFINITY, MAX_ITERATIONS, Floats, Indices, Matrix, Simplex
from pbenc.presolve.structure import WORK_PER_TERM, Structure

Flags = NDArray[np.bool_]

_NEGLIGIBLE = 1e-9
_SLACK = 1e-4
ITERATIONS_TIMES_TERMS = 6 * 10**8  # so that a large matrix gets fewer iterations, and no more time
IMPLIED_ITERATIONS_TIMES_TERMS = 5 * 10**7  # less for the implied row, which is optional
WORK_PER_RELAXATION = 15_000  # about what starting HiGHS takes


class Combination(NamedTuple):
    """The implied row `excess <= 0`, from `sources` weighted rows and any others."""

    excess: SignedSum
    sources: int
    factors: Factors


class Duals(NamedTuple):
    optimum: float
    multipliers: Floats  # by row, for the rows as written
    point: Floats  # by variable, from variable 1


class _Cut(NamedTuple):
    rows: Rows
    place: int  # among them
    length: float
    high: float


class Relaxation:
    """The problem's inequalities and groups over variables in 0..1, each row scaled to length 1."""

    def __init__(self, structure: Structure, allowed_work: int | None = None) -> None:
        self._structure, self.allowed_work, self.work = structure, allowed_work, 0
        self._variables = variables = structure.variables
        self._kept = np.flatnonzero(~np.frombuffer(structure.replaced_inequalities, np.bool_))
        inequalities, groups = structure.inequalities, len(structure.groups)
        self.weighted = np.r_[np.frombuffer(inequalities.weighted, np.bool_)[self._kept], np.zeros(groups, np.bool_)]
        self.paired = np.r_[np.frombuffer(inequalities.paired, np.bool_)[self._kept], np.zeros(groups, np.bool_)]
        self._is_exactly_one = np.array(
            [False] * len(self._kept) + [structure.groups[i].op == "==" for i in range(groups)], bool
        )

        sizes, lits, weights, bounds = _arrays(inequalities.rows)
        keep = np.repeat(np.isin(np.arange(len(sizes)), self._kept), sizes)
        first = (sizes[self._kept], lits[keep], weights[keep], bounds[self._kept])
        sizes, lits, weights, bounds = map(np.concatenate, zip(first, _arrays(structure.groups), strict=True))
        self._matrix, self._lengths = _scaled(variables, sizes, lits, weights, bounds)
        self._matrix.lows[self._is_exactly_one] = self._matrix.highs[self._is_exactly_one]
        self._cuts: list[_Cut] = []  # the rows after those of the matrix
        self._is_long = (sizes > 2) | (np.arange(len(sizes)) >= len(self._kept))

        # The normaliser makes more of an at-most-one group than its multiplier does, if it is free to use it.
        rows = np.repeat(np.arange(len(sizes)), sizes)
        in_group = rows >= len(self._kept)
        shared = np.bincount(np.abs(lits[in_group]), minlength=variables + 1)[np.abs(lits)] > 1
        self._left_to_normaliser = ~self._is_exactly_one & (np.bincount(rows, shared, len(sizes)) == 0)
        self._left_to_normaliser[: len(self._kept)] = False

    def least_violation(self, soft: Flags) -> Duals | None:
        """Minimise the largest violation of the `soft` rows. None if the others alone have no solution."""
        cost = np.zeros(self._variables + 1)
        cost[-1] = 1
        # A binary clause holds at 1/2, so it seldom helps.
        self._load(cost, soft, np.flatnonzero(self._is_long), IMPLIED_ITERATIONS_TIMES_TERMS)
        return self.solve()

    def minimum(self, costs: dict[int, int]) -> Duals | None:
        """Minimise the costs of literals. The multipliers are for costs divided by the largest."""
        largest = max(costs.values())
        cost = np.zeros(self._variables + 1)
        for lit, amount in costs.items():
            cost[abs(lit) - 1] = amount / largest if lit > 0 else -amount / largest
        self._load(cost, np.zeros_like(self.weighted), np.arange(len(self.weighted)), ITERATIONS_TIMES_TERMS)
        return self.solve()

    def minimum_within(self, lows: Floats, highs: Floats) -> Floats | None:
        """After `minimum`: its point under these bounds on the variables, or None if there is none."""
        self._simplex.bound_columns(lows, highs)
        self.work += self._simplex.run()
        return self._simplex.point()[:-1] if self._simplex.ended_as("kOptimal", "kIterationLimit") else None

    @property
    def is_optimal(self) -> bool:
        return self._simplex.ended_as("kOptimal")

    def _load(self, cost: Floats, soft: Flags, chosen: Indices, work: int) -> None:
        """The chosen rows, for at most `work` iterations times terms. The last column is the violation."""
        whole, place, soft_rows = self._matrix, np.full(len(soft), -1), np.flatnonzero(soft)
        place[chosen] = np.arange(len(chosen))
        rows = place[np.r_[whole.rows, soft_rows]]
        order = np.argsort(rows, kind="stable")[np.count_nonzero(rows < 0) :]
        columns = np.r_[whole.columns, np.full(len(soft_rows), self._variables)]
        values = np.r_[whole.values, -np.ones(len(soft_rows))]
        matrix = Matrix(rows[order], columns[order], values[order], whole.lows[chosen], whole.highs[chosen])
        lows, highs = np.r_[np.zeros(self._variables), -1e3], np.r_[np.ones(self._variables), INFINITY]
        self._simplex, self._chosen, self._cuts = Simplex(cost, lows, highs, matrix), chosen, []
        iterations = min(MAX_ITERATIONS, work // (len(order) + 1))
        if self.allowed_work is not None:
            iterations = min(iterations, self.allowed_work // self._simplex.work_per_iteration)
        self._simplex.limit_iterations(iterations)
        self.work += WORK_PER_RELAXATION + WORK_PER_TERM * len(order)

    def solve(self) -> Duals | None:
        """The last program again."""
        self.work += self._simplex.run()
        if (duals := self._simplex.duals()) is None:
            return None
        if self._simplex.ended_as("kInfeasible"):
            return Duals(INFINITY, self._as_multipliers(duals), np.zeros(self._variables))
        return Duals(self._simplex.optimum(), self._as_multipliers(duals), self._simplex.point()[:-1])

    def add_cuts(self, found: Rows) -> None:
        """After `minimum`: add these inequalities. Earlier cuts that have slack make way."""
        first = len(self._chosen)
        is_slack = self._simplex.sums()[first:] < np.array([cut.high for cut in self._cuts]) - _SLACK
        self._simplex.delete_rows(first + np.flatnonzero(is_slack))
        self._cuts = [cut for cut, leaves in zip(self._cuts, is_slack, strict=True) if not leaves]
        matrix, lengths = _scaled(self._variables, *_arrays(found))
        self._simplex.add_rows(matrix)
        self._cuts += [_Cut(found, place, lengths[place], matrix.highs[place]) for place in range(len(found))]

    def _as_multipliers(self, duals: Floats) -> Floats:
        lengths = np.r_[self._lengths, [cut.length for cut in self._cuts]]
        values = np.zeros(len(lengths))
        values[np.r_[self._chosen, len(self.weighted) : len(values)]] = -np.nan_to_num(duals, posinf=0, neginf=0)
        values[(values < 0) & ~np.pad(self._is_exactly_one, (0, len(self._cuts)))] = 0
        values[np.abs(values) < _NEGLIGIBLE * np.abs(values).max(initial=0)] = 0
        return np.asarray(values / lengths)

    def combine(self, multipliers: Floats, scale: int, whole: bool = False) -> Combination:
        """Add up the rows, each times `round(scale * multiplier)`. Unless `whole`, lone groups are left out."""
        excess, used = SignedSum(), (multipliers != 0) & (whole or ~self._left_to_normaliser)
        factors = Factors({}, {})
        for index in np.flatnonzero(used).tolist():
            factor, row = round(Fraction(multipliers[index]) * scale), self._row(index)
            excess.add(row.lits, row.weights, factor)
            excess.constant -= factor * row.bound
            if index < len(self._kept):
                factors.of_inequalities[int(self._kept[index])] = factor
            elif index < len(self.weighted):
                factors.of_groups[index - len(self._kept)] = factor
        return Combination(excess, int((used[: len(self.weighted)] & self.weighted).sum()), factors)

    def _row(self, index: int) -> WrittenRow:
        if index < len(self._kept):
            return self._structure.inequalities.rows[self._kept[index]]
        if index < len(self.weighted):
            return self._structure.groups[index - len(self._kept)]
        cut = self._cuts[index - len(self.weighted)]
        return cut.rows[cut.place]


def _scaled(variables: int, sizes: Any, lits: Any, weights: Any, bounds: Any) -> tuple[Matrix, Floats]:
    """The rows over variables from 0, each divided by its length; and those lengths."""
    rows = np.repeat(np.arange(len(sizes)), sizes)
    lengths = np.maximum(np.sqrt(np.bincount(rows, weights**2, len(sizes))), 1)
    highs = (bounds - np.bincount(rows, weights * (lits < 0), len(sizes))) / lengths
    # A variable that is also a condition of its row occurs twice, and HiGHS wants it once.
    cells, cell_of = np.unique(rows * variables + np.abs(lits) - 1, return_inverse=True)
    rows, columns = np.divmod(cells, variables)
    values = np.bincount(cell_of, weights * np.sign(lits), len(cells)) / lengths[rows]
    return Matrix(rows, columns, values, np.full(len(sizes), -INFINITY), highs), lengths


def _arrays(rows: Rows) -> tuple[Any, Any, Any, Any]:
    """The size of each row, the literals, their weights, and the bounds."""
    ends, lits, weights, bounds = export(rows)
    return (
        np.diff(np.frombuffer(ends, np.int64), prepend=0),
        np.frombuffer(lits, np.int32).astype(np.int64),
        np.frombuffer(weights, np.float64),
        np.frombuffer(bounds, np.float64),
    )
