"""Where clauses go: a solver, a PySAT formula, a list or a DIMACS file."""

import contextlib
import os
import sys
import threading
import warnings
from collections.abc import Iterable
from typing import Any

from pbenc.encoder.clauses import Clauses, dimacs_header
from pbenc.encoder.files import Destination, errors_name, scratch_file, writing
from pbenc.encoder.solvers import abilities_of
from pbenc.errors import InvalidConstraintError


class Sink:
    """The base of all sinks, and itself the sink that leaves the clauses in the buffer."""

    takes_clauses = False
    streams = False  # it takes a whole problem in chunks, and is of no use after an error
    is_incremental = True
    irrevocable = False  # the current call has handed over clauses that cannot be taken back

    def top(self) -> int:
        """The highest id that the sink is known to hold."""
        return 0

    def deliver(self, clauses: Clauses, top: int) -> None:
        """Take all of the clauses. On an error, take none or set `irrevocable`."""

    def finish(self) -> None:
        """No more clauses will come."""

    def discard(self) -> None:
        """No more clauses will come, and the formula is incomplete."""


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


class DimacsSink(Sink):
    """Spools the clauses to disk, because the header that comes before them needs their number."""

    takes_clauses = True
    line_prefix = b""

    def __init__(self, destination: Destination, comments: Iterable[str] = ()) -> None:
        self._destination = os.path.abspath(destination) if isinstance(destination, str | os.PathLike) else destination
        self._comments = comments
        self._spool = scratch_file(destination)
        self._size = self.variables = self.clauses = 0

    def deliver(self, clauses: Clauses, top: int) -> None:
        size = self._size
        try:
            for lines in clauses._lines(self.line_prefix):
                size += self._spool.write(lines)
        except BaseException:
            try:
                self._spool.seek(self._size)
                self._spool.truncate()
            except OSError:
                self.discard()
            with errors_name(self._destination):
                raise
        self._size, self.variables, self.clauses = size, top, self.clauses + len(clauses)

    def __del__(self) -> None:
        if getattr(self, "clauses", 0) and not self._spool.closed:
            warnings.warn("an Encoder's file was never written: use `with`, or call close()", stacklevel=1)
            self.discard()

    def header(self) -> bytes:
        return dimacs_header(self.variables, self.clauses)

    def footer(self) -> bytes:
        return b""

    def finish(self) -> None:
        try:
            with writing(self._destination) as write:
                self._spool.seek(0)
                write("".join(f"c {one_line(comment)}\n" for comment in self._comments).encode())
                write(self.header())
                while block := self._spool.read(1 << 17):
                    write(block)
                write(self.footer())
        finally:
            self.discard()

    def discard(self) -> None:
        with contextlib.suppress(OSError):  # closing flushes, which fails on a full disk
            self._spool.close()


class BackgroundSink(Sink):
    """Lets a second thread deliver each chunk while the next is encoded. Errors come late, so calls are not atomic."""

    takes_clauses = streams = True

    def __init__(self, sink: Sink) -> None:
        self._sink, self._chunk = sink, Clauses()
        self._thread: threading.Thread | None = None
        self._errors: list[BaseException] = []

    def deliver(self, clauses: Clauses, top: int) -> None:
        self._wait()
        clauses._swap(self._chunk)
        self._thread = threading.Thread(target=self._run, args=(top,))
        try:
            self._thread.start()
        except RuntimeError:  # no thread is to be had
            self._thread = None
            self._run(top)

    def _run(self, top: int) -> None:
        try:
            self._sink.deliver(self._chunk, top)
        except BaseException as error:
            self._errors.append(error)

    def _wait(self) -> None:
        if self._thread:
            self._thread.join()
        if self._errors:
            raise self._errors[0]

    def finish(self) -> None:
        self._wait()
        self._sink.finish()

    def discard(self) -> None:
        self._sink.discard()  # a delivery under way fails at its next write
        if self._thread and self._thread.is_alive():
            self._thread.join()


def one_line(text: str) -> str:
    """Escapes all that a reader could take for the end of a line."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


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
