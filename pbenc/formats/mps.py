"""Checks the layout of an MPS file, and writes its lines in the one form that HiGHS is sure to read as meant.

Left to itself, HiGHS passes over a sense that it does not know and a row without a value, takes some names for
sections, and on a line that it does not understand turns to a reader of fixed columns, which can crash.
"""

import re

from pbenc.errors import ParseError
from pbenc.formats.source import Source

_SECTIONS = (b"ROWS", b"COLUMNS", b"RHS", b"RANGES", b"BOUNDS", b"ENDATA")
_SETTINGS = (b"OBJSENSE", b"OBJNAME")
_RESERVED = (b"NAME", b"OBJSENSE", b"QCMATRIX", b"QSECTION", b"CSECTION")  # at the start of any line
_WITH_VALUE = (b"UP", b"LO", b"FX", b"LI", b"UI", b"SC", b"SI")
_WITHOUT_VALUE = (b"FR", b"MI", b"PL", b"BV")
_PULP_MAXIMISES = rb"(?i)\s*\*\s*SENSE:\s*Maximize\s"  # PuLP says it nowhere else


class Mps:
    """`lines` has an entry for each line of the file. HiGHS is not told `sense`, which is -1 to maximise."""

    def __init__(self, source: Source) -> None:
        self.sense = -1 if re.match(_PULP_MAXIMISES, source.text) else 1
        self.ranges: dict[str, bytes] = {}  # by row, as written
        self.lines: list[bytes] = []
        self._file, self._section, self._objective = source.name, b"", b""
        self._rows: dict[bytes, bytes] = {}
        self._columns: set[bytes] = set()
        self._set = b"set"  # the name of every set of right-hand sides, ranges and bounds
        for line in source.text.split(b"\n"):
            words = [] if line.startswith(b"*") else line.split()
            self.lines.append(self._rewritten(words) if words else b"")

    def _failure(self, cause: str) -> ParseError:
        return ParseError(self._file, len(self.lines) + 1, 0, cause)

    def _rewritten(self, words: list[bytes]) -> bytes:
        first = words[0].upper()
        if first == b"NAME" and not self._rows and self._section != b"ROWS":
            return b"NAME"
        if first in _SETTINGS and len(words) <= 2:
            self._section = first
            return self._setting(words[1:]) if words[1:] else b""
        if first in _SECTIONS and len(words) == 1:
            return self._begin(first)
        if self._section in _SETTINGS:
            return self._setting(words)
        if len(words) <= 1 + (first in _RESERVED) or self._section in (b"", b"ENDATA"):
            raise self._failure(f"{_shown(words[0])} is not a section of MPS that pbenc reads")
        if self._section == b"ROWS":
            return self._row(words)
        if self._section == b"COLUMNS":
            return self._column(words)
        return self._bound(words) if self._section == b"BOUNDS" else self._values_of_rows(words)

    def _setting(self, words: list[bytes]) -> bytes:
        if self._section == b"OBJNAME":
            if len(words) > 1 or self._rows:
                raise self._failure("OBJNAME takes the name of one row, and comes before ROWS")
            self._objective = words[0]
        elif found := re.fullmatch(rb"(?i)(max|min)(imi[sz]e)?", b" ".join(words)):
            self.sense = -1 if found[1].lower() == b"max" else 1
        else:
            raise self._failure(f"expected MAX or MIN, found {_shown(b' '.join(words))}")
        return b""

    def _begin(self, section: bytes) -> bytes:
        if self._section == b"ENDATA":
            raise self._failure("there is more after ENDATA; give each model a file of its own")
        if section != b"ROWS" and self._objective and self._rows.get(self._objective) != b"N":
            raise self._failure(f"OBJNAME names {_shown(self._objective)}, which is no row of type N")
        while self._set in self._rows or self._set in self._columns:
            self._set += b"_"
        self._section = section
        # HiGHS takes the first row of type N for the objective.
        return b"ROWS\n N " + self._objective if section == b"ROWS" and self._objective else section

    def _row(self, words: list[bytes]) -> bytes:
        kind, name = words[0].upper(), words[1]
        if len(words) > 2 or kind not in (b"N", b"E", b"L", b"G"):
            raise self._failure("expected N, E, L or G, and a name without blanks")
        if name in self._rows:
            raise self._failure(f"there is already a row {_shown(name)}")
        self._rows[name] = kind
        return b"" if name == self._objective else b" %b %b" % (kind, name)

    def _column(self, words: list[bytes]) -> bytes:
        if words[1] == b"'MARKER'":
            return b" ".join([b" marker", *words[1:]])
        if words[0] not in self._columns:
            if words[0].upper() in _RESERVED:
                raise self._failure(f"HiGHS would take the column {_shown(words[0])} for a section; rename it")
            self._columns.add(words[0])
        return b" %b %b" % (words[0], self._pairs(words[1:]))

    def _values_of_rows(self, words: list[bytes]) -> bytes:
        pairs = words[len(words) % 2 :]
        line = b" %b %b" % (self._set, self._pairs(pairs))
        if self._section == b"RANGES":
            self.ranges.update(zip(map(bytes.decode, pairs[::2]), pairs[1::2], strict=True))
        return line

    def _pairs(self, words: list[bytes]) -> bytes:
        if len(words) not in (2, 4):
            raise self._failure("expected a name without blanks, then one or two rows, each with its value")
        for row, value in zip(words[::2], words[1::2], strict=True):
            if row not in self._rows:
                raise self._failure(f"there is no row {_shown(row)}")
            self._check_number(value)
        return b" ".join(words)

    def _bound(self, words: list[bytes]) -> bytes:
        kind, rest = words[0].upper(), words[1:]
        if kind not in _WITH_VALUE + _WITHOUT_VALUE:
            raise self._failure(f"{_shown(words[0])} is no kind of bound, and no section that pbenc reads")
        has_set = len(rest) > 2 or (kind in _WITHOUT_VALUE and len(rest) == 2 and rest[1] in self._columns)
        column, *value = rest[has_set:]
        if len(value) > 1 or (kind in _WITH_VALUE and not value):
            raise self._failure("expected a kind of bound, a name without blanks, a column and a value")
        if column not in self._columns:
            raise self._failure(f"there is no column {_shown(column)}")
        if value:
            self._check_number(value[0])
        return b" ".join([b"", kind, self._set, column, *(value if kind in _WITH_VALUE else ())])

    def _check_number(self, word: bytes) -> None:
        if not re.fullmatch(rb"(?i)[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|inf(inity)?)", word):
            raise self._failure(f"expected a number, found {_shown(word)}")


def _shown(word: bytes) -> str:
    return repr(word.decode()[:40])
