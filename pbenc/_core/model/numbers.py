"""The exact value of a number that is no int, and the way back to a float."""

import functools
import math
import numbers
from decimal import Decimal
from fractions import Fraction

from pbenc._core.io.scanner import decimal_value
from pbenc.errors import InvalidConstraintError
from pbenc.limits import MAX_PLACES

_value_of_text = functools.lru_cache(4096)(decimal_value)


def exact(value: object, name: str) -> int | Fraction | None:
    """None if it is no number. A float means the decimal that it prints as, read as in an LP file."""
    if not isinstance(value, float):
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if not isinstance(value, numbers.Real | Decimal):
            return None
    if not (value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)):
        raise InvalidConstraintError(f"{name} is {value}, and only finite numbers can be used")
    if not isinstance(value, Decimal):
        return _value_of_text(float.__repr__(value) if isinstance(value, float) else str(value))
    if value and abs(value.adjusted()) >= MAX_PLACES:
        raise InvalidConstraintError(f"{name} has more than {MAX_PLACES} digits before or after its point")
    return Fraction(value) if value else 0


def nearest(number: int, scale: int) -> int | float:
    """`number / scale`, as an int if the scale is 1."""
    try:
        return number if scale == 1 else number / scale
    except OverflowError:
        return math.inf if number > 0 else -math.inf
