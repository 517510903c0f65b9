"""One interface over SAT solvers, whose abilities differ, and its form for those of PySAT."""

import functools
import math
import os
import shutil
import threading
from array import array
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from pbenc._core.io.buffer import Numbering
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.sinks import Sink
from pbenc.encoder.solvers import OUTSIDE, Abilities, abilities_of
from pbenc.errors import InvalidConstraintError
from pbenc.pysat_internals import ctrl_c_error, recover_from_ctrl_c, wrapped_solver
from pbenc.threads import run_on_worker

DEFAULT_SOLVER = "cadical195"

SolverName = str | tuple[str, ...]  # a name in PySAT, or the command of an outside program

WORK_PER_CLAUSE = 5  # for loading it
WORK_PER_CONFLICT = 100  # for analysing it
WORK_PER_CALL = 200  # for starting and ending it

FIRST_SLICE = 5000  # conflicts, which take well under a second
SLICE_GROWTH = 250  # so that a hard search is not restarted for ever


def as_solver(solver: object) -> SolverName | None:
    if solver is None or isinstance(solver, str):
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


def abilities_named(solver: SolverName) -> Abilities:
    return _abilities_in_pysat(solver) if isinstance(solver, str) else OUTSIDE


@functools.cache
def _abilities_in_pysat(name: str) -> Abilities:
    with new_solver(name) as sample:
        return abilities_of(sample)


def is_tidy(solver: SolverName) -> bool:
    """Whether it may run in the caller's process."""
    abilities = abilities_named(solver)
    return abilities.tidy and (abilities.budgets or not ctrl_c_crashes_solver())


def is_available(name: str) -> bool:
    try:
        return bool(abilities_named(name))
    except InvalidConstraintError:
        return False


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
    """A sink that can solve. Its callers name the problem's variables and the auxiliaries, never the solver's ids."""

    takes_clauses = streams = True
    abilities: Abilities
    frees_gil = False  # in a call with a budget, if it can; Ctrl-C then waits for the end of that
    backlog = 0  # the work of loading, which waits for the first call

    def __init__(self) -> None:
        self.numbering = Numbering()
        self._assumptions: Sequence[int] = ()

    def deliver(self, clauses: Clauses, top: int) -> None:
        self.numbering.extend(top)
        self.numbering.renumber(clauses)
        self._take(clauses)

    def add_plain(self, clauses: Clauses, start: int) -> None:
        """Those from this position on, which stay as they are."""
        self.deliver(clauses._since(start), 0)

    def add_clause(self, lits: list[int]) -> None:
        (clause := Clauses())._load(array("i", [*lits, 0]).tobytes(), 0)
        self.deliver(clause, 0)

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        """None if the conflicts ran out first. A solver without budgets ignores them."""
        self._assumptions = assumptions
        return self._solve(self.numbering.for_solver(assumptions), conflicts)

    def values(self, variables: int) -> bytearray:
        """The last model."""
        return self.numbering.assignment(self._model(), variables)

    def true_literals(self) -> list[int]:
        """The last model, with the auxiliaries."""
        return self.numbering.from_solver(self._model())

    def core(self) -> list[int]:
        """The unsatisfiable core of the last call: assumptions that cannot hold together."""
        return list(self._assumptions)

    def _take(self, clauses: Clauses) -> None:
        raise NotImplementedError

    def _solve(self, assumptions: list[int], conflicts: int | None) -> bool | None:
        raise NotImplementedError

    def _model(self) -> list[int]:
        """A literal for each id in turn. It may end early."""
        raise NotImplementedError

    def set_phases(self, lits: list[int]) -> None:
        """Try these values first, from now on."""

    def interrupt(self) -> None:
        """From another thread: end a call with a budget soon, if the solver can."""

    def statistics(self) -> dict[str, int]:
        return {}

    def set_default_phase(self, value: bool, always: bool = False) -> None:
        """Try this value first for a variable that has had none, or `always`."""

    def work(self) -> int:
        """A repeatable stand-in for time. Its unit is a propagation, of about a third of a microsecond."""
        return 0


class PysatBackend(Backend):
    """A solver that is not incremental is started afresh for each call."""

    def __init__(self, name: str, with_proof: bool = False) -> None:
        super().__init__()
        self._name, self._solver = name, new_solver(name, with_proof)
        self.abilities = abilities_of(self._solver)
        self._record = Clauses()
        self._waiting: deque[Clauses] = deque()
        self._is_loaded = self._is_interrupted = False
        self._add_clause: Callable[[list[int]], object] = wrapped_solver(self._solver).add_clause
        self._overhead = self._declared = 0
        if self.abilities.incremental:
            self._declare(1)  # MapleSAT crashes on a formula with no variable

    def _declare(self, var: int) -> None:
        """Name it in a clause, and where the solver needs that, all before it."""
        if var > self._declared:
            first = var if self.abilities.keeps_assumed else self._declared + 1
            for each in range(first, var + 1):
                self._add_clause([each, -each])
            self._declared = var

    def _take(self, clauses: Clauses) -> None:
        if not self.abilities.incremental:
            self._record._extend(clauses)
        elif self._is_loaded:
            self._feed(clauses)
        elif clauses:
            self.backlog += WORK_PER_CLAUSE * len(clauses)
            self._waiting.append(clauses._since(0))

    def add_plain(self, clauses: Clauses, start: int) -> None:
        if self.abilities.incremental and self.numbering.keeps_own_ids:  # so that many need no copy
            self._load()
            self._feed(clauses, start)
        else:
            super().add_plain(clauses, start)

    def add_clause(self, lits: list[int]) -> None:
        if self.abilities.incremental:
            self._add_clause(self.numbering.for_solver(lits))
        else:
            super().add_clause(lits)

    def add_count(self, lits: list[int], most: int) -> None:
        """For a solver with `abilities.counts`. The variables are distinct."""
        self._solver.add_atmost(self.numbering.for_solver(lits), most)

    def _feed(self, clauses: Clauses, start: int = 0) -> None:
        before = clauses._fed
        clauses._feed_all(self._add_clause, start)
        self._overhead += WORK_PER_CLAUSE * (clauses._fed - before)

    def _load(self) -> None:
        while self._waiting:
            self._feed(self._waiting.popleft())
        self._is_loaded, self.backlog = True, 0

    def set_phases(self, lits: list[int]) -> None:
        if self.abilities.phases:
            self._load()
            self._solver.set_phases(self.numbering.for_solver(lits))

    def interrupt(self) -> None:
        if self.abilities.budgets and self.abilities.interrupts and (solver := self._solver):
            solver.interrupt()
            self._is_interrupted = True

    def _solve(self, assumptions: list[int], conflicts: int | None) -> bool | None:
        top = self.numbering.top
        self._overhead += WORK_PER_CALL + top // 8 + len(assumptions)
        if self._is_interrupted:
            self._is_interrupted = False
            self._solver.clear_interrupt()
        try:
            if not self._is_loaded:
                self._load()
            if top > self._declared and self.abilities.incremental:
                self._declare(top)  # CryptoMiniSat refuses to assume a variable that it has not seen
            return self._search(assumptions, conflicts)
        except BaseException:
            # The search was left half way, or still runs. Callers add clauses as they clean up, and those stay out.
            self._solver, self._add_clause = None, len
            raise

    def _search(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None:
        if self.abilities.budgets and ctrl_c_crashes_solver():
            return self._solve_in_slices(assumptions, math.inf if conflicts is None else conflicts)
        try:
            if conflicts is not None and self.abilities.budgets:
                return self._solve_within(assumptions, conflicts, self.frees_gil)
            answer = self._solver.solve(assumptions) if self.abilities.incremental else self._afresh(assumptions)
        except ctrl_c_error():
            recover_from_ctrl_c(self._solver)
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
        self._record._feed_all(wrapped_solver(self._solver).add_clause)
        self._solver.append_formula([[1, -1], *([lit] for lit in assumptions)])
        return self._solver.solve()

    def statistics(self) -> dict[str, int]:
        return dict(self._solver.accum_stats()) if self.abilities.budgets and self._solver else {}

    def work(self) -> int:
        done = self.statistics()
        return self._overhead + int(done.get("propagations", 0) + WORK_PER_CONFLICT * done.get("conflicts", 0))

    def _model(self) -> list[int]:
        model: list[int] = self._solver.get_model() or []
        self._overhead += 2 * len(model)
        return model

    def core(self) -> list[int]:
        return (
            self.numbering.from_solver(self._solver.get_core() or ()) if self.abilities.incremental else super().core()
        )
