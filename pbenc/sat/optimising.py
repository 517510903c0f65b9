"""What a `Solver` does as a `Model` does: an objective, a proof and a file. It is loaded only for those."""

import contextlib
from collections.abc import Callable, Generator
from typing import Any

from pbenc.encoder.arguments import File
from pbenc.encoder.files import Path
from pbenc.model.model import model_of_problem
from pbenc.model.objective import Goal, Relation
from pbenc.model.results import Result, Subject
from pbenc.model.searches import Gap, Hint, News, Task, lexicographic
from pbenc.model.solving import follow
from pbenc.optimise.solving import Progress
from pbenc.presolve.signed import SignedSum
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import Options
from pbenc.solvers.backend import SolverName


def goal_of(objective: Objective) -> Goal:
    total = SignedSum()
    total.add(objective.lits, objective.weights, 1)
    return Goal(list(total.coefficients), list(total.coefficients.values()), total.constant, objective.sense)


def result_of(
    search: Generator[Progress, None, None],
    objective: Objective | None,
    assumptions: list[int],
    gap: Gap,
    on_solution: Callable[[Result], Any] | None,
    verbose: bool,
    proof: Path | None,
) -> Result:
    def search_for(goal: Goal | None, limits: list[Relation], hint: Hint) -> Generator[News, None, None]:
        places = {lit: place for place, lit in enumerate(assumptions)}
        with contextlib.closing(search):
            for solution, bound, core, remark in search:
                values = None if solution is None else list(solution)
                yield News(values, bound, core and [places[lit] for lit in core], remark)

    goals = [goal_of(objective)] if objective else []
    news = lexicographic(Task(goals, gap=gap), search_for)
    return follow(Subject(None, goals, [], assumptions), news, on_solution, verbose, proof)


def _named(problem: Problem) -> Problem:
    problem.names[1:], problem.numbered = (f"x{var}" for var in range(1, len(problem.names))), problem.variables
    return problem


def search_with_proof(
    problem: Problem, options: Options, solver: SolverName | None, path: Path, deadline: float
) -> Generator[Progress, None, None]:
    """The proof takes its name only if the search ends by itself."""
    from pbenc.proofs.files import drafting
    from pbenc.proofs.proving import Claim, check_certified, check_gives_proof, solve_with_proof
    from pbenc.solvers.child import Child
    from pbenc.solvers.tracing import needs_new_python

    check_certified(options)
    check_gives_proof(solver)
    with drafting(path, []) as files:
        claim = Claim(problem, is_strict=False, files=files)
        with Child(solve_with_proof, claim, options, solver, forks=not needs_new_python()) as child:
            yield from child.items(deadline)
        files.publish()


def write(problem: Problem, objective: Objective | None, file: File) -> None:
    (whole := problem.snapshot()).objective = objective
    model_of_problem(_named(whole)).write(file)
