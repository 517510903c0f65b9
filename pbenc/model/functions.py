"""Selections and global constraints over integer expressions, reduced to rows and clauses.

A function takes an optional `result` to constrain; otherwise it makes a variable that covers all of its values.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from pbenc.errors import InvalidConstraintError
from pbenc.model.expressions import BoolVar, Comparison, Linear, as_linear
from pbenc.model.integers import Domain, new_int, runs
from pbenc.model.store import Store
from pbenc.model.tables import between, by_table, channel, equal, table_of


def extreme(store: Store, sign: int, operands: Sequence[Linear], result: Linear | None = None) -> Linear:
    """The maximum for sign 1, the minimum for sign -1."""
    if not operands:
        raise InvalidConstraintError("there is no minimum or maximum of nothing")
    pick = max if sign > 0 else min
    if result is None:
        bounds = [operand.bounds() for operand in operands]
        result = between(store, pick(low for low, _ in bounds), pick(high for _, high in bounds))
    for operand in operands:
        store.post(sign * (result - operand) >= 0)
    store.clause([store.literal(sign * (result - operand) <= 0) for operand in operands])
    return result


def element(store: Store, options: Sequence[Linear], index: Linear, result: Linear | None = None) -> Linear:
    """`options[index]`, counting from 0. The index is kept in range."""
    if not options:
        raise InvalidConstraintError("there is no element of an empty list")
    bounds = [option.bounds() for option in options]
    if table_of(store, index) is None:
        position = new_int(store, range(len(options)), direct=True).linear()
        channel(store, table_of(store, position) or [], position, index)
        index = position
    if all(low == high for low, high in bounds):
        lookup = {position: low for position, (low, _) in enumerate(bounds)}
        if (tabled := by_table(store, lookup.get, [index], result)) is not None:
            return tabled
    if result is None:
        result = between(store, min(low for low, _ in bounds), max(high for _, high in bounds))
    for lit, value in table_of(store, index) or []:
        if 0 <= value < len(options):
            equal(store, result, options[value], [lit])
        else:
            store.clause([-lit])
    return result


def member(store: Store, operand: Linear, domain: Domain) -> int:
    """A literal that is true exactly if the operand is in the domain."""
    table = table_of(store, operand)
    if table is not None:
        cases = [BoolVar(store, lit) for lit, value in table if value in domain]
    else:
        cases = [(operand >= low) & (operand <= high) for low, high in runs(domain)]
    return store.literal(Comparison(as_linear(sum(cases)) - 1, ">="))


def all_different(store: Store, operands: Sequence[Linear]) -> None:
    tables = [table_of(store, operand) for operand in operands]
    takers: defaultdict[int, list[int]] = defaultdict(list)
    for table in tables:
        for lit, value in table or ():
            takers[value].append(lit)
    is_permutation = len(takers) == sum(table is not None for table in tables)
    for lits in takers.values():
        if is_permutation or len(lits) > 1:
            store.problem.rows.append(lits, None, "==" if is_permutation else "<=", 1)
    for i in (i for i, table in enumerate(tables) if table is None):
        for j, other in enumerate(operands):
            if j < i or tables[j] is not None:
                store.post(operands[i] != other)


def parity(store: Store, lits: Sequence[int]) -> int:
    """A literal that is true exactly if an odd number of the literals are."""
    queue = list(lits) or [store.constant(False)]
    for first in range(0, 2 * len(queue) - 2, 2):
        a, b, odd = queue[first], queue[first + 1], store.new_lit()
        for clause in ([a, b, -odd], [-a, -b, -odd], [a, -b, odd], [-a, b, odd]):
            store.clause(clause)
        queue.append(odd)
    return queue[-1]
