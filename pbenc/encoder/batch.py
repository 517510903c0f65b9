"""Calls of an `Encoder` that are held, and then presolved and encoded together."""

import bisect
import contextlib
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, SupportsIndex

from pbenc._core.engine import Kernel, Ledger
from pbenc._core.presolve.structure import number_densely
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.context import Context
from pbenc.encoder.encodings import AUTO
from pbenc.encoder.feed import Feed
from pbenc.encoder.sums import Take
from pbenc.encoder.together import Run, encode_together
from pbenc.errors import InvalidConstraintError
from pbenc.limits import MAX_CLAUSES
from pbenc.presolve.driver import Purpose, as_stated, steps_for
from pbenc.presolve.substitution import Stated

Place = Callable[[int, int, int], str]  # names a row by its call's number, its index there, and their count
Report = tuple[str, int, int]  # the encoding of a call, and its auxiliaries and clauses
Tell = Callable[[list[Report]], None]

CONTEXT_LITERALS = 2000  # of the clauses and groups around it that the first batch reads
CONTEXT_HALVING = 20  # batches after which that is half, so that many small ones cost what their own terms do
CONTEXT_PER_TERM = 30  # and more for each of its terms


class Call(NamedTuple):
    """One that gives a report."""

    number: int
    run: Run  # of its rows


class Block(NamedTuple):
    """A `with` block that has ended."""

    calls: slice
    tell: Tell


class Held(NamedTuple):
    """What the calls have stated. Each field only grows, so a length of each marks a point to go back to."""

    rows: Rows
    groups: Rows
    chains: Rows
    sums: Rows
    clauses: Clauses
    assumed: Clauses  # that the solver has already
    takers: list[Take]  # by sum: it gets the terms as presolve leaves them
    calls: list[Call]
    blocks: list[Block]

    def mark(self) -> list[int]:
        return [len(each) for each in self._parts()]

    def go_back(self, mark: list[int]) -> None:
        for each, size in zip(self._parts(), mark, strict=True):
            if isinstance(each, list):
                del each[size:]
            elif isinstance(each, Clauses):
                each._truncate(size, 0)  # the batch keeps the highest id itself
            else:
                each.truncate(size)

    def _parts(self) -> tuple[Rows | Clauses | list[Any], ...]:
        return self


def _nothing() -> Held:
    return Held(Rows(), Rows(), Rows(), Rows(), Clauses(), Clauses(), [], [], [])


class Batch:
    """The calls that one encoder holds."""

    def __init__(self, feed: Feed) -> None:
        self._feed, self._held, self.context = feed, _nothing(), Context(feed)
        self._find_groups = self._implied_row = True
        self._has_rows = False
        self._count = self._batches = 0  # of the calls in this batch, and of the batches before it
        self.top = 0  # the highest id that they name
        self.added = 0, 0  # the auxiliaries and clauses of the last batch

    @contextlib.contextmanager
    def holding(
        self, tell: Tell, place: Place, find_groups: bool = True, implied_row: bool = True, reads_sink: bool = True
    ) -> Iterator[None]:
        """A block inside another leaves its calls to that one, unless it raises. Either may turn a step off.

        Once all is encoded, `tell` gets a report for each of the block's calls. `place` names a row that is refused.
        """
        is_inner = self._feed.is_holding
        self._find_groups = find_groups and (self._find_groups or not is_inner)
        self._implied_row = implied_row and (self._implied_row or not is_inner)
        with self._inner(tell) if is_inner else self._outermost(tell, place, reads_sink):
            yield

    @contextlib.contextmanager
    def _inner(self, tell: Tell) -> Iterator[None]:
        held = self._held
        mark, first, before = held.mark(), len(held.calls), (self.top, self._count, self._has_rows)
        try:
            yield
        except BaseException:
            held.go_back(mark)
            self.top, self._count, self._has_rows = before
            raise
        held.blocks.append(Block(slice(first, len(held.calls)), tell))

    @contextlib.contextmanager
    def _outermost(self, tell: Tell, place: Place, reads_sink: bool) -> Iterator[None]:
        with self._feed.sink.holding(lambda: max(self.top, self._feed.clauses.nv)):
            self._feed.is_holding = True
            try:
                with self._inner(tell):
                    yield
                self._encode(place, reads_sink)
            finally:
                self._feed.is_holding, self._held = False, _nothing()
                self.top, self._count, self._has_rows = 0, 0, False

    def _admit(self, top: int) -> None:
        """A call whose arguments are right."""
        self._count += 1
        if top > self.top:
            self.top = top
            self._feed.sink.reserve(top)

    def _check(self, rows: Rows) -> None:
        self._check_open()
        self._feed.engine.check(rows)
        self._admit(rows.top)

    def _check_open(self) -> None:
        if self._feed.closed:
            raise InvalidConstraintError("the file of this Encoder is already closed")

    def hold_clause(self, lits: Iterable[SupportsIndex]) -> None:
        self._check_open()
        self._admit(self._feed.engine.read_clause(lits, self._held.clauses))

    def hold_clauses(self, clauses: Clauses, assume: bool) -> None:
        self._check_open()
        (self._held.assumed if assume else self._held.clauses)._extend(clauses)
        self._admit(clauses.nv)

    def hold_rows(self, rows: Rows, kernel: Kernel, max_clauses: int) -> None:
        self._check(rows)
        self._add_call(rows, kernel, max_clauses)
        self._has_rows = True

    def _add_call(self, rows: Rows, kernel: Kernel = AUTO, max_clauses: int = MAX_CLAUSES) -> None:
        held = self._held
        held.rows.extend(rows)
        held.calls.append(Call(self._count, Run(len(held.rows), kernel, max_clauses)))

    def hold_part(self, part: Rows, is_chain: bool, assume: bool) -> None:
        """A group or a chain, as one row."""
        self._check(part)
        enforcing = Rows()
        # An earlier row may be what implies an assumed group. Encoded with that group, it would not enforce it.
        is_enforced = self._has_rows or not assume
        if is_chain:
            self._held.chains.extend(part)
            if is_enforced:
                for lower, higher in itertools.pairwise(part[0].lits):
                    enforcing.append([lower, -higher], None, ">=", 1)
        elif is_enforced:
            enforcing = part
            # Presolve would take it for a plain clause once it has only two literals.
            self._held.groups.append(part[0].lits, None, "<=", 1)
        else:
            self._held.groups.extend(part)
        self._add_call(enforcing)

    def take_terms(self, rows: Rows, take: Take) -> None:
        """For a sum: pass them on when the batch ends, or at once outside one."""
        if self._feed.is_holding:
            self._check(rows)
            self._held.sums.extend(rows)
            self._held.takers.append(take)
        else:
            with contextlib.ExitStack() as growing, self._feed as engine:
                engine.claim(rows)
                growing.enter_context(take([rows]))

    def _encode(self, place: Place, reads_sink: bool) -> None:
        """One call of the feed for all."""
        held, ledger = self._held, Ledger()
        ends = [call.run.end for call in held.calls]

        def locate(row: int) -> str:
            call = bisect.bisect_right(ends, row)
            first = ends[call - 1] if call else 0
            return place(held.calls[call].number, row - first, ends[call] - first)

        with contextlib.ExitStack() as growing, self._feed as engine:
            engine.new_vars(0, self.top)
            stated = self._with_context(reads_sink)
            ids = number_densely([stated.rows, stated.groups, stated.chains, stated.sums, stated.held])

            def with_ids(rows: Rows) -> Rows:
                (rows := rows.copy()).relabel(ids)
                return rows

            stated = stated._replace(variables=len(ids) - 1)
            presolved = as_stated(stated, Purpose()).after(steps_for(self._find_groups, self._implied_row))
            engine.emit(held.clauses)
            encode_together(self._feed, presolved, _runs(held), locate, with_ids=with_ids, ledger=ledger)
            sums, self.added = with_ids(presolved.structure.sums), engine.added
            by_sum: dict[Take, list[Rows]] = {}
            for index, take in enumerate(held.takers):
                by_sum.setdefault(take, []).append(sums.only(index))
            for take, blocks in by_sum.items():
                growing.enter_context(take(blocks))
        self.context.remember(held.clauses, is_assumed=False)
        self.context.remember(held.assumed, is_assumed=True)
        reports = ledger.reports(ends)
        for block in held.blocks:
            block.tell(reports[block.calls])

    def _with_context(self, reads_sink: bool) -> Stated:
        """With the groups and chains that the encoder remembers, and the plain clauses, as far as they are near."""
        held, engine = self._held, self._feed.engine
        literals = CONTEXT_LITERALS * CONTEXT_HALVING // (CONTEXT_HALVING + self._batches)
        literals += CONTEXT_PER_TERM * (held.rows.size + held.sums.size)
        self._batches += 1
        clauses = self.context.around([held.rows, held.sums], literals, [held.clauses, held.assumed], reads_sink)
        groups, chains = engine.known_about([held.sums, held.rows, clauses], literals)
        groups.extend(held.groups)
        chains.extend(held.chains)
        return Stated(0, held.rows, Rows(), groups, chains, held.sums, clauses)


def _runs(held: Held) -> list[Run]:
    """Neighbouring calls with one encoding and limit are one run."""
    alike = itertools.groupby((call.run for call in held.calls), lambda run: (run.kernel, run.max_clauses))
    return [list(runs)[-1] for _, runs in alike]
