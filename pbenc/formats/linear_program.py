"""What an LP or MPS file states."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from pbenc._core.rows import Rows, WrittenRow
from pbenc.errors import ParseError

if TYPE_CHECKING:
    from fractions import Fraction


class Column(NamedTuple):
    """A bound is None if it is infinite. A semi-continuous column may also be 0."""

    name: str | None  # None for a product
    low: int | Fraction | None
    high: int | Fraction | None
    is_integer: bool
    is_semi: bool
    line: int


class LinearProgram(NamedTuple):
    """The literals of a row are columns, counted from 1. `ProgramScanner` describes the fields."""

    source: str
    columns: dict[int, Column]
    rows: Rows
    objective: WrittenRow
    sense: int
    scale: int
    products: list[tuple[int, int, int]]
    sets: list[tuple[int, list[int], int]]

    def refusal(self, column: int, cause: str, line: int = 0) -> ParseError:
        name, *_, first_line = self.columns[column]
        return ParseError(self.source, line or first_line, 0, f"{(name or 'a product')[:60]} {cause}")
