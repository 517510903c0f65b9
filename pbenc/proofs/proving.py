"""Encodes and solves with a proof."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pbenc._core.proofs.prover import Prover
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.encodings import CERTIFIED
from pbenc.encoder.feed import Feed
from pbenc.encoder.files import errors_name, replace
from pbenc.encoder.sinks import Sink
from pbenc.encoder.solvers import abilities_of
from pbenc.errors import Error, InvalidConstraintError
from pbenc.limits import decimal_text
from pbenc.optimise.session import checked
from pbenc.optimise.solving import Progress
from pbenc.presolve.driver import Purpose
from pbenc.problem.opb import write_strict_form
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import Options, presolve, translate
from pbenc.proofs.certifier import Certifier
from pbenc.proofs.drat import append_own_refutation
from pbenc.proofs.files import FORMULA_COMMENT, ProofFiles
from pbenc.search.searcher import solve_problem
from pbenc.solvers.backend import DEFAULT_SOLVER, SolverName, new_solver
from pbenc.solvers.tracing import TracingBackend


class Claim(NamedTuple):
    """What a proof is about."""

    problem: Problem
    is_strict: bool  # its rows are those of the user's own OPB file
    files: ProofFiles

    def strict_form(self) -> Problem:
        """It has the problem's variables, and perhaps more that follow from those."""
        if not self.is_strict:
            with errors_name(self.files.formula):
                return write_strict_form(self.problem, self.files.draft_formula, FORMULA_COMMENT)
        strict = self.problem.snapshot()
        if goal := strict.objective:  # as its `min:` line has it, whatever units a comment has given it
            strict.objective = Objective(goal.lits, [goal.sense * weight for weight in goal.weights])
        return strict


def check_certified(options: Options) -> None:
    if options.encoding not in CERTIFIED:
        raise InvalidConstraintError(f"{options.encoding} has no proof; use one of {', '.join(CERTIFIED)}")
    if options.parsimonious:
        raise InvalidConstraintError("a parsimonious formula has no proof")


def check_gives_proof(solver: SolverName | None) -> None:
    if solver is None:
        return
    if not isinstance(solver, str):
        advice = "use `pbenc encode --proof`, and give its DRAT proof to `pbenc decode`"
        raise InvalidConstraintError(f"an outside solver gives pbenc no proof; {advice}")
    with new_solver(solver) as sample:
        if abilities_of(sample).proof is None:
            raise InvalidConstraintError(f"{solver} gives no proof that checks; use {DEFAULT_SOLVER} or glucose4")


def encode_with_proof(claim: Claim, sink: Sink, options: Options) -> Clauses:
    """As `write_problem`. The proof derives each clause and concludes nothing. It is published with the clauses."""
    try:
        strict = claim.strict_form()
        with _certifying(claim, strict) as certifier:
            clauses = _translate(strict, Feed(Clauses(), sink, strict.variables, None, strict.ids), options, certifier)
            certifier.conclude("NONE")
        (sink.finish if isinstance(sink, DimacsSink) else replace)(claim.files.drafts())
    finally:
        sink.discard()
    return clauses


def solve_with_proof(
    claim: Claim, options: Options, solver: SolverName | None, hint: Sequence[int] = ()
) -> Iterator[Progress]:
    """As `solve_problem`, in a child process. When it ends, the draft of the proof is complete."""
    problem, best = claim.problem, None
    if problem.objective:
        for progress in solve_problem(problem, options, solver, hint):
            best = progress.solution or best
            yield progress
    strict, solver = claim.strict_form(), str(solver or DEFAULT_SOLVER)
    if not problem.objective:
        if solution := _decide(claim, strict, options, solver, hint):
            yield Progress(checked(problem, solution[: problem.variables + 1]))
    else:
        _prove_optimum(claim, strict, best, options, solver)


def _decide(claim: Claim, strict: Problem, options: Options, solver: str, hint: Sequence[int]) -> bytearray | None:
    with _certifying(claim, strict) as certifier:
        if (solution := _refute(strict, options, solver, certifier, hint)) is None:
            certifier.conclude("UNSAT : -1")
            return None
    with _certifying(claim, strict) as certifier:  # afresh, since a solution needs none of the derivation
        certifier.log_solution(solution, is_bounding=False)
        certifier.conclude("SAT")
    return solution


def _prove_optimum(claim: Claim, strict: Problem, best: bytearray | None, options: Options, solver: str) -> None:
    """The search's own reasoning is not logged. The next better value is refuted afresh."""
    assert strict.objective
    with _certifying(claim, strict) as certifier:
        value = "INF"
        if best is not None:
            # Of the strict form's own variables, the objective names at most the one that is true.
            least = strict.objective.value(best.ljust(strict.variables + 1, b"\1"))
            certifier.log_solution(best, is_bounding=True)
            strict.bound_objective(strict.objective, least - 1)
            value = decimal_text(least)
        strict.objective = None
        if _refute(strict, options, solver, certifier) is not None:
            raise Error("a solution beats the one that was proved best; that is a fault of pbenc or of the solver")
        certifier.conclude(f"BOUNDS {value} : -1 {value}")


def _refute(
    strict: Problem, options: Options, solver: str, certifier: Certifier, hint: Sequence[int] = ()
) -> bytearray | None:
    """Derives a contradiction, or returns a solution."""
    backend = TracingBackend(solver)
    _translate(strict, Feed(Clauses(), backend, strict.variables), options, certifier)
    if hint:
        backend.set_phases(list(hint))
    if backend.solve():
        return checked(strict, backend.values(strict.variables))
    append_own_refutation(certifier, backend)
    return None


def _translate(strict: Problem, feed: Feed, options: Options, certifier: Certifier) -> Clauses:
    presolved = presolve(strict, options, Purpose(is_certified=True))
    certifier.follow(strict.rows, presolved)
    feed.engine.certify(Prover(certifier))
    translate(strict, presolved, feed, options)
    return feed.clauses


@contextlib.contextmanager
def _certifying(claim: Claim, strict: Problem) -> Iterator[Certifier]:
    with errors_name(claim.files.proof), open(claim.files.draft_proof, "wb") as file:
        yield Certifier(file.write, strict)
