"""From a whole problem to clauses."""

from collections.abc import Callable
from typing import Literal, NamedTuple, SupportsIndex

from pbenc._core.rows import Rows, as_integer
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.encodings import kernel_named
from pbenc.encoder.feed import Feed
from pbenc.encoder.sinks import Sink
from pbenc.encoder.together import Run, encode_together
from pbenc.errors import InvalidConstraintError
from pbenc.limits import MAX_CLAUSES, MAX_WORKERS
from pbenc.presolve.driver import Presolved, Purpose, as_stated, steps_for
from pbenc.presolve.signed import Costs
from pbenc.presolve.substitution import Stated
from pbenc.problem.problem import Problem

_TO_ENCODE, _NO_ROWS = Purpose(), Rows()


class Options(NamedTuple):
    encoding: str = "auto"
    find_groups: bool = True
    implied_row: bool = True
    max_clauses: int = MAX_CLAUSES
    parsimonious: bool = False
    # The rest are for a search.
    seed: int = 0  # 0 leaves the solver as it is
    workers: int = 1
    native_counts: bool = False  # the solver takes them as they are
    searches: Literal["all", "cores", "solutions"] = "all"  # for an objective


def checked_options(encoding: str, find_groups: bool, implied_row: bool, parsimonious: bool = False) -> Options:
    kernel_named(encoding, parsimonious)
    return Options(encoding, find_groups, implied_row, parsimonious=parsimonious)


def for_search(options: Options, seed: SupportsIndex | None, workers: SupportsIndex) -> Options:
    if not 1 <= (count := as_integer(workers, "workers")) <= MAX_WORKERS:
        raise InvalidConstraintError(f"workers must be from 1 to {MAX_WORKERS}")
    return options._replace(seed=0 if seed is None else as_integer(seed, "seed"), workers=count)


def presolve(problem: Problem, options: Options, purpose: Purpose = _TO_ENCODE, held: Rows = _NO_ROWS) -> Presolved:
    """If it is to be optimised, the structure has one sum: the amount to minimise. `held` is as in `Stated`."""
    sums = Rows()
    if purpose.is_optimised:
        costs = problem.objective.costs() if problem.objective else Costs({}, 0)
        sums.append(costs.by_literal.keys(), costs.by_literal.values(), "<=", -costs.offset)
    stated = Stated(problem.variables, problem.rows, problem.clauses, problem.groups, problem.chains, sums, held)
    return as_stated(stated, purpose).after(steps_for(options.find_groups, options.implied_row))


def translate(
    problem: Problem,
    presolved: Presolved,
    feed: Feed,
    options: Options,
    progress: Callable[[int], None] | None = None,
    clauses: int | None = None,
) -> None:
    """Encode the rows in one call of the feed, which must have the problem's variables reserved.

    `progress` is told now and then how many rows are done. The weighted rows divide `clauses` among them.
    """
    run = Run(len(problem.rows), kernel_named(options.encoding, options.parsimonious), options.max_clauses)
    with feed as engine:
        engine.add_clauses(problem.clauses)
        encode_together(feed, presolved, [run], problem.locate, clauses=clauses, progress=progress)


def write_problem(
    problem: Problem, sink: Sink, options: Options, progress: Callable[[int], None] | None = None
) -> Clauses:
    """Presolve and encode into the sink, and finish it. A file is streamed; any other sink gets all or nothing."""
    sink.streams |= isinstance(sink, DimacsSink)
    try:
        problem = problem.determined() if options.parsimonious else problem
        feed = Feed(clauses := Clauses(), sink, problem.variables, None, problem.ids, options.parsimonious)
        translate(problem, presolve(problem, options), feed, options, progress)
        sink.finish()
    finally:
        sink.discard()
    return clauses
