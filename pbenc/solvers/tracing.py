"""A solver of PySAT that writes a DRAT proof. It may only run in a child process.

PySAT gives the solver a C stream on a temporary file, and never closes that stream. In a process that goes on, its last
bytes are later written into whichever file then has the descriptor. A child ends without flushing anything.
"""

import ctypes
import errno
import os
import tempfile
from typing import IO, Any

from pbenc.encoder.files import errors_name
from pbenc.pysat_internals import keeps_proof_streams, proof_file, proof_stream
from pbenc.solvers.backend import PysatBackend

_TRIAL_BYTES = 1 << 13  # more than a block of the disk

_open_until_exit: list[Any] = []  # so that no other file of the child gets the descriptor either


def needs_new_python() -> bool:
    """An older PySAT can only flush all streams at once, and a fork has copies of the caller's."""
    return not keeps_proof_streams()


class TracingBackend(PysatBackend):
    def __init__(self, name: str) -> None:
        super().__init__(name, with_proof=True)
        _open_until_exit.append(self._solver)

    def proof(self) -> IO[bytes]:
        """The solver's own file, from its start. PySAT's `get_proof` would read all of it into memory."""
        file = proof_file(self._solver)
        with errors_name(tempfile.gettempdir()):
            is_whole, size = self._flush(), file.seek(0, os.SEEK_END)
            # The solver ignores a write that fails. One more of them meets the same full disk, and gives its error.
            file.write(bytes(_TRIAL_BYTES))
            file.truncate(size)
            if not is_whole:
                raise OSError(errno.EIO, "the solver could not write all of its proof here")
        file.seek(0)
        return file

    def _flush(self) -> bool:
        """Returns whether the stream has written all that it got."""
        libc = ctypes.cdll.ucrtbase if os.name == "nt" else ctypes.CDLL(None)
        if needs_new_python():
            return not libc.fflush(None)
        unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        stream = ctypes.c_void_p(unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(proof_stream(self._solver), None))
        return not libc.fflush(stream) and not libc.ferror(stream)
