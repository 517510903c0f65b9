"""`pbenc compare`"""

import contextlib
import time
from argparse import Namespace

from pbenc.cli.messages import as_options, note
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encodings import ENCODINGS, KERNELS
from pbenc.encoder.feed import Feed
from pbenc.encoder.sinks import Sink
from pbenc.errors import EncodingTooLargeError, Error
from pbenc.formats.reading import instance_of, load_all, parse
from pbenc.limits import MAX_CLAUSES, decimal_text
from pbenc.optimise.solving import status_of
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options, presolve, translate
from pbenc.search.table import Line, table_for
from pbenc.search.worker import answer_alone
from pbenc.solvers.child import Child, OutOfTime

_LINE = "{:<9} {:>12} {:>13} {:>9}  {}"
_TIMED_LINE = "{:>8}  {:<32} {}"


class _Counter(Sink):
    takes_clauses = streams = True

    def __init__(self, limit: float) -> None:
        self.variables = self.clauses = 0
        self._limit = limit

    def deliver(self, clauses: Clauses, top: int) -> None:
        self.variables, self.clauses = top, self.clauses + len(clauses)
        if self.clauses > self._limit:
            raise EncodingTooLargeError


def run(args: Namespace) -> int:
    problem = instance_of(parse(load_all(args.files))).problem
    options = Options("auto", args.find_groups, args.implied_row, args.max_clauses)
    if args.solve is None:
        _show_sizes(problem, options)
    else:
        _show_times(problem, options, args.solve)
    return 0


def _show_sizes(problem: Problem, options: Options) -> None:
    presolved = presolve(problem, options)
    print(_LINE.format("encoding", "variables", "clauses", "seconds", "propagation"))
    for name in KERNELS:
        counter = _Counter(float("inf") if name == "auto" else max(options.max_clauses, MAX_CLAUSES))
        start = time.perf_counter()
        try:
            feed = Feed(Clauses(), counter, problem.variables, ids=problem.ids)
            translate(problem, presolved, feed, options._replace(encoding=name))
            figures = [f"{counter.variables}", f"{counter.clauses}", f"{time.perf_counter() - start:.3f}"]
        except EncodingTooLargeError:
            figures = ["-", "too large", "-"]
        print(_LINE.format(name, *figures, ENCODINGS[name].propagation if name in ENCODINGS else "by row"), flush=True)


def _show_times(problem: Problem, options: Options, seconds: float) -> None:
    print(_TIMED_LINE.format("seconds", "answer", "configuration"), flush=True)
    finished = []
    for line in table_for(options):
        try:
            figures = _time_and_answer(problem, line, seconds)
        except EncodingTooLargeError:
            figures = "-", "too large"
        except (Error, MemoryError) as error:
            figures = "-", "failed"
            note(f"note: {str(error) or 'out of memory'}")
        words = as_options(line.words(bool(problem.objective)))
        print(_TIMED_LINE.format(*figures, words), flush=True)
        if figures[0] != "-":
            finished.append((float(figures[0]), words))
    if finished:
        note(f"the quickest is {min(finished)[1]}")


def _time_and_answer(problem: Problem, line: Line, seconds: float) -> tuple[str, str]:
    """If the time runs out on an objective, the answer has the best value and the bound."""
    start, goal, best, lower, has_ended = time.monotonic(), problem.objective, None, None, False
    with contextlib.suppress(OutOfTime), Child(answer_alone, problem, line) as child:
        for solution, bound, *_ in child.items(start + seconds):
            best, lower = best if solution is None else solution, lower if bound is None else bound
        has_ended, seconds = True, time.monotonic() - start
    words = [str(status_of(bool(goal), best is not None, has_ended))]
    if goal and best is not None:
        words.append(decimal_text(goal.value(best), goal.scale))
    if goal and lower is not None and not has_ended:
        words.append(f"(bound {decimal_text(lower, goal.scale)})")
    return f"{seconds:.2f}" if has_ended else "-", " ".join(words)
