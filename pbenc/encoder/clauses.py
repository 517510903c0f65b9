"""The result of an encoding."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from pbenc._core.io.buffer import ClauseBuffer
from pbenc.encoder import tuning
from pbenc.encoder.arguments import File
from pbenc.encoder.files import check_holds_no_formula, writing
from pbenc.encoder.ids import PysatPools

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from pysat.formula import CNF

_INT_BYTES = 4


class Clauses(ClauseBuffer):
    """Clauses in one flat buffer. `len()` counts them, iteration gives lists of int, and `nv` is the highest id.

    >>> clauses = pbenc.encode([1, 2], None, "==", 1)
    >>> len(clauses), clauses.nv, sorted(clauses)
    (2, 2, [[-1, -2], [1, 2]])
    """

    __slots__ = ()

    def __iter__(self) -> Iterator[list[int]]:
        position, left = 0, len(self)  # an Encoder's clauses may grow meanwhile
        while left > 0:
            batch, position = self._lists(position, tuning.BATCH_INTS)
            yield from batch[:left]
            left -= len(batch) or left

    def __repr__(self) -> str:
        return f"<pbenc.Clauses: {len(self)} clauses, nv={self.nv}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Clauses, (), (bytes(self._view()), self.nv)

    def __setstate__(self, state: tuple[bytes, int]) -> None:
        self._load(*state)

    def tolist(self) -> list[list[int]]:
        """Returns the clauses as lists of int.

        >>> pbenc.encode([1, 2], None, "<=", 1).tolist()
        [[-1, -2]]
        """
        return self._lists(0, sys.maxsize)[0]

    def to_numpy(self) -> NDArray[np.int32]:
        """Returns the literals as a read-only int32 array, with 0 after each clause. Nothing is copied.

        >>> pbenc.encode([1, 2], None, "<=", 1).to_numpy()
        array([-1, -2,  0], dtype=int32)
        """
        import numpy as np

        return np.frombuffer(self._view(), dtype=np.int32)

    def to_pysat(self) -> CNF:
        """Returns a new `pysat.formula.CNF`.

        >>> pbenc.encode([1, 2], None, "<=", 1).to_pysat().clauses
        [[-1, -2]]
        """
        from pysat.formula import CNF

        cnf = CNF()
        cnf.clauses, cnf.nv = self.tolist(), self.nv
        PysatPools().advance(self.nv)
        return cnf

    def to_dimacs(self) -> str:
        """Returns the DIMACS text, with its header.

        >>> pbenc.encode([1, 2], None, "<=", 1).to_dimacs().splitlines()
        ['p cnf 2 1', '-1 -2 0']
        """
        return b"".join([dimacs_header(self.nv, len(self)), *self._lines()]).decode()

    def write(self, path: File) -> None:
        """Write DIMACS to `path`, which is replaced whole or not at all. It may also be an open file.

        Raises:
            OSError: The file cannot be written.
            InvalidConstraintError: The open file already holds a formula.

        >>> import sys
        >>> pbenc.encode([1, 2], None, "<=", 1).write(sys.stdout)
        p cnf 2 1
        -1 -2 0
        """
        check_holds_no_formula(path)
        with writing(path) as write:
            write(dimacs_header(self.nv, len(self)))
            for lines in self._lines():
                write(lines)

    def _since(self, position: int) -> Clauses:
        (later := Clauses())._load(bytes(self._view()[_INT_BYTES * position :]), self.nv)
        return later

    def _feed_all(self, add_clause: Callable[[list[int]], object], start: int = 0) -> None:
        while (end := self._feed(add_clause, start, tuning.BATCH_INTS)) > start:
            start = end

    def _lines(self, prefix: bytes = b"") -> Iterator[bytes]:
        lines, position = self._text(0, tuning.BATCH_INTS, prefix)
        while lines:
            yield lines
            lines, position = self._text(position, tuning.BATCH_INTS, prefix)


def dimacs_header(variables: int, clauses: int) -> bytes:
    return b"p cnf %d %d\n" % (variables, clauses)
