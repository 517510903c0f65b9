"""From a whole problem to clauses: presolve, the groups, each row, and the implied row."""

import functools
from collections.abc import Callable
from typing import NamedTuple

from pbenc._core import tuning
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encodings import KERNELS, kernel_named
from pbenc.encoder.feed import AUTO, SIZE_REFUSALS, UNLIMITED, Feed
from pbenc.encoder.sinks import BackgroundSink, DimacsSink, Sink
from pbenc.errors import EncodingTooLargeError
from pbenc.limits import MAX_CLAUSES
from pbenc.problem.implied import could_imply, implied_row, relax
from pbenc.problem.problem import Problem
from pbenc.problem.structure import Structure, find_structure


class Options(NamedTuple):
    encoding: str = "auto"
    find_groups: bool = True
    implied_row: bool = True
    max_clauses: int = MAX_CLAUSES


class Presolved(NamedTuple):
    structure: Structure
    implied: Rows | None


def presolve(problem: Problem, options: Options, seconds: float | None = None) -> Presolved:
    structure = find_structure(problem, options.find_groups)
    relaxation = (
        relax(structure, problem.variables, seconds) if options.implied_row and could_imply(structure) else None
    )
    return Presolved(structure, implied_row(relaxation) if relaxation else None)


def translate(
    problem: Problem,
    presolved: Presolved,
    feed: Feed,
    options: Options,
    progress: Callable[[int], None] | None = None,
) -> None:
    """Encode the rows in one call of the feed, which must have the problem's variables reserved.

    With `progress`, the clauses are delivered in chunks, and it is told after each how many rows are done.
    """
    kernel, rows = kernel_named(options.encoding), problem.rows
    limit, strict = min(options.max_clauses, UNLIMITED), kernel is not AUTO
    skip, done = presolved.structure.replaced_rows, 0
    with feed as engine:
        engine.add_groups(presolved.structure.groups, assume=False)
        while done < len(rows):
            try:
                engine.add_rows(rows, skip, done, kernel, max_clauses=limit, strict=strict, room=tuning.CHUNK_INTS)
            except SIZE_REFUSALS as refusal:
                cause = feed.explain(refusal, rows, engine.cursor, kernel, options.max_clauses)
                raise EncodingTooLargeError(f"{problem.locate(engine.cursor)}: {cause}") from None
            done = engine.cursor
            if progress:
                feed.flush()
                progress(done)
        if presolved.implied:
            add_implied(feed, presolved.implied)


def write_problem(
    problem: Problem, sink: Sink, options: Options, progress: Callable[[int], None] | None = None
) -> Clauses:
    """Presolve and encode into the sink, and finish it. A file is streamed; any other sink gets all or nothing."""
    if isinstance(sink, DimacsSink):
        sink, progress = BackgroundSink(sink), progress or (lambda done: None)
    try:
        feed = Feed(sink, problem.variables, ids=problem.ids)
        translate(problem, presolve(problem, options), feed, options, progress)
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
