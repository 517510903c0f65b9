"""The questions that a `Solver` answers."""

from __future__ import annotations

import contextlib
import functools
import math
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex

from pysat import solvers

from pbenc._core.io.buffer import literals_of
from pbenc._core.rows import as_integer, one_row, read_literals
from pbenc.encoder.arguments import File
from pbenc.errors import InvalidConstraintError
from pbenc.optimise.solving import Progress
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import checked_options, for_search
from pbenc.sat.formula import SolverFormula
from pbenc.search.searcher import Searcher
from pbenc.search.worker import MAX_SLICE, Question
from pbenc.solvers.backend import abilities_named, as_solver
from pbenc.solvers.child import OutOfTime
from pbenc.solvers.running import deadline_of

if TYPE_CHECKING:
    from pbenc.model.results import Result

_UNKNOWN = Progress()
_IN_CALLBACK = "on_solution may read the solver, but not change it or ask it"
_COUNTERS = ("restarts", "conflicts", "decisions", "propagations")


class Solver(SolverFormula):
    """PySAT's `Solver`, which also takes rows and minimises. Every id is yours, and you may name a new one at any time.

    A call with a bad argument raises `TypeError` or `InvalidConstraintError`, and changes nothing. The methods of
    PySAT's class that are not here raise `NotImplementedError`.

    Args:
        name: One of PySAT's solvers, or an outside command as a list. By default, pbenc chooses.
        bootstrap_with: As for `append_formula`.
        use_timer: Whether `time` and `time_accum` count.
        workers: So many processes race on a hard question, each with another solver or encoding.
        seed: Another number gives another search.
        encoding: "auto", or a name in `pbenc.ENCODINGS`.
        pysat_options: PySAT's `incr` and `warm_start`, which change no answer and are ignored.

    >>> with pbenc.Solver(bootstrap_with=[[1, 2], [3, 4]]) as s:
    ...     s.add([1, 2, 3, 4], [2, 3, 4, 7], "<=", 8)
    ...     s.solve(assumptions=[4]), s.maximize([1, 2, 3, 4], [1, 5, 2, 9]).objective, s.get_model()
    (False, 7, [-1, 2, 3, -4])
    """

    def __init__(
        self,
        name: str | Sequence[str | os.PathLike[str]] | None = None,
        bootstrap_with: Iterable[Iterable[SupportsIndex]] | None = None,
        use_timer: bool = False,
        *,
        workers: SupportsIndex = 1,
        seed: SupportsIndex | None = 0,
        encoding: str = "auto",
        **pysat_options: bool,
    ) -> None:
        super().__init__()
        if pysat_options.pop("with_proof", False):
            raise NotImplementedError("pbenc.Solver has no with_proof; give proof=PATH to solve or minimize")
        if unknown := pysat_options.keys() - {"incr", "warm_start"}:
            raise TypeError(f"Solver takes no argument {min(unknown)!r}")
        self._options, self._solver = for_search(checked_options(encoding, True, True), seed, workers), as_solver(name)
        self._searcher = Searcher(self._problem, self._options, self._solver)
        self._answer, self._use_timer = _UNKNOWN, use_timer
        self._seconds = self._all_seconds = 0.0
        self._phases: Sequence[int] = ()
        self._budget, self._is_interrupted = 0, False
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Free its memory and end its processes. The end of a `with` block does the same.

        >>> pbenc.Solver().delete()
        """
        self._searcher.close()
        SolverFormula.__init__(self)
        self._searcher, self._answer = Searcher(self._problem, self._options, self._solver), _UNKNOWN
        self._refusal = "the solver has been deleted"

    def solve(
        self,
        assumptions: Iterable[SupportsIndex] | None = (),
        time_limit: float | None = None,
        *,
        verbose: bool = False,
        proof: str | os.PathLike[str] | None = None,
    ) -> bool | None:
        """Decide whether the formula has a solution.

        Args:
            assumptions: Literals that hold for this call alone.
            time_limit: Seconds, encoding included. With a limit, the search runs in a child process.
            verbose: If true, print the answer and the time on standard error, and who has won a race.
            proof: A path for a proof of the answer. VeriPB checks it against the file of that name with `.opb` added.

        Returns:
            True or False, or None if the time ran out.

        Raises:
            EncodingTooLargeError: The encoding that was asked for cannot take some row.
            Error: The solver crashed, or gave a wrong model.

        >>> s = pbenc.Solver(bootstrap_with=[[-1, 2], [-2, 3]])
        >>> s.solve(), s.solve(assumptions=[1, -3])
        (True, False)
        """
        deadline, self._budget = deadline_of(time_limit), 0
        if verbose or proof is not None:
            self._follow(None, assumptions, deadline, None, None, verbose, proof)
            return self.get_status()
        return self._ask(self._searcher.decide, self._question(assumptions), deadline)

    def solve_limited(
        self, assumptions: Iterable[SupportsIndex] | None = (), expect_interrupt: bool = False
    ) -> bool | None:
        """As `solve`, within the budget of `conf_budget`, and until `interrupt` is called.

        Args:
            assumptions: Literals that hold for this call alone.
            expect_interrupt: Whether another thread may call `interrupt` meanwhile.

        Returns:
            True or False, or None if it was stopped.

        >>> pbenc.Solver(bootstrap_with=[[1, 2]]).solve_limited(assumptions=[-1])
        True
        """
        question = self._question(assumptions)._replace(is_stoppable=bool(expect_interrupt))
        budget = self._budget
        if self._solver and not abilities_named(self._solver).interrupts:  # as PySAT's CaDiCaLs do
            self._budget = 0
        return self._ask(self._decide_within, question, budget)

    def _decide_within(self, question: Question, budget: int) -> Progress:
        if not budget and not self._is_interrupted:
            return self._searcher.decide(question, math.inf, lambda: self._is_interrupted)
        while budget > 0 and not self._is_interrupted:
            conflicts = min(budget, MAX_SLICE) if question.is_stoppable else budget
            if answer := self._searcher.try_quickly(question, conflicts):
                return answer
            budget -= conflicts
        return _UNKNOWN

    def _question(self, assumptions: Iterable[SupportsIndex] | None) -> Question:
        lits = self._literals(assumptions, "assumptions")
        self._stated()
        return Question(lits, None, (), self._phases)

    def _ask(self, decide: Callable[[Question, Any], Progress], question: Question, limit: float) -> bool | None:
        self._answer, start = _UNKNOWN, time.perf_counter() if self._use_timer else 0
        try:
            self._answer = answer = decide(question, limit)
        except OutOfTime:
            return None
        finally:
            if self._use_timer:
                self._count_time(start)
        return answer.solution is not None or (None if answer.core is None else False)

    def _count_time(self, start: float) -> None:
        self._seconds = time.perf_counter() - start if self._use_timer else 0.0
        self._all_seconds += self._seconds

    def _may_hold(self) -> bool:
        answer = self._searcher.try_quickly(self._question(()), 1)
        if answer and answer.solution is None:
            self._answer = answer
        return not answer or answer.solution is not None

    def minimize(
        self,
        lits: Iterable[SupportsIndex],
        weights: Iterable[SupportsIndex] | None = None,
        *,
        assumptions: Iterable[SupportsIndex] | None = (),
        time_limit: float | None = None,
        gap: float | None = None,
        on_solution: Callable[[Result], object] | None = None,
        verbose: bool = False,
        proof: str | os.PathLike[str] | None = None,
    ) -> Result:
        """Find a solution with the least `sum(weights * lits)`. It leaves the formula as it was.

        Args:
            lits: Non-zero DIMACS literals.
            weights: Integers of any sign and size, or None for all ones.
            assumptions: Literals that hold for this call alone.
            time_limit: Seconds, encoding included. With a limit, the search runs in a child process.
            gap: Stop once the objective is within this fraction of the bound, as 0.01 for 1%.
            on_solution: It is called with a `Result` for each better solution. Returning True stops the search.
            verbose: If true, print the objective, the bound, the gap and the time on standard error as they change.
            proof: A path for a proof of the answer. VeriPB checks it against the file of that name with `.opb` added.

        Returns:
            The `Result`. `get_model` gives its solution, also within `on_solution`.

        >>> s = pbenc.Solver(bootstrap_with=[[1, 2], [2, 3]])
        >>> print(s.minimize([1, 2, 3], [2, 5, 1]), s.get_model())
        OPTIMUM: objective 3 [1, -2, 3]
        """
        objective = Objective(*one_row(lits, weights, "<=", 0)[0][:2], sense=1)
        return self._follow(objective, assumptions, deadline_of(time_limit), gap, on_solution, verbose, proof)

    def maximize(
        self,
        lits: Iterable[SupportsIndex],
        weights: Iterable[SupportsIndex] | None = None,
        *,
        assumptions: Iterable[SupportsIndex] | None = (),
        time_limit: float | None = None,
        gap: float | None = None,
        on_solution: Callable[[Result], object] | None = None,
        verbose: bool = False,
        proof: str | os.PathLike[str] | None = None,
    ) -> Result:
        """As `minimize`, for the greatest `sum(weights * lits)`.

        It takes the same `assumptions`, `time_limit`, `gap`, `on_solution`, `verbose` and `proof`.
        Returns the `Result`.

        >>> pbenc.Solver(bootstrap_with=[[-1, -2]]).maximize([1, 2, 3]).objective
        2
        """
        objective = Objective(*one_row(lits, weights, "<=", 0)[0][:2], sense=-1)
        return self._follow(objective, assumptions, deadline_of(time_limit), gap, on_solution, verbose, proof)

    def _follow(
        self,
        objective: Objective | None,
        assumptions: Iterable[SupportsIndex] | None,
        deadline: float,
        gap: float | None,
        on_solution: Callable[[Result], object] | None,
        verbose: bool,
        proof: str | os.PathLike[str] | None,
    ) -> Result:
        from pbenc.model.solving import as_gap, check_callback
        from pbenc.sat.optimising import result_of, search_with_proof

        def note(result: Result) -> object:
            self._answer = Progress(bytearray(result._values or ()))
            return on_solution and on_solution(result)

        check_callback(on_solution)
        fraction, lits = as_gap(gap), [] if assumptions is None else read_literals(assumptions, "assumptions")
        self._literals([*lits, *(objective.lits if objective else ())], "lits")
        lits = list(dict.fromkeys(lits))
        question, start = self._question(lits)._replace(objective=objective), time.perf_counter()
        if proof is None:
            search = self._searcher.ask(question, deadline)
        else:
            problem: Problem = self._problem.with_units(lits)
            problem.objective = objective
            search = search_with_proof(problem, self._options, self._solver, proof, deadline)
        self._answer, self._refusal = _UNKNOWN, _IN_CALLBACK
        try:
            result = result_of(search, objective, lits, fraction, note, verbose, proof)
        finally:
            self._refusal = "" if self._refusal is _IN_CALLBACK else self._refusal
            self._count_time(start)
        if result.core is not None:
            self._answer = Progress(core=result.core)
        return result

    def enum_models(
        self, assumptions: Iterable[SupportsIndex] | None = (), projection: Iterable[SupportsIndex] | None = ()
    ) -> Iterator[list[int]]:
        """Enumerate the solutions lazily. Unlike PySAT's method, it leaves the formula as it was.

        Args:
            assumptions: Literals that hold for this call alone.
            projection: Variables. Each of their assignments then comes once, in this order. By default, all.

        Returns:
            An iterator over lists of literals. What you add meanwhile holds for the later ones.

        >>> sorted(pbenc.Solver(bootstrap_with=[[1, 2], [-1, -2], [2, 3]]).enum_models(projection=[1, 2]))
        [[-1, 2], [1, -2]]
        """
        shown = [] if projection is None else read_literals(projection, "projection")
        if min(shown, default=1) < 0 or len(set(shown)) < len(shown):
            raise InvalidConstraintError("a projection lists distinct variables, which are positive")
        lits = [] if assumptions is None else read_literals(assumptions, "assumptions")
        self._literals([*lits, *shown], "projection")
        self._check_is_open()
        return self._models(lits, shown)

    def _models(self, lits: list[int], shown: list[int]) -> Iterator[list[int]]:
        question = self._question(lits)
        with contextlib.closing(self._searcher.solutions(shown or range(1, self._top + 1), question)) as solutions:
            for values in solutions:
                self._answer = Progress(values)
                yield [var if values[var] else -var for var in shown] if shown else literals_of(values)
                self._stated()
        self._answer = Progress(core=list(dict.fromkeys(lits)))

    def conf_budget(self, budget: SupportsIndex = -1) -> None:
        """Allow each `solve_limited` about `budget` conflicts. With 0 or -1, it has no limit.

        As in PySAT, `solve` lifts the budget, and on a CaDiCaL that you have named it holds for one call.

        >>> pbenc.Solver().conf_budget(2000)
        """
        self._budget = max(0, as_integer(budget, "budget"))

    def interrupt(self) -> None:
        """Stop `solve_limited`, from another thread. Later calls of that stop at once, until `clear_interrupt`.

        >>> s = pbenc.Solver()
        >>> s.interrupt()
        >>> s.solve_limited() is None
        True
        """
        self._is_interrupted = True
        if session := self._searcher.worker.active:
            session.backend.interrupt()

    def clear_interrupt(self) -> None:
        """Let `solve_limited` run again.

        >>> pbenc.Solver().clear_interrupt()
        """
        self._is_interrupted = False

    def set_phases(self, literals: Iterable[SupportsIndex] = ()) -> None:
        """Try the values of these `literals` first. A solver that takes no phases ignores them.

        >>> s = pbenc.Solver(bootstrap_with=[[-1, 2]])
        >>> s.set_phases([1, 2])
        >>> s.solve(), s.get_model()
        (True, [1, 2])
        """
        lits = self._literals(literals, "literals")
        self._phases = list({abs(lit): lit for lit in [*self._phases, *lits]}.values())

    def get_status(self) -> bool | None:
        """Returns whether the last question has a solution, or None if that is not known.

        >>> pbenc.Solver().get_status() is None
        True
        """
        return self._answer.solution is not None or (None if self._answer.core is None else False)

    def get_model(self) -> list[int] | None:
        """Returns the last question's solution, with a literal for each id in turn; or None if it has none.

        >>> s = pbenc.Solver(bootstrap_with=[[-1], [2]])
        >>> s.solve(), s.get_model()
        (True, [-1, 2])
        """
        return None if self._answer.solution is None else literals_of(self._answer.solution)

    def get_core(self) -> list[int] | None:
        """Returns assumptions of the last question that cannot hold together; or None if there are no such.

        >>> s = pbenc.Solver(bootstrap_with=[[-1, -2]])
        >>> s.solve(assumptions=[1, 2, 3]), s.get_core()
        (False, [1, 2])
        """
        return list(dict.fromkeys(self._answer.core)) if self._answer.core else None

    def time(self) -> float:
        """Returns the seconds of the last question by the wall clock, or 0 without `use_timer`.

        >>> pbenc.Solver(use_timer=True).time()
        0.0
        """
        return self._seconds

    def time_accum(self) -> float:
        """Returns the seconds of all questions, likewise.

        >>> pbenc.Solver(use_timer=True).time_accum()
        0.0
        """
        return self._all_seconds

    def accum_stats(self) -> dict[str, int]:
        """Returns the work of all questions and workers, as far as their solvers count it.

        >>> pbenc.Solver().accum_stats()
        {'restarts': 0, 'conflicts': 0, 'decisions': 0, 'propagations': 0}
        """
        statistics = self._searcher.statistics()
        return {name: statistics[name] for name in _COUNTERS}

    def write(
        self, path: File, *, minimize: tuple[Iterable[SupportsIndex], Iterable[SupportsIndex] | None] | None = None
    ) -> None:
        """Save the formula as `Model.write` does. Ids stay.

        Args:
            path: It gets OPB, or DIMACS if it ends in `.cnf` or `.wcnf`.
            minimize: The literals and weights of an objective. The solver keeps none from earlier questions.

        >>> import sys
        >>> pbenc.Solver(bootstrap_with=[[1, 2]]).write(sys.stdout)
        * #variable= 2 #constraint= 1 * #equal= 0 intsize= 2
        +1 x1 +1 x2 >= 1 ;
        """
        from pbenc.sat.optimising import write

        objective = None if minimize is None else Objective(*one_row(*minimize, "<=", 0)[0][:2])
        self._literals(objective.lits if objective else (), "minimize")
        write(self._stated(), objective, path)


def _refuse(name: str, *args: object, **options: object) -> NoReturn:
    raise NotImplementedError(f"pbenc.Solver has no {name}; for that, give a PySAT solver to an Encoder")


for _name, _method in vars(solvers.Solver).items():
    if callable(_method) and not _name.startswith("_") and not hasattr(Solver, _name):
        setattr(Solver, _name, staticmethod(functools.partial(_refuse, _name)))
