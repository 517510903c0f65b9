from typing import NamedTuple

from typing_extensions import Self, disjoint_base

from pbenc._core.rows import WrittenRow

class WrittenInequality(NamedTuple):
    source: int
    negate: bool
    bound: int
    truth: int
    side: int
    defines_side: bool

def inequalities_of(row: WrittenRow, source: int, parsimonious: bool) -> list[WrittenInequality]: ...

@disjoint_base
class Witness:
    def __new__(cls, *args: object) -> Self: ...
