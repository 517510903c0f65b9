"""The configurations that race. Each line adds most to those above it, by `python -m bench lines`."""

import functools
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

from pbenc.problem.translate import Options
from pbenc.solvers.backend import DEFAULT_SOLVER, SolverName, abilities_named, is_available

# It keeps a budget to the conflict. Glucose stops only when it restarts, which on a counting argument can take minutes.
EXACT_SOLVER = "minisat22"


class Line(NamedTuple):
    options: Options
    solver: SolverName
    optimiser: SolverName  # the solver for an objective
    later_solver: SolverName | None = None  # which takes over a long search

    def words(self, is_optimising: bool = False) -> str:
        """As the arguments of `Model.solve` that give it, and in brackets what has no argument."""
        shown = ("encoding", "find_groups", "implied_row", "seed")
        changed = [f"{name}={value!r}" for name in shown if (value := getattr(self.options, name)) != _USUAL[name]]
        solver = self.optimiser if is_optimising else self.solver
        words = ", ".join([f"solver={solver if isinstance(solver, str) else list(solver)!r}", *changed])
        if is_optimising:
            return words + f" (searching for {self.options.searches} alone)" * (self.options.searches != "all")
        return words + " (with the counts given to its add_atmost)" * self.options.native_counts


_USUAL = Options()._asdict()

# The solver for a decision, the one for an objective, and what differs from the caller's options.
TABLE: list[tuple[str, str, dict[str, Any]]] = [
    (EXACT_SOLVER, "cadical195", {}),
    ("kissat404", "glucose42", {"implied_row": False, "searches": "cores"}),
    ("glucose4", "cadical195", {"encoding": "ggpw", "implied_row": False, "searches": "solutions"}),
    ("cadical195", "glucose42", {}),
    ("glucose42", "cadical195", {"searches": "cores"}),
    ("minicard", "minisat22", {"native_counts": True, "searches": "solutions"}),
    ("glucose42", "glucose4", {"encoding": "gmto", "find_groups": False}),
    ("kissat404", "cadical153", {"searches": "solutions"}),
]


def lines_for(options: Options, solver: SolverName | None) -> list[Line]:
    """One for each worker. A solver that the caller has named is the first line's. Past the table, the seed varies."""
    lines = list(itertools.islice(_lines(options), options.workers))
    if solver is not None:
        lines[0] = Line(options, solver, solver)
    else:
        later = _usable("kissat404") if options.workers == 1 else DEFAULT_SOLVER
        lines[0] = lines[0]._replace(later_solver=later)
    return lines


def table_for(options: Options) -> list[Line]:
    """Each line as it is written, with one solver from start to end."""
    return list(itertools.islice(_lines(options), len(TABLE)))


def _lines(options: Options) -> Iterator[Line]:
    earlier: list[Line] = []
    for turn in itertools.count():
        for solver, optimiser, changes in TABLE:
            own = options._replace(seed=options.seed + turn, **changes)
            own = own if options.encoding == "auto" else own._replace(encoding=options.encoding)
            own = own._replace(native_counts=own.native_counts and abilities_named(_usable(solver)).counts)
            line = Line(own, _usable(solver), _usable(optimiser))
            while any(line.words() == each.words() for each in earlier):  # a stand-in can repeat another line
                line = line._replace(options=line.options._replace(seed=line.options.seed + 1))
            earlier.append(line)
            yield line


@functools.cache
def _usable(solver: str) -> str:
    """An older PySAT lacks some, and some crash on a platform."""
    return solver if is_available(solver) else DEFAULT_SOLVER
