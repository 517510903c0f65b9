"""Reduced-cost fixing keeps every solution, wherever presolve runs, and takes what it fixes out of the rows."""

import itertools
import random

import pytest
from pysat.formula import CNF
from support import opb_sum, opb_text, projected_models, propagated, read, run_pbenc, solutions_of, weight_of

import pbenc
from pbenc.presolve import tuning
from pbenc.testing import Constraint, evaluate

VARIABLES = range(1, 11)
ANY_SIZE = "presolve.MIN_RELAXED_VARIABLES=0"


@pytest.fixture(autouse=True)
def relax_any_size(monkeypatch):
    monkeypatch.setattr(tuning, "MIN_RELAXED_VARIABLES", 0)
    monkeypatch.setenv("PBENC_TUNING", ANY_SIZE)


def question(seed):
    """Short rows with solutions, and a long sum whose bound is near its least value."""
    rng = random.Random(seed)
    lits, scale = [rng.choice([var, -var]) for var in VARIABLES], rng.choice([1, 1, 10**6, 10**15])
    planted, rows = {rng.choice([lit, -lit]) for lit in lits}, []
    for _ in range(rng.randint(3, 7)):
        some = rng.sample(lits, rng.randint(2, 4))
        weights = [rng.choice([1, 1, 2, 5]) for _ in some]
        when = [rng.choice(lits)] if rng.random() < 0.15 else []
        op = rng.choice([">=", ">=", "=="])
        rows.append(Constraint(some, weights, op, weight_of(some, weights, planted), when=when))
    costs = [rng.randint(1, 40) * scale + rng.randint(0, 1) for _ in lits]
    least = min(weight_of(lits, costs, each) for each in solutions_of(rows, VARIABLES))
    return rows, Constraint(lits, costs, "<=", least + rng.choice([-1, 0, 0, 1, 4, 9]) * scale)


def add_all(enc, rows):
    for row in rows:
        enc.add(row.lits, row.weights, row.op, row.bound, when=row.when)


@pytest.mark.parametrize("seed", range(80))
@pytest.mark.slow
def test_a_batch_with_later_calls_and_assumptions(seed):
    (rows, budget), enc = question(seed), pbenc.Encoder(formula := [], top_id=10)
    with enc.batch():
        add_all(enc, [*rows, budget])
        count = enc.sum(VARIABLES)
    solutions = solutions_of([*rows, budget], VARIABLES)
    assert projected_models(formula, VARIABLES) == solutions
    later = Constraint([1, -4, 7, 9], [2, 3, 4, 5], "<=", 9)
    with enc.batch():
        add_all(enc, [later])
    assumed = [[lit] for lit in count.at_most(5)]
    left = {each for each in solutions if evaluate(later, each) and sum(lit > 0 for lit in each) <= 5}
    assert projected_models(formula + assumed, VARIABLES) == left


@pytest.mark.parametrize("seed", range(40))
def test_a_model_with_later_rows_and_assumptions(seed):
    rows, budget = question(seed)
    rows, m = [*(row for row in rows if not row.when), budget], pbenc.Model()
    x = {var: m.bool_var() for var in VARIABLES}
    x |= {-var: ~each for var, each in x.items()}
    for row in rows:
        total = sum(weight * x[lit] for lit, weight in zip(row.lits, row.weights, strict=True))
        m.add({"<=": total <= row.bound, ">=": total >= row.bound, "==": total == row.bound}[row.op])
    solutions = solutions_of(rows, VARIABLES)
    assert projected_models(m.encode().tolist(), VARIABLES) == solutions
    for lit in x:
        assert (m.solve(assumptions=[x[lit]]).status == "SATISFIABLE") == any(lit in each for each in solutions)
    m.add(x[1] + x[2] + x[3] <= 1)
    assert (m.solve().status == "SATISFIABLE") == any(sum(lit > 0 for lit in each[:3]) <= 1 for each in solutions)


@pytest.mark.parametrize("seed", range(40))
def test_a_file(seed):
    rows, budget = question(seed)
    rows = [Constraint(VARIABLES, [1] * 10, ">=", 0), *(row for row in rows if not row.when), budget]
    assert projected_models(read(opb_text(rows)).encode().tolist(), VARIABLES) == solutions_of(rows, VARIABLES)


@pytest.mark.parametrize("seed", range(4))
def test_an_objective_bound(seed, file_with):
    rows, budget = question(seed)
    rows = [row for row in rows if not row.when]
    path = file_with(f"min: {opb_sum(budget.lits, budget.weights)};\n{opb_text(rows)}")
    clauses = CNF(from_string=run_pbenc("encode", path, "--objective-bound", budget.bound).stdout).clauses
    assert projected_models(clauses, VARIABLES) == solutions_of([*rows, budget], VARIABLES)


def test_what_the_bound_rules_out_is_fixed_and_leaves_the_rows():
    """An assignment problem, whose relaxation is exact. No dear cell passes the bound by its own cost."""
    rng, cells = random.Random(1), [range(7 * row + 1, 7 * row + 8) for row in range(7)]
    costs = {var: rng.randint(100, 199) for var in range(1, 50)}
    choices = [{cells[row][at] for row, at in enumerate(order)} for order in itertools.permutations(range(7))]
    best = min(choices, key=lambda chosen: sum(map(costs.get, chosen)))
    sizes = {}
    for implied_row in (False, True):
        enc = pbenc.Encoder(formula := [], top_id=49)
        with enc.batch(implied_row=implied_row) as added:
            for lits in [*cells, *zip(*cells, strict=True)]:
                enc.exactly_one(lits)
            enc.add(costs.keys(), costs.values(), "<=", sum(map(costs.get, best)))
        sizes[implied_row] = added[-1].clauses
    false = {-lit for lit in propagated(formula, []) if -49 <= lit < 0}
    assert len(false) >= 30 and not false & best and 5 * sizes[True] < sizes[False]


def test_a_bound_that_the_relaxation_hardly_explains_gets_no_second_copy():
    def clauses(implied_row):
        enc = pbenc.Encoder(top_id=900)
        with enc.batch(implied_row=implied_row):
            enc.add(range(1, 9), None, ">=", 2)
            enc.add(range(9, 17), None, "==", 1)
            enc.add(range(1, 901), None, "<=", 7)
        return len(enc.clauses)

    assert clauses(implied_row=True) == clauses(implied_row=False)
