"""From a whole problem to clauses: presolve, the groups, each row, and the implied row."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from pbenc._core import tuning
from pbenc._core.encodings.kernels import weight_bits
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import BackgroundSink, DimacsSink
from pbenc.encoder.encodings import KERNELS, kernel_named
from pbenc.encoder.feed import AUTO, SIZE_REFUSALS, UNLIMITED, Feed
from pbenc.encoder.sinks import Sink
from pbenc.errors import EncodingTooLargeError
from pbenc.limits import MAX_CLAUSES
from pbenc.problem.implied import could_imply, implied_row, relax
from pbenc.problem.problem import Problem
from pbenc.problem.signed import Costs
from pbenc.problem.structure import Structure

if TYPE_CHECKING:
    from pbenc.problem.relaxation import Relaxation


class Options(NamedTuple):
    encoding: str = "auto"
    find_groups: bool = True
    implied_row: bool = True
    max_clauses: int = MAX_CLAUSES
    parsimonious: bool = False
    seed: int = 0  # for a search; 0 leaves the solver as it is
    work: int = 0  # if it is to be solved with only so much

    @property
    def clauses(self) -> int:
        """What `work` allows for the weighted rows, and again for the objective."""
        return self.work // tuning.WORK_PER_ALLOWED_CLAUSE


class Presolved:
    """What is worked out about a problem before it is encoded. None of it changes the solutions."""

    def __init__(self, problem: Problem, options: Options, optimising: bool = False) -> None:
        self._options = options
        costs = problem.objective.costs() if optimising and problem.objective else Costs({}, 0)
        self.structure = Structure(problem, costs, options.find_groups)
        is_wanted = options.implied_row and could_imply(self.structure, problem.objective is not None)
        self.implied = implied_row(self.relaxation) if is_wanted and self.relaxation else None

    @functools.cached_property
    def relaxation(self) -> Relaxation | None:
        return relax(self.structure, self._options.work) if self._options.implied_row else None

    @property
    def relaxation_work(self) -> int:
        return self.relaxation.work if vars(self).get("relaxation") and self.relaxation else 0


def translate(
    problem: Problem,
    presolved: Presolved,
    feed: Feed,
    options: Options,
    progress: Callable[[int], None] | None = None,
) -> None:
    """Encode the rows in one call of the feed, which must have the problem's variables reserved.

    `progress` is told now and then how many rows are done.
    """
    kernel, rows = kernel_named(options.encoding, options.parsimonious), presolved.structure.rows
    limit, strict = min(options.max_clauses, UNLIMITED), kernel is not AUTO
    skip, done = presolved.structure.replaced_rows, 0
    with feed as engine:
        presolved.structure.declare(engine)
        engine.add_clauses(problem.clauses)
        bits = weight_bits(engine, rows, skip) + 1
        share = options.clauses / bits if options.work else max(tuning.PROBLEM_CLAUSES / bits, tuning.MIN_SHARE_PER_BIT)
        while done < len(rows):
            try:
                engine.add_rows(
                    rows,
                    skip,
                    done,
                    kernel,
                    max_clauses=limit,
                    strict=strict,
                    room=tuning.CHUNK_INTS,
                    clauses_per_bit=share,
                )
            except SIZE_REFUSALS as refusal:
                cause = feed.explain(refusal, rows, engine.cursor, kernel, options.max_clauses)
                raise EncodingTooLargeError(f"{problem.locate(engine.cursor)}: {cause}") from None
            done = engine.cursor
            if feed.sink.streams:
                feed.flush()
            if progress:
                progress(done)
        if presolved.implied:
            add_implied(feed, presolved.implied)


def write_problem(
    problem: Problem, sink: Sink, options: Options, progress: Callable[[int], None] | None = None
) -> Clauses:
    """Presolve and encode into the sink, and finish it. A file is streamed; any other sink gets all or nothing."""
    if isinstance(sink, DimacsSink):
        sink = BackgroundSink(sink)
    try:
        problem = problem.determined() if options.parsimonious else problem
        feed = Feed(sink, problem.variables, ids=problem.ids, parsimonious=options.parsimonious)
        translate(problem, Presolved(problem, options), feed, options, progress)
        sink.finish()
    finally:
        sink.discard()
    return feed.clauses


def add_implied(feed: Feed, rows: Rows) -> None:
    """Within a call, encode a weakened form of a redundant row. It is there to propagate, so as an MDD if that fits."""
    add = functools.partial(feed.engine.add, rows, 0, keep_clauses=True, resolution=tuning.IMPLIED_RESOLUTION)
    try:
        add(KERNELS["mdd"], max_clauses=tuning.MAX_IMPLIED_DIAGRAM, strict=True)
    except SIZE_REFUSALS:
        add(AUTO, max_clauses=MAX_CLAUSES, strict=False)
