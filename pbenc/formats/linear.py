"""LP and MPS files. HiGHS reads them as doubles, from which the decimal numbers of the file are recovered."""

import itertools
import math
import os
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from pbenc.errors import ParseError
from pbenc.formats.source import Source

_SMALLEST = 1e-12  # HiGHS drops coefficients up to this
_EXACT_DIGITS = 15
# A number with many digits or an exponent, which alone can be lost.
_RISKY_NUMBER = rb"(?<![^\s:<>=+*\[-])(?:[\d.]{12,}(?:[eEdD][-+]?\d+)?|[\d.]+[eEdD][-+]?\d+)"


class Column(NamedTuple):
    name: str
    low: int
    high: int


class Row(NamedTuple):
    columns: list[int]
    weights: list[int]
    low: int | None
    high: int | None


class LinearProgram(NamedTuple):
    """The objective, with its constant and sense, is `10 ** places` times the file's."""

    source: str
    columns: list[Column]
    rows: list[Row]
    objective: tuple[list[int], int, int] | None
    places: int


def looks_like_lp(source: Source) -> bool:
    first = re.search(rb"(?m)^[ \t]*([^\\\s].*)", source.text)
    starts = first and re.match(rb"(?i)(max|min)(imi[sz]e|imum)?(\s*$|\s+[^:\s])", first[1])
    return bool(
        starts and re.search(rb"(?im)^[ \t]*(subject to|such that|s\.t\.|st|bounds?|end)\b[^;\n]*$", source.text)
    )


def looks_like_mps(source: Source) -> bool:
    first = re.search(rb"(?m)^[ \t]*([^*\s].*)", source.text)
    starts = first and re.match(rb"(?i)(NAME|ROWS|OBJSENSE)\b", first[1])
    return bool(starts and re.search(rb"(?im)^[ \t]*ROWS[ \t]*$", source.text))


def read_lp(source: Source) -> LinearProgram:
    if not looks_like_lp(source):
        raise ParseError(
            source.name, 0, 0, "an LP file must be in CPLEX's form, from `Minimize` or `Maximize` to `End`"
        )
    return _read(source, "lp", re.sub(rb"\\.*", b"", source.text), b"end")


def read_mps(source: Source) -> LinearProgram:
    return _read(source, "mps", re.sub(rb"(?m)^\*.*", b"", source.text), b"endata")


def _read(source: Source, suffix: str, text: bytes, last_word: bytes) -> LinearProgram:
    if text.rstrip()[-10:].lower().split()[-1:] != [last_word]:
        cause = f"the file does not end in {last_word.decode().upper()}; it may have been cut short"
        raise ParseError(source.name, text.rstrip().count(b"\n") + 1, 0, cause)
    for number in re.finditer(_RISKY_NUMBER, text):
        if not _survives(number[0].decode().lower().replace("d", "e")):
            cause = f"a double may not hold {number[0][:30].decode()} exactly; scale its row to fewer digits"
            raise ParseError(source.name, text.count(b"\n", 0, number.start()) + 1, 0, cause)
    lp = _by_highs(source.name, suffix, text)
    try:
        return _exactly(source.name, lp, _ranges(text) if suffix == "mps" else {})
    except _Refusal as refusal:
        name, cause = refusal.args
        found = re.search(rb"(?<![\w.])%b(?![\w.])" % re.escape(name.encode()), text)
        line = text.count(b"\n", 0, found.start()) + 1 if found else 0
        raise ParseError(source.name, line, 0, f"{name[:60]} {cause}") from None


def _survives(text: str) -> bool:
    try:
        value = float(text)
    except ValueError:
        return True  # HiGHS says what is wrong with it
    if value == 0:
        return not text.partition("e")[0].strip("0.")
    if value >= 1e20:
        return True  # a bound is then infinite by convention, and HiGHS refuses a coefficient
    # Programs print the double for 0.2 as 0.20000000000000001.
    short = _decimal(value)
    return value > _SMALLEST and short is not None and Decimal(text) in (short, Decimal(f"{value:.17g}"))


def _decimal(value: float) -> Decimal | None:
    """The short decimal or the integer that a double stands for, if there is one."""
    if value.is_integer() and abs(value) < 2**53:
        return Decimal(int(value))
    short = f"{value:.{_EXACT_DIGITS}g}"
    return Decimal(short) if math.isfinite(value) and float(short) == value else None


def _by_highs(file: str, suffix: str, text: bytes) -> Any:
    import tempfile

    try:
        import highspy
    except ImportError as error:
        raise ParseError(file, 0, 0, f"reading it takes highspy, which cannot be loaded: {error}") from None

    highs: Any = highspy.Highs()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", _SMALLEST)
    highs.setOptionValue("large_matrix_value", 1e20)
    with tempfile.TemporaryDirectory(prefix="pbenc-") as folder:
        path, log = os.path.join(folder, f"model.{suffix}"), os.path.join(folder, "log")
        with open(path, "wb") as copy:
            copy.write(text)
        highs.setOptionValue("log_file", log)
        status = highs.readModel(path)
        highs.setOptionValue("log_file", "")
        with open(log, encoding="utf-8", errors="replace") as lines:
            complaints = re.findall(r"(?m)^(?:ERROR|WARNING):\s*(.*)", lines.read().replace(path, file))
    # HiGHS only warns where it leaves out a part of the file.
    complaints = [each for each in complaints if not re.search(r"inconsistent bounds|(?i:fixed format)", each)]
    if status == highspy.HighsStatus.kError or complaints:
        raise ParseError(
            file, 0, 0, f"HiGHS cannot read this as {suffix.upper()}: {[*complaints, 'it is malformed'][0]}"
        )
    if highs.getHessianNumNz():
        raise ParseError(file, 0, 0, "the objective is quadratic; pbenc reads only linear ones")
    return highs.getLp()


class _Refusal(Exception):
    """A name, and what is wrong with it."""


def _ranges(text: bytes) -> dict[str, bytes]:
    """The RANGES section, by row. HiGHS adds each to the row's other end in floating point."""
    section = re.search(rb"(?im)^RANGES[ \t]*\n((?:[ \t].*\n|\n)*)", text)
    lines = [line.split()[::-1] for line in (section[1] if section else b"").splitlines()]
    return {name.decode(): width for words in lines for width, name in zip(words[::2], words[1::2], strict=False)}


def _ends(low: float, high: float, width: bytes | None) -> list[float | Decimal]:
    if width is not None and re.fullmatch(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", width):
        size = abs(float(width))
        exact_low, exact_high, exact_size = map(_decimal, (low, high, size))
        if exact_size is not None and exact_low is not None and low + size == high:
            return [low, exact_low + exact_size]
        if exact_size is not None and exact_high is not None and high - size == low:
            return [exact_high - exact_size, high]
    return [0 if math.isinf(end) else end for end in (low, high)]


def _exactly(file: str, lp: Any, ranges: dict[str, bytes]) -> LinearProgram:
    kinds = [kind.name for kind in lp.integrality_] or ["kContinuous"] * lp.num_col_
    columns = []
    for name, kind, low, high in zip(lp.col_names_, kinds, lp.col_lower_, lp.col_upper_, strict=True):
        if kind != "kInteger":
            what = "continuous" if kind == "kContinuous" else "semi-continuous"
            raise _Refusal(name, f"is {what}; pbenc takes only binary and bounded integer variables")
        if math.isinf(low) or math.isinf(high):
            raise _Refusal(name, f"is unbounded: it has no {'lower' if math.isinf(low) else 'upper'} bound")
        (low, high), places = _whole(name, [low, high])
        columns.append(Column(name, -(-low // 10**places), high // 10**places))
    entries: list[dict[int, float]] = [{} for _ in range(lp.num_row_)]
    indices, values = lp.a_matrix_.index_, lp.a_matrix_.value_
    for column, (start, end) in enumerate(itertools.pairwise(lp.a_matrix_.start_)):
        for row, value in zip(indices[start:end], values[start:end], strict=True):
            entries[row][column] = value
    rows, names = [], [*lp.row_names_, *[""] * lp.num_row_]
    for index, (terms, *ends) in enumerate(zip(entries, lp.row_lower_, lp.row_upper_, strict=True)):
        limits = _ends(float(ends[0]), float(ends[1]), ranges.get(names[index]))
        numbers, _ = _whole(names[index] or f"row {index + 1}", [*limits, *terms.values()])
        low, high = (None if math.isinf(end) else number for end, number in zip(ends, numbers, strict=False))
        rows.append(Row(list(terms), numbers[2:], low, high))
    (constant, *costs), places = _whole("the objective", [lp.offset_, *lp.col_cost_])
    objective = (costs, constant, -1 if lp.sense_.name == "kMaximize" else 1) if constant or any(costs) else None
    return LinearProgram(file, columns, rows, objective, places)


def _whole(name: str, values: Sequence[float | Decimal]) -> tuple[list[int], int]:
    """The values times the least power of ten that makes them whole, and its exponent."""
    ratios, places = [], 0
    for value in values:
        if (number := value if isinstance(value, Decimal) else _decimal(float(value))) is None:
            raise _Refusal(name, f"has the number {value}, which a double may have rounded")
        ratios.append(number.as_integer_ratio())
        places = max(places, -int(number.as_tuple().exponent))
    return [above * 10**places // below for above, below in ratios], places
