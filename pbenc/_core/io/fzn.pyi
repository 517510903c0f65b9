from collections.abc import Sequence
from typing import Any, NamedTuple

from typing_extensions import Self, final

class IntSet(NamedTuple):
    domain: Sequence[int]

class Output(NamedTuple):
    name: str
    value: Any
    ranges: list[Sequence[int]] | None

@final
class Var:
    name: str
    line: int
    is_bool: bool
    low: Any
    high: Any
    values: Sequence[int] | None
    expression: Any

@final
class Call:
    name: str
    arguments: list[Any]
    line: int
    def mismatch(self, signature: str) -> int | None: ...
    def expressions(self) -> list[Any]: ...

@final
class Program:
    variables: list[Var]
    constraints: list[Call]
    outputs: list[Output]
    objective: Any
    sense: int
    def __new__(cls, file: str, text: bytes) -> Self: ...

def kind_of(value: Any) -> str: ...
