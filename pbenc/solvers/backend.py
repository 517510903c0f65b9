"""One interface over SAT solvers, whose abilities differ, and its form for those of PySAT."""

import functools
import math
import os
import shutil
import signal
import threading
from collections import deque
from collections.abc import Sequence
from typing import Any

from pbenc._core.rows import assignment_of
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.pysat_internals import ctrl_c_error, wrapped_solver
from pbenc.encoder.sinks import Sink
from pbenc.encoder.solvers import Abilities, abilities_of
from pbenc.errors import InvalidConstraintError
from pbenc.threads import run_on_worker

DEFAULT_SOLVER = "cadical195"

Solver = str | tuple[str, ...]  # a name in PySAT, or the command of an outside program

WORK_PER_CLAUSE = 5  # for loading it
WORK_PER_CONFLICT = 100  # for analysing it
WORK_PER_CALL = 200  # for starting and ending it

FIRST_SLICE = 5000  # conflicts, which take well under a second
SLICE_GROWTH = 250  # so that a hard search is not restarted for ever


def as_solver(solver: object) -> Solver:
    if isinstance(solver, str):
        return solver
    if not isinstance(solver, list | tuple) or not all(isinstance(word, str | os.PathLike) for word in solver):
        raise TypeError(f"solver must be a name such as {DEFAULT_SOLVER!r}, or a command such as ['cadical', '-q']")
    command = tuple(map(os.fsdecode, solver))
    if not command or any("\0" in word for word in command):
        raise InvalidConstraintError("the solver's command is empty, or has a zero byte")
    if not find_program(command[0]):
        raise InvalidConstraintError(f"the solver {command[0]!r} is no program that can be found and run")
    return command


def find_program(name: str) -> str | None:
    """On Windows its ending may be left out, which `which` allows for a path only since Python 3.12."""
    endings = os.environ.get("PATHEXT", ".EXE").split(os.pathsep) if os.name == "nt" else []
    return next(filter(None, (shutil.which(name + ending) for ending in [*endings, ""])), None)


def new_solver(name: str, with_proof: bool = False) -> Any:
    from pysat.solvers import NoSuchSolverError, Solver

    try:
        solver = Solver(name=name, with_proof=True) if with_proof else Solver(name=name)
    except (NoSuchSolverError, AssertionError):  # PySAT asserts that an optional back end is installed
        advice = f"try {DEFAULT_SOLVER}, glucose4 or minisat22"
        if find_program([*name.split(), ""][0]):
            advice += "; an outside program is given as a list, or with --solver-command"
        raise InvalidConstraintError(f"PySAT has no solver {name!r} here; {advice}") from None
    if place := _where_it_crashes(abilities_of(solver)):
        raise InvalidConstraintError(f"PySAT's {name} crashes on {place}; try {DEFAULT_SOLVER}, or an outside program")
    return solver


def _where_it_crashes(abilities: Abilities) -> str | None:
    """The name of this platform, if it is one of those."""
    if not abilities.on_windows and os.name == "nt":
        return "Windows"
    if not abilities.with_unsigned_char:
        import locale
        import platform

        if locale.CHAR_MAX > 127:
            return f"{platform.system()} for {platform.machine()}"
    return None


def ctrl_c_crashes_solver() -> bool:
    """In the main thread, PySAT's handler jumps back into `solve`. Windows runs that handler in another thread."""
    return os.name == "nt" and threading.current_thread() is threading.main_thread()


class Backend(Sink):
    """A sink that can solve."""

    abilities: Abilities
    backlog = 0  # the work of loading, which waits for the first call

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        """None if the conflicts ran out first. A solver without budgets ignores them."""
        raise NotImplementedError

    def values(self, variables: int) -> bytearray:
        """The last model."""
        raise NotImplementedError

    def core(self) -> list[int]:
        """The unsatisfiable core of the last call: assumptions that cannot hold together."""
        raise NotImplementedError

    def set_phases(self, lits: list[int]) -> None:
        """Try these values first, from now on."""

    def set_default_phase(self, value: bool, always: bool = False) -> None:
        """Try this value first for a variable that has had none, or `always`."""

    def work(self) -> int:
        """A repeatable stand-in for time. Its unit is a propagation, of about a third of a microsecond."""
        return 0


class PysatBackend(Backend):
    """A solver that is not incremental is started afresh for each call."""

    takes_clauses = streams = True

    def __init__(self, name: str, with_proof: bool = False) -> None:
        self._name, self._solver = name, new_solver(name, with_proof)
        self.abilities = abilities_of(self._solver)
        self._record: list[list[int]] = []
        self._waiting: deque[Clauses] = deque()
        self._is_loaded = False
        self._assumptions: Sequence[int] = ()
        self._add_clause = (
            wrapped_solver(self._solver).add_clause if self.abilities.incremental else self._record.append
        )
        self._overhead = self._top = self._declared = 0
        self._declare(1)  # MapleSAT crashes on a formula with no variable

    def _declare(self, var: int) -> None:
        """Name it in a clause, and where the solver needs that, all before it."""
        if var > self._declared:
            first = var if self.abilities.keeps_assumed else self._declared + 1
            for each in range(first, var + 1):
                self._add_clause([each, -each])
            self._declared = var

    def deliver(self, clauses: Clauses, top: int) -> None:
        self._top = top
        if self._is_loaded:
            self._feed(clauses)
        elif clauses:
            self.backlog += WORK_PER_CLAUSE * len(clauses)
            self._waiting.append(Clauses())
            self._waiting[-1]._load(bytes(clauses._view()), top)

    def _feed(self, clauses: Clauses) -> None:
        self._overhead += WORK_PER_CLAUSE * len(clauses)
        clauses._feed_all(self._add_clause)

    def _load(self) -> None:
        while self._waiting:
            self._feed(self._waiting.popleft())
        self._is_loaded, self.backlog = True, 0

    def set_phases(self, lits: list[int]) -> None:
        if self.abilities.phases:
            self._load()
            self._solver.set_phases(lits)

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        self._load()
        self._assumptions = assumptions
        self._overhead += WORK_PER_CALL + self._top // 8 + len(assumptions)
        self._declare(self._top)  # CryptoMiniSat refuses to assume a variable that it has not seen
        try:
            return self._search(assumptions, conflicts)
        except BaseException:
            # The search was left half way, or still runs. Callers add clauses as they clean up, and those stay out.
            self._solver, self._add_clause = None, self._record.append
            raise

    def _search(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None:
        if self.abilities.budgets and ctrl_c_crashes_solver():
            return self._solve_in_slices(assumptions, math.inf if conflicts is None else conflicts)
        try:
            if conflicts is not None and self.abilities.budgets:
                return self._solve_within(assumptions, conflicts)
            answer = self._solver.solve(assumptions) if self.abilities.incremental else self._afresh(assumptions)
        except ctrl_c_error():
            # PySAT jumps out of its own SIGINT handler, leaving that installed and the signal blocked.
            signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
            if hasattr(signal, "pthread_sigmask"):
                signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            raise KeyboardInterrupt from None
        if answer is None:  # with no budget, only Ctrl-C ends a solve without an answer
            raise KeyboardInterrupt
        return bool(answer)

    def _solve_within(self, assumptions: Sequence[int], conflicts: float, free_gil: bool = False) -> bool | None:
        self._solver.conf_budget(min(conflicts, 2**31 - 1))
        answer = self._solver.solve_limited(assumptions=assumptions, expect_interrupt=free_gil)
        return None if answer is None else bool(answer)

    def _solve_in_slices(self, assumptions: Sequence[int], conflicts: float) -> bool | None:
        """In another thread PySAT sets no handler. CaDiCaL holds the GIL, so Ctrl-C is seen between its slices.

        Glucose ends a slice only at a restart, which can be minutes away. It frees the GIL, and is left behind.
        """
        size = FIRST_SLICE
        while True:
            solve_slice = functools.partial(self._solve_within, assumptions, min(size, conflicts), free_gil=True)
            answer = run_on_worker(solve_slice)
            if answer is not None or conflicts <= size:
                return answer
            conflicts, size = conflicts - size, size + SLICE_GROWTH

    def set_default_phase(self, value: bool, always: bool = False) -> None:
        if self.abilities.default_phase:
            self._solver.configure({"phase": int(value), "forcephase": int(always)})

    def _afresh(self, assumptions: Sequence[int]) -> Any:
        self._solver.delete()
        self._solver = new_solver(self._name)
        self._solver.append_formula([*self._record, *([lit] for lit in assumptions)])
        return self._solver.solve()

    def work(self) -> int:
        if not self.abilities.budgets:
            return self._overhead
        done = self._solver.accum_stats()
        return self._overhead + int(done["propagations"] + WORK_PER_CONFLICT * done["conflicts"])

    def values(self, variables: int) -> bytearray:
        model = self._solver.get_model() or []  # it ends at the highest variable that the solver has seen
        self._overhead += len(model) + variables
        return assignment_of(model, variables)

    def core(self) -> list[int]:
        return list(self._solver.get_core() or []) if self.abilities.incremental else list(self._assumptions)
