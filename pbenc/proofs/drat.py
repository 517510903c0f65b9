"""Completes the derivation of a CNF with a SAT solver's refutation of it."""

import os
import re
import shutil
from typing import IO

from pbenc._core.proofs.prover import DratReader, ProofWriter
from pbenc.encoder.files import errors_name
from pbenc.errors import InvalidConstraintError, ParseError
from pbenc.proofs.certifier import HAS_OBJECTIVE, HEADER, ending
from pbenc.proofs.files import ProofFiles
from pbenc.solvers.tracing import TracingBackend

_BLOCK_BYTES = 1 << 16
_OTHER_FORMATS = {b"o": "FRAT", b"\x1f\x8b": "compressed", b"BZh": "compressed", b"\xfd7zXZ": "compressed"}


def append_own_refutation(writer: ProofWriter, backend: TracingBackend) -> None:
    """Its lemmas all follow by propagation."""
    keeps_deletions = backend.abilities.proof == "with deletions"
    _append(writer, backend.proof(), keeps_deletions=keeps_deletions, may_be_rat=False)


def complete_proof(files: ProofFiles, drat: str) -> None:
    """Draft the proof that `pbenc encode` has begun, with an outside solver's refutation.

    Deletions are left out. Some solvers delete the reason of a unit, which DRAT checkers overlook and VeriPB does not.
    """
    open_ending = f"{ending('NONE')}\n".encode()
    with open(files.proof, "rb") as begun:
        is_proof = begun.readline(100).strip() == HEADER.encode()
        has_objective = begun.readline(100).strip() == HAS_OBJECTIVE.encode()
        size = max(0, begun.seek(0, os.SEEK_END) - len(open_ending))
        begun.seek(size)
        if not is_proof or begun.read() != open_ending:
            raise InvalidConstraintError(f"{files.proof} is no open proof; make one with `pbenc encode --proof`")
    with open(drat, "rb") as refutation, errors_name(files.proof):
        shutil.copyfile(files.proof, files.draft_proof)
        os.truncate(files.draft_proof, size)
        with open(files.draft_proof, "ab") as draft:
            writer = ProofWriter(draft.write)
            try:
                _append(writer, refutation, keeps_deletions=False, may_be_rat=True)
            except _BadStep as error:
                raise ParseError(drat, 0, 0, str(error)) from None
            writer.line(ending("BOUNDS INF : -1 INF" if has_objective else "UNSAT : -1"))
            writer.flush()


class _BadStep(Exception):
    pass


def _append(writer: ProofWriter, drat: IO[bytes], *, keeps_deletions: bool, may_be_rat: bool) -> None:
    block = drat.read(_BLOCK_BYTES)
    for start, kind in _OTHER_FORMATS.items():
        if block.startswith(start):
            raise _BadStep(f"this is {kind}, and not plain DRAT")
    # Every step of a binary proof ends in a zero byte, and text has none. A first step may be longer than a block.
    is_binary = bool(re.match(rb"a|d[^\0]*[\0\x80-\xff]", block))
    reader = DratReader(writer, is_binary=is_binary, keeps_deletions=keeps_deletions, may_be_rat=may_be_rat)
    try:
        while block and not reader.is_refuted:
            reader.read(block)
            block = drat.read(_BLOCK_BYTES)
        reader.finish()
    except ValueError as error:
        raise _BadStep(f"in step {reader.steps + 1:,}, {error}") from None
    if not reader.is_refuted:
        writer.clause([])  # a solver may stop at a conflict among its units
