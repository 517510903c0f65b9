"""LP and MPS files, read exactly by the core."""

import re
import warnings

from pbenc._core.io.scanner import LpScanner, MpsScanner, ProgramScanner
from pbenc.errors import ParseError
from pbenc.formats.hyphens import scan
from pbenc.formats.linear_program import Column, LinearProgram
from pbenc.formats.source import Source

_PULP_MAXIMISES = rb"(?i)\s*\*\s*SENSE:\s*Maximize\s"  # PuLP's MPS says it nowhere else
_OPERATORS = r"^\((.*)\)$|^[\xb7\xd7]|!$|/[\d.]+$"


def looks_like_lp(source: Source) -> bool:
    first = re.search(rb"(?m)^[ \t]*([^\\\s].{0,100})", source.text)
    starts = first and re.match(rb"(?i)(max|min)(imi[sz]e|imum)?(\s*$|\s+[^:\s]|\\)", first[1])
    return bool(
        starts and re.search(rb"(?i)\n[ \t]*(subject to|such that|s\.t\.|st|bounds?|end)\b[^;\n]*(\n|\Z)", source.text)
    )


def looks_like_mps(source: Source) -> bool:
    first = re.search(rb"(?m)^[ \t]*([^*\s].{0,100})", source.text)
    starts = first and re.match(rb"(?i)(NAME|ROWS|OBJSENSE|OBJNAME)\b", first[1])
    return bool(starts and re.search(rb"(?im)^[ \t]*ROWS[ \t]*$", source.text))


def read_lp(source: Source) -> LinearProgram:
    if re.search(rb"(?im)^[ \t]*(max|min)\w*:", source.text[:4096]) and not looks_like_lp(source):
        raise ParseError(
            source.name, 0, 0, "an LP file must be in CPLEX's form, from `Minimize` or `Maximize` to `End`"
        )
    scanner = scan(source, LpScanner)
    _check_operators(program := _program(source.name, scanner))
    if scanner.first_doubt:
        (second := LpScanner(source.text, source.name, scanner.hyphens_join, is_second_reading=True)).read()
        _check_readings(program, second, scanner.first_doubt)
    return program


def _check_operators(program: LinearProgram) -> None:
    """The format allows them in names, so `x/2`, `2(x)` and `x!=1` would each make a new continuous variable."""
    names = {column.name for column in program.columns.values()}
    for index, column in program.columns.items():
        bare = column.name if column.is_integer else re.sub(_OPERATORS, r"\1", column.name or "")
        if bare != column.name and bare in names:
            raise program.refusal(index, f"is one name in this format, beside {bare}; write a number, then a variable")


def read_mps(source: Source) -> LinearProgram:
    scanner, sense = MpsScanner(source.text, source.name), -1 if re.match(_PULP_MAXIMISES, source.text) else 1
    scanner.read(sense)
    program = _program(source.name, scanner)
    if scanner.first_doubt:
        (second := MpsScanner(source.text, source.name, is_second_reading=True)).read(sense)
        _check_readings(program, second, scanner.first_doubt)
    return program


def _check_readings(program: LinearProgram, second: ProgramScanner, first_doubt: int) -> None:
    from pbenc._core.model.readings import ADVICE
    from pbenc.formats.doubts import line_that_differs

    if (line := line_that_differs(program, second)) is not None:
        raise ParseError(program.source, line or first_doubt, 0, ADVICE)


def _program(file: str, scanner: ProgramScanner) -> LinearProgram:
    for line, text in scanner.notes.values():
        warnings.warn(f"{file}:{line}: {text}", stacklevel=5)
    columns = dict(enumerate(map(Column._make, scanner.columns), 1))
    return LinearProgram(
        file, columns, scanner.rows, scanner.objective[0], scanner.sense, scanner.scale, scanner.products, scanner.sets
    )
