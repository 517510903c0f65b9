"""A solver that is another program: one fresh run on a DIMACS file for each call."""

import contextlib
import os
import re
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from typing import IO

from pbenc.encoder.clauses import Clauses, dimacs_header
from pbenc.encoder.files import errors_name
from pbenc.encoder.solvers import OUTSIDE
from pbenc.errors import Error, ParseError
from pbenc.limits import MAX_FILE_BYTES
from pbenc.solvers.answer import read_answer
from pbenc.solvers.backend import Backend, find_program
from pbenc.solvers.serving import ending_later

_EXIT_CODES = {"SATISFIABLE": (0, 10), "UNSATISFIABLE": (0, 20)}
_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.15  # in which a launcher such as mpirun can end what it started elsewhere


class OutsideBackend(Backend):
    """It runs in a child process, whose end is put off until the program and the files are gone."""

    abilities = OUTSIDE

    def __init__(self, command: Sequence[str]) -> None:
        super().__init__()
        self._command, self._clauses = command, Clauses()
        self._true: set[int] = set()

    def _take(self, clauses: Clauses) -> None:
        self._clauses._extend(clauses)

    def _solve(self, assumptions: list[int], conflicts: int | None) -> bool:
        with ending_later() as end_if_asked, tempfile.TemporaryDirectory(prefix="pbenc-") as folder:
            path = os.path.join(folder, "formula.cnf")
            with errors_name(tempfile.gettempdir()), open(path, "wb") as file:
                file.write(dimacs_header(self.numbering.top, len(self._clauses) + len(assumptions)))
                for lines in self._clauses._lines():
                    file.write(lines)
                    end_if_asked()
                file.writelines(b"%d 0\n" % lit for lit in assumptions)
            with open(os.path.join(folder, "output"), "w+b") as output:
                code = self._run(path, output, end_if_asked)
                output.seek(0)
                text = output.read()
        return self._read(code, text)

    def _run(self, path: str, output: IO[bytes], end_if_asked: Callable[[], None]) -> int:
        has_place = any("{}" in word for word in self._command)
        command = [word.replace("{}", path) for word in self._command] if has_place else [*self._command, path]
        command[0] = find_program(command[0]) or command[0]  # Windows itself would look only for an .exe
        try:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT, start_new_session=True
            )
        except OSError as error:
            raise self._failure(f"cannot be started: {error.strerror}") from None
        try:
            while os.fstat(output.fileno()).st_size <= MAX_FILE_BYTES:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    return process.wait(_POLL_SECONDS)
                end_if_asked()
            raise self._failure(f"printed more than {MAX_FILE_BYTES >> 20:,} MiB")
        finally:
            _end_group(process)

    def _read(self, code: int, text: bytes) -> bool:
        last_words = text[-2000:].strip().rpartition(b"\n")[2].decode(errors="replace")[:100]
        ending = f"was killed by signal {-code}" if code < 0 else f"exited with code {code}"
        ending += f" after printing {last_words!r}" if last_words else ""
        if code not in (0, 10, 20) or len(set(re.findall(rb"(?m)^s[ \t]+(\S+)", text))) != 1:
            raise self._failure(f"gave no answer: it {ending}")
        try:
            status, model = read_answer("its output", re.sub(rb"(?m)^(?![sv]\s).*", b"", text))
        except ParseError as error:
            raise self._failure(f"gave no usable answer: {error}") from None
        if code not in _EXIT_CODES.get(status, ()):
            raise self._failure(f"said {status}, and {ending}")
        self._true = model or set()
        if model is not None and not self._is_model(model):
            raise self._failure("gave a model that does not satisfy the formula")
        return model is not None

    def _is_model(self, lits: set[int]) -> bool:
        """A variable that it leaves out is false."""
        import numpy as np

        top, flat = self.numbering.top, self._clauses.to_numpy()
        is_true = np.zeros(2 * top + 1, np.bool_)  # by literal, the negative ones from the end
        is_true[[lit for lit in lits if 0 < lit <= top]] = True
        is_true[top + 1 :] = ~is_true[top:0:-1]
        true_so_far = np.cumsum(is_true[flat])[flat == 0]
        return bool(
            np.diff(true_so_far, prepend=0).all() and is_true[self.numbering.for_solver(self._assumptions)].all()
        )

    def _failure(self, what: str) -> Error:
        return Error(f"the solver {self._command[0]!r} {what}")

    def _model(self) -> list[int]:
        return [var if var in self._true else -var for var in range(1, self.numbering.top + 1)]


def _end_group(process: "subprocess.Popen[bytes]") -> None:
    if hasattr(os, "killpg"):
        for number in (signal.SIGTERM, signal.SIGKILL):
            with contextlib.suppress(ProcessLookupError, PermissionError, subprocess.TimeoutExpired):
                os.killpg(process.pid, number)
                process.wait(_GRACE_SECONDS)
    process.kill()
    process.wait()
