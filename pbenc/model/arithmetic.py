"""Non-linear arithmetic. A function of few values is tabulated, and any other becomes rows."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from pbenc._core import tuning
from pbenc._core.model.expressions import Store, weighted_sum
from pbenc._core.model.lowering import Domains, Lowering
from pbenc.limits import MAX_POWER_BITS
from pbenc.model.constraint import GlobalConstraint, only_when, post, result_of
from pbenc.model.selection import absolute

Span = tuple[Any, Any]  # integers, or infinities


def span_of(domains: Domains, var: int) -> Span:
    return domains.low(var), domains.high(var)


def is_finite(*spans: Span) -> bool:
    return all(isinstance(end, int) for span in spans for end in span)


def size_of(span: Span) -> Any:
    return max(map(abs, span))


class Function(GlobalConstraint):
    """The result is `apply(a, b)`, which is None where it is undefined."""

    effort = 100

    def __init__(self, a: int, b: int, result: int) -> None:
        self.variables, self._inputs = [a, b, result], [a] if a == b else [a, b]

    def arguments(self) -> tuple[Any, ...]:
        return tuple(self.variables)

    def apply(self, a: int, b: int) -> int | None:
        raise NotImplementedError

    def bound(self, domains: Domains, a: Span, b: Span, result: Span) -> None:
        raise NotImplementedError

    def decompose(self, store: Store, domains: Domains) -> None:
        raise NotImplementedError

    def holds(self, values: Sequence[int]) -> bool:
        return self.apply(values[0], values[1]) == values[2]

    def is_small(self, domains: Domains) -> bool:
        limit = tuning.MAX_TABLE_PAIRS
        return bool(math.prod(min(domains.size(var), limit + 1) for var in self._inputs) <= limit)

    def _outcomes(self, values: list[Sequence[int]]) -> list[int | None]:
        return [self.apply(pair[0], pair[-1]) for pair in itertools.product(*values)]

    def narrow(self, domains: Domains) -> None:
        self.bound(domains, *(span_of(domains, var) for var in self.variables))
        if self.is_small(domains):
            outcomes = self._outcomes(list(map(domains.values, self._inputs)))
            domains.keep(self.variables[2], {outcome for outcome in outcomes if outcome is not None})

    def expand(self, store: Store, domains: Domains) -> bool:
        if self.is_small(domains) and domains.size(self.variables[2]) <= tuning.MAX_TABLE_PAIRS:
            return False
        self.decompose(store, domains)
        return True

    def lower(self, lowering: Lowering) -> None:
        lowering.tabulate(self._inputs, self.variables[2], self._outcomes(list(map(lowering.values_of, self._inputs))))


def apply(store: Store, kind: type[Function], a: Any, b: Any, result: Any = None) -> Any:
    first, second = store.variable(a), store.variable(b)
    if result is not None:
        return post(store, kind(first, second, store.variable(result)))
    return result_of(store, (kind.__name__, first, second), lambda found: kind(first, second, found))


def product_bounds(a: Span, b: Span) -> Span:
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


class Product(Function):
    def apply(self, a: int, b: int) -> int:
        return a * b

    def is_small(self, domains: Domains) -> bool:
        """A factor of one or two values is a choice between linear equations."""
        least, most = sorted(map(domains.size, self.variables[:2]))
        return (least > 2 or least == most == 2) and super().is_small(domains)

    def bound(self, domains: Domains, a: Span, b: Span, result: Span) -> None:
        first, second, found = self.variables
        if is_finite(a, b):
            low, high = product_bounds(a, b)
            domains.restrict(found, max(low, 0) if first == second else low, high)
        elif min(a[0], b[0]) >= 0 or first == second:
            domains.restrict(found, max(a[0], 0) * max(b[0], 0), None)
        for var, (low, high) in ((first, b), (second, a)):
            if is_finite(result) and (low > 0 or high < 0 or result[0] > 0 or result[1] < 0 or first == second):
                most = math.isqrt(size_of(result)) if first == second else size_of(result) // max(1, low, -high)
                domains.restrict(var, -most, most)

    def decompose(self, store: Store, domains: Domains) -> None:
        short, long = sorted(self.variables[:2], key=domains.size)
        factor, other, result = map(store.integer, (short, long, self.variables[2]))
        if domains.size(short) <= tuning.MAX_FACTOR_CASES:
            for value in domains.values(short):
                store.post(result == value * other, [store.literal(factor == value)] if domains.size(short) > 1 else [])
            return
        # Long multiplication. Each partial product counts from where the other factor's bits do.
        least, (low, high) = domains.low(short), span_of(domains, long)
        shift = 0 if low >= 0 and high.bit_length() <= (high - low).bit_length() + 1 else low
        powers = [1 << bit for bit in range((domains.high(short) - least).bit_length())]
        bits, partials = [store.new_bool() for _ in powers], [store.new_int(0, high - shift) for _ in powers]
        for bit, partial in zip(bits, partials, strict=True):
            store.post(partial == other - shift, [bit.ref])
            store.post(partial <= 0, [-bit.ref])
        store.post(factor == least + weighted_sum(bits, powers))
        store.post(result == least * other + shift * (factor - least) + weighted_sum(partials, powers))


def truncated_division(dividend: int, divisor: int) -> tuple[int, int]:
    quotient = abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)
    return quotient, dividend - quotient * divisor


def division_bounds(dividend: Span, divisor: Span) -> tuple[Span, Span]:
    """Bounds on the quotient and on the remainder."""
    divisors = [d for d in (*divisor, -1, 1) if d and divisor[0] <= d <= divisor[1]] or [1]
    quotients = [truncated_division(n, d)[0] for n in dividend for d in divisors]
    most = max(map(abs, divisors)) - 1
    return (min(quotients), max(quotients)), (max(-most, min(dividend[0], 0)), min(most, max(dividend[1], 0)))


class Quotient(Function):
    """Rounded towards zero."""

    part = 0  # of `truncated_division`

    def apply(self, a: int, b: int) -> int | None:
        return truncated_division(a, b)[self.part] if b else None

    def bound(self, domains: Domains, a: Span, b: Span, result: Span) -> None:
        dividend, _, found = self.variables
        if is_finite(a, b):
            domains.restrict(found, *division_bounds(a, b)[self.part])
        most = min(size_of(a), size_of(b) - 1) if self.part else size_of(a)
        domains.restrict(found, -most, most)
        if is_finite(b, result) and not self.part:
            most = (size_of(result) + 1) * size_of(b)
            domains.restrict(dividend, -most, most)

    def decompose(self, store: Store, domains: Domains) -> None:
        dividend, divisor, result = map(store.integer, self.variables)
        spans = division_bounds(span_of(domains, dividend.ref), span_of(domains, divisor.ref))
        quotient, remainder = (result if part == self.part else store.new_int(*spans[part]) for part in (0, 1))
        store.post(dividend == apply(store, Product, quotient, divisor) + remainder)
        size = divisor if domains.low(divisor.ref) >= 0 else absolute(store, divisor)
        store.post(remainder < size)
        store.post(-remainder < size)
        store.post(remainder <= 0, [store.literal(dividend < 0)])
        store.post(remainder >= 0, [store.literal(dividend >= 0)])


class Remainder(Quotient):
    part = 1


class Power(Function):
    """As in MiniZinc: a negative exponent gives 1 div base^-exponent. No result has `MAX_POWER_BITS`."""

    def apply(self, a: int, b: int) -> int | None:
        if abs(a) == 1:
            return int(a ** (b % 2))
        if b < 0:
            return 0 if a else None
        return int(a**b) if (a.bit_length() - 1) * b < MAX_POWER_BITS else None

    def is_small(self, domains: Domains) -> bool:
        return is_finite(span_of(domains, self.variables[2])) and super().is_small(domains)

    def bound(self, domains: Domains, a: Span, b: Span, result: Span) -> None:
        base, _, found = self.variables
        if b[1] <= 0 or size_of(a) <= 1:
            domains.restrict(found, -1, 1)
        elif is_finite(a) and b[1] != math.inf and size_of(a).bit_length() * b[1] < MAX_POWER_BITS:
            most = size_of(a) ** b[1]
            domains.restrict(found, 0 if a[0] >= 0 or (b[0] == b[1] and b[1] % 2 == 0) else -most, most)
        if b[0] > 0:
            domains.restrict(base, -size_of(result), size_of(result))

    def decompose(self, store: Store, domains: Domains) -> None:
        base, exponent, result = map(store.integer, self.variables)
        (low, high), most = span_of(domains, exponent.ref), max(size_of(span_of(domains, result.ref)), 1)
        longest = most.bit_length()  # a base of 2 or more fits only below this exponent
        store.post(result == 1, [store.literal(exponent == 0)])
        for value in range(max(low, 1), min(high, longest) + 1):
            is_chosen = store.literal(exponent == value)
            factor = power = base if low == high else only_when(store, base, [is_chosen], 0)
            for _ in range(value - 1):
                power, earlier = store.new_int(-most, most), power
                apply(store, Product, earlier, factor, power)
            store.post(result == power, [is_chosen])
        if low < 0 or high > longest:
            is_odd = apply(store, Remainder, exponent, 2) != 0
            unit = (base == 1) + (base == -1) - 2 * ((base == -1) & is_odd)
            store.post((result == unit) & (base != 0), [store.literal(exponent < 0)])
            store.post((result == unit) & (base >= -1) & (base <= 1), [store.literal(exponent > longest)])
