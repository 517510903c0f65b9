"""A solver of PySAT that writes a DRAT proof. It may only run in a child process.

PySAT gives the solver a C stream on a temporary file, and never closes that stream. In a process that goes on, its last
bytes are later written into whichever file then has the descriptor. A child ends without flushing anything.
"""

import ctypes
import os
from typing import IO, Any, cast

from pbenc.solvers.backend import PysatBackend

_open_until_exit: list[Any] = []  # so that no other file of the child gets the descriptor either


def needs_new_python() -> bool:
    """An older PySAT can only flush all streams at once, and a fork has copies of the caller's."""
    import pysolvers

    return not hasattr(pysolvers, "flushpr")


class TracingBackend(PysatBackend):
    def __init__(self, name: str) -> None:
        super().__init__(name, with_proof=True)
        _open_until_exit.append(self._solver)

    def proof(self) -> IO[bytes]:
        """The solver's own file, from its start. PySAT's `get_proof` would read all of it into memory."""
        import pysolvers

        wrapped = self._solver.solver
        if needs_new_python():
            (ctypes.cdll.ucrtbase if os.name == "nt" else ctypes.CDLL(None)).fflush(None)
        else:
            pysolvers.flushpr(wrapped.prfp)
        wrapped.prfile.seek(0)
        return cast("IO[bytes]", wrapped.prfile)
