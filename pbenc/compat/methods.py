"""PySAT has a class method for each comparator, all with one signature."""

from collections.abc import Callable
from types import MethodType
from typing import Concatenate, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Formula = TypeVar("_Formula")


def method_for(op: str, encode: Callable[Concatenate[str, _Arguments], _Formula]) -> Callable[_Arguments, _Formula]:
    """Unlike a partial, a bound method shows its signature and docstring in `help`."""
    return MethodType(encode, op)
