"""Non-linear arithmetic on integer expressions, reduced to rows and clauses.

Each takes an optional `result` to constrain; otherwise it makes a variable that covers all of its values.
"""

from __future__ import annotations

import itertools

from pbenc._core import tuning
from pbenc.model.builder import Builder
from pbenc.model.expressions import BoolVar, Linear, as_linear
from pbenc.model.tables import as_variable, between, by_table, channel, equal, table_of


def absolute(builder: Builder, operand: Linear, result: Linear | None = None) -> Linear:
    low, high = operand.bounds()
    if result is None and (low >= 0 or high <= 0):
        return operand if low >= 0 else -operand
    if (tabled := by_table(builder, abs, [operand], result)) is not None:
        return tabled
    result = between(builder, 0, max(-low, high)) if result is None else result
    negative = builder.literal(operand < 0) if low < 0 <= high else builder.constant(low < 0)
    equal(builder, result, operand, [-negative])
    equal(builder, result, -operand, [negative])
    return result


def product_bounds(a: tuple[int, int], b: tuple[int, int]) -> tuple[int, int]:
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


def product(builder: Builder, a: Linear, b: Linear, result: Linear | None = None) -> Linear:
    for fixed, other in ((a, b), (b, a)):
        low, high = fixed.bounds()
        if low == high:
            if result is not None:
                equal(builder, result, low * other)
            return other.times(low) if result is None else result
    a, b = as_variable(builder, a), as_variable(builder, b)
    if (tabled := by_table(builder, int.__mul__, [a, b], result)) is not None:
        return tabled
    result = between(builder, *product_bounds(a.bounds(), b.bounds())) if result is None else result
    for cases, other in ((table_of(builder, a), b), (table_of(builder, b), a)):
        if cases and len(cases) <= tuning.MAX_CASES:
            for lit, value in cases:
                equal(builder, result, value * other, [lit])
            return result

    # Long multiplication: (p + sum u x)(q + sum v y), with one variable for each x and y.
    (xs, us, p), (ys, vs, q) = builder.expand(_in_bits(builder, a)), builder.expand(_in_bits(builder, b))
    total = Linear([(BoolVar(builder, x), u * q) for x, u in zip(xs, us, strict=True)], p * q)
    total += Linear([(BoolVar(builder, y), v * p) for y, v in zip(ys, vs, strict=True)])
    for (x, u), (y, v) in itertools.product(zip(xs, us, strict=True), zip(ys, vs, strict=True)):
        total += u * v * (BoolVar(builder, x) & BoolVar(builder, y))
    equal(builder, result, total)
    return result


def _in_bits(builder: Builder, operand: Linear) -> Linear:
    table = table_of(builder, operand)
    if table is None:
        return operand
    low, high = operand.bounds()
    # The range is widened past the size at which a domain becomes bits.
    binary = between(builder, low, max(high, low + tuning.MAX_DIRECT))
    channel(builder, table, operand, binary)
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


def divide(builder: Builder, which: int, dividend: Linear, divisor: Linear, result: Linear | None = None) -> Linear:
    """The quotient (`which` = 0), rounded towards zero, or the remainder (1). The divisor is kept from 0."""
    tabled = by_table(builder, lambda n, d: truncated_division(n, d)[which] if d else None, [dividend, divisor], result)
    if tabled is not None:
        return tabled
    bounds = division_bounds(dividend.bounds(), divisor.bounds())
    quotient, remainder = [
        result if i == which and result is not None else between(builder, *bounds[i]) for i in (0, 1)
    ]
    equal(builder, dividend, product(builder, quotient, divisor) + remainder)
    size = absolute(builder, divisor)
    builder.post(remainder < size)
    builder.post(-remainder < size)
    low, high = dividend.bounds()
    negative = builder.literal(dividend < 0) if low < 0 <= high else builder.constant(low < 0)
    builder.post(remainder <= 0, [negative])
    builder.post(remainder >= 0, [-negative])
    return remainder if which else quotient


def integer_power(base: int, exponent: int) -> int | None:
    """As in MiniZinc: a negative exponent gives 1 div base^-exponent."""
    if exponent >= 0:
        return int(base**exponent)
    return None if base == 0 else int(base ** (exponent % 2)) if abs(base) == 1 else 0


def power(builder: Builder, base: Linear, exponent: int, result: Linear) -> None:
    low, high = result.bounds()
    # A base of 2 or more cannot fit beyond this exponent, where only its parity still matters.
    longest = max(-low, high, 1).bit_length() + 1
    exponent = exponent if exponent <= longest + 1 else longest + (exponent - longest) % 2
    if by_table(builder, lambda value: integer_power(value, exponent), [base], result) is not None:
        return
    if exponent < 0:
        builder.post(base != 0)
        equal(builder, result, (base == 1) + (base == -1) * integer_power(-1, exponent))
        return
    value = as_linear(1)
    for _ in range(exponent - 1):
        value = product(builder, value, base, _partial_power(builder, value, base, max(-low, high, 1)))
    product(builder, value, base if exponent else value, result)


def _partial_power(builder: Builder, value: Linear, base: Linear, most: int) -> Linear:
    """A variable for value * base, which is no larger in size than the whole power."""
    low, high = product_bounds(value.bounds(), base.bounds())
    return between(builder, min(max(low, -most), most), max(min(high, most), -most))
