"""`Encoder.add_clauses`, and the list of reports that a batch fills."""

import contextlib
import itertools
import random

import numpy as np
import pytest
from pysat.formula import CNF, WCNF, CNFPlus
from pysat.solvers import Solver
from support import assignments, knapsack, projected_models, random_problem, solutions_of

import pbenc
from pbenc.testing import Constraint

CLAUSES = [[1, -2], [3], [2, 2, -4], [4, -4]]
VARIABLES = range(1, 9)


def block(enc, is_batch):
    return enc.batch() if is_batch else contextlib.nullcontext()


def as_buffer(clauses):
    enc = pbenc.Encoder()
    for clause in clauses:
        enc.add_clause(clause)
    return enc.clauses


def as_hard(clauses):
    (formula := WCNF()).extend(clauses)
    return formula


FORMS = {
    "lists": list,
    "generators": lambda clauses: (iter(clause) for clause in clauses),
    "arrays": lambda clauses: [np.array(clause) for clause in clauses],
    "CNF": lambda clauses: CNF(from_clauses=clauses),
    "WCNF": as_hard,
    "Clauses": as_buffer,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("is_batch", [False, True])
def test_clauses_are_emitted_as_they_are_and_claim_their_ids(form, is_batch):
    enc = pbenc.Encoder(formula := [])
    with block(enc, is_batch):
        enc.add_clauses(FORMS[form](CLAUSES))
        enc.add_clauses([[5, 6]], assume=True)
    assert formula == CLAUSES and enc.new_var() == 7


@pytest.mark.parametrize("is_batch", [False, True])
@pytest.mark.parametrize(
    ("clauses", "error", "message"),
    [
        ([[1, 2], [3, 0]], pbenc.InvalidConstraintError, r"in clause 1, lits\[1\]"),
        ([[1, 2], [2**31]], pbenc.InvalidConstraintError, "in clause 1"),
        ([[1, 2], [1.5]], TypeError, "in clause 1"),
        ([1, 2], TypeError, "in clause 0"),
        ("1 2 0", TypeError, "not str"),
        (None, TypeError, "not NoneType"),
    ],
)
def test_a_bad_clause_is_named_and_none_is_kept(clauses, error, message, is_batch):
    enc = pbenc.Encoder(formula := [])
    with block(enc, is_batch):
        with pytest.raises(error, match=message):
            enc.add_clauses(clauses)
        enc.add_clauses([[1]])
    assert formula == [[1]] and enc.top_id == 1


def test_what_is_no_plain_clause_is_not_dropped():
    (counts := CNFPlus()).append([[1, 2, 3], 1], is_atmost=True)
    (soft := WCNF()).append([1], weight=2)
    for formula in (counts, soft):
        with pytest.raises(pbenc.InvalidConstraintError, match="more than plain clauses"):
            pbenc.Encoder().add_clauses(formula)


def test_an_auxiliary_in_a_clause_is_refused():
    enc = pbenc.Encoder(top_id=20)
    enc.add(range(1, 21), None, "<=", 9)
    with pytest.raises(pbenc.VariableClashError, match="in clause 1"):
        enc.add_clauses([[1], [2, 21]])


@pytest.mark.parametrize("seed", range(60))
def test_solutions_with_clauses_that_the_solver_has_or_gets(seed):
    rng = random.Random(seed)
    rows = random_problem(rng, 8)
    pairs = [[-lit for lit in row.lits] for row in rows if (row.weights, row.op, row.bound) == ([1, 1], "<=", 1)]
    clauses = [[rng.choice([v, -v]) for v in rng.sample(VARIABLES, rng.choice([1, 2, 2, 2, 3]))] for _ in range(3)]
    clauses += pairs
    meant = [*rows, *(Constraint(clause, None, ">=", 1) for clause in clauses)]
    with Solver(name="glucose4", bootstrap_with=clauses[::2]) as solver:
        enc, is_early = pbenc.Encoder(solver, top_id=8), rng.random() < 0.5
        for part in (0, 1):
            with block(enc, part or not is_early):
                if not part:
                    enc.add_clauses(clauses[::2], assume=True)
                    enc.add_clauses(clauses[1::2])
                for row in rows[part::2]:
                    enc.add(row.lits, row.weights, row.op, row.bound)
        found = {each for each in assignments(VARIABLES) if solver.solve(assumptions=each)}
    assert found == solutions_of(meant, VARIABLES)


@pytest.mark.parametrize("where", ["before", "inside"])
def test_assumed_clauses_shrink_a_row_and_are_not_emitted(where):
    groups, (row,) = knapsack(random.Random(1), 8, 6, 1, 30, 1)
    pairs = [[-a, -b] for group in groups for a, b in itertools.combinations(group.lits, 2)]
    enc = pbenc.Encoder(formula := [], top_id=48)
    enc.add_clauses(pairs if where == "before" else [], assume=True)
    with enc.batch():
        enc.add_clauses(pairs if where == "inside" else [], assume=True)
        enc.add(row.lits, row.weights, row.op, row.bound, encoding="mdd")
    assert 2 * len(formula) < len(pbenc.encode(row.lits, row.weights, row.op, row.bound, encoding="mdd"))
    assert not {*map(frozenset, formula)} & {*map(frozenset, pairs)}


def test_an_inner_block_that_raises_takes_its_clauses_back():
    enc = pbenc.Encoder(formula := [], top_id=3)
    with enc.batch():
        with pytest.raises(KeyError), enc.batch():
            enc.add_clauses([[1]])
            enc.add_clauses([[-1, -2]], assume=True)
            raise KeyError
        enc.add([1, 2, 3], [3, 3, 2], "<=", 5)
    assert projected_models(formula, [1, 2, 3]) == solutions_of([Constraint([1, 2], None, "<=", 1)], [1, 2, 3])


def test_a_batch_reports_each_deferred_call():
    enc, weights = pbenc.Encoder(formula := [], top_id=60), random.Random(1).choices(range(1, 99), k=20)
    with enc.batch(implied_row=False) as added:
        enc.add(range(1, 21), None, "<=", 7)
        enc.add_clause([1, 21, 41])
        with enc.batch() as inner:
            enc.add(range(21, 41), weights, "<=", 400, encoding="gmto")
        enc.add_matrix([weights], range(41, 61), "<=", 400, encoding="adder")
        assert added == inner == []
    assert [each.encoding for each in added] == ["cardinality", "gmto", "adder"] and inner == added[1:2]
    assert sum(each.clauses for each in added) == len(formula) - 1
    assert sum(each.variables for each in added) == enc.top_id - 60


def test_a_batch_that_raises_reports_nothing():
    enc = pbenc.Encoder(top_id=3)
    with pytest.raises(KeyError), enc.batch() as added:
        enc.add([1, 2, 3], None, "<=", 1)
        raise KeyError
    assert added == []


@pytest.mark.parametrize("is_batch", [False, True])
def test_the_ids_that_a_formula_declares_stay_the_callers(is_batch):
    cnf = CNF(from_clauses=[[1, 2]])
    cnf.nv = 12
    for formula in (cnf, pbenc.encode([1, 2], None, "<=", 1, top_id=12)):
        enc = pbenc.Encoder([])
        with enc.batch() if is_batch else contextlib.nullcontext():
            enc.add_clauses(formula)
        assert enc.new_var() == 13
