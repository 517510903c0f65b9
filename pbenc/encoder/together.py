"""Encodes rows that were presolved together: the facts and groups, each row, and the implied row."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pbenc._core.encodings.kernels import weight_bits
from pbenc._core.engine import Engine, Kernel, Ledger, Policy
from pbenc._core.rows import Rows
from pbenc.encoder import tuning
from pbenc.encoder.encodings import AUTO, KERNELS
from pbenc.encoder.feed import SIZE_REFUSALS, Feed
from pbenc.errors import EncodingTooLargeError
from pbenc.limits import MAX_CLAUSES
from pbenc.presolve.driver import Presolved

PROBLEM_CLAUSES = 150_000  # that the weighted rows divide by their bits, since many large encodings slow the solver
MIN_SHARE_PER_BIT = 25  # a smaller share would leave most rows only an adder
IMPLIED_RESOLUTION = 200  # the bound that an implied row is rounded down to, which keeps its diagram small
MAX_IMPLIED_DIAGRAM = 100_000  # clauses; the row is optional, and must not outweigh the others


class Run(NamedTuple):
    """The rows from the end of the run before up to `end` take this encoding and limit."""

    end: int
    kernel: Kernel
    max_clauses: int


def encode_together(
    feed: Feed,
    presolved: Presolved,
    runs: Sequence[Run],
    locate: Callable[[int], str],
    *,
    with_ids: Callable[[Rows], Rows] = lambda rows: rows,
    clauses: int | None = None,
    progress: Callable[[int], None] | None = None,
    ledger: Ledger | None = None,
) -> None:
    """Within a call of the feed.

    Rows after the last run are in the sink already. `with_ids` turns presolve's variables into the feed's.
    The weighted rows divide `clauses` among them, and `progress` is told now and then how many rows are done. A ledger
    is charged for each row.
    """
    engine, structure = feed.engine, presolved.structure
    rows, skip, done = with_ids(structure.rows), structure.replaced_rows, 0
    structure.declare(engine, with_ids)
    bits = weight_bits(engine, rows, skip) + 1
    share = max(PROBLEM_CLAUSES / bits, MIN_SHARE_PER_BIT) if clauses is None else clauses / bits
    for end, kernel, limit in runs:
        end = min(end, len(rows))  # presolve leaves none if it refutes them
        policy = Policy(kernel, limit, keeps_clauses=True, clauses_per_bit=share, problem_bits=bits)
        while done < end:
            try:
                engine.add_rows(rows, skip, done, end, policy, room=tuning.CHUNK_INTS, ledger=ledger)
            except SIZE_REFUSALS as refusal:
                cause = feed.explain(refusal, rows, engine.cursor, policy)
                raise EncodingTooLargeError(f"{locate(engine.cursor)}: {cause}") from None
            done = engine.cursor
            if feed.sink.streams:
                feed.flush()
            if progress:
                progress(done)
    if presolved.implied:
        limit = min((run.max_clauses for run in runs), default=MAX_CLAUSES)
        add_implied(engine, with_ids(presolved.implied.rows), limit)


def add_implied(engine: Engine, rows: Rows, max_clauses: int) -> None:
    """Within a call, encode a weakened form of a redundant row. It is there to propagate, so as an MDD if that fits."""

    def weakened(kernel: Kernel, limit: int) -> Policy:
        return Policy(kernel, limit, keeps_clauses=True, resolution=IMPLIED_RESOLUTION)

    try:
        engine.add(rows, 0, weakened(KERNELS["mdd"], min(max_clauses, MAX_IMPLIED_DIAGRAM)))
    except SIZE_REFUSALS:
        # `auto` may pass the limit, which an optional row must not.
        if engine.measure(rows, 0, policy := weakened(AUTO, max_clauses)) <= max_clauses:
            engine.add(rows, 0, policy)
