"""`Model.solve` and `Model.encode` with a proof."""

import contextlib
from collections.abc import Generator, Iterator

from pbenc._core.model.expressions import Store
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.files import Path
from pbenc.encoder.sinks import Sink
from pbenc.errors import InvalidConstraintError
from pbenc.model.lowering import Lowered
from pbenc.model.objective import Goal, Relation, with_objective
from pbenc.model.searches import Hint, News, Task, lexicographic
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options
from pbenc.proofs.files import ProofFiles, drafting
from pbenc.proofs.proving import Claim, check_certified, check_gives_proof, encode_with_proof, solve_with_proof
from pbenc.solvers.backend import SolverName
from pbenc.solvers.child import Child
from pbenc.solvers.tracing import needs_new_python


def search_with_proof(
    store: Store,
    task: Task,
    options: Options,
    solver: SolverName | None,
    path: Path,
    inputs: list[str],
    deadline: float,
) -> Generator[News, None, None]:
    """The proof takes its name only if the search ends by itself, without a gap."""
    if len(task.goals) > 1:
        raise InvalidConstraintError("a proof is about one objective; ranked ones have none")
    check_certified(options)
    check_gives_proof(solver)
    with drafting(path, inputs) as files:
        news = News()
        with Child(_prove, store, options, solver, files, task, forks=not needs_new_python()) as child:
            for news in child.items(deadline):
                yield news
        if not news.leaves_gap:
            files.publish()


def _prove(store: Store, options: Options, solver: SolverName | None, files: ProofFiles, task: Task) -> Iterator[News]:
    def search_for(goal: Goal | None, limits: list[Relation], hint: Hint) -> Generator[News, None, None]:
        lowered = Lowered(with_objective(store, goal, limits), named=True, parsimonious=True)
        claim = Claim(lowered.problem, is_strict=False, files=files)
        for solution, bound, *_ in solve_with_proof(claim, options, solver, lowered.hint_literals(hint)):
            yield News(None if solution is None else lowered.values(solution), bound)

    return lexicographic(task, search_for)


def write_with_proof(problem: Problem, target: Sink, options: Options, path: Path, others: list[str]) -> Clauses:
    """`others` are the files that the job reads or writes."""
    with contextlib.ExitStack() as stack:
        stack.callback(target.discard)
        check_certified(options)
        if target.top() > problem.dimacs_id(problem.variables):
            raise InvalidConstraintError("a proof needs the ids after the model's own, and this sink has used some")
        files = stack.enter_context(drafting(path, others))
        return encode_with_proof(Claim(problem, is_strict=False, files=files), target, options)
