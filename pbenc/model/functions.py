"""Functions and global constraints over integer expressions, each reduced to rows and clauses.

A function takes an optional `result` to constrain; otherwise it makes a variable that covers all of its values.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence

from pbenc.errors import InvalidConstraintError
from pbenc.model.expressions import BoolVar, Comparison, Linear, as_linear
from pbenc.model.integers import MAX_DIRECT, Domain, as_domain, new_int, runs
from pbenc.model.store import Store, value_literals

Table = list[tuple[int, int]]  # (literal, value) pairs of which exactly one is true

_MAX_TABLE_PAIRS = 3000
_MAX_CASES = 32


def table_of(store: Store, expression: Linear) -> Table | None:
    """The values of a constant, or of an expression in one variable that has a literal for each value."""
    terms = [(var, factor) for var, factor in store.coefficients(expression).items() if var.lits]
    low, _ = expression.bounds()
    if not terms:
        return [(store.constant(True), low)]
    choices = value_literals(terms[0][0]) if len(terms) == 1 else None
    if choices is None:
        return None
    scaled = [(lit, terms[0][1] * value) for lit, value in choices]
    shift = low - min(value for _, value in scaled)
    return [(lit, value + shift) for lit, value in scaled]


def _between(store: Store, low: int, high: int) -> Linear:
    return new_int(store, range(low, high + 1)).linear()


def _equal(store: Store, a: Linear | int, b: Linear | int, when: Sequence[int] = ()) -> None:
    store.post(Comparison(as_linear(a) - b, "=="), when)


def as_variable(store: Store, expression: Linear) -> Linear:
    if len(expression.coefficients()) <= 1:
        return expression
    variable = _between(store, *expression.bounds())
    _equal(store, variable, expression)
    return variable


def _by_table(
    store: Store, function: Callable[..., int | None], operands: Sequence[Linear], result: Linear | None
) -> Linear | None:
    """Tabulate the function, which gives None where it is undefined. Returns None if that is not worth it."""
    tables = [table for operand in operands if (table := table_of(store, operand))]
    if len(tables) < len(operands) or (len(tables) == 2 and len(tables[0]) * len(tables[1]) > _MAX_TABLE_PAIRS):
        return None
    cases = [([lit for lit, _ in case], function(*[value for _, value in case])) for case in itertools.product(*tables)]
    if result is None:
        values = as_domain({value for _, value in cases if value is not None} or [0])
        result = new_int(store, values).linear()
    outcomes = table_of(store, result)
    if outcomes is None:
        # Go through a variable with just the values that occur.
        low, high = result.bounds()
        reached = sorted({value for _, value in cases if value is not None and low <= value <= high})
        if len(reached) > 4 * MAX_DIRECT:
            return None
        middle = new_int(store, reached or [low]).linear()
        outcomes = table_of(store, middle) or []
        _channel(store, outcomes, middle, result)

    literal_of = {value: lit for lit, value in outcomes}
    supports: defaultdict[tuple[int, int], dict[int, None]] = defaultdict(dict)
    for lits, value in cases:
        store.clause([-lit for lit in lits] + ([literal_of[value]] if value in literal_of else []))
        for position, lit in enumerate(lits if value is not None else ()):
            supports[value or 0, position][lit] = None
    for outcome, value in outcomes:
        for position, table in enumerate(tables):
            if len(supports[value, position]) < len(table):
                store.clause([-outcome, *supports[value, position]])
    return result


def _channel(store: Store, table: Table, tabled: Linear, other: Linear) -> None:
    """Make two expressions equal, bit by bit if `other` is one binary number."""
    terms = list(other.coefficients().items())
    if len(terms) != 1 or terms[0][1] != 1 or list(terms[0][0].weights[:1]) != [1]:
        return _equal(store, tabled, other)
    var = terms[0][0]
    low, high = other.bounds()
    for choice, value in table:
        if not low <= value <= high:
            store.clause([-choice])
    for position, bit in enumerate(var.lits):
        is_set = [(value - other.constant - var.offset) >> position & 1 for _, value in table]
        for wanted, lit in ((1, bit), (0, -bit)):
            choices = [choice for (choice, _), has in zip(table, is_set, strict=True) if has == wanted]
            store.clause([-lit, *choices])
            for choice in choices:
                store.clause([-choice, lit])


def extreme(store: Store, sign: int, operands: Sequence[Linear], result: Linear | None = None) -> Linear:
    """The maximum for sign 1, the minimum for sign -1."""
    if not operands:
        raise InvalidConstraintError("there is no minimum or maximum of nothing")
    pick = max if sign > 0 else min
    if result is None:
        bounds = [operand.bounds() for operand in operands]
        result = _between(store, pick(low for low, _ in bounds), pick(high for _, high in bounds))
    for operand in operands:
        store.post(sign * (result - operand) >= 0)
    store.clause([store.literal(sign * (result - operand) <= 0) for operand in operands])
    return result


def absolute(store: Store, operand: Linear, result: Linear | None = None) -> Linear:
    low, high = operand.bounds()
    if result is None and (low >= 0 or high <= 0):
        return operand if low >= 0 else -operand
    if (tabled := _by_table(store, abs, [operand], result)) is not None:
        return tabled
    result = _between(store, 0, max(-low, high)) if result is None else result
    negative = store.literal(operand < 0) if low < 0 <= high else store.constant(low < 0)
    _equal(store, result, operand, [-negative])
    _equal(store, result, -operand, [negative])
    return result


def element(store: Store, options: Sequence[Linear], index: Linear, result: Linear | None = None) -> Linear:
    """`options[index]`, counting from 0. The index is kept in range."""
    if not options:
        raise InvalidConstraintError("there is no element of an empty list")
    bounds = [option.bounds() for option in options]
    if table_of(store, index) is None:
        position = new_int(store, list(range(len(options)))).linear()
        _channel(store, table_of(store, position) or [], position, index)
        index = position
    if all(low == high for low, high in bounds):
        lookup = {position: low for position, (low, _) in enumerate(bounds)}
        if (tabled := _by_table(store, lookup.get, [index], result)) is not None:
            return tabled
    if result is None:
        result = _between(store, min(low for low, _ in bounds), max(high for _, high in bounds))
    for lit, value in table_of(store, index) or []:
        if 0 <= value < len(options):
            _equal(store, result, options[value], [lit])
        else:
            store.clause([-lit])
    return result


def product_bounds(a: tuple[int, int], b: tuple[int, int]) -> tuple[int, int]:
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


def product(store: Store, a: Linear, b: Linear, result: Linear | None = None) -> Linear:
    for fixed, other in ((a, b), (b, a)):
        low, high = fixed.bounds()
        if low == high:
            if result is not None:
                _equal(store, result, low * other)
            return other.times(low) if result is None else result
    a, b = as_variable(store, a), as_variable(store, b)
    if (tabled := _by_table(store, int.__mul__, [a, b], result)) is not None:
        return tabled
    result = _between(store, *product_bounds(a.bounds(), b.bounds())) if result is None else result
    for cases, other in ((table_of(store, a), b), (table_of(store, b), a)):
        if cases and len(cases) <= _MAX_CASES:
            for lit, value in cases:
                _equal(store, result, value * other, [lit])
            return result

    # Long multiplication: (p + sum u x)(q + sum v y), with one variable for each x and y.
    (xs, us, p), (ys, vs, q) = store.expand(_in_bits(store, a)), store.expand(_in_bits(store, b))
    total = Linear([(BoolVar(store, x), u * q) for x, u in zip(xs, us, strict=True)], p * q)
    total += Linear([(BoolVar(store, y), v * p) for y, v in zip(ys, vs, strict=True)])
    for (x, u), (y, v) in itertools.product(zip(xs, us, strict=True), zip(ys, vs, strict=True)):
        total += u * v * (BoolVar(store, x) & BoolVar(store, y))
    _equal(store, result, total)
    return result


def _in_bits(store: Store, operand: Linear) -> Linear:
    table = table_of(store, operand)
    if table is None:
        return operand
    low, high = operand.bounds()
    # The range is widened past the size at which a domain becomes bits.
    binary = _between(store, low, max(high, low + MAX_DIRECT))
    _channel(store, table, operand, binary)
    return binary


def truncated_division(dividend: int, divisor: int) -> tuple[int, int]:
    quotient = abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)
    return quotient, dividend - quotient * divisor


def division_bounds(dividend: tuple[int, int], divisor: tuple[int, int]) -> tuple[tuple[int, int], tuple[int, int]]:
    """Bounds on the quotient and on the remainder."""
    divisors = [d for d in (*divisor, -1, 1) if d and divisor[0] <= d <= divisor[1]] or [1]
    quotients = [truncated_division(n, d)[0] for n in dividend for d in divisors]
    most = max(map(abs, divisors)) - 1
    return (min(quotients), max(quotients)), (max(-most, min(dividend[0], 0)), min(most, max(dividend[1], 0)))


def divide(store: Store, which: int, dividend: Linear, divisor: Linear, result: Linear | None = None) -> Linear:
    """The quotient (`which` = 0), rounded towards zero, or the remainder (1). The divisor is kept from 0."""
    tabled = _by_table(store, lambda n, d: truncated_division(n, d)[which] if d else None, [dividend, divisor], result)
    if tabled is not None:
        return tabled
    bounds = division_bounds(dividend.bounds(), divisor.bounds())
    quotient, remainder = [result if i == which and result is not None else _between(store, *bounds[i]) for i in (0, 1)]
    _equal(store, dividend, product(store, quotient, divisor) + remainder)
    size = absolute(store, divisor)
    store.post(remainder < size)
    store.post(-remainder < size)
    low, high = dividend.bounds()
    negative = store.literal(dividend < 0) if low < 0 <= high else store.constant(low < 0)
    store.post(remainder <= 0, [negative])
    store.post(remainder >= 0, [-negative])
    return remainder if which else quotient


def integer_power(base: int, exponent: int) -> int | None:
    """As in MiniZinc: a negative exponent gives 1 div base^-exponent."""
    if exponent >= 0:
        return int(base**exponent)
    return None if base == 0 else int(base ** (exponent % 2)) if abs(base) == 1 else 0


def power(store: Store, base: Linear, exponent: int, result: Linear) -> None:
    low, high = result.bounds()
    # A base of 2 or more cannot fit beyond this exponent, where only its parity still matters.
    longest = max(-low, high, 1).bit_length() + 1
    exponent = exponent if exponent <= longest + 1 else longest + (exponent - longest) % 2
    if _by_table(store, lambda value: integer_power(value, exponent), [base], result) is not None:
        return
    if exponent < 0:
        store.post(base != 0)
        _equal(store, result, (base == 1) + (base == -1) * integer_power(-1, exponent))
        return
    value = as_linear(1)
    for _ in range(exponent - 1):
        value = product(store, value, base, _partial_power(store, value, base, max(-low, high, 1)))
    product(store, value, base if exponent else value, result)


def _partial_power(store: Store, value: Linear, base: Linear, most: int) -> Linear:
    """A variable for value * base, which is no larger in size than the whole power."""
    low, high = product_bounds(value.bounds(), base.bounds())
    return _between(store, min(max(low, -most), most), max(min(high, most), -most))


def member(store: Store, operand: Linear, domain: Domain) -> int:
    """A literal that is true exactly if the operand is in the domain."""
    table = table_of(store, operand)
    if table is not None:
        cases = [BoolVar(store, lit) for lit, value in table if value in domain]
    else:
        cases = [(operand >= low) & (operand <= high) for low, high in runs(domain)]
    return store.literal(Comparison(sum(cases, as_linear(-1)), ">="))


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
