"""Selections and global constraints over integer expressions, reduced to rows and clauses.

A function takes an optional `result` to constrain; otherwise it makes a variable that covers all of its values.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from pbenc.errors import InvalidConstraintError
from pbenc.model.builder import Builder
from pbenc.model.expressions import BoolVar, Comparison, Linear, as_linear
from pbenc.model.integers import Domain, new_int, runs
from pbenc.model.tables import between, by_table, channel, equal, table_of


def extreme(builder: Builder, sign: int, operands: Sequence[Linear], result: Linear | None = None) -> Linear:
    """The maximum for sign 1, the minimum for sign -1."""
    if not operands:
        raise InvalidConstraintError("there is no minimum or maximum of nothing")
    pick = max if sign > 0 else min
    if result is None:
        bounds = [operand.bounds() for operand in operands]
        result = between(builder, pick(low for low, _ in bounds), pick(high for _, high in bounds))
    for operand in operands:
        builder.post(sign * (result - operand) >= 0)
    builder.clause([builder.literal(sign * (result - operand) <= 0) for operand in operands])
    return result


def element(builder: Builder, options: Sequence[Linear], index: Linear, result: Linear | None = None) -> Linear:
    """`options[index]`, counting from 0. The index is kept in range."""
    if not options:
        raise InvalidConstraintError("there is no element of an empty list")
    bounds = [option.bounds() for option in options]
    if table_of(builder, index) is None:
        position = new_int(builder, range(len(options)), direct=True).linear()
        channel(builder, table_of(builder, position) or [], position, index)
        index = position
    if all(low == high for low, high in bounds):
        lookup = {position: low for position, (low, _) in enumerate(bounds)}
        if (tabled := by_table(builder, lookup.get, [index], result)) is not None:
            return tabled
    if result is None:
        result = between(builder, min(low for low, _ in bounds), max(high for _, high in bounds))
    for lit, value in table_of(builder, index) or []:
        if 0 <= value < len(options):
            equal(builder, result, options[value], [lit])
        else:
            builder.clause([-lit])
    return result


def member(builder: Builder, operand: Linear, domain: Domain) -> int:
    """A literal that is true exactly if the operand is in the domain."""
    table = table_of(builder, operand)
    if table is not None:
        cases = [BoolVar(builder, lit) for lit, value in table if value in domain]
    else:
        cases = [(operand >= low) & (operand <= high) for low, high in runs(domain)]
    return builder.literal(Comparison(as_linear(sum(cases)) - 1, ">="))


def all_different(builder: Builder, operands: Sequence[Linear]) -> None:
    tables = [table_of(builder, operand) for operand in operands]
    takers: defaultdict[int, list[int]] = defaultdict(list)
    for table in tables:
        for lit, value in table or ():
            takers[value].append(lit)
    is_permutation = len(takers) == sum(table is not None for table in tables)
    for lits in takers.values():
        if is_permutation or len(lits) > 1:
            builder.problem.rows.append(lits, None, "==" if is_permutation else "<=", 1)
    for i in (i for i, table in enumerate(tables) if table is None):
        for j, other in enumerate(operands):
            if j < i or tables[j] is not None:
                builder.post(operands[i] != other)


def parity(builder: Builder, lits: Sequence[int]) -> int:
    """A literal that is true exactly if an odd number of the literals are."""
    queue = list(lits) or [builder.constant(False)]
    for first in range(0, 2 * len(queue) - 2, 2):
        a, b, odd = queue[first], queue[first + 1], builder.new_lit()
        for clause in ([a, b, -odd], [-a, -b, -odd], [a, -b, odd], [-a, b, odd]):
            builder.clause(clause)
        queue.append(odd)
    return queue[-1]
