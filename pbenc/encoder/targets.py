"""Turns what the caller gives as a sink into one: a solver, a PySAT formula, a list or a file."""

import os
import sys
from collections.abc import Iterable
from typing import Any

from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.sinks import Sink
from pbenc.encoder.solvers import abilities_of
from pbenc.errors import InvalidConstraintError


class ListSink(Sink):
    takes_clauses = True

    def __init__(self, target: list[list[int]]) -> None:
        self._target = target
        self._top = self._seen = 0

    def top(self) -> int:
        if len(self._target) != self._seen:  # somebody else has added clauses
            try:
                self._top = max([self._top, *(abs(lit) for clause in self._target[self._seen :] for lit in clause)])
            except TypeError:
                raise TypeError("a list that is a sink must hold clauses, each a list of literals") from None
            self._seen = len(self._target)
        return self._top

    def deliver(self, clauses: Clauses, top: int) -> None:
        self._target.extend(clauses.tolist())
        self._seen += len(clauses)


class PysatFormulaSink(Sink):
    """Fills the fields directly, because `append` copies and scans each clause."""

    takes_clauses = True

    def __init__(self, formula: Any, field: str) -> None:
        self._formula, self._field = formula, field
        self.takes_soft_clauses = field == "hard"

    def top(self) -> int:
        return int(self._formula.nv)

    def deliver(self, clauses: Clauses, top: int) -> None:
        getattr(self._formula, self._field).extend(clauses.tolist())
        self._formula.nv = max(self._formula.nv, top)


class CallSink(Sink):
    """Anything with `add_clause`."""

    takes_clauses = True

    def __init__(self, target: Any) -> None:
        self._target, self._add_clause = target, target.add_clause

    def top(self) -> int:
        top = getattr(self._target, "top_id", 0)  # an Encoder has one
        return top if isinstance(top, int) else 0

    def deliver(self, clauses: Clauses, top: int) -> None:
        before = clauses._fed
        try:
            clauses._feed_all(self._add_clause)
        except KeyboardInterrupt:
            self.irrevocable = True  # it may have come just after a clause was taken
            raise
        finally:
            self.irrevocable |= clauses._fed > before


class SolverSink(CallSink):
    def __init__(self, solver: Any) -> None:
        self._solver = solver
        # PySAT's own wrapper only forwards; a subclass may do more.
        is_plain = type(solver).__module__ == "pysat.solvers" and "add_clause" not in vars(solver)
        super().__init__(self._backend() if is_plain else solver)
        self.is_incremental = abilities_of(self._backend()).incremental

    def _backend(self) -> Any:
        backend = getattr(self._solver, "solver", self._solver)
        if backend is None:  # PySAT would drop the clauses without a word
            raise InvalidConstraintError("the solver has been deleted")
        return backend

    def top(self) -> int:
        try:
            return max(self._backend().nof_vars() or 0, 0)
        except NotImplementedError:
            return 0

    def deliver(self, clauses: Clauses, top: int) -> None:
        if not self.is_incremental and len(clauses) and self._backend().status is not None:
            raise InvalidConstraintError("Kissat cannot take clauses after solve(); use an incremental solver")
        super().deliver(clauses, top)


def open_sink(target: Any, comments: Iterable[str] = ()) -> Sink:
    if target is None:
        return Sink()
    if isinstance(target, list):
        return ListSink(target)
    # Whoever holds a PySAT object has imported its module.
    formulas = sys.modules.get("pysat.formula")
    if formulas and isinstance(target, formulas.CNF | formulas.WCNF):
        return PysatFormulaSink(target, "hard" if isinstance(target, formulas.WCNF) else "clauses")
    if hasattr(target, "add_clause"):
        is_pysat = any(base.__module__ == "pysat.solvers" for base in type(target).__mro__)
        return SolverSink(target) if is_pysat else CallSink(target)
    if isinstance(target, str | os.PathLike) or (hasattr(target, "write") and not isinstance(target, Clauses)):
        return DimacsSink(target, comments)
    raise TypeError(
        f"the sink must be a solver, a CNF or WCNF, a list, a path, an open file or None, not {type(target).__name__}"
    )
