"""Decides, from the whole file, whether `a-b` in OPB is one name or a difference."""

import re

from pbenc._core.io.scanner import Scanner
from pbenc.errors import ParseError
from pbenc.formats.source import Source


def scan(source: Source) -> Scanner:
    as_minus, error = _scan(source, hyphens_join=False)
    if as_minus.first_hyphen is not None:
        as_names, names_error = _scan(source, hyphens_join=True)
        if names_error is None:
            joins = _hyphens_join(as_names, error is None)
            if joins is None:
                cause = "this hyphen could be a minus or part of a name; put blanks around a minus, or _ in a name"
                raise ParseError(source.name, *as_minus.first_hyphen, cause)
            if joins:
                return as_names
        elif error is not None:
            error = max(error, names_error, key=lambda each: (each.line, each.column))
    if error is not None:
        raise error
    return as_minus


def _scan(source: Source, hyphens_join: bool) -> tuple[Scanner, ParseError | None]:
    scanner = Scanner(source.text, source.name, hyphens_join)
    try:
        scanner.read()
    except ParseError as error:
        return scanner, error
    return scanner, None


def _hyphens_join(as_names: Scanner, reads_as_minus: bool) -> bool | None:
    """None if the file gives no evidence, or evidence both ways."""
    names = {name for name in as_names.names if name is not None}
    splits = [re.split(r"-(?![^\[{(]*[\]})])", name) for name in names if "-" in name]
    halves = {half.lstrip("0123456789") for split in splits if len(split) > 1 for half in split} - {""}
    numbered = {half for half in halves if re.fullmatch("x[0-9]+", half)}
    alone = halves & names | numbered
    style = as_names.style
    if not reads_as_minus:
        return not alone
    if style["has_glued_plus"] or numbered == halves:
        return False
    if not style["has_spaced_term"]:
        return False if alone or style["has_glued_term"] else None
    if not alone:
        return None if style["has_glued_term"] else True
    # A program that joins two names into a third also writes every coefficient, and blanks.
    return False if alone == halves and (style["has_glued_term"] or style["has_bare_term"]) else None
