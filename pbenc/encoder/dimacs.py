"""The sinks that write DIMACS."""

import contextlib
import os
import warnings
from collections.abc import Callable, Iterable, Sequence

from pbenc.encoder import tuning
from pbenc.encoder.arguments import File
from pbenc.encoder.clauses import Clauses, dimacs_header
from pbenc.encoder.files import Draft, check_holds_no_formula, check_writable, errors_name, scratch_folder, writing
from pbenc.encoder.sinks import Sink
from pbenc.errors import Error


class DimacsSink(Sink):
    """Spools the clauses, to disk if they are many, because the header that comes before them needs their number."""

    takes_clauses = True
    line_prefix = b""

    def __init__(self, destination: File, comments: Iterable[str] = ()) -> None:
        import tempfile

        self._destination = os.path.abspath(destination) if isinstance(destination, str | os.PathLike) else destination
        self._comments = comments
        check_holds_no_formula(destination)
        check_writable(destination)
        folder = scratch_folder(destination)
        self._spool = tempfile.SpooledTemporaryFile(tuning.SPOOLED_BYTES, dir=folder)  # noqa: SIM115
        place = self._destination  # a lambda that held the sink would put off its `__del__`
        self._spool_place: Callable[[], File] = (lambda: place) if folder else tempfile.gettempdir
        self._size = self.variables = self.clauses = 0

    def deliver(self, clauses: Clauses, top: int) -> None:
        self._check_is_whole()
        try:
            size = sum(map(self._spool.write, clauses._lines(self.line_prefix)))
        except BaseException:
            self._take_back()
            with errors_name(self._spool_place()):
                raise
        self._size, self.variables, self.clauses = self._size + size, top, self.clauses + len(clauses)

    def _take_back(self) -> None:
        """A failure while the spool moves to disk takes earlier clauses with it."""
        with contextlib.suppress(OSError, ValueError):
            if self._spool.seek(0, os.SEEK_END) >= self._size:
                self._spool.truncate(self._spool.seek(self._size))
                return
        self.discard()

    def _check_is_whole(self) -> None:
        if self._spool.closed:
            raise Error("an earlier failure has lost clauses of this file, so it cannot be written; encode it again")

    def __del__(self) -> None:
        """The program may have failed half way, so what it has encoded must not replace a whole file."""
        if hasattr(self, "clauses") and not self._spool.closed:
            self.discard()
            if self.clauses:
                warnings.warn("an Encoder's file was never written: use `with`, or call close()", stacklevel=1)

    def header(self) -> bytes:
        return dimacs_header(self.variables, self.clauses)

    def footer(self) -> bytes:
        return b""

    def finish(self, companions: Sequence[Draft] = ()) -> None:
        try:
            self._check_is_whole()
            check_holds_no_formula(self._destination)
            with errors_name(self._spool_place()):
                self._spool.flush()
            with writing(self._destination, companions) as write:
                self._spool.seek(0)
                write(comment_lines("c", self._comments).encode())
                write(self.header())
                while block := self._spool.read(1 << 17):
                    write(block)
                write(self.footer())
        finally:
            self.discard()

    def discard(self) -> None:
        with contextlib.suppress(OSError):  # closing flushes, which fails on a full disk
            self._spool.close()


def comment_lines(mark: str, comments: Iterable[str]) -> str:
    lines = list(comments)
    lines = lines if "".join(lines).isprintable() else list(map(one_line, lines))
    return f"{mark} " + f"\n{mark} ".join(lines) + "\n" if lines else ""


def one_line(text: str) -> str:
    """Escapes all that a reader could take for the end of a line."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
