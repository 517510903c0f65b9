"""Sinks that take a clause at a time: the solvers of PySAT, and anything else with `add_clause`."""

import contextlib
import itertools
import warnings
from collections.abc import Callable
from typing import Any

from pbenc import pysat_internals
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.ids import PysatPools
from pbenc.encoder.sinks import Sink
from pbenc.encoder.solvers import abilities_of
from pbenc.errors import InvalidConstraintError


class CallSink(Sink):
    """Anything with `add_clause`."""

    takes_clauses = True

    def __init__(self, target: Any) -> None:
        self._target, self._add_clause = target, target.add_clause
        self.tells_top = isinstance(getattr(target, "top_id", None), int)  # as an Encoder does
        self.is_solver = self.is_solver or callable(getattr(target, "solve", None))

    def top(self) -> int:
        return int(self._target.top_id) if self.tells_top else 0

    def deliver(self, clauses: Clauses, top: int) -> None:
        before = clauses._fed
        try:
            clauses._feed_all(self._add_clause)
        except KeyboardInterrupt:
            self.irrevocable = True  # it may have come just after a clause was taken
            raise
        finally:
            self.irrevocable |= clauses._fed > before


class MappingSink(CallSink):
    """RC2, LBX, MCSls and their like, which keep their own variables apart by mapping the caller's."""

    is_solver = True

    def __init__(self, target: Any) -> None:
        super().__init__(target)
        self.tells_top, self._pools = True, PysatPools()
        self._top = self._seen = 0

    def top(self) -> int:
        mapped = pysat_internals.mapped_variables(self._target) or {}
        newest = itertools.islice(reversed(mapped), max(len(mapped) - self._seen, 0))
        self._top, self._seen = max(self._top, max(newest, default=0)), len(mapped)
        return max(self._top, self._pools.top())

    def deliver(self, clauses: Clauses, top: int) -> None:
        super().deliver(clauses, top)
        self._pools.advance(top)


class SolverSink(CallSink):
    is_solver = True

    def __init__(self, solver: Any) -> None:
        self._solver = solver
        # PySAT's own wrapper only forwards; a subclass may do more.
        is_plain = type(solver).__module__ == "pysat.solvers" and "add_clause" not in vars(solver)
        super().__init__(self._backend() if is_plain else solver)
        abilities = abilities_of(self._backend())
        self.is_incremental, self._keeps_assumed = abilities.incremental, abilities.keeps_assumed
        self.tells_top, self._pools, self._declared = True, PysatPools(), 0

    def _backend(self) -> Any:
        backend = pysat_internals.wrapped_solver(self._solver)
        if backend is None:  # PySAT would drop the clauses without a word
            raise InvalidConstraintError("the solver has been deleted")
        return backend

    def top(self) -> int:
        backend = self._backend()  # whose own attribute may be the stand-in of `holding`
        return max(type(backend).nof_vars(backend) or 0, self._pools.top(pysat_internals.own_pool(backend)))

    def declare(self, top: int) -> None:
        """Lingeling ends the process at a variable that it was made to assume before any clause had named it."""
        if self._keeps_assumed:
            return
        backend = self._backend()
        if backend.get_status() is not None:
            self._declared = max(self._declared, backend.nof_vars())  # naming one of those may be the very fault
        for var in range(self._declared + 1, top + 1):
            backend.add_clause([var, -var])
        self._declared = max(self._declared, top)

    def holding(self, top: Callable[[], int]) -> contextlib.AbstractContextManager[None]:
        """Programs take new ids from `nof_vars`, which would give the same one again and again."""
        count_of_solver = self._solver.nof_vars

        def nof_vars() -> int:
            count: int = count_of_solver()
            if top() <= max(count, 0):
                return count
            cause = f"the solver has not seen the ids of the open batch, up to {top()}, so pbenc gives that number"
            warnings.warn(f"{cause}; inside a batch, take ids from enc.new_var() or enc.top_id", stacklevel=2)
            return top()

        return pysat_internals.counting_variables_by(self._solver, nof_vars)

    def deliver(self, clauses: Clauses, top: int) -> None:
        backend = self._backend()
        if not self.is_incremental and len(clauses) and backend.get_status() is not None:
            raise InvalidConstraintError("Kissat cannot take clauses after solve(); use an incremental solver")
        self.declare(top)
        super().deliver(clauses, top)
        self._pools.advance(top, pysat_internals.own_pool(backend))
