"""Pseudo-Boolean constraints to CNF, made small by at-most-one groups.

`Solver` is PySAT's solver, which also takes such constraints and minimises. `encode` and `Encoder` only give their
clauses. `Model` takes a whole problem over named Boolean and integer variables, and `read` makes one from files.
`pbenc.compat` stands in for PySAT's encoders, and `pbenc.testing` checks any encoder. The examples in these docstrings
assume `import pbenc`.

>>> pbenc.encode([1, 2, 3, 4], [2, 3, 4, 7], "<=", 9, at_most_one=[[1, 2], [3, 4]]).tolist()
[[-1, -2], [-3, -4], [-2, -4]]
"""

import importlib
from typing import TYPE_CHECKING

from pbenc.encoder.arguments import File, MatrixLike, SinkLike
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encoder import Added, Encoder, encode
from pbenc.encoder.encodings import ENCODINGS, Encoding
from pbenc.encoder.sums import Sum
from pbenc.errors import EncodingTooLargeError, Error, InvalidConstraintError, ParseError, VariableClashError
from pbenc.legacy.modules import restore_old_names

if TYPE_CHECKING:
    from pbenc._core.model.expressions import BoolVar, Condition, Expression, IntVar
    from pbenc.formats.reading import read
    from pbenc.model.arguments import Conditions, ExpressionLike, Expressions
    from pbenc.model.arrays import ExpressionArray
    from pbenc.model.model import Model
    from pbenc.model.results import Result
    from pbenc.sat.solver import Solver
    from pbenc.solvers.answer import Status

__version__ = "0.5.0"
__all__ = [
    "ENCODINGS",
    "Added",
    "BoolVar",
    "Clauses",
    "Condition",
    "Conditions",
    "Encoder",
    "Encoding",
    "EncodingTooLargeError",
    "Error",
    "Expression",
    "ExpressionArray",
    "ExpressionLike",
    "Expressions",
    "File",
    "IntVar",
    "InvalidConstraintError",
    "MatrixLike",
    "Model",
    "ParseError",
    "Result",
    "SinkLike",
    "Solver",
    "Status",
    "Sum",
    "VariableClashError",
    "encode",
    "read",
]

restore_old_names()

if not TYPE_CHECKING:
    # These bring in most of the package, or NumPy, so they are loaded on first use.
    _LAZY = {
        **dict.fromkeys(["BoolVar", "Condition", "Expression", "IntVar"], "pbenc._core.model.expressions"),
        **dict.fromkeys(["Conditions", "ExpressionLike", "Expressions"], "pbenc.model.arguments"),
        "ExpressionArray": "pbenc.model.arrays",
        "Model": "pbenc.model.model",
        "Result": "pbenc.model.results",
        "Solver": "pbenc.sat.solver",
        "Status": "pbenc.solvers.answer",
        "read": "pbenc.formats.reading",
    }

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module 'pbenc' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(_LAZY[name]), name)
        return globals()[name]

    def __dir__():
        return sorted({*globals(), *_LAZY})
