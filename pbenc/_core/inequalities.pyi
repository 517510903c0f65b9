from typing_extensions import Self, disjoint_base

from pbenc._core.rows import Rows

@disjoint_base
class Inequalities:
    rows: Rows
    def __new__(cls, problem: Rows) -> Self: ...
    @property
    def weighted(self) -> bytes: ...
    @property
    def paired(self) -> bytes: ...

def export(rows: Rows) -> tuple[bytes, bytes, bytes, bytes]: ...
