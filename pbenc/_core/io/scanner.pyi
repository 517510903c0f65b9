from collections.abc import Iterable
from fractions import Fraction

from typing_extensions import Self, disjoint_base

from pbenc._core.rows import Rows

def numbered_names(numbers: Iterable[int]) -> list[str]: ...
def decimal_value(text: str, is_second_reading: bool = False) -> int | Fraction: ...

@disjoint_base
class Reader:
    hyphens_join: bool
    rows: Rows
    objective: Rows
    derived: list[int]
    style: dict[str, bool]
    first_hyphen: tuple[int, int] | None

@disjoint_base
class ClauseScanner(Reader):
    statements: int
    parities: Rows
    scale: int
    def __new__(cls, text: bytes, file: str, is_weighted: bool, hard: int | Fraction | None) -> Self: ...
    @property
    def top(self) -> int: ...
    def read(self) -> None: ...
    def renumber(self, kept: list[int]) -> list[int]: ...
    def number_soft_rows(self, top: int) -> None: ...

@disjoint_base
class Scanner(Reader):
    names: list[str | None]
    preserved: list[int] | None
    sense: int
    top_cost: int | None
    constant: int
    statements: int
    equations: int
    def __new__(cls, text: bytes, file: str, hyphens_join: bool) -> Self: ...
    def read(self) -> None: ...

@disjoint_base
class ProgramScanner(Reader):
    columns: list[tuple[str | None, int | Fraction | None, int | Fraction | None, bool, bool, int]]
    products: list[tuple[int, int, int]]
    sets: list[tuple[int, list[int], int]]
    notes: dict[str, tuple[int, str]]
    sense: int
    scale: int
    first_doubt: int
    def __new__(cls, text: bytes, file: str, *, is_second_reading: bool = False) -> Self: ...

@disjoint_base
class LpScanner(ProgramScanner):
    def __new__(cls, text: bytes, file: str, hyphens_join: bool, *, is_second_reading: bool = False) -> Self: ...
    def read(self) -> None: ...

@disjoint_base
class MpsScanner(ProgramScanner):
    def read(self, sense: int) -> None: ...
