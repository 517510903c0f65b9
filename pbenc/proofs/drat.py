"""Completes the derivation of a CNF with a SAT solver's refutation of it."""

import codecs
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import IO

from pbenc._core.proofs.prover import DratReader, ProofWriter
from pbenc.encoder.files import errors_name
from pbenc.errors import InvalidConstraintError, ParseError
from pbenc.proofs.certifier import HAS_OBJECTIVE, HEADER, ending
from pbenc.proofs.files import ProofFiles
from pbenc.solvers.backend import new_solver
from pbenc.solvers.tracing import TracingBackend

REFUTATION = "% an outside solver's refutation"  # from this line on, a completed proof can be written again

_BLOCK_BYTES = 1 << 16
_COMMENTS = rb"(?:(?:c.*|\r?)\n)*"
_DRUP_HEADER = re.compile(_COMMENTS + rb"o proof DR(?:UP|AT)[ \t\r]*\n")  # as Glucose writes it
_OTHER_FORMATS = {
    "FRAT": re.compile(_COMMENTS + rb"o"),
    "LRAT": re.compile(_COMMENTS + rb"\d+ (?:d |(?:-?[1-9]\d* )*0 (?:-?[1-9]\d* )+0\r?\n)"),  # an id, and hints
    "compressed": re.compile(rb"\x1f\x8b|BZh|\xfd7zXZ|\x28\xb5\x2f\xfd"),
}


def append_own_refutation(writer: ProofWriter, backend: TracingBackend) -> None:
    """Its lemmas all follow by propagation."""
    _append(writer, backend.proof(), keeps_deletions=backend.abilities.proof == "with deletions")


def complete_proof(files: ProofFiles, drat: str) -> None:
    """Draft the proof that `pbenc encode` has begun, with an outside solver's refutation in place of any earlier one.

    Deletions are left out. Some solvers delete the reason of a unit, which DRAT checkers overlook and VeriPB does not.
    """
    with open(files.proof, "rb") as begun, open(drat, "rb") as refutation:
        header = [begun.readline(100), begun.readline(100)]
        if header[0].strip() != HEADER.encode():
            raise _no_open_proof(files)
        has_objective = header[1].strip() == HAS_OBJECTIVE.encode()
        with errors_name(files.proof), open(files.draft_proof, "wb") as draft:
            draft.writelines(header)
            variables = _variables_of(_clauses_in(_copy_derivation(files, begun, draft)))
            writer = ProofWriter(draft.write)
            writer.line(REFUTATION)
            try:
                has_empty_clause = _append(writer, refutation, keeps_deletions=False, variables=variables)
            except _BadStep as error:
                raise ParseError(drat, 0, 0, str(error)) from None
            writer.line(ending("BOUNDS INF : -1 INF" if has_objective else "UNSAT : -1"))
            writer.flush()
    if not has_empty_clause and not _propagates_to_conflict(files.draft_proof):
        cause = "it has no empty clause, and its lemmas and the CNF propagate to no conflict"
        raise ParseError(drat, 0, 0, f"this refutation is empty, cut short or of another CNF: {cause}")


def _no_open_proof(files: ProofFiles) -> InvalidConstraintError:
    return InvalidConstraintError(f"{files.proof} is no open proof; make one with `pbenc encode --proof`")


def _copy_derivation(files: ProofFiles, begun: IO[bytes], draft: IO[bytes]) -> Iterator[bytes]:
    """Yields each line that it copies. Those are all before the open ending, or before an earlier refutation."""
    mark, open_ending = REFUTATION.encode(), ending("NONE").encode().split()
    for line in begun:
        if line.startswith((mark, b"output")):
            if line.startswith(mark) or (line + begun.read(100)).split() == open_ending:
                return
            break
        draft.write(line)
        yield line
    raise _no_open_proof(files)


def _clauses_in(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    """The CNF's clauses and the solver's lemmas. They are on level 0, and all else is wiped with its level."""
    is_kept = True
    for line in lines:
        if line.startswith(b"setlvl"):
            is_kept = line.startswith(b"setlvl 0;")
        elif is_kept and line.startswith((b"rup ", b"red 1 ")):
            yield line.partition(b">=")[0].split()[2::2]


def _variables_of(clauses: Iterable[list[bytes]]) -> set[int]:
    names: set[bytes] = set()
    for clause in clauses:
        names.update(clause)
    return {int(name.lstrip(b"~x")) for name in names}


def _propagates_to_conflict(proof: str) -> bool:
    """Whether the clauses before the last, which is the empty one, do. MiniSat propagates as each is added."""
    ids: dict[bytes, int] = {}

    def literal(name: bytes) -> int:
        var = ids.setdefault(name.lstrip(b"~"), len(ids) + 1)
        return -var if name.startswith(b"~") else var

    with open(proof, "rb") as file, new_solver("minisat22") as solver:
        for clause, _ in itertools.pairwise(_clauses_in(file)):
            if not solver.add_clause(list(map(literal, clause)), no_return=False):
                return True
    return False


class _BadStep(Exception):
    pass


def _append(writer: ProofWriter, drat: IO[bytes], *, keeps_deletions: bool, variables: set[int] | None = None) -> bool:
    """Ends with the empty clause. Returns whether the solver has written that, and not stopped at a conflict."""
    block = drat.read(_BLOCK_BYTES).removeprefix(codecs.BOM_UTF8)
    if header := _DRUP_HEADER.match(block):
        block = block[header.end() :]
    for kind, beginning in _OTHER_FORMATS.items():
        if beginning.match(block):
            raise _BadStep(f"this is {kind}, and not plain DRAT")
    # Every step of a binary proof ends in a zero byte, and text has none. A first step may be longer than a block.
    is_binary = bool(re.match(rb"a|d[^\0]*[\0\x80-\xff]", block))
    reader = DratReader(writer, is_binary=is_binary, keeps_deletions=keeps_deletions, variables=variables)
    try:
        reader.read(block)
        while not reader.is_refuted and (block := drat.read(_BLOCK_BYTES)):
            reader.read(block)
        reader.finish()
    except ValueError as error:
        raise _BadStep(f"in step {reader.steps + 1:,}, {error}") from None
    if not reader.is_refuted:
        writer.clause([])
    return reader.is_refuted
