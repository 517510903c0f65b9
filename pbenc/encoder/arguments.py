"""The types of what the encoder takes. PySAT, NumPy and SciPy objects are described by shape, so none is imported."""

import os
from collections.abc import Iterable
from typing import IO, Protocol, SupportsFloat, TypeAlias


class _Solver(Protocol):
    def add_clause(self, clause: list[int], /) -> object: ...


class _Formula(Protocol):
    nv: int


class _SparseMatrix(Protocol):
    def tocsr(self) -> object: ...


class Array(Protocol):
    def __array__(self) -> object: ...


File: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]
SinkLike: TypeAlias = _Solver | _Formula | list[list[int]] | File
MatrixLike: TypeAlias = Iterable[Iterable[SupportsFloat]] | Array | _SparseMatrix
