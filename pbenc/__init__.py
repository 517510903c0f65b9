"""Pseudo-Boolean constraints to CNF, made small by at-most-one groups."""

from pbenc.clauses import Clauses
from pbenc.encoder import Encoder, encode
from pbenc.encodings import ENCODINGS
from pbenc.errors import EncodingTooLargeError, Error, InvalidConstraintError, ParseError, VariableClashError
from pbenc.model.model import Model
from pbenc.reading import read

__version__ = "0.1.0"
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
