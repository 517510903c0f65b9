from collections.abc import Iterable

from typing_extensions import Self, disjoint_base

from pbenc._core.rows import Rows

def numbered_names(numbers: Iterable[int]) -> list[str]: ...

@disjoint_base
class Reader:
    rows: Rows
    objective: Rows
    derived: list[int]

@disjoint_base
class ClauseScanner(Reader):
    statements: int
    parities: Rows
    def __new__(cls, text: bytes, file: str, is_weighted: bool, hard: int | None) -> Self: ...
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
    style: dict[str, bool]
    first_hyphen: tuple[int, int] | None
    def __new__(cls, text: bytes, file: str, hyphens_join: bool) -> Self: ...
    def read(self) -> None: ...
