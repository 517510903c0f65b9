"""The exact value of a number that is no int, the way back to a float, and the values that a float stands for."""

import functools
import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from pbenc._core.io.scanner import decimal_value
from pbenc._core.model.readings import Doubtful, doubtful
from pbenc.errors import InvalidConstraintError
from pbenc.limits import MAX_PLACES

_ROUNDED_DIGITS = 12  # a number with so many may have been rounded, as in an LP file
_TYPED_DIGITS = 14  # arithmetic leaves its errors further to the right


@functools.lru_cache(4096)
def _value_of_text(text: str) -> int | Fraction:
    number = decimal_value(text)
    return number if len(text) <= _ROUNDED_DIGITS else doubtful(number, decimal_value(text, is_second_reading=True))


def exact(value: object, name: str) -> int | Fraction | None:
    """None if it is no number. A float means the decimal that it prints as, read as in an LP file."""
    if not isinstance(value, float):
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if not isinstance(value, numbers.Real | Decimal):
            return None
    if not (value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)):
        raise InvalidConstraintError(f"{name} is {value}, and only finite numbers can be used")
    if isinstance(value, float):
        return _value_of_text(repr(float(value)))
    if not isinstance(value, Decimal):
        return _value_of_text(str(value))
    if value and abs(value.adjusted()) >= MAX_PLACES:
        raise InvalidConstraintError(f"{name} has more than {MAX_PLACES} digits before or after its point")
    return Fraction(value) if value else 0


def _digits(text: str) -> int:
    """The significant ones."""
    return len(text.partition("e")[0].replace(".", "").strip("-0"))


def is_long_value(value: float) -> bool:
    """Whether it may be the value of a sum in a result, which has taken each number by its first reading."""
    return _digits(repr(float(value))) >= _ROUNDED_DIGITS and not isinstance(exact(value, "a bound"), Doubtful)


def numerators_of(value: float, denominator: int, weights: Callable[[], list[int]]) -> tuple[int, int] | None:
    """The least and greatest numerator that a float stands for, as the bound of a sum with these weights.

    A result gives a sum's value as the nearest float, and that must do as a bound. So where a number is long, the float
    stands for all that round to it. None if it stands only for the number that `exact` gives.
    """
    if not math.isfinite(value):
        return None
    is_long = _digits(repr(value)) >= _ROUNDED_DIGITS
    if not is_long and denominator < 10 ** (_ROUNDED_DIGITS - 2) and abs(value) * denominator < 10**_TYPED_DIGITS:
        return None  # the common case, in which a float tells all values apart
    if not is_long and not any(_digits(format(Decimal(each), "f")) >= _ROUNDED_DIGITS for each in weights()):
        return None
    reach = Fraction(math.ulp(value)) / 2
    below = Fraction(value - math.nextafter(value, -math.inf)) / 2 if value > 0 else reach
    above = Fraction(math.nextafter(value, math.inf) - value) / 2 if value < 0 else reach
    low, high = math.ceil((Fraction(value) - below) * denominator), math.floor((Fraction(value) + above) * denominator)
    low, high = low + (nearest(low, denominator) != value), high - (nearest(high, denominator) != value)
    if low > high:
        return None
    # A weight that is this float is read by `exact`, and must still fit under it.
    read = _value_of_text(repr(value)) * denominator
    return (min(low, int(read)), max(high, int(read))) if read.denominator == 1 else (low, high)


def nearest(number: int, scale: int) -> int | float:
    """`number / scale`, as an int if the scale is 1."""
    try:
        return number if scale == 1 else number / scale
    except OverflowError:
        return math.inf if number > 0 else -math.inf
