"""Numbers that have two readings, and whether a row has the same solutions under both.

0.10000000149011612 may be meant as it is, or be the 0.1 of a float32. 4999999.99999999 may hold a margin, or be what
arithmetic has left of 5000000. They differ so little that it shows only where a sum of short numbers meets its bound.
"""

import itertools
import math
import struct
from collections.abc import Callable, Mapping
from fractions import Fraction

Number = int | Fraction
Sum = Mapping[int, Number]  # by variable its weight, and under 0 the constant
Ends = tuple[int | None, int | None]

ADVICE = (
    "a number here may be meant as it is or as a shorter one, as 0.10000000149 for the float32 0.1, or "
    "4.99999999999999 for 5, and that changes the solutions; round it"
)

_FLOAT32_DIGITS = 7
_LONG = 10**12  # weights that span more are computed data, in which no tie is meant
_FAR = 2**31  # in place of a bound that a variable lacks
_MAX_POINTS = 4096  # that are tried one by one


class Doubtful(Fraction):
    """It counts as its first reading."""

    second: Number


def doubtful(first: Number, second: Number) -> Number:
    if first == second:
        return first
    number = Doubtful(first)
    number.second = second
    return number


def decimal_of_float32(value: float) -> Fraction | None:
    """The short decimal that it prints as. A number over a power of two, which needs few bits, has none."""
    (bits,) = struct.unpack("I", packed := struct.pack("f", value))
    texts = (f"{value:.{places}e}" for places in range(_FLOAT32_DIGITS) if bits % 2**12)
    return next((Fraction(text) for text in texts if struct.pack("f", float(text)) == packed), None)


def reading_matters(first: Sum, second: Sum, holds: Callable[[Number], bool], ends_of: Callable[[int], Ends]) -> bool:
    """Whether `holds`, which depends on a sign, can differ between the sums. For many variables, it may err to True."""
    short, long = sorted(map(_in_lowest_terms, (first, second)), key=lambda each: max(map(abs, each.values())))
    variables = [var for var in short.keys() | long.keys() if var]
    if not (step := math.gcd(*(short.get(var, 0) for var in variables))):
        return holds(short[0]) != holds(long[0])
    heaviest = max(variables, key=lambda var: abs(short.get(var, 0)))
    if abs(short[heaviest]) >= _LONG * step:
        return False
    factor = abs(Fraction(short[heaviest], long.get(heaviest) or 1))
    change = {var: factor * long.get(var, 0) - short.get(var, 0) for var in [0, *variables]}
    domains = {var: _domain(*ends_of(var)) for var in variables}
    (low, high), (least, most) = _span(short, domains), _span(change, domains)
    above = short[0] % step
    nearest = {min(max(value, low), high) for value in (above - step, above, above + step)}
    if all(
        holds(value + min(max(each, least), most)) == holds(value)
        for value in nearest
        for each in (least, most, -value)
    ):
        return False
    if math.prod(each.stop - each.start for each in domains.values()) > _MAX_POINTS:
        return True
    points = (dict(zip(domains, values, strict=True)) for values in itertools.product(*domains.values()))
    return any(holds(_value(short, point)) != holds(_value(long, point)) for point in points)


def _in_lowest_terms(total: Sum) -> dict[int, int]:
    scale = math.lcm(*(each.denominator for each in total.values()))
    whole = {0: 0} | {var: int(each * scale) for var, each in total.items()}
    divisor = math.gcd(*whole.values()) or 1
    return {var: each // divisor for var, each in whole.items()}


def _domain(low: int | None, high: int | None) -> range:
    low = min(high or 0, 0) - _FAR if low is None else low
    return range(low, max(low, max(low, 0) + _FAR if high is None else high) + 1)


def _span(total: Sum, domains: dict[int, range]) -> tuple[Number, Number]:
    ends = [(total.get(var, 0) * each[0], total.get(var, 0) * each[-1]) for var, each in domains.items()]
    return total[0] + sum(map(min, ends)), total[0] + sum(map(max, ends))


def _value(total: dict[int, int], point: dict[int, int]) -> int:
    return sum(weight * point.get(var, 1) for var, weight in total.items())
