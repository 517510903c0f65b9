"""The sinks that write DIMACS."""

import contextlib
import io
import os
import threading
import warnings
from collections.abc import Iterable
from typing import IO

from pbenc.encoder import tuning
from pbenc.encoder.arguments import File
from pbenc.encoder.clauses import Clauses, dimacs_header
from pbenc.encoder.files import check_holds_no_formula, check_writable, errors_name, scratch_file, writing
from pbenc.encoder.sinks import Sink


class DimacsSink(Sink):
    """Spools the clauses, to disk if they are many, because the header that comes before them needs their number."""

    takes_clauses = True
    line_prefix = b""

    def __init__(self, destination: File, comments: Iterable[str] = ()) -> None:
        self._destination = os.path.abspath(destination) if isinstance(destination, str | os.PathLike) else destination
        self._comments = comments
        check_holds_no_formula(destination)
        check_writable(destination)
        self._spool: IO[bytes] = io.BytesIO()
        self._size = self.variables = self.clauses = 0

    def deliver(self, clauses: Clauses, top: int) -> None:
        size = self._size
        try:
            for lines in clauses._lines(self.line_prefix):
                if size > tuning.SPOOLED_BYTES and isinstance(self._spool, io.BytesIO):
                    self._move_to_disk(self._spool.getvalue())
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

    def _move_to_disk(self, text: bytes) -> None:
        with contextlib.ExitStack() as on_error:
            file = on_error.enter_context(scratch_file(self._destination))
            file.write(text)
            on_error.pop_all()
        self._spool = file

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
            check_holds_no_formula(self._destination)
            with writing(self._destination) as write:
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
        self._sink.discard()  # or it was moving the spool to disk, and has opened a new one


def comment_lines(mark: str, comments: Iterable[str]) -> str:
    lines = list(comments)
    lines = lines if "".join(lines).isprintable() else list(map(one_line, lines))
    return f"{mark} " + f"\n{mark} ".join(lines) + "\n" if lines else ""


def one_line(text: str) -> str:
    """Escapes all that a reader could take for the end of a line."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
