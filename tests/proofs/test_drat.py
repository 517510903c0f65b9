"""`decode --drat` completes a proof with an outside solver's refutation, or leaves it as it was."""

import itertools
import subprocess

import pytest
from proof_support import clause_text, verdict
from support import need_tool, pigeonhole

from pbenc.cli import main

CUBE = "".join(clause_text(*lits) for lits in itertools.product((1, -1), (2, -2), (3, -3)))
CUBE_DRAT = b"-1 -2 0\n-1 0\n2 0\n0\n"


class Job:
    def __init__(self, folder, text, *options):
        self.folder = folder
        self.formula, self.cnf, self.drat, self.proof = (folder / f"a.{end}" for end in ("opb", "cnf", "drat", "pbp"))
        self.formula.write_text(text)
        assert main(["encode", str(self.formula), "-o", str(self.cnf), "--proof", str(self.proof), *options]) == 0
        if (beside := folder / "a.pbp.opb").exists():
            self.formula = beside

    def verdict_with(self, drat):
        self.drat.write_bytes(drat)
        (self.folder / "answer").write_text("s UNSATISFIABLE\n")
        arguments = [
            "decode",
            self.folder / "a.opb",
            self.folder / "answer",
            "--drat",
            self.drat,
            "--proof",
            self.proof,
        ]
        before = self.proof.read_bytes()
        if main(list(map(str, arguments))):
            assert self.proof.read_bytes() == before
            return "refused"
        return verdict(self.formula, self.proof)

    def cadical(self, *options):
        need_tool("cadical")
        subprocess.run(["cadical", "-q", *options, self.cnf, self.drat], capture_output=True)
        return self.drat.read_bytes()


@pytest.mark.parametrize("form", [[], ["--no-binary"]])
def test_a_refutation_is_taken_whole_and_refused_when_cut(tmp_path, capsys, form):
    job = Job(tmp_path, pigeonhole(7), "--no-implied-row")
    whole = job.cadical(*form)
    step_end = whole.index(b"\n" if form else b"\0", len(whole) // 3) + 1
    for size in (0, step_end, step_end + 1):
        assert job.verdict_with(whole[:size]) == "refused" and "cut short" in capsys.readouterr().err
    assert job.verdict_with(whole) == "UNSATISFIABLE"


def test_a_completed_proof_takes_another_refutation(tmp_path):
    job = Job(tmp_path, CUBE)
    assert job.verdict_with(CUBE_DRAT) == "UNSATISFIABLE"
    completed = job.proof.read_bytes()
    assert job.verdict_with(b"1 0\n0\n") is None
    assert job.verdict_with(b"") == "refused"
    assert job.verdict_with(CUBE_DRAT) == "UNSATISFIABLE" and job.proof.read_bytes() == completed


def test_any_other_file_is_no_open_proof(tmp_path, capsys):
    job = Job(tmp_path, CUBE)
    begun = job.proof.read_bytes()
    assert main(["solve", str(job.formula), "--proof", str(job.proof)]) == 20
    for text in (job.proof.read_bytes(), begun[:-10], begun[: len(begun) // 2], begun + b"rup >= 1;\n"):
        job.proof.write_bytes(text)
        assert job.verdict_with(CUBE_DRAT) == "refused" and "no open proof" in capsys.readouterr().err


@pytest.mark.parametrize(
    "drat",
    [
        b"o proof DRUP\n" + CUBE_DRAT,
        b"c Glucose\nc\no proof DRUP\n" + CUBE_DRAT + b"s UNSATISFIABLE\n",
        b"\xef\xbb\xbf" + (b"o proof DRUP\n" + CUBE_DRAT).replace(b"\n", b"\r\n"),
        CUBE_DRAT.removesuffix(b"0\n"),
        CUBE_DRAT.removesuffix(b"\n"),
        b"c 9 is 1 and 2\n-9 1 0\n-9 2 0\n9 -1 -2 0\n-9 0\nd -9 1 0\n-1 0\n2 0\n",
    ],
)
def test_refutations_as_solvers_write_them(tmp_path, drat):
    assert Job(tmp_path, CUBE).verdict_with(drat) == "UNSATISFIABLE"


@pytest.mark.parametrize(
    "drat, words",
    [
        (b"1 2 0\n-3 x 0\n", "in step 2, 'x' has no place"),
        (b"o 1 2 3 0\n", "this is FRAT"),
        (b"9 -1 -2 0 7 8 0\n10 -1 0 9 5 6 0\n11 2 0 10 1 2 0\n12 0 10 11 3 4 0\n", "this is LRAT"),
        (b"8 d 0\n9 -1 -2 0 7 8 0\n", "this is LRAT"),
        (b"\x1f\x8b\x08", "this is compressed"),
    ],
)
def test_other_formats_are_named(tmp_path, capsys, drat, words):
    assert Job(tmp_path, CUBE).verdict_with(drat) == "refused" and words in capsys.readouterr().err


@pytest.mark.parametrize("text", ["+1 x1 >= 2 ;\n", clause_text(1) + clause_text(-1, 2) + clause_text(-1, -2)])
@pytest.mark.parametrize("options", [[], ["--no-find-groups"]])
def test_propagation_needs_no_lemma(tmp_path, text, options):
    assert Job(tmp_path, text, *options).verdict_with(b"") == "UNSATISFIABLE"


@pytest.mark.parametrize(
    "text, expected",
    [
        ("min: +1 x4 +1 ~x5 ;\n" + CUBE, "BOUNDS INF <= obj <= INF"),
        (CUBE + "+4 x1 +4 x2 +4 x3 +1 x4 +1 ~x5 >= 4 ;\n", "UNSATISFIABLE"),
    ],
)
@pytest.mark.parametrize("added", [4, 5, 6])
def test_a_solver_may_take_any_id_that_no_clause_names(tmp_path, text, expected, added):
    drat = f"-{added} 1 0\n-{added} 2 0\n{added} -1 -2 0\n-{added} 0\n-1 0\n2 0\n0\n"
    assert Job(tmp_path, text).verdict_with(drat.encode()) == expected
