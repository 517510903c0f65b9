"""Turns what the caller gives as a sink into one: a solver, a PySAT formula, a list or a file."""

import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.formula_sinks import ListSink, PysatFormulaSink
from pbenc.encoder.ids import as_id
from pbenc.encoder.sinks import BUFFER, Sink
from pbenc.encoder.solver_sinks import CallSink, MappingSink, SolverSink
from pbenc.errors import InvalidConstraintError
from pbenc.pysat_internals import is_of_module, mapped_variables, solver_of_processor


def open_sink(target: Any, comments: Iterable[str] = ()) -> Sink:
    if target is None:
        return BUFFER
    if isinstance(target, list):
        return ListSink(target)
    # Whoever holds a PySAT object has imported its module.
    formulas = sys.modules.get("pysat.formula")
    if formulas and isinstance(target, formulas.CNF | formulas.WCNF):
        return PysatFormulaSink(target, "hard" if isinstance(target, formulas.WCNF) else "clauses")
    if is_of_module(target, "process") and hasattr(solver_of_processor(target), "nof_vars"):
        target = solver_of_processor(target)  # to which it only forwards
    if hasattr(target, "add_clause"):
        if is_of_module(target, "solvers"):
            return SolverSink(target)
        return CallSink(target) if mapped_variables(target) is None else MappingSink(target)
    if is_of_module(target, "examples"):
        raise TypeError(f"{type(target).__name__} takes no more clauses; encode into its formula before you make it")
    if isinstance(target, str | os.PathLike) or (hasattr(target, "write") and not isinstance(target, Clauses)):
        return DimacsSink(target, comments)
    raise TypeError(
        f"the sink must be a solver, a CNF or WCNF, a list, a path, an open file or None, not {type(target).__name__}"
    )


def plain_clauses(clauses: Any) -> Iterable[Any]:
    """The argument of `add_clauses`. A formula of PySAT may hold more than plain clauses, which must not be lost."""
    if getattr(clauses, "atmosts", None) or getattr(clauses, "atms", None) or getattr(clauses, "soft", None):
        kind = type(clauses).__name__
        raise InvalidConstraintError(f"this {kind} has more than plain clauses; pass its `clauses` or `hard` alone")
    formulas = sys.modules.get("pysat.formula")
    if formulas and isinstance(clauses, formulas.WCNF):
        clauses = clauses.hard
    if isinstance(clauses, str | bytes | Mapping) or not isinstance(clauses, Iterable):
        raise TypeError(f"clauses must be an iterable of lists of literals, not {type(clauses).__name__}")
    return clauses


def highest_declared(formula: object) -> int:
    """A formula's `nv` can count variables that are in none of its clauses."""
    return as_id(getattr(formula, "nv", 0), "the formula's nv")
