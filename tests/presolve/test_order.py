"""A single call keeps the order of its terms, and a whole problem orders them by proximity."""

import contextlib
import itertools
import random

import pytest
from pysat.solvers import Solver
from support import opb_text, propagated, read, weight_of

import pbenc
from pbenc.compat import CardEnc, PBEnc
from pbenc.testing import Constraint, evaluate

SIZE = 60


def through_encoder(call):
    def clauses(lits):
        call(enc := pbenc.Encoder(top_id=SIZE), lits)
        return enc.clauses.tolist()

    return clauses


def in_triples(lits):
    return [lits[i : i + 3] for i in range(0, SIZE, 6)]


WEIGHTS = random.Random(1).choices(range(1, 9), k=SIZE)
CALLS = {
    "count": lambda lits: pbenc.encode(lits, None, "==", 20).tolist(),
    "groups": lambda lits: pbenc.encode(lits, None, "<=", 9, at_most_one=in_triples(lits)).tolist(),
    "PBEnc": lambda lits: PBEnc.geq(lits, WEIGHTS, 100).clauses,
    "CardEnc": lambda lits: CardEnc.atmost(lits, 20).clauses,
    "at_most_one": through_encoder(lambda enc, lits: enc.at_most_one(lits)),
    "row of one": through_encoder(lambda enc, lits: enc.add(lits, None, "<=", 1)),
    "sum": through_encoder(lambda enc, lits: enc.sum(lits, WEIGHTS).at_most(100)),
    **{name: lambda lits, name=name: pbenc.encode(lits, WEIGHTS, "<=", 100, encoding=name) for name in pbenc.ENCODINGS},
}


@pytest.mark.parametrize("name", CALLS)
def test_the_ids_of_the_terms_do_not_matter(name):
    shuffled = random.Random(2).sample(range(1, SIZE + 1), SIZE)
    places = {var: place for place, var in enumerate(shuffled, 1)}
    renamed = [{places.get(abs(lit), abs(lit)) * (1 if lit > 0 else -1) for lit in c} for c in CALLS[name](shuffled)]
    assert sorted(map(sorted, renamed)) == sorted(map(sorted, CALLS[name](list(range(1, SIZE + 1)))))


def clauses_of_a_second_row(first, second):
    enc = pbenc.Encoder(top_id=SIZE)
    enc.add(first, None, "<=", 4)
    return enc.add(second, None, "<=", 4).clauses


def test_a_row_takes_the_order_of_an_earlier_one_over_its_terms():
    first, second = (random.Random(seed).sample(range(1, SIZE + 1), SIZE) for seed in (3, 4))
    assert clauses_of_a_second_row(first, second) == clauses_of_a_second_row(first, first)
    assert 4 * clauses_of_a_second_row(first, second) < len(pbenc.encode(second, None, "<=", 4))


@pytest.mark.parametrize("is_batch", [False, True])
def test_rows_that_overlap_get_the_clauses_of_one_order(is_batch):
    def clauses(shuffles):
        rng, enc = random.Random(5), pbenc.Encoder(top_id=30)
        with enc.batch(implied_row=False) if is_batch else contextlib.nullcontext():
            enc.add(range(1, 31), None, "<=", 15)
            for _ in range(5):
                lits = sorted(rng.sample(range(1, 31), 24))
                enc.add(random.Random(6).sample(lits, 24) if shuffles else lits, None, "<=", 12)
        return sorted(map(sorted, enc.clauses))

    assert clauses(shuffles=True) == clauses(shuffles=False)


def test_short_rows_do_not_undo_the_order_of_a_long_sum():
    shuffled, enc = random.Random(3).sample(range(1, SIZE + 1), SIZE), pbenc.Encoder(formula := [], top_id=SIZE)
    for first in range(1, SIZE, 10):
        enc.add(range(first, first + 10), None, "<=", 5)
    start, top = len(formula), enc.top_id
    enc.add(shuffled, None, "<=", 20)
    assert formula[start:] == pbenc.encode(shuffled, None, "<=", 20, top_id=top).tolist()


def test_pbenc_sorts_a_row_of_middle_length_as_pysat_does():
    terms = list(zip(range(1, 25), WEIGHTS, strict=False))
    shuffled = random.Random(7).sample(terms, len(terms))
    assert PBEnc.leq(shuffled, bound=50).clauses == PBEnc.leq(terms, bound=50).clauses
    with pytest.raises(pbenc.InvalidConstraintError, match=r"lits\[20\]"):
        PBEnc.leq([*range(1, 21), 0], bound=5)


def rings(seed, count, heaviest):
    """Cover the edges of rings of five, each joined to the next: clauses, shuffled terms, and a bound too low by 1."""
    rng = random.Random(seed)
    ids = rng.sample(range(1, 5 * count + 1), 5 * count)
    weights, clauses, least = {var: rng.randint(1, heaviest) for var in range(1, 5 * count + 1)}, [], 0
    for first in range(0, len(ids), 5):
        ring = ids[first : first + 5]
        clauses += [[ring[i - 1], ring[i]] for i in range(5)] + [[*ring[:2], ids[first - 1]]]
        least += min(weights[ring[i]] + weights[ring[i - 1]] + weights[ring[i - 3]] for i in range(5))
    return [Constraint(each, None, ">=", 1) for each in clauses], list(weights), list(weights.values()), least - 1


def as_file(clauses, lits, weights, bound):
    return read(opb_text([*clauses, Constraint(lits, weights, "<=", bound)])).encode(implied_row=False), []


def as_model(clauses, lits, weights, bound):
    m = pbenc.Model()
    x = m.bool_vars(len(lits))
    for clause in clauses:
        m.add(sum(x[var - 1] for var in clause.lits) >= 1)
    m.add(weights @ x <= bound)
    return m.encode(implied_row=False), []


def as_batch(clauses, lits, weights, bound):
    enc = pbenc.Encoder(sink := [list(each.lits) for each in clauses])
    with enc.batch(implied_row=False):
        enc.add(lits, weights, "<=", bound)
    return sink, []


def as_sum(clauses, lits, weights, bound):
    enc = pbenc.Encoder(sink := [list(each.lits) for each in clauses])
    with enc.batch(implied_row=False):
        total = enc.sum(lits, weights)
    return sink, total.at_most(bound)


def as_written(clauses, lits, weights, bound):
    return [*(list(each.lits) for each in clauses), *pbenc.encode(lits, weights, "<=", bound)], []


@pytest.mark.parametrize("way", [as_file, as_model, as_batch, as_sum, as_written])
@pytest.mark.parametrize("heaviest", [1, 3])
@pytest.mark.slow
def test_proximity_makes_a_short_refutation(way, heaviest):
    clauses, assumptions = way(*rings(1, 24, heaviest))
    with Solver(name="cadical195", bootstrap_with=clauses) as solver:
        solver.conf_budget(20_000)
        assert solver.solve_limited(assumptions) is (None if way is as_written else False)


@pytest.mark.parametrize("encoding", ["auto", *pbenc.ENCODINGS])
@pytest.mark.parametrize("choices", [[1], [2, 5], range(-9, 30)], ids=str)
def test_solutions_of_ordered_rows(encoding, choices):
    """Several rows over one sum share their counts, and one of them, from a single call, has another tree."""
    rng, lits = random.Random(4), list(range(1, 41))
    chosen = [rng.choice([var, -var]) for var in lits]
    weights = rng.choices(choices, k=len(lits))
    forms = itertools.product(["<=", ">=", "==", "!="], [-3, 0, 1])
    total = weight_of(lits, weights, chosen)
    rows = [Constraint(lits, weights, op, total + shift, when=[50 + i]) for i, (op, shift) in enumerate(forms)]
    with Solver(name="cadical153") as solver:
        enc = pbenc.Encoder(solver, top_id=80)
        enc.add(lits, weights, "<=", total, encoding=encoding)
        with enc.batch():
            for _ in range(50):
                enc.add_clause([rng.choice(chosen), *rng.sample(lits, rng.randint(1, 2))])
            for row in rows:
                enc.add(row.lits, row.weights, row.op, row.bound, when=row.when, encoding=encoding)
        for row in rows:
            assert solver.solve([*chosen, *row.when]) == evaluate(row, [*chosen, *row.when]), row


@pytest.mark.parametrize("shape", ["star", "path", "apart"])
def test_any_graph_gives_a_tree_of_small_depth(shape):
    size, enc = 30_000, pbenc.Encoder(top_id=30_002)
    with enc.batch(find_groups=False, implied_row=False):
        for var in range(1, size + 1):
            others = {"star": [size + 1, size + 2], "path": [var + 1, size + 2], "apart": [var ^ 1 or size]}
            enc.add_clause([-var, *others[shape]])
        enc.add(range(1, size + 1), None, "<=", 3)
    assert len(enc.clauses) < 12 * size


@pytest.mark.slow
def test_small_weights_in_their_order_are_arc_consistent():
    rng, lits, enc = random.Random(4), list(range(1, 91)), pbenc.Encoder(top_id=90)
    weights = [rng.randint(1, 5) for _ in lits]
    assert enc.add(lits, weights, "<=", 100).encoding == "ggt"
    for _ in range(40):
        on, room = [], 100
        for lit in rng.sample(lits, 90):
            if weights[lit - 1] <= room and (room > 4 or rng.random() < 0.3):
                on, room = [*on, lit], room - weights[lit - 1]
        too_heavy = {-lit for lit in lits if weights[lit - 1] > room and lit not in on}
        assert {lit for lit in propagated(enc.clauses.tolist(), on) if -90 <= lit < 0} == too_heavy


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_small_weights_with_groups_chains_and_shared_counts(seed):
    rng, lits, structured = random.Random(seed), list(range(1, 101)), 24 * (seed % 2)
    chosen = [rng.choice([lit, -lit]) for lit in lits]
    with Solver(name="minisat22") as solver:
        enc, used = pbenc.Encoder(solver, top_id=200), set()
        for first in range(0, structured, 4):
            part, pick = lits[first : first + 4], rng.randrange(4)
            (enc.at_most_one, enc.exactly_one, enc.chain)[first % 3](part)
            chosen[first : first + 4] = [
                x if i == pick or (first % 3 == 2 and i < pick) else -x for i, x in enumerate(part)
            ]
        rows, conditions = [], itertools.count(101)
        for _ in range(2):  # two sums over the same literals must not share
            weights = [rng.choice([1, 2, 3, 4, -2]) for _ in lits]
            total = weight_of(lits, weights, set(chosen))
            for op, shift in itertools.product(("<=", ">=", "=="), (-1, 0, 1)):
                rows.append(row := Constraint(lits, weights, op, total + shift, when=[next(conditions)]))
                used.add(enc.add(lits, weights, op, row.bound, when=row.when).encoding)
        assert "ggt" in used
        for row in rows:
            assert solver.solve([*chosen, *row.when]) == evaluate(row, [*chosen, *row.when]), row
