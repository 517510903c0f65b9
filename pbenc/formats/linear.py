"""LP and MPS files. HiGHS reads them as doubles, from which the decimal numbers of the file are recovered."""

import bisect
import itertools
import math
import os
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from pbenc.errors import ParseError
from pbenc.formats.mps import Mps
from pbenc.formats.source import Source

_SMALLEST = 1e-12  # HiGHS drops coefficients up to this
_EXACT_DIGITS = 15
_SEARCHED_BYTES = 2**22  # of a file in which the line of a complaint by HiGHS is sought
_LAST_WORDS = {"lp": b"END", "mps": b"ENDATA"}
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
    starts = first and re.match(rb"(?i)(NAME|ROWS|OBJSENSE|OBJNAME)\b", first[1])
    return bool(starts and re.search(rb"(?im)^[ \t]*ROWS[ \t]*$", source.text))


def read_lp(source: Source) -> LinearProgram:
    if not looks_like_lp(source):
        raise ParseError(
            source.name, 0, 0, "an LP file must be in CPLEX's form, from `Minimize` or `Maximize` to `End`"
        )
    text = re.sub(rb"\\.*", b"", source.text)
    _check_text(source.name, "lp", text)
    lp = _by_highs(source.name, "lp", text.split(b"\n"))
    return _converted(source.name, text, lp, -1 if lp.sense_.name == "kMaximize" else 1, {})


def read_mps(source: Source) -> LinearProgram:
    text = re.sub(rb"(?m)^\*.*", b"", source.text)
    _check_text(source.name, "mps", text)
    mps = Mps(source)
    return _converted(source.name, text, _by_highs(source.name, "mps", mps.lines), mps.sense, mps.ranges)


def _check_text(file: str, suffix: str, text: bytes) -> None:
    if text.rstrip()[-10:].upper().split()[-1:] != [_LAST_WORDS[suffix]]:
        cause = f"the file does not end in {_LAST_WORDS[suffix].decode()}; it may have been cut short"
        raise ParseError(file, text.rstrip().count(b"\n") + 1, 0, cause)
    for number in re.finditer(_RISKY_NUMBER, text):
        if not _survives(number[0].decode().lower().replace("d", "e")):
            cause = f"a double may not hold {number[0][:30].decode()} exactly; scale its row to fewer digits"
            raise ParseError(file, text.count(b"\n", 0, number.start()) + 1, 0, cause)


def _converted(file: str, text: bytes, lp: Any, sense: int, ranges: dict[str, bytes]) -> LinearProgram:
    try:
        return _exactly(file, lp, sense, ranges)
    except _Refusal as refusal:
        name, cause = refusal.args
        found = re.search(rb"(?<![\w.])%b(?![\w.])" % re.escape(name.encode()), text)
        line = text.count(b"\n", 0, found.start()) + 1 if found else 0
        raise ParseError(file, line, 0, f"{name[:60]} {cause}") from None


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


def _by_highs(file: str, suffix: str, lines: list[bytes]) -> Any:
    highs, complaints = _load(file, suffix, lines)
    if complaints:
        raise ParseError(
            file,
            _line_of(complaints[0], file, suffix, lines),
            0,
            f"HiGHS cannot read this as {suffix.upper()}: {complaints[0]}",
        )
    if highs.getHessianNumNz():
        raise ParseError(file, 0, 0, "the objective is quadratic; pbenc reads only linear ones")
    return highs.getLp()


def _line_of(complaint: str, file: str, suffix: str, lines: list[bytes]) -> int:
    """HiGHS names no line, so this is the last one of the shortest beginning that gets the same complaint; or 0."""

    def is_reached(count: int) -> bool:
        return complaint in _load(file, suffix, [*lines[:count], _LAST_WORDS[suffix]])[1]

    if sum(map(len, lines)) > _SEARCHED_BYTES or is_reached(0):
        return 0
    return min(bisect.bisect_left(range(len(lines)), True, key=is_reached), len(lines))


def _load(file: str, suffix: str, lines: list[bytes]) -> tuple[Any, list[str]]:
    """HiGHS with the model, and its complaints."""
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
            copy.write(b"\n".join(lines))
        highs.setOptionValue("log_file", log)
        status = highs.readModel(path)
        highs.setOptionValue("log_file", "")
        with open(log, encoding="utf-8", errors="replace") as said:
            complaints = re.findall(r"(?m)^(?:ERROR|WARNING):\s*(.*)", said.read().replace(path, file))
    # HiGHS only warns where it leaves out a part of the file.
    complaints = [each for each in complaints if "inconsistent bounds" not in each]
    return highs, complaints or ["it is malformed"] * (status == highspy.HighsStatus.kError)


class _Refusal(Exception):
    """A name, and what is wrong with it."""


def _ends(low: float, high: float, width: bytes | None) -> list[float | Decimal]:
    """HiGHS adds the width of a range to the row's other end in floating point."""
    if width is not None and re.fullmatch(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", width):
        size = abs(float(width))
        exact_low, exact_high, exact_size = map(_decimal, (low, high, size))
        if exact_size is not None and exact_low is not None and low + size == high:
            return [low, exact_low + exact_size]
        if exact_size is not None and exact_high is not None and high - size == low:
            return [exact_high - exact_size, high]
    return [0 if math.isinf(end) else end for end in (low, high)]


def _exactly(file: str, lp: Any, sense: int, ranges: dict[str, bytes]) -> LinearProgram:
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
    objective = (costs, constant, sense) if constant or any(costs) else None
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
