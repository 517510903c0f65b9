"""VeriPB accepts the derivation of every clause, in each certified encoding and step of presolve, and no fault."""

import io
import os
import random

import pytest
from proof_support import clause_text, kept_clauses, random_opb, row_text, short_rows_opb, verdict
from support import knapsack, opb_text, pigeonhole, read

import pbenc
from pbenc._core.rows import Rows
from pbenc.cli import main
from pbenc.presolve import driver, structure, tuning

CERTIFIED = ["auto", *(name for name, encoding in pbenc.ENCODINGS.items() if encoding.certified)]
PROBLEMS = int(os.environ.get("PBENC_EXAMPLES", 30))


@pytest.fixture
def derive(tmp_path, monkeypatch):
    """Gives the checker's verdict on the proof of a file's clauses, which must all be in it."""

    def run(text, *options):
        formula, cnf, proof = (tmp_path / f"problem.{suffix}" for suffix in ("opb", "cnf", "pbp"))
        formula.write_text(text)
        assert main(["encode", str(formula), "-o", str(cnf), "--proof", str(proof), *options]) == 0
        assert not (tmp_path / "problem.pbp.opb").exists()
        clauses = {
            frozenset(map(int, line.split()[:-1])) for line in cnf.read_text().splitlines() if line[0] not in "cp"
        }
        assert clauses <= kept_clauses(proof)
        return verdict(formula, proof)

    monkeypatch.setattr(tuning, "MIN_RELAXED_VARIABLES", 0)
    return run


@pytest.mark.parametrize("encoding", CERTIFIED)
def test_random_problems(derive, encoding):
    for number in range(PROBLEMS):
        text = random_opb(f"{encoding} {number}", sizes=(5, 8, 12, 20), heaviest=(1, 1, 3, 9, 30))
        steps = random.Random(number).choice([[], [], ["--no-find-groups"], ["--no-implied-row"]])
        assert derive(text, "--encoding", encoding, *steps) == "NO CONCLUSION", number


@pytest.mark.parametrize("encoding", CERTIFIED)
@pytest.mark.slow
def test_many_short_rows(derive, encoding):
    for number in range(PROBLEMS // 15):
        text = short_rows_opb(f"{encoding} {number}")
        assert derive(text, "--encoding", encoding, "--no-implied-row") == "NO CONCLUSION", number


@pytest.mark.parametrize("encoding", ["auto", "ggpw", "adder"])
@pytest.mark.slow
def test_weights_of_any_size(derive, encoding):
    for number in range(PROBLEMS // 3):
        text = random_opb(f"{encoding} {number}", sizes=(6, 12, 20), heaviest=(2, 1000, 2**40, 2**70))
        assert derive(text, "--encoding", encoding) == "NO CONCLUSION", number


@pytest.mark.slow
@pytest.mark.parametrize("encoding", CERTIFIED)
def test_long_rows(derive, encoding):
    for number in range(PROBLEMS // 6):
        text = random_opb(f"{encoding} {number}", sizes=(60, 100, 200), heaviest=(1, 2, 4))
        assert derive(text, "--encoding", encoding) == "NO CONCLUSION", number


def test_a_number_too_long_for_str(derive):
    weight = "1" + "0" * 4400
    assert derive(f"+{weight} x1 +{weight} x2 +{weight} x3 +{weight} x4 >= {weight[:-1]}1 ;\n") == "NO CONCLUSION"


def strict(text):
    read(text).write(written := io.StringIO())
    return written.getvalue()


def covering(seed):
    """A cost that is bounded so near its relaxation that reduced costs fix variables."""
    rng, lits = random.Random(seed), range(1, 41)
    text = "".join(row_text(lits[at : at + 5], [1] * 5, "=", 1) for at in range(0, 40, 5))
    text += "".join(clause_text(*rng.sample(lits, 12)) for _ in range(6))
    costs = rng.choices(range(1, 100), k=40)
    return text + row_text(lits, costs, "<=", sum(min(costs[at : at + 5]) for at in range(0, 40, 5)) + 15)


def test_reduced_cost_fixing(derive, monkeypatch):
    rounds, fixed_by = [], driver.fixed_by
    monkeypatch.setattr(driver, "fixed_by", lambda row: rounds.append(found := fixed_by(row)) or found)
    assert [derive(covering(seed)) for seed in range(12)] == ["NO CONCLUSION"] * 12
    assert sum(units.size > 4 for units in rounds) >= 4


def test_implied_rows(derive, tmp_path):
    assert derive(strict(pigeonhole(12))) == "NO CONCLUSION" and "\n0\n" in (tmp_path / "problem.cnf").read_text()
    for seed in range(5):
        assert derive(strict(opb_text(knapsack(random.Random(seed), 8, 4, 4, 40, 0.42)[1]))) == "NO CONCLUSION"


def test_a_literal_that_is_equivalent_to_its_negation(derive):
    text = "".join(clause_text(*lits) for lits in [(1, 2), (-2, 3), (-3, 1), (-1, 4), (-4, 5), (-5, -1)])
    assert derive(text) == "NO CONCLUSION"


def test_groups_that_only_probing_finds(derive):
    text = "".join(clause_text(-a, 10 + a) + clause_text(-10 - a, -b) for a in range(1, 5) for b in range(a + 1, 5))
    assert derive(text + row_text(range(1, 9), [3, 4, 5, 6, 2, 3, 4, 5], "<=", 12)) == "NO CONCLUSION"


ROW = [1, 2, 3, 4, 5, 6, 7], [9, 8, 7, 5, 4, 3, 2], "<=", 19
FAULTS = {
    "a bound off by one": (ROW[0], ROW[1], "<=", 18),
    "a wrong literal": ([1, 2, -3, 4, 5, 6, 7], *ROW[1:]),
}


@pytest.mark.parametrize("encoding", CERTIFIED)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_row_that_is_encoded_wrongly_is_rejected(derive, monkeypatch, encoding, fault):
    def spoil(structure):
        (rows := Rows()).append(*FAULTS[fault])
        return structure._replace(rows=rows)

    assert derive(row_text(*ROW), "--encoding", encoding) == "NO CONCLUSION"
    monkeypatch.setattr(driver, "in_order_of_proximity", spoil)
    assert derive(row_text(*ROW), "--encoding", encoding) is None


@pytest.mark.parametrize("encoding", CERTIFIED)
def test_a_group_that_does_not_hold_is_rejected(derive, monkeypatch, encoding):
    def with_false_group(problem, objective, groups, *rest, finder=structure.GroupFinder):
        (groups := groups.copy()).append([5, 6, 7], None, "<=", 1)
        return finder(problem, objective, groups, *rest)

    monkeypatch.setattr(structure, "GroupFinder", with_false_group)
    assert derive(row_text(*ROW), "--encoding", encoding) is None
