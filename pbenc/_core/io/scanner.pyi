from typing_extensions import Self, disjoint_base

from pbenc._core.rows import Rows

@disjoint_base
class Scanner:
    rows: Rows
    objective: Rows
    names: list[str | None]
    derived: list[int]
    sense: int
    top_cost: int | None
    style: dict[str, bool]
    first_hyphen: tuple[int, int] | None
    def __new__(cls, text: bytes, file: str, hyphens_join: bool) -> Self: ...
    def read(self) -> None: ...
