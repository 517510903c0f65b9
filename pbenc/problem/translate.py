"""From a whole problem to clauses."""

from collections.abc import Callable
from typing import NamedTuple

from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.encodings import kernel_named
from pbenc.encoder.feed import Feed
from pbenc.encoder.sinks import Sink
from pbenc.encoder.together import Run, encode_together
from pbenc.limits import MAX_CLAUSES
from pbenc.presolve.driver import Presolved, Purpose, as_stated, steps_for
from pbenc.presolve.signed import Costs
from pbenc.presolve.substitution import Stated
from pbenc.problem.problem import Problem


class Options(NamedTuple):
    encoding: str = "auto"
    find_groups: bool = True
    implied_row: bool = True
    max_clauses: int = MAX_CLAUSES
    parsimonious: bool = False
    seed: int = 0  # for a search; 0 leaves the solver as it is


def checked_options(encoding: str, find_groups: bool, implied_row: bool, parsimonious: bool = False) -> Options:
    kernel_named(encoding, parsimonious)
    return Options(encoding, find_groups, implied_row, parsimonious=parsimonious)


def presolve(
    problem: Problem, options: Options, optimising: bool = False, work: int | None = None, is_certified: bool = False
) -> Presolved:
    """If `optimising`, the structure has one sum: the amount to minimise. `work` is all that solving may take."""
    sums, objective = Rows(), problem.objective
    if optimising:
        costs = objective.costs() if objective else Costs({}, 0)
        sums.append(costs.by_literal.keys(), costs.by_literal.values(), "<=", -costs.offset)
    stated = Stated(problem.variables, problem.rows, problem.clauses, problem.groups, problem.chains, sums)
    steps = steps_for(options.find_groups, options.implied_row)
    return as_stated(stated, Purpose(sums.size > 0, is_certified, work)).after(steps)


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
