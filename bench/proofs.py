"""What a proof costs: to write, to store and to check."""

import contextlib
import io
import os
import resource
import subprocess
import tempfile
from functools import partial
from statistics import median

import pbenc
from bench import instances
from bench.jobs import run_all, stopwatch
from bench.solving import FAMILIES
from bench.tables import files_in, sized, table
from pbenc.formats.reading import instance_of, load_all, parse
from pbenc.model.model import model_of_problem
from pbenc.problem.translate import Options
from pbenc.proofs.files import ProofFiles
from pbenc.proofs.proving import Claim, encode_with_proof, solve_with_proof
from pbenc.search.searcher import solve_problem
from pbenc.solvers.backend import DEFAULT_SOLVER, PysatBackend

PLAIN_SECONDS, PROOF_SECONDS, CHECK_SECONDS = sized((5, 30, 300), (1, 10, 60))


def problem_of(text):
    return instance_of(parse(load_all([io.BytesIO(text)])), parsimonious=True).problem


def refute_plainly(text):
    """The time, if the problem has no solution."""
    problem = problem_of(text)
    with stopwatch(PLAIN_SECONDS) as elapsed:
        is_refuted = all(each.solution is None for each in solve_problem(problem, Options(), DEFAULT_SOLVER))
        return None, elapsed() if is_refuted else None


def solve_same_clauses(claim):
    """The time to solve the CNF of the proof, with the time of an encoding that writes none."""
    backend = PysatBackend(DEFAULT_SOLVER)
    encode_with_proof(claim, backend, Options())
    with stopwatch(PROOF_SECONDS) as elapsed:
        model_of_problem(claim.problem).encode()
        assert not backend.solve()
        return elapsed()


def prove_and_check(text):
    """The seconds without and with a proof and for its check, and its bytes."""
    with tempfile.TemporaryDirectory() as folder:
        files, problem = ProofFiles(os.path.join(folder, "proof.pbp"), folder), problem_of(text)
        problem.objective = None
        plain = solve_same_clauses(Claim(problem, False, files))
        # The strict file is written beforehand, as a user's own would be.
        strict = Claim(Claim(problem, False, files).strict_form(), True, files)
        with stopwatch(PROOF_SECONDS) as elapsed:
            assert not list(solve_with_proof(strict, Options(), DEFAULT_SOLVER))
            proving = elapsed()
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        with contextlib.suppress(subprocess.TimeoutExpired):
            command = ["veripb", "--opb", files.draft_formula, files.draft_proof]
            if b"s VERIFIED UNSATISFIABLE" not in subprocess.check_output(command, timeout=CHECK_SECONDS):
                raise AssertionError("VeriPB rejects a proof")
            checking = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
            return None, (plain, proving, checking, os.path.getsize(files.draft_proof))
    return None, None


def line_for(name, texts):
    times = run_all([(key, partial(refute_plainly, text)) for key, text in enumerate(texts)])
    refuted = [text for text, seconds in zip(texts, times, strict=True) if seconds is not None]
    proved = list(filter(None, run_all([(key, partial(prove_and_check, text)) for key, text in enumerate(refuted)])))
    columns = [
        [proving / plain for plain, proving, _, _ in proved],
        [checking / plain for plain, _, checking, _ in proved],
        [checking for _, _, checking, _ in proved],
        [size / 1e6 for *_, size in proved],
    ]
    cells = (f"{median(each):.1f} / {max(each):.1f}" if each else "" for each in columns)
    return [name, f"{len(proved)} of {len(refuted)}", *cells]


def is_readable(path):
    with contextlib.suppress(pbenc.Error):
        return problem_of(path.read_bytes()) is not None
    return False


def run(options):
    families = (instances.family(name, options.seed)[::2] for name in sized(FAMILIES, ["set3"]))
    groups = {"generated": [each.to_opb().encode() for family in families for each in family]}
    for folder in options.files:
        groups[f"folder `{folder.name}`"] = [path.read_bytes() for path in files_in(folder) if is_readable(path)]
    header = ["Refutations", "Proved and checked", "Writing", "Checking", "Seconds to check", "MB"]
    return {"proofs": table(header, [line_for(name, texts) for name, texts in groups.items()])}
