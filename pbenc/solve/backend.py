"""One interface over PySAT's solvers, whose abilities differ: budgets, assumptions, interruption."""

import signal
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from pbenc._core import tuning
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.sinks import Sink
from pbenc.errors import InvalidConstraintError

DEFAULT_SOLVER = "cadical195"

_SLICE_SECONDS = 0.2
_FIRST_SLICE = 50


class OutOfTime(Exception):
    """The time limit has passed."""


class Clock:
    def __init__(self, time_limit: float | None) -> None:
        self._deadline = None if time_limit is None else time.monotonic() + time_limit

    @property
    def is_limited(self) -> bool:
        return self._deadline is not None

    def remaining(self) -> float | None:
        """The seconds left, or None for no limit. Raises `OutOfTime` if there are none."""
        if self._deadline is None:
            return None
        if (seconds := self._deadline - time.monotonic()) <= 0:
            raise OutOfTime
        return seconds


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
    """A sink that can solve. Kissat takes neither assumptions nor later clauses, so each call gets a new one."""

    takes_clauses = streams = True

    def __init__(self, name: str, clock: Clock) -> None:
        self._name, self._clock = name, clock
        self._solver = new_solver(name)
        kind = type(self._solver.solver).__name__
        self._record: list[list[int]] | None = [] if kind.startswith("Kissat") else None
        self.has_budgets = self._record is None and kind != "Lingeling"
        self._has_phases = self.has_budgets and kind != "Cadical103"
        self._has_interrupt = kind.startswith(("Glu", "Maple", "Mini", "Merge"))
        self._slice = _FIRST_SLICE  # conflicts between looks at the clock
        self._overhead = self._top = 0
        self._solver.add_clause([1, -1])  # MapleSAT crashes on a formula with no variable
        if clock.is_limited and not self.has_budgets:
            self.discard()
            raise InvalidConstraintError(f"{name} cannot be stopped in time; drop the time limit or use another solver")

    def deliver(self, clauses: Clauses, top: int) -> None:
        add_clause = self._solver.solver.add_clause if self._record is None else self._record.append
        self._overhead += tuning.WORK_PER_CLAUSE * len(clauses)
        self._top = top
        if len(clauses) > 1:
            self._slice = _FIRST_SLICE  # conflicts may now take far longer
        clauses._feed_all(add_clause, self._clock.remaining)

    def discard(self) -> None:
        self._solver.delete()

    def prefer(self, lits: list[int]) -> None:
        if self._has_phases:
            self._solver.set_phases(lits)

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        """None if the conflicts ran out first."""
        import pysolvers

        self._clock.remaining()
        self._overhead += 1 + self._top + len(assumptions)
        try:
            if self._record is not None:
                self._solver.delete()
                self._solver = new_solver(self._name)
                self._solver.append_formula([*self._record, *([lit] for lit in assumptions)])
                return bool(self._solver.solve())
            if not self.has_budgets or (conflicts is None and not self._clock.is_limited):
                return bool(self._solver.solve(assumptions=assumptions))
            return self._solve_limited(assumptions, conflicts)
        except pysolvers.error:
            # PySAT jumps out of its own SIGINT handler, leaving that installed and the signal blocked.
            signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
            if hasattr(signal, "pthread_sigmask"):
                signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            raise KeyboardInterrupt from None

    def _solve_limited(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None:
        while conflicts is None or conflicts > 0:
            seconds = self._clock.remaining()
            budget = conflicts if seconds is None and conflicts else min(self._slice, conflicts or self._slice)
            start = time.monotonic()
            answer = self._run(assumptions, budget, seconds)
            if answer is not None:
                return answer
            affordable = int(budget * _SLICE_SECONDS / (time.monotonic() - start + 1e-4))
            self._slice = max(10, min(2 * self._slice, affordable))
            conflicts = conflicts and conflicts - budget
        return None

    def _run(self, assumptions: Sequence[int], conflicts: int, seconds: float | None) -> bool | None:
        self._solver.conf_budget(min(conflicts, 2**31 - 1))
        solve: Callable[..., bool | None] = self._solver.solve_limited
        if seconds is None or not self._has_interrupt:
            return solve(assumptions=assumptions)
        # Glucose looks at its budget only when it restarts.
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._solver.interrupt)
        timer.start()
        try:
            answer = solve(assumptions=assumptions, expect_interrupt=True)
        finally:
            timer.cancel()
            timer.join()
        self._solver.clear_interrupt()
        return answer

    def work(self) -> int:
        """A repeatable stand-in for the time spent so far, in propagations."""
        return self._overhead + (self._solver.accum_stats()["propagations"] if self.has_budgets else 0)

    def values(self, variables: int) -> bytearray:
        """The last model. It ends at the highest variable that the solver has seen; the rest are free."""
        model = self._solver.get_model() or []
        return bytearray([0, *[lit > 0 for lit in model[:variables]]]).ljust(variables + 1, b"\0")

    def core(self) -> list[int]:
        """The assumptions to blame for the last refutation; none if the clauses alone are unsatisfiable."""
        return list(self._solver.get_core() or [])
