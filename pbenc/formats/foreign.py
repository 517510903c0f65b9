"""Names the formats that pbenc does not read, so that the error gives the true cause."""

import re

from pbenc.errors import ParseError
from pbenc.formats.source import Source

_SNIFFED_BYTES = 1 << 20
_READABLE = "pbenc reads OPB, WBO and FlatZinc"

# MPS before LP, since both have a section BOUNDS.
_CONTENTS = {
    rb'\A\s*\{\s*"': "JSON, which is not the text form of FlatZinc",
    rb"^[ \t]*p[ \t]+[wk]?(cnf|nf)\b|^h( -?\d+)* 0[ \t]*$": "a DIMACS CNF or WCNF file",
    rb"(?i)^(ROWS|COLUMNS)[ \t]*$": "an MPS file",
    rb"(?i)^[ \t]*(subject to|such that|s\.t\.|st|bounds|binary|binaries|generals?)[ \t]*:?[ \t]*$": "an LP file",
    rb"(?i)^[ \t]*(int|bin)[ \t]+\w+([ \t]*,[ \t]*\w+)*[ \t]*;": "an LP file",
}
# One dialect of LP is also OPB, where its variables would be binary and not continuous.
_NAMES = {
    ".lp": f"this is named as an LP file; {_READABLE}",
    ".mzn": "this is a MiniZinc model; run `pbenc minizinc` once, then `minizinc --solver pbenc` on it",
}


def refuse_by_name(source: Source) -> None:
    for suffix, cause in _NAMES.items():
        if source.stem.endswith(suffix):
            raise ParseError(source.name, 0, 0, cause)


def by_content(source: Source) -> ParseError | None:
    """For text that could not be read."""
    for pattern, kind in _CONTENTS.items():
        if found := re.search(pattern, source.text[:_SNIFFED_BYTES], re.MULTILINE):
            line = source.text.count(b"\n", 0, found.start()) + 1
            return ParseError(source.name, line, 0, f"this looks like {kind}; {_READABLE}")
    return None
