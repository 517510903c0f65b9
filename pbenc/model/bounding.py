"""Bounds that follow from several rows together: optimisation-based bound tightening.

HiGHS maximises a direction over the linear relaxation. Its dual values only suggest multipliers. The rows are added up
exactly and the bounds are read from that sum, so a rounding error can lose a bound but never make a wrong one.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pbenc._core.model.expressions import Store
from pbenc._core.model.lowering import Infeasible
from pbenc.presolve.implied import MAX_RELAXED_TERMS
from pbenc.presolve.signed import SignedSum
from pbenc.presolve.simplex import INFINITY, MAX_ITERATIONS, Matrix, Simplex

_LARGEST = 10**14  # HiGHS refuses a matrix with much larger numbers
_DENOMINATOR = 10**6  # a free variable must cancel exactly, which takes the simple fraction behind a dual value


class _Row(NamedTuple):
    coefficients: dict[int, int]
    low: int | None
    high: int | None


class Bounding:
    """Over the store's rows that have no condition, and its bounds as they are now."""

    def __init__(self, store: Store) -> None:
        self._lows, self._highs = list(store.lows), list(store.highs)
        self._rows = list(_plain_rows(store)) if store.rows.size <= MAX_RELAXED_TERMS else []
        cells = [(index, *term) for index, row in enumerate(self._rows) for term in row.coefficients.items()]
        rows, columns, values = np.array(cells, np.int64).reshape(-1, 3).T
        lows, highs = _ends([row.low for row in self._rows], -1), _ends([row.high for row in self._rows], 1)
        matrix = Matrix(rows, columns, values.astype(float), lows, highs)
        self._simplex = Simplex(np.zeros(len(self._lows)), _ends(self._lows, -1), _ends(self._highs, 1), matrix)
        self._simplex.limit_iterations(MAX_ITERATIONS)

    def bounds_towards(self, direction: dict[int, int]) -> Iterator[tuple[int, int | None, int | None]]:
        """For variables of the direction, a lower or an upper bound. Raises `Infeasible` if the rows contradict."""
        if not self._rows:
            return
        cost = np.zeros(len(self._lows))
        cost[list(direction)] = [-sign for sign in direction.values()]
        self._simplex.set_costs(cost)
        self._simplex.run()
        if not self._simplex.ended_as("kOptimal", "kInfeasible") or (duals := self._simplex.duals()) is None:
            return
        used = np.flatnonzero(np.isfinite(duals) & (duals != 0)).tolist()
        terms, bound = self._sum({index: -duals[index] for index in used})
        ends = {var: self._lows[var] if weight > 0 else self._highs[var] for var, weight in terms.items()}
        endless = [var for var, end in ends.items() if end is None]
        slack = bound - sum(terms[var] * end for var, end in ends.items() if end is not None)
        if not endless and slack < 0:
            raise Infeasible
        if len(endless) > 1:
            return
        for var in endless or terms:
            if var in direction:
                limit = (ends[var] or 0) + slack / terms[var]
                yield (var, None, math.floor(limit)) if terms[var] > 0 else (var, math.ceil(limit), None)

    def _sum(self, multipliers: dict[int, float]) -> tuple[dict[int, Fraction], Fraction]:
        """As `terms <= bound`."""
        terms: defaultdict[int, Fraction] = defaultdict(Fraction)
        bound, largest = Fraction(0), max(map(abs, multipliers.values()), default=1)
        for index, multiplier in multipliers.items():
            row, factor = self._rows[index], Fraction(multiplier / largest).limit_denominator(_DENOMINATOR)
            if (side := row.high if factor > 0 else row.low) is not None:
                bound += factor * side
                for var, weight in row.coefficients.items():
                    terms[var] += factor * weight
        return {var: weight for var, weight in terms.items() if weight}, bound


def _plain_rows(store: Store) -> Iterator[_Row]:
    for row in map(store.rows.__getitem__, range(len(store.rows))):
        if not row.when and not row.iff and row.op != "!=":
            total = SignedSum(-row.bound)
            total.add(row.lits, row.weights, 1)
            terms = {var: weight for var, weight in total.coefficients.items() if weight}
            low = None if row.op[0] == "<" else -total.constant + (row.op == ">")
            high = None if row.op[0] == ">" else -total.constant - (row.op == "<")
            if terms and max(map(abs, terms.values())) < _LARGEST:
                yield _Row(terms, low, high)


def _ends(ends: list[int | None], sign: int) -> np.ndarray[tuple[int, ...], np.dtype[np.float64]]:
    return np.array([sign * INFINITY if end is None or abs(end) > 10**19 else end for end in ends], float)
