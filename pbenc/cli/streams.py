"""The files that the command's names stand for, so that an output can be told from an input. `-` is a descriptor."""

import sys
from typing import IO, Any

STANDARD_INPUT, STANDARD_OUTPUT = 0, 1


def standard_output() -> IO[Any]:
    """For bytes, unless the caller of `main` has put a stream of text alone in its place."""
    sys.stdout.flush()
    return getattr(sys.stdout, "buffer", sys.stdout)


def inputs_of(names: list[str]) -> list[str | int]:
    return [STANDARD_INPUT if name == "-" else name for name in names]


def output_of(name: str) -> str | int:
    return STANDARD_OUTPUT if name == "-" else name
