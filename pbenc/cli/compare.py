"""`pbenc compare`"""

import time
from argparse import Namespace

from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encodings import ENCODINGS, KERNELS
from pbenc.encoder.feed import Feed
from pbenc.encoder.sinks import Sink
from pbenc.errors import EncodingTooLargeError
from pbenc.formats.reading import instance_of, load_all, parse
from pbenc.limits import MAX_CLAUSES
from pbenc.problem.translate import Options, presolve, translate

_LINE = "{:<9} {:>12} {:>13} {:>9}  {}"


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
    presolved = presolve(problem, options)
    print(_LINE.format("encoding", "variables", "clauses", "seconds", "propagation"))
    for name in KERNELS:
        counter = _Counter(float("inf") if name == "auto" else max(args.max_clauses, MAX_CLAUSES))
        start = time.perf_counter()
        try:
            feed = Feed(Clauses(), counter, problem.variables, ids=problem.ids)
            translate(problem, presolved, feed, options._replace(encoding=name))
            figures = [f"{counter.variables}", f"{counter.clauses}", f"{time.perf_counter() - start:.3f}"]
        except EncodingTooLargeError:
            figures = ["-", "too large", "-"]
        print(_LINE.format(name, *figures, ENCODINGS[name].propagation if name in ENCODINGS else "by row"), flush=True)
    return 0
