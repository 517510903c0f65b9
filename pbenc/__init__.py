"""Pseudo-Boolean constraints to CNF, made small by at-most-one groups."""

import importlib
import sys
from typing import TYPE_CHECKING

from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encoder import Encoder, encode
from pbenc.encoder.encodings import ENCODINGS
from pbenc.errors import EncodingTooLargeError, Error, InvalidConstraintError, ParseError, VariableClashError

if TYPE_CHECKING:
    from pbenc.formats.reading import read
    from pbenc.model.model import Model

__version__ = "0.2.0"
__all__ = [
    "ENCODINGS",
    "Clauses",
    "Encoder",
    "EncodingTooLargeError",
    "Error",
    "InvalidConstraintError",
    "Model",
    "ParseError",
    "VariableClashError",
    "encode",
    "read",
]

# Pickles of version 0.1.0 name these two modules by their earlier paths.
sys.modules["pbenc.clauses"] = sys.modules[Clauses.__module__]
sys.modules["pbenc.encodings"] = sys.modules["pbenc.encoder.encodings"]

if not TYPE_CHECKING:
    # These two bring in most of the package, so they are loaded on first use.
    _LAZY = {"Model": "pbenc.model.model", "read": "pbenc.formats.reading"}

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module 'pbenc' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(_LAZY[name]), name)
        return globals()[name]

    def __dir__():
        return sorted({*globals(), *_LAZY})
