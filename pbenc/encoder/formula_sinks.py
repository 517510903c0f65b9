"""Sinks whose clauses can be read: a list, and the formulas of PySAT."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pbenc import pysat_internals
from pbenc._core.io.buffer import highest_variable
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.ids import PysatPools
from pbenc.encoder.sinks import Sink

REREAD_CLAUSES = 1000  # a list of no more is read in full at each call, since its owner may have changed it


class _Watch:
    """The highest variable of a list of clauses that others can change too.

    Reading it all at each call would be quadratic, so a long list is read again only if it is shorter, or its first
    or last known clause is another. Otherwise only the new clauses are.
    """

    def __init__(self) -> None:
        self._top = self._seen = 0
        self._ends: list[list[int]] = []
        self._last: list[int] | None = None
        self._has_lost = False

    def top(self, clauses: list[list[int]]) -> int:
        seen = self._seen
        if seen and (seen > len(clauses) or clauses[seen - 1] is not self._last):
            self._has_lost = True
        is_same = REREAD_CLAUSES < seen <= len(clauses) and self._ends == _ends(clauses, seen)
        self._top = max(self._top, highest_variable(clauses, seen if is_same else 0))
        self.skip(clauses)
        return self._top

    def skip(self, clauses: list[list[int]]) -> None:
        self._seen, self._last = len(clauses), clauses[-1] if clauses else None
        if self._seen > REREAD_CLAUSES:
            self._ends = _ends(clauses, self._seen)

    def has_lost(self) -> bool:
        has_lost, self._has_lost = self._has_lost, False
        return has_lost


def _ends(clauses: list[list[int]], count: int) -> list[list[int]]:
    return [list(clauses[0]), list(clauses[count - 1])]


class ListSink(Sink):
    takes_clauses = can_lose_clauses = True

    def __init__(self, target: list[list[int]]) -> None:
        self._target, self._watch = target, _Watch()

    def top(self) -> int:
        return self._watch.top(self._target)

    def has_lost_clauses(self) -> bool:
        return self._watch.has_lost()

    def clauses_held(self) -> list[list[int]]:
        return self._target

    def deliver(self, clauses: Clauses, top: int) -> None:
        self._target.extend(clauses.tolist())
        self._watch.skip(self._target)


class PysatFormulaSink(Sink):
    """Fills the fields directly, because `append` copies and scans each clause."""

    takes_clauses = can_lose_clauses = True

    def __init__(self, formula: Any, field: str) -> None:
        self._formula, self._field, self._pools = formula, field, PysatPools()
        self.takes_soft_clauses = field == "hard"
        self._watches = {name: _Watch() for name in (["hard", "soft"] if self.takes_soft_clauses else [field])}
        self._native_top = self._natives_seen = 0

    def top(self) -> int:
        return max(
            int(self._formula.nv), *self._tops_of_lists(), self._pools.top(pysat_internals.own_pool(self._formula))
        )

    def has_lost_clauses(self) -> bool:
        return self._watches[self._field].has_lost()

    def _tops_of_lists(self) -> list[int]:
        """`nv` misses what was put straight into them."""
        tops = [watch.top(getattr(self._formula, name)) for name, watch in self._watches.items()]
        return [*tops, self._top_of_native_rows()]

    def _top_of_native_rows(self) -> int:
        rows = getattr(self._formula, "atms" if self.takes_soft_clauses else "atmosts", [])
        if len(rows) != self._natives_seen:
            new = rows[self._natives_seen :] or rows
            self._native_top = max(self._native_top, highest_variable([row[0] for row in new], 0))
            self._natives_seen = len(rows)
        return self._native_top

    def clauses_held(self) -> list[list[int]]:
        clauses: list[list[int]] = getattr(self._formula, self._field)
        return clauses

    def deliver(self, clauses: Clauses, top: int) -> None:
        target = getattr(self._formula, self._field)
        target.extend(clauses.tolist())
        self._watches[self._field].skip(target)
        self._formula.nv = max(self._formula.nv, top)
        self._pools.advance(top, pysat_internals.own_pool(self._formula))

    @contextlib.contextmanager
    def holding(self, top: Callable[[], int]) -> Iterator[None]:
        """Programs take new ids from `nv`, so it counts the calls of a batch, unless that fails."""
        before = self._formula.nv
        try:
            yield
        except BaseException:
            self._formula.nv = max(before, top(), *self._tops_of_lists())
            raise

    def reserve(self, top: int) -> None:
        self._formula.nv = max(self._formula.nv, top)

    def add_soft_units(self, costs: Iterable[tuple[int, int]]) -> None:
        for cost, lit in costs:
            self._formula.append([lit], weight=cost)
