"""What the functions share: expressions as tables of (literal, value), and functions given value by value."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence

from pbenc._core import tuning
from pbenc.model.builder import Builder, value_literals
from pbenc.model.expressions import Comparison, Linear, as_linear
from pbenc.model.integers import as_domain, new_int

Table = list[tuple[int, int]]  # (literal, value) pairs of which exactly one is true


def table_of(builder: Builder, expression: Linear) -> Table | None:
    """The values of a constant, or of an expression in one variable that has a literal for each value."""
    terms = [(var, factor) for var, factor in builder.coefficients(expression).items() if var.lits]
    low, _ = expression.bounds()
    if not terms:
        return [(builder.constant(True), low)]
    choices = value_literals(terms[0][0]) if len(terms) == 1 else None
    if choices is None:
        return None
    scaled = [(lit, terms[0][1] * value) for lit, value in choices]
    shift = low - min(value for _, value in scaled)
    return [(lit, value + shift) for lit, value in scaled]


def between(builder: Builder, low: int, high: int) -> Linear:
    return new_int(builder, range(low, high + 1)).linear()


def equal(builder: Builder, a: Linear | int, b: Linear | int, when: Sequence[int] = ()) -> None:
    builder.post(Comparison(as_linear(a) - b, "=="), when)


def as_variable(builder: Builder, expression: Linear) -> Linear:
    if len(expression.coefficients()) <= 1:
        return expression
    variable = between(builder, *expression.bounds())
    equal(builder, variable, expression)
    return variable


def by_table(
    builder: Builder, function: Callable[..., int | None], operands: Sequence[Linear], result: Linear | None
) -> Linear | None:
    """Tabulate the function, which gives None where it is undefined. Returns None if that is not worth it."""
    tables = [table for operand in operands if (table := table_of(builder, operand))]
    if len(tables) < len(operands) or (len(tables) == 2 and len(tables[0]) * len(tables[1]) > tuning.MAX_TABLE_PAIRS):
        return None
    cases = [([lit for lit, _ in case], function(*[value for _, value in case])) for case in itertools.product(*tables)]
    if result is None:
        values = as_domain({value for _, value in cases if value is not None} or [0])
        result = new_int(builder, values).linear()
    outcomes = table_of(builder, result)
    if outcomes is None:
        # Go through a variable with just the values that occur.
        low, high = result.bounds()
        reached = sorted({value for _, value in cases if value is not None and low <= value <= high})
        if len(reached) > 4 * tuning.MAX_DIRECT:
            return None
        middle = new_int(builder, reached or [low], direct=True).linear()
        outcomes = table_of(builder, middle) or []
        channel(builder, outcomes, middle, result)

    literal_of = {value: lit for lit, value in outcomes}
    supports: defaultdict[tuple[int, int], dict[int, None]] = defaultdict(dict)
    for lits, value in cases:
        builder.clause([-lit for lit in lits] + ([literal_of[value]] if value in literal_of else []))
        for position, lit in enumerate(lits if value is not None else ()):
            supports[value or 0, position][lit] = None
    for outcome, value in outcomes:
        for position, table in enumerate(tables):
            if len(supports[value, position]) < len(table):
                builder.clause([-outcome, *supports[value, position]])
    return result


def channel(builder: Builder, table: Table, tabled: Linear, other: Linear) -> None:
    """Make two expressions equal, bit by bit if `other` is one binary number."""
    terms = list(other.coefficients().items())
    if len(terms) != 1 or terms[0][1] != 1 or list(terms[0][0].weights[:1]) != [1]:
        return equal(builder, tabled, other)
    var = terms[0][0]
    low, high = other.bounds()
    for choice, value in table:
        if not low <= value <= high:
            builder.clause([-choice])
    for position, bit in enumerate(var.lits):
        is_set = [(value - other.constant - var.offset) >> position & 1 for _, value in table]
        for wanted, lit in ((1, bit), (0, -bit)):
            choices = [choice for (choice, _), has in zip(table, is_set, strict=True) if has == wanted]
            builder.clause([-lit, *choices])
            for choice in choices:
                builder.clause([-choice, lit])
