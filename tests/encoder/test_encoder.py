"""`pbenc.Encoder`: sinks, ids, atomic calls and moving bounds."""

import io
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.examples.fm import FM
from pysat.examples.lbx import LBX
from pysat.examples.lsu import LSU
from pysat.examples.mcsls import MCSls
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import CNF, WCNF, IDPool
from pysat.solvers import Solver, SolverNames
from support import assignments, kissat_runs, knapsack, projected_models, weight_of

import pbenc
from pbenc.testing import constraints, evaluate

ROW = ([1, 2, 3, 4, 5, 6], [3, 5, 7, 9, 11, 13], "<=", 24)


class Recorder:
    def __init__(self, room=float("inf")):
        self.clauses, self.room = [], room

    def add_clause(self, clause):
        if len(self.clauses) >= self.room:
            raise OSError("full")
        self.clauses.append(clause)


def fill(sink):
    with pbenc.Encoder(sink, top_id=6) as enc:
        enc.exactly_one([1, 2])
        enc.add(*ROW)
        enc.add_clause([3, -enc.new_var()])
    return enc


def test_every_sink_gets_the_same_clauses(tmp_path):
    expected = fill(None).clauses
    target, cnf, wcnf, recorder, text, binary = [], CNF(), WCNF(), Recorder(), io.StringIO(), io.BytesIO()
    for sink in (target, cnf, wcnf, recorder, text, binary, tmp_path / "a.cnf", str(tmp_path / "b.cnf")):
        fill(sink)
    assert target == cnf.clauses == wcnf.hard == recorder.clauses == expected.tolist()
    assert cnf.nv == wcnf.nv == expected.nv
    written = [text.getvalue(), binary.getvalue().decode(), *(path.read_text() for path in tmp_path.iterdir())]
    assert written == [expected.to_dimacs()] * 4
    with Solver(name="cadical153") as solver:
        fill(solver)
        found = {each for each in assignments(range(1, 7)) if solver.solve(assumptions=each)}
    assert found == projected_models(expected, range(1, 7))


def test_ids_start_above_what_the_sink_holds():
    with Solver(name="glucose4", bootstrap_with=[[40]]) as solver:
        assert [pbenc.Encoder(sink).new_var() for sink in (solver, CNF(from_clauses=[[-40]]), [[40]])] == [41] * 3
        enc = pbenc.Encoder(solver)
        solver.add_clause([50])
        assert enc.new_vars(2) == [51, 52]
    target = []
    enc = pbenc.Encoder(target)
    enc.add(*ROW)
    target.append([-900])
    assert pbenc.Encoder(enc).new_var() == enc.new_var() == 901


@pytest.mark.parametrize("length", [1, 5000])
@pytest.mark.parametrize(
    "change",
    [
        lambda c: c.__setitem__(slice(None), [[7], [8]]),
        lambda c: c.__setitem__(slice(None), [[7, 8]] * len(c)),
        lambda c: c[-1].append(8),
        lambda c: c.insert(0, [8]),
        lambda c: c.extend([[-8], [1]]),
    ],
)
def test_a_list_that_others_change_is_read_again(change, length):
    for wrap in (lambda clauses: clauses, lambda clauses: CNF(from_clauses=clauses, by_ref=True)):
        sink = wrap([[1, 2] for _ in range(length)])
        enc = pbenc.Encoder(sink)
        enc.add_clause([3])
        change(getattr(sink, "clauses", sink))
        assert enc.new_var() == 9


def seven_soft_variables():
    wcnf = WCNF()
    for var in range(1, 8):
        wcnf.append([var], weight=var)
    return wcnf


@pytest.mark.parametrize("kind", [RC2, RC2Stratified, LBX, MCSls])
def test_the_ids_of_pysats_programs_are_read(kind):
    with kind(seven_soft_variables()) as owner:
        enc = pbenc.Encoder(owner)
        assert enc.add([1, 2, 3, 4], [2, 3, 4, 7], "<=", 8, encoding="adder").variables and enc.top_id > 7
        owner.add_clause([900])
        assert enc.new_var() == 901
        if kind is RC2:
            assert owner.compute()[:7] == [-1, 2, 3, -4, 5, 6, 7] and owner.cost == 5


def test_a_sink_whose_ids_cannot_be_read():
    with pytest.raises(pbenc.InvalidConstraintError, match=r"which ids this Recorder uses.*top_id="):
        pbenc.Encoder(Recorder())
    for kind in (FM, LSU):
        with pytest.raises(TypeError, match="encode into its formula"):
            pbenc.Encoder(kind(seven_soft_variables(), verbose=0))


def test_an_open_file_never_gets_a_second_header(file_with):
    path = file_with("c only a comment\n", "out.cnf")
    with path.open("a") as stream:
        expected = "c only a comment\n" + fill(None).clauses.to_dimacs()
        fill(stream)
    for write in (pbenc.Encoder, pbenc.encode(*ROW).write, pbenc.Model().encode):
        with path.open("a") as stream, pytest.raises(pbenc.InvalidConstraintError, match="second header"):
            write(stream)
    assert path.read_text() == expected


def test_a_file_that_is_never_closed_gives_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="never written"):
        pbenc.Encoder(tmp_path / "out.cnf").add(*ROW)


def test_a_file_is_replaced_only_by_a_complete_formula(tmp_path):
    path = tmp_path / "out.cnf"
    path.write_text("old")
    with pytest.raises(KeyError), pbenc.Encoder(path) as enc:
        enc.add(*ROW)
        raise KeyError
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
    with pytest.raises(pbenc.Error, match="closed"):
        enc.add(*ROW)
    with pytest.raises(FileNotFoundError, match="missing"):
        pbenc.Encoder(tmp_path / "missing" / "out.cnf")


def test_add_reports_what_it_did():
    enc = pbenc.Encoder(top_id=6)
    assert enc.add(*ROW, encoding="ggpw") == ("ggpw", enc.top_id - 6, len(enc.clauses))
    assert enc.add(*ROW).encoding == "mdd"
    assert enc.add([1, 2], None, ">=", 1) == ("direct", 0, 1)


def test_helpers_of_a_group_are_shared():
    groups, (row,) = knapsack(random.Random(1), 8, 8, 1, 60, 1)
    enc = pbenc.Encoder(top_id=64)
    assert sum(enc.exactly_one(group.lits, assume=True).clauses for group in groups) == 0
    first, second = (enc.add(row.lits, row.weights, "<=", row.bound, encoding="ggpw") for _ in range(2))
    assert second.variables < first.variables - 20


def test_an_issued_id_is_refused():
    enc = pbenc.Encoder()
    enc.add(*ROW)
    before = enc.clauses.tolist(), enc.top_id
    for call in (
        lambda: enc.add([7, 100], None, "<=", 1),
        lambda: enc.add([1], None, "<=", 0, when=[-7]),
        lambda: enc.add([1], None, "<=", 0, iff=enc.top_id),
        lambda: enc.add_clause([7]),
        lambda: enc.at_most_one([1, 7], assume=True),
        lambda: enc.sum([7]),
    ):
        with pytest.raises(pbenc.VariableClashError, match="top_id"):
            call()
    assert (enc.clauses.tolist(), enc.top_id) == before
    enc.add_clause([enc.new_var(), 1000])
    assert enc.new_var() == 1001


def test_a_pool_keeps_its_occupied_ranges_and_is_read_at_each_call():
    pool = IDPool(start_from=7, occupied=[[9, 12], [11, 15], [18, 18]])
    enc = pbenc.Encoder(vpool=pool)
    added = enc.add(*ROW, encoding="adder")
    taken = [pool.id("a"), pool.id("b")]
    pool.occupy(pool.top + 2, pool.top + 5)
    reserved = {*range(9, 16), 18, *taken, *range(pool.top + 2, pool.top + 6)}
    total = added.variables + enc.add(*ROW, encoding="adder").variables
    auxiliaries = {abs(lit) for clause in enc.clauses for lit in clause} - set(ROW[0])
    assert auxiliaries.isdisjoint(reserved) and len(auxiliaries) == total
    assert pool.id("c") > max(auxiliaries)
    enc.add_clause(reserved)


def test_ids_taken_while_the_arguments_are_read():
    pool = IDPool()
    clauses = pbenc.encode((pool.id(name) for name in "abcdef"), *ROW[1:], vpool=pool)
    assert clauses.tolist() == pbenc.encode(*ROW).tolist() and pool.top == clauses.nv


def test_ids_of_clauses_that_a_sink_kept_are_not_reused():
    sink = Recorder(room=9)
    enc = pbenc.Encoder(sink, top_id=6)
    with pytest.raises(OSError):
        enc.add(*ROW, encoding="adder")
    assert enc.top_id >= max(abs(lit) for clause in sink.clauses for lit in clause) > 6


def test_a_view_survives_later_calls():
    enc = pbenc.Encoder(top_id=6)
    enc.add(*ROW)
    view, copy = enc.clauses.to_numpy(), enc.clauses.to_numpy().copy()
    for _ in range(3000):
        enc.add(*ROW)
    del enc
    assert (view == copy).all() and not view.flags.writeable


def test_unusable_solvers_are_refused():
    solver = Solver(name="glucose4")
    enc = pbenc.Encoder(solver)
    solver.delete()
    with pytest.raises(pbenc.Error, match="deleted"):
        enc.add(*ROW)
    with pytest.raises(TypeError, match="sink"):
        pbenc.Encoder(5)


@pytest.mark.skipif(not hasattr(SolverNames, "kissat404"), reason="this PySAT has no Kissat")
@kissat_runs
def test_kissat_is_kept_from_what_it_cannot_do():
    with Solver(name="kissat404") as solver:
        enc = pbenc.Encoder(solver)
        enc.add(*ROW)
        with pytest.raises(pbenc.Error, match="ignores assumptions"):
            enc.sum([1, 2])
        assert solver.solve()
        with pytest.raises(pbenc.Error, match="after solve"):
            enc.add(*ROW)


def test_encoders_in_threads_do_not_disturb_each_other():
    def work(seed):
        _, (row,) = knapsack(random.Random(seed), 10, 5, 1, 200, 2)
        return [pbenc.encode(**row.arguments(), encoding=name).to_dimacs() for name in ("mdd", "gbm", "gmto")]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(12))) == list(map(work, range(12)))


@given(constraints(ops=["<="], conditions=False, max_variables=6, chains=True), st.data())
def test_bounds_of_a_sum_in_any_order_and_combination(constraint, data):
    cases = [each for each in assignments(constraint.variables) if evaluate(groups_of(constraint), each)]
    totals = {each: weight_of(constraint.lits, constraint.weights, each) for each in cases}
    bound = st.builds(int.__add__, st.sampled_from([0, *totals.values()]), st.integers(-1, 1))
    with Solver(name="glucose4") as solver:
        enc = pbenc.Encoder(solver, top_id=constraint.top_id)
        for group in constraint.at_most_one:
            enc.at_most_one(group)
        for group in constraint.exactly_one:
            enc.exactly_one(group)
        for chain in constraint.chains:
            enc.chain(chain)
        cost = enc.sum(constraint.lits, constraint.weights)
        for uppers, lowers in data.draw(
            st.lists(st.tuples(*[st.lists(bound, max_size=2)] * 2), min_size=1, max_size=4)
        ):
            assumed = [lit for lits in [*map(cost.at_most, uppers), *map(cost.at_least, lowers)] for lit in lits]
            for each, total in totals.items():
                expected = all(total <= k for k in uppers) and all(total >= k for k in lowers)
                assert solver.solve(assumptions=[*each, *assumed]) == expected


def groups_of(constraint):
    return type(constraint)([], [], "<=", 0, constraint.at_most_one, constraint.exactly_one, chains=constraint.chains)


@pytest.mark.parametrize(
    "terms, bits",
    [(40, 10), (400, 8), pytest.param(1500, 62, marks=pytest.mark.slow)],
    ids=["totalizers", "networks", "adder"],
)
def test_a_new_bound_reuses_the_sum(terms, bits):
    rng = random.Random(terms)
    lits = list(range(1, terms + 1))
    weights = [rng.getrandbits(bits) for _ in lits]
    assignment = [lit * rng.choice([1, -1]) for lit in lits]
    total = weight_of(lits, weights, assignment)
    with Solver(name="minisat22") as solver:
        cost = pbenc.Encoder(solver, top_id=terms).sum(lits, weights)
        exact, first = cost.at_most(total), solver.nof_clauses()
        short = cost.at_most(total - 1)
        assert solver.nof_clauses() < 1.1 * first and cost.at_most(total) == exact
        solver.append_formula([lit] for lit in assignment)
        assert solver.solve(assumptions=exact) and not solver.solve(assumptions=short)
