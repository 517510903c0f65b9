"""Proves that a continuous column loses no optimum when it counts in whole units of 1/scale: implied integrality.

A column that is fixed, or that an equation defines from columns with a unit, has a unit in every solution.

For the rest, fix all other columns. What remains is a linear program. If its rows and columns can be scaled to a
totally unimodular matrix, it has an optimum at which each scaled column is a whole combination of the right-hand sides
and bounds (Hoffman and Kruskal, 1956). Conditions, special ordered sets and semi-continuous columns only drop rows or
fix columns at 0, which keeps that.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from pbenc._core.rows import WrittenRow
from pbenc.formats.linear_program import LinearProgram
from pbenc.formats.unimodular import suspect_column
from pbenc.limits import MAX_SCALE

_UNPROVED = (
    "is continuous, and the rows do not prove that it is whole at an optimum; "
    "declare it an integer, in a smaller unit if need be"
)


class _Row(NamedTuple):
    """`open_terms` plus some multiple of each of `steps`, against 0."""

    open_terms: dict[int, int]
    steps: list[int | Fraction]
    is_equation: bool


def scales_of(program: LinearProgram) -> tuple[dict[int, int], dict[int, int]]:
    """For each continuous column. Raises a `ParseError` that names one for which there is no proof.

    A column that is whole only at an optimum also gets a step: how many of its units lie between such values.
    """
    continuous = {index: column for index, column in program.columns.items() if not column.is_integer}
    scales = {
        index: column.low.denominator
        for index, column in continuous.items()
        if column.low is not None and column.low == column.high
    }
    if not (undecided := continuous.keys() - scales.keys()):
        return scales, {}
    wanted = bytes(index in undecided for index in range(len(program.columns) + 1))
    rows = [_split(program.rows[index], undecided, scales) for index in program.rows.naming(wanted)]
    uses: defaultdict[int, list[_Row]] = defaultdict(list)
    for row in rows:
        for column in row.open_terms:
            uses[column].append(row)
    _follow_equations(program, rows, uses, scales)
    steps: dict[int, int] = {}
    for start in sorted(undecided):
        if start not in scales:
            for column, unit in _component_units(program, start, uses).items():
                steps[column], scales[column] = unit.as_integer_ratio()
    return scales, steps


def _split(row: WrittenRow, undecided: set[int], scales: dict[int, int]) -> _Row:
    terms: defaultdict[int, int] = defaultdict(int)
    steps: list[int | Fraction] = [row.bound]
    for column, weight in zip(row.lits, row.weights, strict=True):
        if column in undecided:
            terms[column] += weight
        else:
            steps.append(Fraction(weight, scales[column]) if column in scales else weight)
    open_terms = {column: weight for column, weight in terms.items() if weight}
    return _Row(open_terms, [_divisor(steps)], row.op == "==" and not row.when)


def _divisor(numbers: Iterable[int | Fraction]) -> Fraction:
    """The greatest number of which each is a whole multiple."""
    above, below = 0, 1
    for number in numbers:
        above, below = math.gcd(above, number.numerator), math.lcm(below, number.denominator)
    return Fraction(above, below)


def _follow_equations(
    program: LinearProgram, rows: list[_Row], uses: dict[int, list[_Row]], scales: dict[int, int]
) -> None:
    pending = list(rows)
    while pending:
        row = pending.pop()
        if row.is_equation and len(row.open_terms) == 1:
            ((column, weight),) = row.open_terms.items()
            scales[column] = _within_limit(program, column, _divisor(row.steps) / weight).denominator
            for other in uses[column]:
                other.steps.append(Fraction(other.open_terms.pop(column), scales[column]))
                pending.append(other)


def _within_limit(program: LinearProgram, column: int, unit: Fraction) -> Fraction:
    if max(abs(unit.numerator), unit.denominator) >= MAX_SCALE:
        raise program.refusal(column, _UNPROVED)
    return unit


def _component_units(program: LinearProgram, start: int, uses: dict[int, list[_Row]]) -> dict[int, Fraction]:
    """With each column a multiple of its `factor`, every row's open terms must have weights of one size."""
    factors, columns, seen = {start: Fraction(1)}, [start], set()
    signs: list[dict[int, int]] = []
    steps: list[Fraction] = []
    for column in columns:
        _, low, high, *_ = program.columns[column]
        steps += [end / factors[column] for end in (low, high) if end]
        for row in uses[column]:
            if id(row) in seen:
                continue
            seen.add(id(row))
            size = abs(row.open_terms[column]) * factors[column]
            steps.append(_divisor(row.steps) / size)
            signs.append({other: 1 if weight > 0 else -1 for other, weight in row.open_terms.items()})
            for other, weight in row.open_terms.items():
                if other not in factors:
                    factors[other] = _within_limit(program, other, size / abs(weight))
                    columns.append(other)
                elif factors[other] * abs(weight) != size:
                    raise program.refusal(other, _UNPROVED)
    if (suspect := suspect_column(signs)) is not None:
        raise program.refusal(suspect, _UNPROVED)
    unit = _divisor(steps) or 1
    return {column: _within_limit(program, column, unit * factor) for column, factor in factors.items()}
