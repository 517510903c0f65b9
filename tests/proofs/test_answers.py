"""Each way to a proved answer, against brute force and VeriPB; and what is refused or left behind."""

import contextlib
import gzip
import os
import random
import sys

import pytest
from proof_support import random_opb, verdict
from pysat.solvers import Solver, SolverNames
from random_models import random_model, random_sum
from support import (
    EXAMPLES,
    hard_instance,
    lingeling_runs,
    on_windows,
    pigeonhole,
    random_optimisation,
    read,
    run_pbenc,
)

import pbenc
from pbenc.encoder.solvers import SOLVERS

BINS = EXAMPLES / "bins.opb"
LP = b"Minimize\n 2 x + 3 y\nSubject To\n x + 2 y >= 7\nBounds\n x <= 9\n y <= 9\nGeneral\n x y\nEnd"
FLATZINC = b"var 1..2: a; var 1..2: b; constraint int_lt(a, b); constraint int_lt(b, a); solve satisfy;"
PROVING = [name.lower() for name, each in SOLVERS.items() if each.proof and hasattr(SolverNames, name.lower())]


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "answer.pbp"


def beside(proof):
    return verdict(f"{proof}.opb", proof)


def bounds(value):
    return f"BOUNDS {value} <= obj <= {value}"


def test_decisions(proof):
    verdicts = set()
    for seed in range(40):
        m = read(random_opb(seed, sizes=(8, 12, 20)))
        status = m.solve(proof=proof).status
        assert beside(proof) == status == m.solve().status, seed
        verdicts.add(status)
    assert verdicts == {"SATISFIABLE", "UNSATISFIABLE"}


def test_optima(proof):
    for seed in range(30):
        text, _, best = random_optimisation(seed)
        assert read(text).solve(proof=proof).objective == best
        assert beside(proof) == bounds("INF" if best is None else -best if "max" in text else best), seed


def test_models_of_integers(proof):
    for seed in range(30):
        rng, m, xs, solutions = random_model(seed)
        cost = random_sum(rng)
        m.minimize(cost(xs))
        best = min(map(cost, solutions), default=None)
        assert m.solve(proof=proof).objective == best and beside(proof) == bounds("INF" if best is None else best), seed


def test_soft_constraints(proof):
    m = pbenc.Model()
    x = m.int_var(0, 9)
    m.add([x >= 7, x <= 2, x != 8, x == 8], penalty=[4, 3, 1, 2])
    assert m.solve(60, proof=proof).objective == 4 and beside(proof) == bounds(4)


@pytest.mark.parametrize(
    "solver", [pytest.param(name, marks=lingeling_runs if name == "lingeling" else []) for name in PROVING]
)
def test_each_solver_that_claims_a_proof(proof, solver):
    assert not read(pigeonhole(7)).solve(solver=solver, implied_row=False, proof=proof)
    assert beside(proof) == "UNSATISFIABLE" and proof.read_text().count("\nrup") > 300


def test_a_strict_file_is_the_formula(proof):
    run = run_pbenc("solve", BINS, "--proof", proof)
    assert (run.returncode, run.stderr) == (20, "") and verdict(BINS, proof) == "UNSATISFIABLE"
    assert os.listdir(proof.parent) == [proof.name]


def test_so_is_one_with_the_line_ends_of_windows(file_with, proof):
    path = file_with(b"* a comment\r\nmin: +2 x1 +3 x2 ;\r\n\r\n+1 x1 +1 x2 >= 1 ; \r\n+1 ~x1 = 1 ;\r\n")
    run = run_pbenc("solve", path, "--proof", proof)
    assert (run.returncode, run.stderr) == (30, "") and verdict(path, proof) == bounds(3)


@pytest.mark.parametrize(
    "name, content, expected",
    [
        ("sparse.opb", b"min: -2 x7 +3 ~x40 ;\n+1 x7 +1 x40 +1 x7 = 1;\n", bounds(0)),
        ("units.opb", b"* objective = 12 - cost\nmin: -2 x1 +1 x2 ;\n+1 x2 -1 x1 >= 0 ;\n", bounds(-1)),
        ("misnamed.cnf", b"+1 x1 >= 2 ;\n", "UNSATISFIABLE"),
        ("feed.opb", b"+1 x1 >= 2 ;\n\f\n", "UNSATISFIABLE"),
        ("named.opb", b"max: 2 a + 3 b; a + b != 2;", bounds(-3)),
        ("cr.opb", b"+1 x1 >= 1 ;\r+1 ~x1 >= 1 ;\r", "UNSATISFIABLE"),
        ("packed.opb.gz", gzip.compress(BINS.read_bytes()), "UNSATISFIABLE"),
        ("soft.wcnf", b"h 1 2 0\n3 -1 0\n2 -2 3 0\n1 -3 0\n", bounds(1)),
        ("empty.cnf", b"p cnf 1 1\n0\n", "UNSATISFIABLE"),
        ("mix.lp", LP, bounds(11)),
        ("apart.fzn", FLATZINC, "UNSATISFIABLE"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.slow
def test_any_other_input_gets_a_formula(file_with, proof, name, content, expected):
    file = file_with(content, name)
    run = run_pbenc("solve", file, "--proof", proof)
    is_own = name in ("sparse.opb", "units.opb")
    assert (f"the proof is about {proof}.opb" in run.stderr) != is_own
    assert (verdict(file, proof) if is_own else beside(proof)) == expected


def test_an_encoding_with_a_proof_has_the_same_solutions(tmp_path, proof):
    m = pbenc.Model()
    x, flag = m.int_var(0, 40), m.bool_var()
    m.add(x * 3 != 21, when=flag)
    m.add(x == 7)
    with Solver(bootstrap_with=m.encode(proof=proof)) as solver:
        assert solver.solve([-flag.lit]) and not solver.solve([flag.lit]) and beside(proof) == "NO CONCLUSION"


def test_a_bounded_objective_is_a_row_of_the_formula(file_with, tmp_path, proof):
    file, cnf = file_with("min: +2 x1 +3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n"), tmp_path / "bounded.cnf"
    run_pbenc("encode", file, "-o", cnf, "--objective-bound", 1, "--proof", proof)
    answer = file_with("s UNSATISFIABLE\n", "answer")
    run_pbenc("decode", file, answer, "--drat", file_with("0\n", "drat"), "--proof", proof)
    assert beside(proof) == "UNSATISFIABLE"


def test_an_outside_refutation_of_a_problem_with_an_objective(file_with, tmp_path, proof):
    file = file_with("min: +1 x1 ;\n+1 x1 >= 2 ;\n")
    run_pbenc("encode", file, "-o", tmp_path / "none.cnf", "--proof", proof)
    answer = file_with("s UNSATISFIABLE\n", "answer")
    run_pbenc("decode", file, answer, "--drat", file_with("0\n", "drat"), "--proof", proof)
    assert verdict(file, proof) == bounds("INF")


def test_only_the_formula_of_an_earlier_proof_gives_way(file_with, proof):
    formula = proof.with_name(f"{proof.name}.opb")
    assert run_pbenc("solve", file_with("+1 a >= 1 ;"), "--proof", proof).returncode == 10 and formula.exists()
    assert run_pbenc("solve", BINS, "--proof", proof).returncode == 20 and not formula.exists()
    formula.write_text(BINS.read_text())
    with pytest.raises(pbenc.InvalidConstraintError, match=r"not the formula of a proof|another file of this job"):
        pbenc.read(formula).solve(proof=proof)
    assert formula.read_text() == BINS.read_text()


def test_a_proof_replaces_only_a_proof_or_an_empty_file(file_with):
    first, second = file_with(BINS.read_text(), "a.opb"), file_with(BINS.read_text(), "b.opb")
    for command in ("solve", "encode"):
        run = run_pbenc(command, "--proof", first, second)
        assert (run.returncode, run.stdout) == (1, "") and "a.opb exists and is not a proof" in run.stderr
    for method in (pbenc.Model.solve, pbenc.Model.encode):
        with pytest.raises(pbenc.InvalidConstraintError, match="is not a proof"):
            method(pbenc.read(second), proof=first)
    assert first.read_text() == BINS.read_text()
    empty = file_with("", "empty.pbp")
    for text, status in (("x1 >= 2;", "UNSATISFIABLE"), ("x1 >= 1;", "SATISFIABLE")):
        assert read(text).solve(proof=empty).status == beside(empty) == status


def test_nor_a_file_that_has_come_during_the_search(proof):
    with pytest.raises(pbenc.InvalidConstraintError, match="is not a proof"):
        read("x1 >= 1;").solve(proof=proof, on_solution=lambda _: proof.write_text("my notes"))
    assert proof.read_text() == "my notes" and os.listdir(proof.parent) == [proof.name]


@on_windows(reason="only Windows refuses to replace an open file")
@pytest.mark.parametrize("suffix", ["", ".opb"])
@pytest.mark.parametrize("is_early", [True, False])
def test_a_proof_that_is_open_elsewhere_keeps_its_formula(proof, suffix, is_early):
    def hold(_):
        handles.append(held.enter_context(proof.with_name(proof.name + suffix).open()))

    read("x1 >= 2;").solve(proof=proof)
    before, handles = {path: path.read_bytes() for path in proof.parent.iterdir()}, []
    with contextlib.ExitStack() as held, pytest.raises(PermissionError, match=proof.name):
        if is_early:
            hold(None)
        read("x1 >= 1;").solve(proof=proof, on_solution=hold)
    assert {path: path.read_bytes() for path in proof.parent.iterdir()} == before and len(handles) == 1


def test_a_search_that_is_cut_short_leaves_the_old_file(file_with, proof):
    assert read("x1 >= 2;").solve(proof=proof).proof == proof and read("x1 >= 2;").solve().proof is None
    before = proof.read_text(), *os.listdir(proof.parent)
    file = file_with(pigeonhole(14))
    run = run_pbenc("solve", file, "--no-implied-row", "--time-limit", 1, "--proof", proof)
    assert run.stdout == "s UNKNOWN\n" and "was not written, and the file of that name is an earlier one" in run.stderr
    late = read(pigeonhole(14)).solve(0.5, implied_row=False, proof=proof)
    assert (late.status, late.proof) == ("UNKNOWN", None)
    hard = read(hard_instance(random.Random(1)).replace("min:", "min: +1 one") + "+1 one >= 1;")
    for stopped in (hard.solve(on_solution=lambda _: True, proof=proof), hard.solve(gap=10**9, proof=proof)):
        assert (stopped.status, stopped.proof) == ("SATISFIABLE", None)
    assert proof.read_text() == before[0] and {*os.listdir(proof.parent)} == {*before[1:], file.name}


@pytest.mark.parametrize(
    "options, words",
    [
        ({"encoding": "gmto"}, "gmto has no proof"),
        ({"solver": "minisat22"}, "gives no proof"),
        ({"solver": [sys.executable]}, "an outside solver"),
        ({"assumptions": []}, "no assumptions"),
        ({"proof": "answer.pbp.gz"}, "compressed"),
        ({"proof": os.devnull}, "regular file"),
        ({"proof": ""}, "regular file"),
    ],
)
def test_refusals(proof, options, words):
    with pytest.raises(pbenc.InvalidConstraintError, match=words):
        pbenc.read(BINS).solve(**{"proof": proof, **options})
    assert not os.listdir(proof.parent)


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["solve", "--proof", "problem.opb"], "another file of this job"),
        (["solve", "--proof", "problem"], "problem.opb is another file"),
        (["solve", "--proof", "missing/a.pbp"], "missing/a.pbp"),
        (["encode", "--proof", "a.pbp", "--parsimonious"], "parsimonious formula has no proof"),
        (["encode", "--proof", "a.pbp", "--to", "wcnf"], "derives a CNF"),
        (["encode", "--proof", "a.pbp", "-o", "a.pbp"], "another file of this job"),
        (["decode", "problem.opb", "--drat", "a.drat"], "go together"),
    ],
)
@pytest.mark.slow
def test_refusals_of_the_command(file_with, tmp_path, arguments, words):
    file = file_with(BINS.read_text())
    run = run_pbenc(arguments[0], file.name, *arguments[1:], cwd=tmp_path)
    assert run.returncode == 1 and words in run.stderr and os.listdir(tmp_path) == [file.name]
