"""One interface over PySAT's solvers, whose abilities differ."""

import signal
from collections.abc import Sequence
from typing import Any

from pbenc._core import tuning
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.sinks import Sink
from pbenc.encoder.solvers import abilities_of
from pbenc.errors import InvalidConstraintError

DEFAULT_SOLVER = "cadical195"


def new_solver(name: str) -> Any:
    from pysat.solvers import NoSuchSolverError, Solver

    if not isinstance(name, str):
        raise TypeError(f"solver must be a name such as {DEFAULT_SOLVER!r}, not {type(name).__name__}")
    try:
        return Solver(name=name)
    except (NoSuchSolverError, AssertionError):  # PySAT asserts that an optional back end is installed
        raise InvalidConstraintError(
            f"PySAT has no solver {name!r} here; try {DEFAULT_SOLVER}, glucose4, minisat22 or kissat404"
        ) from None


class Backend(Sink):
    """A sink that can solve. A solver that is not incremental is started afresh for each call."""

    takes_clauses = streams = True

    def __init__(self, name: str) -> None:
        self._name, self._solver = name, new_solver(name)
        self.abilities = abilities_of(self._solver)
        self._record: list[list[int]] = []
        self._add_clause = self._solver.solver.add_clause if self.abilities.incremental else self._record.append
        self._overhead = self._top = self._declared = 0
        self._declare(1)  # MapleSAT crashes on a formula with no variable

    def _declare(self, var: int) -> None:
        if var > self._declared:
            self._add_clause([var, -var])
            self._declared = var

    def deliver(self, clauses: Clauses, top: int) -> None:
        self._overhead += tuning.WORK_PER_CLAUSE * len(clauses)
        self._top = top
        clauses._feed_all(self._add_clause)

    def prefer(self, lits: list[int]) -> None:
        if self.abilities.phases:
            self._solver.set_phases(lits)

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        """None if the conflicts ran out first. A solver without budgets ignores them."""
        import pysolvers

        self._overhead += 1 + self._top + len(assumptions)
        self._declare(self._top)  # CryptoMiniSat refuses to assume a variable that it has not seen
        try:
            if conflicts is not None and self.abilities.budgets:
                self._solver.conf_budget(min(conflicts, 2**31 - 1))
                answer = self._solver.solve_limited(assumptions=assumptions)
                return None if answer is None else bool(answer)
            answer = self._solver.solve(assumptions) if self.abilities.incremental else self._afresh(assumptions)
        except pysolvers.error:
            # PySAT jumps out of its own SIGINT handler, leaving that installed and the signal blocked.
            signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
            if hasattr(signal, "pthread_sigmask"):
                signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            raise KeyboardInterrupt from None
        if answer is None:  # with no budget, only Ctrl-C ends a solve without an answer
            raise KeyboardInterrupt
        return bool(answer)

    def _afresh(self, assumptions: Sequence[int]) -> Any:
        self._solver.delete()
        self._solver = new_solver(self._name)
        self._solver.append_formula([*self._record, *([lit] for lit in assumptions)])
        return self._solver.solve()

    def work(self) -> int:
        """A repeatable stand-in for the time spent so far, in propagations."""
        return self._overhead + (self._solver.accum_stats()["propagations"] if self.abilities.budgets else 0)

    def values(self, variables: int) -> bytearray:
        """The last model. It ends at the highest variable that the solver has seen; the rest are free."""
        model = self._solver.get_model() or []
        return bytearray([0, *[lit > 0 for lit in model[:variables]]]).ljust(variables + 1, b"\0")

    def core(self) -> list[int]:
        """The assumptions to blame for the last refutation; none if the clauses alone are unsatisfiable."""
        return list(self._solver.get_core() or [])
