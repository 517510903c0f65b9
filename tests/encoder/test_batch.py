"""`Encoder.batch`: the same solutions as the calls alone, over every id of the caller, and presolve's gains."""

import contextlib
import itertools
import random

import pytest
from pysat.formula import CNF, WCNF, IDPool
from pysat.solvers import Solver
from support import assignments, knapsack, projected_models, random_problem, random_row, solutions_of, weight_of

import pbenc
from pbenc.testing import Constraint, evaluate

VARIABLES = range(1, 9)
SINKS = {list: lambda sink: sink, CNF: lambda sink: sink.clauses, WCNF: lambda sink: sink.hard}


def add(enc, row, **options):
    return enc.add(row.lits, row.weights, row.op, row.bound, when=row.when, iff=row.iff, **options)


def random_literals(rng, least, most):
    return [var * rng.choice([1, -1]) for var in rng.sample(VARIABLES, rng.randint(least, most))]


def random_call(rng, enc, planted):
    """Makes one call that `planted` mostly survives, and returns what it means."""
    kind = rng.choice(["row", "row", "reified", "clause", "equal", "group", "chain", "matrix"])
    if kind in ("row", "reified"):
        row = random_row(rng, 8, rng.choice([1, 5, 200]), planted=planted)
        when, iff = (random_literals(rng, 0, 2), rng.choice([None, *planted])) if kind == "reified" else ((), None)
        row = Constraint(row.lits, row.weights, row.op, row.bound, when=when, iff=iff)
        add(enc, row, encoding=rng.choice(["auto", "auto", *pbenc.ENCODINGS]))
        return [row]
    if kind in ("clause", "equal"):
        a, b = rng.sample(planted, 2)
        clauses = [[a, *random_literals(rng, 0, 2)]] if kind == "clause" else [[a, -b], [-a, b]]
        for clause in clauses:
            enc.add_clause(clause)
        return [Constraint(clause, None, ">=", 1) for clause in clauses]
    first, *others = rng.sample(planted, rng.randint(2, 4))
    lits = [first, *(-lit for lit in others)]
    if kind == "chain":
        enc.chain(lits)
        return [Constraint([], [], "<=", 0, chains=[lits])]
    if kind == "group":
        op = rng.choice(["<=", "=="])
        (enc.at_most_one if op == "<=" else enc.exactly_one)(lits)
        return [Constraint(lits, None, op, 1)]
    matrix = [[rng.randint(-4, 6) for _ in lits] for _ in range(2)]
    enc.add_matrix(matrix, lits, "<=", [row[0] + 1 for row in matrix])
    return [Constraint(lits, row, "<=", row[0] + 1) for row in matrix]


@pytest.mark.parametrize("kind", SINKS)
@pytest.mark.parametrize("seed", range(40))
def test_solutions_with_calls_before_and_after(kind, seed):
    rng, sink = random.Random(f"{seed} {kind.__name__}"), kind()
    planted = random_literals(rng, 8, 8)
    clauses = [[-a, -b] for a, b in (random_literals(rng, 2, 2) for _ in range(6)) if not {a, b} <= {*planted}]
    SINKS[kind](sink).extend(clauses)
    enc, meant, sums = pbenc.Encoder(sink, top_id=8), [Constraint(each, None, ">=", 1) for each in clauses], []
    for is_batch in (False, True, False, True):
        options = {"find_groups": rng.random() < 0.8, "implied_row": rng.random() < 0.8}
        with enc.batch(**options) if is_batch else contextlib.nullcontext():
            for _ in range(rng.randint(1, 3) if is_batch else rng.randint(0, 1)):
                meant += random_call(rng, enc, planted)
            row = random_row(rng, 8)
            sums.append((row, enc.sum(row.lits, row.weights)))
        solutions = solutions_of(meant, VARIABLES)
        assert projected_models(SINKS[kind](sink), VARIABLES) == solutions
    for row, total in sums:
        asked = {"<=": total.at_most(row.bound), ">=": total.at_least(row.bound)}
        for op, assumptions in asked.items():
            found = projected_models([*SINKS[kind](sink), *([lit] for lit in assumptions)], VARIABLES)
            assert found == {
                each for each in solutions if evaluate(Constraint(row.lits, row.weights, op, row.bound), each)
            }


@pytest.mark.parametrize("seed", range(25))
def test_ids_may_be_anywhere(seed):
    rng = random.Random(seed)
    ids = [0, *rng.sample(range(1, 2**31 - 10**6), 8)]
    rows, sink = random_problem(rng, 8), []
    enc = pbenc.Encoder(sink, top_id=max(ids))
    with enc.batch():
        for row in rows:
            enc.add([ids[lit] if lit > 0 else -ids[-lit] for lit in row.lits], row.weights, row.op, row.bound)
    small = {var: number for number, var in enumerate(ids)}
    clauses = [[small.setdefault(abs(lit), len(small)) * (1 if lit > 0 else -1) for lit in each] for each in sink]
    assert projected_models(clauses, VARIABLES) == solutions_of(rows, VARIABLES)


@pytest.mark.parametrize("seed", range(15))
def test_a_parsimonious_batch_has_one_model_for_each_solution(seed):
    rows, enc = random_problem(random.Random(seed), 8), pbenc.Encoder(top_id=8, parsimonious=True)
    with enc.batch():
        for row in rows:
            add(enc, row)
    with Solver(name="glucose4", bootstrap_with=[*enc.clauses, [-8, 8]]) as solver:
        assert sum(1 for _ in solver.enum_models()) == len(solutions_of(rows, VARIABLES))


def size_of_a_row(sink, state_groups):
    groups, (row,) = knapsack(random.Random(1), 8, 6, 1, 30, 1)
    pairs = [[-a, -b] for group in groups for a, b in itertools.combinations(group.lits, 2)]
    enc = pbenc.Encoder(sink, top_id=48)
    if state_groups == "sink":
        sink.extend(pairs)
    before = len(SINKS[type(sink)](sink))
    with enc.batch():
        add(enc, row)
        for pair in pairs if state_groups == "batch" else ():
            enc.add_clause(pair)
    return len(SINKS[type(sink)](sink)) - before


@pytest.mark.parametrize("kind", SINKS)
@pytest.mark.parametrize("where", ["sink", "batch"])
def test_groups_are_found_in_binary_clauses(kind, where):
    assert 2 * size_of_a_row(kind(), where) < size_of_a_row(kind(), None)


def test_soft_clauses_and_clauses_that_were_changed_are_not_believed():
    soft, changed = WCNF(), [[9, 10]] * 2000 + [[-1, -2], [9, 10]]
    soft.append([-1, -2], weight=3)
    row = Constraint([1, 2, 3, 4], [3, 3, 1, 1], "<=", 5)
    with (enc := pbenc.Encoder(soft, top_id=10)).batch():
        add(enc, row)
    with (enc := pbenc.Encoder(changed, top_id=10)).batch():
        enc.add([9, 10], None, ">=", 1)
    changed[2000] = [9, 10]
    with enc.batch():
        add(enc, row)
    for clauses in (soft.hard, changed):
        assert projected_models(clauses, range(1, 5)) == solutions_of([row], range(1, 5))


def test_a_row_that_implies_an_assumed_group_still_holds():
    row, enc = Constraint([1, 2, 3, 4], [5, 5, 5, 1], "<=", 7), pbenc.Encoder(top_id=4)
    with enc.batch(find_groups=False):
        add(enc, row)
        enc.at_most_one([1, 2, 3], assume=True)
    assert projected_models(enc.clauses, range(1, 5)) == solutions_of([row], range(1, 5))


def test_assumed_groups_and_chains_take_no_clauses():
    enc = pbenc.Encoder(top_id=6)
    with enc.batch():
        enc.at_most_one([1, 2, 3], assume=True)
        enc.chain([4, 5, 6], assume=True)
        enc.add(range(1, 7), [2, 3, 4, 1, 1, -1], "<=", 6)
    assert len(enc.clauses) == 0


@pytest.mark.parametrize("implied_row", [True, False])
def test_the_implied_row_uses_groups_from_before_the_batch(implied_row):
    holes, enc = 14, pbenc.Encoder(top_id=15 * 14)
    pigeons = [range(holes * i + 1, holes * (i + 1) + 1) for i in range(holes + 1)]
    for hole in zip(*pigeons, strict=True):
        enc.at_most_one(hole)
    with enc.batch(implied_row=implied_row):
        for pigeon in pigeons:
            enc.add_clause(pigeon)
    assert ([] in enc.clauses.tolist()) == implied_row


def test_calls_are_deferred_and_ids_are_not():
    enc = pbenc.Encoder(sink := [], vpool=(pool := IDPool()))
    with enc.batch():
        added = [enc.add([1, 2, 7], [2, 3, 4], "<=", 5), enc.exactly_one([1, 2]), enc.add_matrix([[1]], [3], "<=", 0)]
        assert {each.encoding for each in added} == {"deferred"} and sink == []
        assert (enc.top_id, enc.new_var(), pool.id()) == (7, 8, 9)
        enc.add(range(1, 10), range(1, 10), "<=", 20)
    assert pool.top == enc.top_id == max(abs(lit) for clause in sink for lit in clause) > 9


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda enc: enc.add([1, 0], None, "<=", 1), pbenc.InvalidConstraintError, r"lits\[1\] is 0"),
        (lambda enc: enc.add([1], [0.5], "<=", 1), TypeError, r"weights\[0\]"),
        (lambda enc: enc.add([1], [1], "<=", 1, encoding="best"), pbenc.InvalidConstraintError, "encoding must"),
        (lambda enc: enc.add_clause([10]), pbenc.VariableClashError, "variable 10"),
        (lambda enc: enc.sum([1, 2]).at_most(1), pbenc.InvalidConstraintError, "inside a batch"),
        (lambda enc: enc.close(), pbenc.InvalidConstraintError, "inside a batch"),
    ],
)
def test_a_bad_call_raises_at_once_and_the_batch_goes_on(call, error, message):
    enc = pbenc.Encoder(sink := [], top_id=9)
    enc.at_most_one(range(1, 10))
    before = len(sink)
    with enc.batch():
        with pytest.raises(error, match=message):
            call(enc)
        enc.add_clause([1, 2, 3])
    assert len(sink) > before and projected_models(sink, [1, 2, 3]) == {(1, -2, -3), (-1, 2, -3), (-1, -2, 3)}


@pytest.mark.parametrize("at_the_end", [False, True])
def test_a_batch_that_fails_leaves_nothing(at_the_end):
    enc = pbenc.Encoder(sink := [[1, 2]], vpool=(pool := IDPool(start_from=9)))
    older = enc.sum([1, 2], bounds=[2])
    before = [*sink], pool.top, enc.top_id
    with pytest.raises(pbenc.EncodingTooLargeError if at_the_end else KeyError) as caught, enc.batch():
        enc.at_most_one([1, 2, 3, 50])
        lost = enc.sum([1, 2, 3])
        older.extend([3])
        enc.add(range(1, 9), range(3, 11), "<=", 25, encoding="mdd", max_clauses=3)
        if not at_the_end:
            raise KeyError
    assert not at_the_end or "call 4 of the batch: mdd cannot" in str(caught.value)
    assert (sink, pool.top, enc.top_id, older.at_most(2)) == (*before, [])
    with pytest.raises(pbenc.InvalidConstraintError, match="batch that failed"):
        lost.at_most(1)
    enc.add([1, 2, 3], [2, 3, 4], "<=", 5)
    expected = {each for each in assignments([1, 2, 3]) if weight_of([1, 2, 3], [2, 3, 4], each) in (2, 3, 5)}
    assert projected_models(sink, [1, 2, 3]) == expected


def test_an_inner_batch_is_part_of_the_outer_unless_it_fails():
    enc = pbenc.Encoder(sink := [], top_id=3)
    with enc.batch():
        with enc.batch():
            enc.add_clause([1, 2])
        with contextlib.suppress(KeyError), enc.batch():
            enc.add_clause([-1])
            raise KeyError
        assert sink == []
        enc.add_clause([2, 3])
    assert sink == [[1, 2], [2, 3]]


def test_many_batches_do_not_each_read_the_whole_sink():
    class Counted(list):
        reads = 0

        def __iter__(self):
            Counted.reads += 1
            return super().__iter__()

    sink = [Counted([var, -var - 1, var + 2]) for var in range(1, 30_000)]
    enc = pbenc.Encoder(sink)
    for first in range(1, 20_000, 200):
        enc.add_matrix([[2, 3, 4, 5]], range(first, first + 4), "<=", 8)
    assert Counted.reads < 12 * 30_000


@pytest.mark.parametrize("kind", SINKS)
@pytest.mark.parametrize("is_exact", [False, True])
def test_what_the_sink_holds_is_not_encoded_again(kind, is_exact):
    groups, (row,) = knapsack(random.Random(1), 12, 8, 1, 30, 1)
    clauses = [[-a, -b] for group in groups for a, b in itertools.combinations(group.lits, 2)]
    clauses += [*(group.lits for group in groups if is_exact), [-1, 97], [1, -97], [98], [-98, 99], [-99, 1, 2, 100]]
    SINKS[kind](sink := kind()).extend(clauses)
    with (enc := pbenc.Encoder(sink, top_id=100)).batch():
        add(enc, row)
    known = {"exactly_one" if is_exact else "at_most_one": [group.lits for group in groups], "assume_groups": True}
    alone = pbenc.encode(row.lits, row.weights, row.op, row.bound, **known)
    assert len(SINKS[kind](sink)) - len(clauses) == len(alone)


def test_a_sum_does_not_cost_the_implied_row():
    holes, enc = 12, pbenc.Encoder(top_id=200)
    pigeons = [range(holes * i + 1, holes * (i + 1) + 1) for i in range(holes + 1)]
    with enc.batch():
        for hole in zip(*pigeons, strict=True):
            enc.at_most_one(hole)
        for pigeon in pigeons:
            enc.add_clause(pigeon)
        enc.sum([199, 200])
    assert [] in enc.clauses.tolist()


def test_the_implied_row_keeps_to_max_clauses():
    groups, rows = knapsack(random.Random(2), 15, 5, 10, 60, 1)

    def size(**options):
        with (enc := pbenc.Encoder(top_id=75, max_clauses=options.pop("limit"))).batch(**options):
            for row in groups + rows:
                add(enc, row)
        return len(enc.clauses)

    assert size(limit=10**6) - size(limit=10**6, implied_row=False) > 1500
    assert size(limit=1500) - size(limit=1500, implied_row=False) <= 1500


def test_a_failed_inner_block_leaves_no_variable_behind():
    enc = pbenc.Encoder(formula := [])
    with enc.batch():
        enc.add([1, 2], None, "<=", 1)
        with pytest.raises(KeyError), enc.batch():
            enc.add([3, 4], None, "<=", 1)
            raise KeyError
    assert formula == [[-1, -2]]


def test_a_matrix_outside_a_batch_does_not_rely_on_the_sink():
    pbenc.Encoder(sink := [[-1, -2]]).add_matrix([[3, 3, 2]], [1, 2, 3], "<=", 5)
    assert not any(1 in each and 2 in each for each in projected_models(sink[1:], [1, 2, 3]))


@pytest.mark.parametrize("first", [([1, 2], None, "<=", 1), (range(1, 9), range(3, 11), "<=", 25)])
def test_a_row_does_not_rely_on_clauses_that_were_removed(first):
    enc, row = pbenc.Encoder(sink := [], top_id=8), (range(1, 9), range(3, 11), "<=", 25)
    enc.add(*first)
    sink[:] = [[1, -1]] * len(sink)
    enc.add(*row)
    assert projected_models(sink, row[0]) == {each for each in assignments(row[0]) if weight_of(*row[:2], each) <= 25}
