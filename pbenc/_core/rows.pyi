from array import array
from collections.abc import Iterable
from typing import Any, NamedTuple, SupportsIndex, TypeVar

from typing_extensions import disjoint_base

_T = TypeVar("_T")

def in_order(values: Any, name: str) -> Any: ...
def as_list(values: Iterable[_T], name: str) -> list[_T]: ...
def as_integer(value: Any, name: str, position: int = -1) -> int: ...

class WrittenRow(NamedTuple):
    lits: list[int]
    weights: list[int]
    op: str
    bound: int
    when: list[int]
    iff: int | None
    line: int

@disjoint_base
class Rows:
    @property
    def top(self) -> int: ...
    @property
    def size(self) -> int: ...
    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> WrittenRow: ...
    def append(
        self,
        lits: Iterable[SupportsIndex],
        weights: Iterable[SupportsIndex] | None,
        op: str,
        bound: SupportsIndex,
        when: Iterable[SupportsIndex] = (),
        iff: SupportsIndex | None = None,
        line: int = 0,
    ) -> None: ...
    def append_groups(self, groups: Iterable[Iterable[SupportsIndex]], op: str, name: str) -> None: ...
    def append_matrix(
        self,
        ends: list[int],
        columns: list[int],
        weights: list[Any],
        lits: list[Any],
        ops: list[Any],
        bounds: list[Any],
        when: Iterable[SupportsIndex],
        iffs: list[Any],
    ) -> None: ...
    def copy(self) -> Rows: ...
    def extend(self, other: Rows) -> None: ...
    def truncate(self, count: int) -> None: ...
    def only(self, index: int) -> Rows: ...
    def naming(self, is_wanted: bytes) -> list[int]: ...
    def conditions(self) -> dict[int, int]: ...
    def relabel(self, ids: array[int]) -> None: ...
    def first_violated(self, values: bytearray) -> int | None: ...
    def derive(self, values: bytearray, indices: Iterable[int]) -> None: ...

def assignment_of(model: list[int], variables: int) -> bytearray: ...
def one_row(
    lits: Iterable[SupportsIndex],
    weights: Iterable[SupportsIndex] | None,
    op: str,
    bound: SupportsIndex,
    when: Iterable[SupportsIndex] = (),
    iff: SupportsIndex | None = None,
) -> Rows: ...
