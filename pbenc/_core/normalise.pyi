from typing import NamedTuple

from pbenc._core.rows import Rows

class WrittenInequality(NamedTuple):
    source: int
    is_of_equality: bool
    negate: bool
    bound: int
    truth: int
    side: int
    defines_side: bool

def inequalities_of(rows: Rows, index: int, parsimonious: bool) -> list[WrittenInequality]: ...
