"""The files of a proof. They are made in a folder beside it, and take their names only once the proof is complete."""

import contextlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pbenc.encoder.files import Draft, Path, check_may_replace, check_writable, errors_name, is_same_file, replace
from pbenc.errors import InvalidConstraintError
from pbenc.interrupts import uninterrupted

FORMULA_COMMENT = "the formula of a proof"  # by which pbenc knows a file that it may replace

_TERMS = rb"(?:[ \t]*[-+]?\d+[ \t]+~?x[1-9]\d*[ \t]+)+"
_STRICT_ROW = re.compile(rb"%b(?:>=|<=|=)[ \t]*[-+]?\d+[ \t]*;[ \t]*" % _TERMS)
_STRICT_OBJECTIVE = re.compile(rb"min:(?:[ \t]*[-+]?\d+[ \t]+~?x[1-9]\d*(?=[ \t;]))+[ \t]*;[ \t]*")


def is_strict_opb(path: str, text: bytes) -> bool:
    """Whether the checker reads this file as pbenc does: linear rows over xN, one a line. `text` is what pbenc read."""
    if path.lower().endswith("cnf"):  # the checker chooses its reader by the name
        return False
    if not os.path.isfile(path) or os.path.getsize(path) > 2 * len(text):
        return False
    with open(path, "rb") as file:
        if file.read().replace(b"\r\n", b"\n") != text:
            return False
    lines = [line for line in text.split(b"\n") if line.strip(b" \t") and not line.startswith(b"*")]
    if lines and _STRICT_OBJECTIVE.fullmatch(lines[0]):
        del lines[0]
    return all(map(_STRICT_ROW.fullmatch, lines))


class ProofFiles(NamedTuple):
    """A child process may write the drafts, since whoever made the folder removes it."""

    proof: str  # as the user named it
    folder: str

    @property
    def formula(self) -> str:
        """The name of the OPB file, if pbenc has to write one."""
        return f"{self.proof}.opb"

    @property
    def draft_proof(self) -> str:
        return os.path.join(self.folder, "proof")

    @property
    def draft_formula(self) -> str:
        return os.path.join(self.folder, "formula")

    @property
    def has_formula(self) -> bool:
        """Whether one lies beside the published proof."""
        return _is_formula_of_proof(self.formula)

    def drafts(self) -> list[Draft]:
        """Of a complete proof. If it has no formula, that of an earlier proof would mislead, and goes."""
        _check_replaces_only_a_proof(self.proof)  # the search may have taken hours
        proof = Draft(self.draft_proof, self.proof)
        if os.path.exists(self.draft_formula):
            return [Draft(self.draft_formula, self.formula), proof]
        return [Draft(None, self.formula), proof] if self.has_formula else [proof]

    def publish(self) -> None:
        replace(self.drafts())

    def publish_proof(self) -> None:
        replace([Draft(self.draft_proof, self.proof)])


def _start_of(path: str) -> bytes:
    """Empty if it is no regular file."""
    if not os.path.isfile(path):
        return b""
    with open(path, "rb") as file:
        return file.read(1000)


def _is_formula_of_proof(path: str) -> bool:
    return f"\n* {FORMULA_COMMENT}\n".encode() in _start_of(path)


def _check_replaces_only_a_proof(proof: str) -> None:
    """A shell turns `--proof *.opb` into the name of a model."""
    if (start := _start_of(proof)) and not start.startswith(b"pseudo-Boolean proof version"):
        raise InvalidConstraintError(f"{proof} exists and is not a proof; choose another name for the proof")
    if os.path.lexists(f"{proof}.opb") and not _is_formula_of_proof(f"{proof}.opb"):
        raise InvalidConstraintError(f"{proof}.opb is not the formula of a proof; choose another name for the proof")


@contextlib.contextmanager
def drafting(path: Path, others: Sequence[Path | int]) -> Iterator[ProofFiles]:
    """`others` are the files that the job reads or writes, which the proof must not replace."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"proof must be a path, not {type(path).__name__}")
    proof = os.fsdecode(path)
    if proof in ("", "-") or (os.path.exists(proof) and not os.path.isfile(proof) and not os.path.isdir(proof)):
        raise InvalidConstraintError(f"a proof needs a regular file, which {proof!r} is not")
    if re.search(r"(?i)\.(gz|bz2|xz)$", proof):
        raise InvalidConstraintError(f"VeriPB reads no compressed proof; choose another name than {proof}")
    for name in (proof, f"{proof}.opb"):
        if any(is_same_file(name, other) for other in others):
            raise InvalidConstraintError(f"{name} is another file of this job; choose another name for the proof")
    _check_replaces_only_a_proof(proof)
    check_writable(proof)
    check_may_replace(f"{proof}.opb")
    with contextlib.ExitStack() as stack:
        with errors_name(proof), uninterrupted():
            folder = tempfile.mkdtemp(prefix=".pbenc-", dir=os.path.dirname(os.path.realpath(proof)))
            stack.callback(_remove, folder)
        yield ProofFiles(proof, folder)


def _remove(folder: str) -> None:
    with uninterrupted():
        shutil.rmtree(folder, ignore_errors=True)
