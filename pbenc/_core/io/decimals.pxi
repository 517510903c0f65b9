"""Reads a decimal as an exact ratio, and sees through a fraction that a program has rounded.

A number with a point and 12 or more significant digits stands for the first convergent p/q of its continued fraction
that agrees with it to 11 digits and is no coincidence. About q^2 fractions in each unit are as simple, so q^2 times the
error is the chance of one, which must be below 1 in 10,000. By Legendre's theorem no other fraction is so close.

That reading is sure if the digits are the fraction's own, rounded, or miss it by no more than the noise of a double.
A number that is short enough to have been typed, as 99999999.9999, keeps its margin. Any other is doubtful, and so is
one that looks like a float32 that was widened. A doubtful number has a second reading, for `readings.py` to compare.
"""

from libc.math cimport fabs, fma, pow
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..integer cimport Integer, from_python, integer

from pbenc import limits

# from text.pxi: MAX_FAST_DIGITS, Text, is_digit, skip_digits

cdef int64_t MAX_PLACES = limits.MAX_PLACES

cdef enum:
    ROUNDED_DIGITS = 12
    TYPED_DIGITS = 14  # arithmetic leaves its errors further to the right
    DOUBLE_DIGITS = 17
    NOISE_BITS = 50  # a few operations on doubles leave so many right
    EXACT_POWERS = 22  # of ten, in a double
    MAX_DENOMINATOR = 1000000
    ODDS = 10000

cdef enum Reading:
    AS_WRITTEN
    AS_FRACTION
    DOUBTFUL
    TOO_LONG


# The denominator of a decimal is a power of ten, so that rows are scaled by one. That of an infinity is 0.
cdef cppclass Ratio:
    Integer above
    Integer below


cdef vector[Integer] small_powers
for _exponent in range(MAX_FAST_DIGITS + 1):
    small_powers.push_back(from_python(int("1" + "0" * _exponent)))


cdef inline Integer power_of_ten(int64_t exponent) except *:
    return small_powers[exponent] if exponent <= MAX_FAST_DIGITS else from_python((<object>10) ** <object>exponent)


cdef inline Ratio ratio(int64_t above, int64_t below) except *:
    cdef Ratio made
    made.above, made.below = integer(above), integer(below)
    return made


cdef inline Integer magnitude(Integer number) except *:
    return -number if number.is_negative() else number


cdef inline Integer common_multiple(Integer a, Integer b) except *:
    return a if b.is_one() or b.is_zero() or a == b else a * b.quotient(a.gcd(b))


cdef inline Integer scaled(Ratio& number, Integer& scale) except *:
    """For a multiple of its denominator."""
    return number.above if number.below == scale else number.above * scale.quotient(number.below)


cdef Ratio ratio_sum(Ratio a, Ratio b) except *:
    cdef Ratio total
    if a.below.is_zero() or b.below.is_zero():
        return a if a.below.is_zero() else b
    total.below = common_multiple(a.below, b.below)
    total.above = scaled(a, total.below) + scaled(b, total.below)
    return total


cdef int halve(Ratio* number) except -1:
    cdef Integer two = integer(2), half = magnitude(number.above).quotient(two)
    if magnitude(number.above).remainder(two).is_zero():
        number.above = -half if number.above.is_negative() else half
    else:
        number.above, number.below = number.above * integer(5), number.below * integer(10)
    return 0


cdef object as_number(Ratio& number):
    """An int or a Fraction, or None for an infinity."""
    if number.below.is_one() or number.below.is_zero():
        return number.above.to_python() if number.below.is_one() else None
    from fractions import Fraction
    return Fraction(number.above.to_python(), number.below.to_python())


cdef inline bint starts_decimal(Text at) noexcept:
    return is_digit(at[0]) or at[0] == c"." and is_digit(at[1])


cdef Text decimal_end(Text at, bint is_fortran) noexcept:
    """Fortran may write D for E."""
    cdef Text exponent
    at = skip_digits(at)
    if at[0] == c".":
        at = skip_digits(at + 1)
    if at[0] | 32 == c"e" or is_fortran and at[0] | 32 == c"d":
        exponent = at + 1 + (at[1] == c"+" or at[1] == c"-")
        if is_digit(exponent[0]):
            return skip_digits(exponent)
    return at


cdef int parse_decimal(Text start, Text end, Ratio* number, bint is_second_reading) except -1:
    """Of a number without a sign. Returns a `Reading`."""
    cdef Text at = start, first = NULL, last = NULL, point = NULL
    cdef int64_t digits, written, exponent = 0, mantissa = 0
    while at < end and (is_digit(at[0]) or at[0] == c"."):
        if at[0] == c".":
            point = at
        elif at[0] != c"0":
            first, last = first if first else at, at
        at += 1
    number[0] = ratio(0, 1)
    if first == NULL:
        return AS_WRITTEN
    cdef Text units_end = point if point else at
    digits = last - first + 1 - (first < units_end < last)
    written = at - first - (first < units_end < at)
    exponent = written_exponent(at, end) + (units_end - last - (last < units_end))
    if digits + exponent > MAX_PLACES or -exponent > MAX_PLACES:
        return TOO_LONG
    if digits > MAX_FAST_DIGITS:
        number.above = from_python(int(first[:last + 1 - first].replace(b".", b"")))
    else:
        while first <= last:
            mantissa = mantissa if first == point else 10 * mantissa + (first[0] - c"0")
            first += 1
        if point and undo_printing(&mantissa, &digits, &exponent):
            written = digits
        number.above = integer(mantissa)
    if exponent >= 0:
        number.above = number.above * power_of_ten(exponent) if exponent else number.above
        return AS_WRITTEN
    number.below = power_of_ten(-exponent)
    if point == NULL or written < ROUNDED_DIGITS or digits < ROUNDED_DIGITS - 2:
        return AS_WRITTEN
    cdef Ratio as_written = number[0]
    cdef int reading = AS_WRITTEN
    if take_convergent(number, digits):
        reading = judge_convergent(number[0], as_written, digits)
        if reading == AS_WRITTEN or reading == DOUBTFUL and is_second_reading:
            number[0] = as_written
    elif digits <= MAX_FAST_DIGITS and take_float32(&as_written, mantissa * pow(10, exponent), digits):
        reading = DOUBTFUL
        if is_second_reading:
            number[0] = as_written
    return reading


cdef int judge_convergent(Ratio& simple, Ratio& as_written, int64_t digits) except -1:
    cdef Integer error = magnitude(as_written.above * simple.below - simple.above * as_written.below)
    if error * integer(<int64_t>1 << NOISE_BITS) <= simple.above * as_written.below:
        return AS_FRACTION
    if power_of_ten(20).remainder(simple.below).is_zero():  # its own digits end, so these are no rounding of them
        return AS_WRITTEN if digits <= TYPED_DIGITS else DOUBTFUL
    return AS_FRACTION if error <= simple.below else DOUBTFUL


cdef int take_float32(Ratio* number, double value, int64_t digits) except -1:
    """If these are the digits of a float32 that prints as a short decimal, take that."""
    if fabs(value - <float>value) > value * pow(10, 1 - min(digits, <int64_t>DOUBLE_DIGITS - 2)):
        return False
    from pbenc._core.model.readings import decimal_of_float32
    if (short := decimal_of_float32(<float>value)) is not None:
        number.above, number.below = from_python(short.numerator), from_python(short.denominator)
    return short is not None


cdef int64_t written_exponent(Text at, Text end) noexcept:
    """It stops growing where no file has the digits to make up for it."""
    cdef int64_t size = 0
    cdef bint is_negative = at < end and at[1] == c"-"
    while at < end:
        if is_digit(at[0]):
            size = min(10 * size + (at[0] - c"0"), <int64_t>1 << 40)
        at += 1
    return -size if is_negative else size


cdef bint undo_printing(int64_t* mantissa, int64_t* digits, int64_t* exponent) noexcept:
    """If `%.17g` prints a decimal of up to 15 digits so, as it prints 0.2 as 0.20000000000000001, go back to that."""
    if not DOUBLE_DIGITS - 1 <= digits[0] <= DOUBLE_DIGITS:
        return False
    cdef int64_t printed = mantissa[0] * (1 if digits[0] == DOUBLE_DIGITS else 10)
    cdef int64_t shorter = (printed + 50) // 100, unit = 100, places = DOUBLE_DIGITS - digits[0] - exponent[0] - 2
    while shorter % 10 == 0 and places > 0:
        shorter, unit, places = shorter // 10, unit * 10, places - 1
    if not 0 <= places <= EXACT_POWERS:
        return False
    cdef double power = 1
    for _ in range(places):
        power *= 10
    # The quotient is the nearest double, and a fused multiply-add gives its error exactly.
    if fabs(unit * fma(shorter / power, power, -shorter) - (printed - unit * shorter)) > 0.5:
        return False
    mantissa[0], exponent[0], digits[0] = shorter, -places, 0
    while shorter:
        shorter, digits[0] = shorter // 10, digits[0] + 1
    return True


cdef int take_convergent(Ratio* number, int64_t digits) except -1:
    """By Euclid's algorithm, in which a remainder is the error of p/q times q, in units of the last digit."""
    cdef Integer padding = power_of_ten(max(ROUNDED_DIGITS - digits, 0))
    cdef Integer below = number.below * padding, divisor = below, rest = number.above * padding
    cdef Integer tolerance = power_of_ten(max(digits - ROUNDED_DIGITS, 0) + 1)
    cdef Integer room = below.quotient(integer(ODDS // 2))
    cdef Integer step, p = integer(1), q, older_p, older_q = integer(1)
    while True:
        step = rest.quotient(divisor)
        rest, divisor = divisor, rest.remainder(divisor)
        p, older_p = step * p + older_p, p
        q, older_q = step * q + older_q, q
        if divisor.is_zero() or integer(MAX_DENOMINATOR) < q:
            return False
        step = divisor + divisor
        if step <= q * tolerance and q * (q if step < q else step) <= room:
            break
    number.above, number.below = p, q
    for digits in range(20):
        below = power_of_ten(digits)
        if below.remainder(q).is_zero():
            number.above, number.below = p * below.quotient(q), below
            break
    return True


def decimal_value(str text not None, bint is_second_reading=False):
    """The int or Fraction that a decimal means in an LP file. Raises a `ValueError` with the cause."""
    cdef bytes digits = text.removeprefix("+" if text[:1] == "+" else "-").encode()
    cdef Text start = <Text><char*>digits, end = start + len(digits)
    cdef Ratio number
    if not starts_decimal(start) or decimal_end(start, False) != end:
        raise ValueError(f"{text[:30]!r} is not a number")
    if parse_decimal(start, end, &number, is_second_reading) == TOO_LONG:
        raise ValueError(too_long())
    return -as_number(number) if text[:1] == "-" else as_number(number)


cdef str too_long():
    return f"a number has more than {MAX_PLACES} digits before or after its point"
