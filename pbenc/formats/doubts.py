"""Compares the two readings of an LP or MPS file that has doubtful numbers, row by row."""

import functools
import math
from collections import defaultdict

from pbenc._core.io.scanner import ProgramScanner
from pbenc._core.model.expressions import COMPARATORS
from pbenc._core.model.readings import Ends, Number, Sum, reading_matters
from pbenc._core.rows import WrittenRow
from pbenc.formats.linear_program import Column, LinearProgram


def line_that_differs(first: LinearProgram, second: ProgramScanner) -> int | None:
    """Of a row or a column whose solutions depend on the reading. It is 0 if that has no one line."""

    @functools.cache
    def ends_of(column: int) -> Ends:
        own = first.columns[column]
        low, high = _whole_ends(own) if own.is_integer else (None, None)
        return (low and min(low, 0), high and max(high, 0)) if own.is_semi else (low, high)

    for own, other in zip(first.columns.values(), map(Column._make, second.columns), strict=True):
        if _whole_ends(own) != _whole_ends(other):
            return own.line
    if len(first.rows) != len(second.rows):
        return 0
    for index in range(len(first.rows)):
        row, again = first.rows[index], second.rows[index]
        holds = functools.partial(_holds, row.op)
        if row != again and reading_matters(_excess(row), _excess(again), holds, ends_of):
            return row.line
    return None


def _whole_ends(column: Column) -> Ends:
    low, high = column.low, column.high
    return None if low is None else math.ceil(low), None if high is None else math.floor(high)


def _holds(op: str, excess: Number) -> bool:
    return bool(COMPARATORS[op](excess.numerator, 0))


def _excess(row: WrittenRow) -> Sum:
    terms = defaultdict(int, {0: -row.bound})
    for column, weight in zip(row.lits, row.weights, strict=True):
        terms[column] += weight
    return terms
