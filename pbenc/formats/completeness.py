"""Refuses a file that has lost its end. What is left of it would have more solutions."""

from pbenc.errors import ParseError
from pbenc.formats.source import Source


def refuse_empty(source: Source, header: str) -> ParseError:
    cause = f"the file is empty, or has only comments; if no constraints are meant, give it the header `{header}`"
    return ParseError(source.name, 0, 0, cause)


def refuse_cut(source: Source, line: int, found: int, declared: int, things: str) -> ParseError:
    cause = f"the header declares {declared:,} {things} and the file has {found:,}, so it seems cut short"
    return ParseError(source.name, line, 0, f"{cause}; if it is whole, correct the count in the header")
