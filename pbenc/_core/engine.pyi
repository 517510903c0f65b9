from array import array
from collections.abc import Iterable
from typing import Any, SupportsIndex, final

from typing_extensions import Self, disjoint_base

from pbenc._core.io.buffer import ClauseBuffer
from pbenc._core.rows import Rows

@disjoint_base
class Engine:
    def __new__(cls, clauses: ClauseBuffer, parsimonious: bool) -> Self: ...
    @property
    def added(self) -> tuple[int, int]: ...
    @property
    def cursor(self) -> int: ...
    def check(self, rows: Rows) -> None: ...
    def claim(self, rows: Rows) -> None: ...
    def new_vars(self, count: int, above: int = 0) -> list[int]: ...
    def add_clauses(self, rows: Rows) -> None: ...
    def read_clause(self, lits: Iterable[SupportsIndex], into: ClauseBuffer) -> int: ...
    def read_clauses(self, clauses: Iterable[Iterable[SupportsIndex]], into: ClauseBuffer, top: int) -> None: ...
    def emit(self, clauses: ClauseBuffer) -> None: ...
    def add_groups(self, rows: Rows, assume: bool) -> None: ...
    def add_chains(self, rows: Rows, assume: bool, minor: bool = False) -> None: ...
    def known_about(self, seeds: list[Rows], literals: int) -> tuple[Rows, Rows]: ...
    def add(
        self,
        rows: Rows,
        index: int,
        kernel: Kernel,
        max_clauses: int,
        keep_clauses: bool = False,
        resolution: int = 0,
        learn: bool = False,
    ) -> str: ...
    def measure(self, rows: Rows, index: int, kernel: Kernel, max_clauses: int, resolution: int = 0) -> int: ...
    def add_rows(
        self,
        rows: Rows,
        skip: bytes,
        start: int,
        end: int,
        kernel: Kernel,
        *,
        max_clauses: int,
        room: int,
        clauses_per_bit: float,
        problem_bits: float,
        ledger: Ledger | None,
    ) -> None: ...

@final
class Ledger:
    def reports(self, ends: list[int]) -> list[tuple[str, int, int]]: ...

@disjoint_base
class Feed:
    closed: bool
    is_holding: bool
    def __new__(
        cls,
        clauses: ClauseBuffer,
        sink: Any,
        top: int = 0,
        pool: Any = None,
        ids: array[int] | None = None,
        parsimonious: bool = False,
    ) -> Self: ...
    @property
    def engine(self) -> Engine: ...
    @property
    def parsimonious(self) -> bool: ...
    def top(self) -> int: ...
    def __enter__(self) -> Engine: ...
    def __exit__(self, kind: object, error: BaseException | None, trace: object, /) -> None: ...
    def flush(self) -> None: ...
    def add(self, rows: Rows, kernel: Kernel, max_clauses: int, learn: bool) -> str: ...
    def add_one(
        self,
        lits: Iterable[SupportsIndex],
        weights: Iterable[SupportsIndex] | None,
        op: str,
        bound: SupportsIndex,
        when: Iterable[SupportsIndex],
        iff: SupportsIndex | None,
        kernel: Kernel,
        max_clauses: int,
        learn: bool,
    ) -> tuple[str, int, int]: ...

@disjoint_base
class Kernel:
    def __init__(self, *args: object, **kwargs: object) -> None: ...
    @property
    def name(self) -> str: ...
