"""Hard limits, and decimal text for integers longer than `int` and `str` will convert."""

MAX_VARIABLE = 2**31 - 1
MAX_CLAUSES = 50_000_000
MAX_SOLVER_VARIABLE = 10**8  # a `Solver` keeps memory for each id, as any solver does
MAX_WORKERS = 256
MAX_DIGITS = 10_000
MAX_FILE_BYTES = 2**30
MAX_LINE_BYTES = 2**27
MAX_NAME_BYTES = 1000
MAX_PLACES = 400  # digits of a decimal in an LP or MPS file, to each side of its point
MAX_SCALE = 10**1000
MAX_NESTING = 100
UNBOUNDED_OBJECTIVE = 2**31
MAX_TRANSITIONS = 10**6
MAX_UNUSED_IDS = 2**20
MAX_POWER_BITS = 512
MAX_FLATZINC_INTEGER = 2**128


def decimal_text(number: float, scale: int = 1) -> str:
    """Of the number over `scale`. A decimal that does not end is rounded to 15 digits or more."""
    if isinstance(number, float):
        return repr(number / scale)
    if scale > 1:
        places = scale.bit_length()
        if number * 10**places % scale:
            places = 15 + max(0, len(decimal_text(scale)) - len(decimal_text(abs(number))))
        whole, fraction = divmod((2 * abs(number) * 10**places + scale) // (2 * scale), 10**places)
        text = f"{'-' * (number < 0)}{decimal_text(whole)}.{decimal_text(fraction).zfill(places)}"
        return text.rstrip("0").rstrip(".")
    try:
        return str(number)
    except ValueError:
        from decimal import Decimal

        return format(Decimal(number), "f")


def whole_number(text: str) -> int:
    """What `text` spells, as in `-12`, `3.0` or `1e3`. Raises a `ValueError` with the cause."""
    from decimal import Decimal, InvalidOperation

    shown = text if len(text) <= 30 else text[:27] + "..."
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise ValueError(f"'{shown}' is not a number") from None
    if number and number.adjusted() >= MAX_DIGITS:
        raise ValueError(f"a number has more than {MAX_DIGITS:,} digits")
    if not number.is_finite() or number != number.to_integral_value():
        raise ValueError(f"{shown} is not a whole number")
    return int(number) if number else 0
