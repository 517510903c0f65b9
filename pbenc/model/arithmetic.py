"""Non-linear arithmetic on integer expressions, reduced to rows and clauses.

Each takes an optional `result` to constrain; otherwise it makes a variable that covers all of its values.
"""

from __future__ import annotations

import itertools

from pbenc.model.expressions import BoolVar, Linear, as_linear
from pbenc.model.integers import MAX_DIRECT
from pbenc.model.store import Store
from pbenc.model.tables import as_variable, between, by_table, channel, equal, table_of

_MAX_CASES = 32


def absolute(store: Store, operand: Linear, result: Linear | None = None) -> Linear:
    low, high = operand.bounds()
    if result is None and (low >= 0 or high <= 0):
        return operand if low >= 0 else -operand
    if (tabled := by_table(store, abs, [operand], result)) is not None:
        return tabled
    result = between(store, 0, max(-low, high)) if result is None else result
    negative = store.literal(operand < 0) if low < 0 <= high else store.constant(low < 0)
    equal(store, result, operand, [-negative])
    equal(store, result, -operand, [negative])
    return result


def product_bounds(a: tuple[int, int], b: tuple[int, int]) -> tuple[int, int]:
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


def product(store: Store, a: Linear, b: Linear, result: Linear | None = None) -> Linear:
    for fixed, other in ((a, b), (b, a)):
        low, high = fixed.bounds()
        if low == high:
            if result is not None:
                equal(store, result, low * other)
            return other.times(low) if result is None else result
    a, b = as_variable(store, a), as_variable(store, b)
    if (tabled := by_table(store, int.__mul__, [a, b], result)) is not None:
        return tabled
    result = between(store, *product_bounds(a.bounds(), b.bounds())) if result is None else result
    for cases, other in ((table_of(store, a), b), (table_of(store, b), a)):
        if cases and len(cases) <= _MAX_CASES:
            for lit, value in cases:
                equal(store, result, value * other, [lit])
            return result

    # Long multiplication: (p + sum u x)(q + sum v y), with one variable for each x and y.
    (xs, us, p), (ys, vs, q) = store.expand(_in_bits(store, a)), store.expand(_in_bits(store, b))
    total = Linear([(BoolVar(store, x), u * q) for x, u in zip(xs, us, strict=True)], p * q)
    total += Linear([(BoolVar(store, y), v * p) for y, v in zip(ys, vs, strict=True)])
    for (x, u), (y, v) in itertools.product(zip(xs, us, strict=True), zip(ys, vs, strict=True)):
        total += u * v * (BoolVar(store, x) & BoolVar(store, y))
    equal(store, result, total)
    return result


def _in_bits(store: Store, operand: Linear) -> Linear:
    table = table_of(store, operand)
    if table is None:
        return operand
    low, high = operand.bounds()
    # The range is widened past the size at which a domain becomes bits.
    binary = between(store, low, max(high, low + MAX_DIRECT))
    channel(store, table, operand, binary)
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
    tabled = by_table(store, lambda n, d: truncated_division(n, d)[which] if d else None, [dividend, divisor], result)
    if tabled is not None:
        return tabled
    bounds = division_bounds(dividend.bounds(), divisor.bounds())
    quotient, remainder = [result if i == which and result is not None else between(store, *bounds[i]) for i in (0, 1)]
    equal(store, dividend, product(store, quotient, divisor) + remainder)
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
    if by_table(store, lambda value: integer_power(value, exponent), [base], result) is not None:
        return
    if exponent < 0:
        store.post(base != 0)
        equal(store, result, (base == 1) + (base == -1) * integer_power(-1, exponent))
        return
    value = as_linear(1)
    for _ in range(exponent - 1):
        value = product(store, value, base, _partial_power(store, value, base, max(-low, high, 1)))
    product(store, value, base if exponent else value, result)


def _partial_power(store: Store, value: Linear, base: Linear, most: int) -> Linear:
    """A variable for value * base, which is no larger in size than the whole power."""
    low, high = product_bounds(value.bounds(), base.bounds())
    return between(store, min(max(low, -most), most), max(min(high, most), -most))
