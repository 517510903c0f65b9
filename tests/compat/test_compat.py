"""`pbenc.compat` beside `pysat.pb`."""

import inspect
import itertools
from collections import Counter, deque

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat import card as pysat_card
from pysat.formula import CNFPlus, IDPool
from support import projected_models, run_python

from pbenc import compat
from pbenc.compat import card
from pbenc.testing import Constraint, assert_equivalent, assert_propagation, constraints

METHODS = {"<=": ["leq", "atmost"], ">=": ["geq", "atleast"], "==": ["equals"]}
TYPES = {name: value for name, value in vars(compat.EncType).items() if not name.startswith("_")}
ROW = {"lits": [1, 2, 3, 4, 5], "weights": [3, 4, 5, 6, 7], "bound": 12}


@pytest.fixture(scope="module")
def pysat_pb():
    try:
        from pysat import pb
    except (ImportError, AssertionError, NameError):
        pytest.skip("the back end of pysat.pb is not installed")
    return pb


def test_same_signatures_and_numbers(pysat_pb):
    for name in itertools.chain(*METHODS.values()):
        ours, theirs = (
            inspect.signature(getattr(module.PBEnc, name)).parameters.values() for module in (compat, pysat_pb)
        )
        assert [(p.name, p.default) for p in ours if p.kind != p.KEYWORD_ONLY] == [(p.name, p.default) for p in theirs]
    assert {name: value for name, value in vars(pysat_pb.EncType).items() if name[0] != "_"} == TYPES


@given(
    constraints(ops=list(METHODS), max_weight=30, negative_weights=False, at_most_one=False, exactly_one=False),
    st.sampled_from(list(TYPES.values())),
    st.integers(0, 1),
)
def test_same_solutions(pysat_pb, constraint, encoding, alias):
    method = METHODS[constraint.op][-alias]
    arguments = {"lits": [8, *constraint.lits], "weights": [2, *constraint.weights], "bound": abs(constraint.bound)}
    ours = getattr(compat.PBEnc, method)(**arguments, conditionals=constraint.when, top_id=9, encoding=encoding)
    theirs = getattr(pysat_pb.PBEnc, method)(**arguments, top_id=9, encoding=pysat_pb.EncType.adder)
    guarded = [[*clause, *(-lit for lit in constraint.when)] for clause in theirs.clauses]
    assert type(ours) is CNFPlus and ours.atmosts == [] and ours.nv >= 9
    assert projected_models(ours.clauses, range(1, 9)) == projected_models(guarded, range(1, 9))


def test_same_numbering(pysat_pb):
    for module in (compat, pysat_pb):
        pool = IDPool(start_from=3, occupied=[[8, 20]])
        cnf = module.PBEnc.leq(**ROW, vpool=pool, conditionals=[6], encoding=module.EncType.adder)
        used = {abs(lit) for clause in cnf.clauses for lit in clause}
        assert used == {*range(1, 8), *range(21, cnf.nv + 1)} and pool.top == cnf.nv
        cnf = module.PBEnc.leq(list(zip(ROW["lits"], ROW["weights"], strict=True)), None, 12, 40, None, 4)
        assert min(abs(lit) for clause in cnf.clauses for lit in clause if abs(lit) > 5) == 41


@given(constraints(ops=list(METHODS), conditions=False))
def test_without_pysats_faults_and_with_groups(constraint):
    groups = {"at_most_one": constraint.at_most_one, "exactly_one": constraint.exactly_one}
    method = getattr(compat.PBEnc, METHODS[constraint.op][0])
    assert_equivalent(constraint, method(constraint.lits, constraint.weights, constraint.bound, **groups).clauses)


def test_defaults_and_errors():
    assert compat.PBEnc.atmost([1, 2]).clauses == compat.PBEnc.atmost([1, 2], []).clauses == [[-1, -2]]
    assert compat.PBEnc.atmost([], top_id=50).nv == 50
    with pytest.raises(compat.NoSuchEncodingError):
        compat.PBEnc.leq(**ROW, encoding=10)
    with pytest.raises(ValueError, match="not both"):
        compat.PBEnc.leq(**ROW, top_id=9, vpool=IDPool())


def test_cpmpy_models(monkeypatch):
    cp = pytest.importorskip("cpmpy")
    from cpmpy.solvers.pysat import CPM_pysat

    calls = []
    monkeypatch.setattr(compat, "encode", lambda *a, encode=compat.encode, **k: calls.append(a) or encode(*a, **k))
    monkeypatch.setattr(CPM_pysat, "_pb", compat, raising=False)
    x, flag = cp.boolvar(shape=5), cp.boolvar()
    model = cp.Model(cp.sum([3, 4, 5, 6, 7] * x) <= 16, flag.implies(cp.sum([2, -3, 5, 1, 4] * x) >= 6))
    model += (~flag).implies(cp.sum([1, 2, 3, 4, 5] * x) == 7)

    def dot(weights, values):
        return sum(weight * value for weight, value in zip(weights, values, strict=True))

    expected = sum(
        dot([3, 4, 5, 6, 7], v) <= 16 and (dot([2, -3, 5, 1, 4], v) >= 6 if f else dot([1, 2, 3, 4, 5], v) == 7)
        for *v, f in itertools.product([0, 1], repeat=6)
    )
    assert CPM_pysat(model).solveAll() == expected and len(calls) == 3

    a, b = cp.intvar(0, 9, shape=2)
    assert CPM_pysat(cp.Model(3 * a + 5 * b == 34, a + 2 * b >= 13)).solve() and (a.value(), b.value()) == (3, 5)


def test_a_star_import_gives_the_names_of_pysat(pysat_pb):
    names = {name for name in vars(pysat_pb) if not name.startswith(("_", "pindakaas", "pblib", "pypblib"))}
    assert names <= set(compat.__all__) and compat.CardEnc is card.CardEnc


CARD_METHODS = {"<=": "atmost", ">=": "atleast", "==": "equals"}


def test_cardenc_has_the_signatures_and_numbers_of_pysat():
    for name in CARD_METHODS.values():
        ours, theirs = (inspect.signature(getattr(each.CardEnc, name)).parameters for each in (card, pysat_card))
        assert [(p.name, p.default) for p in ours.values()] == [(p.name, p.default) for p in theirs.values()]
    numbers = [
        {name: value for name, value in vars(each.EncType).items() if name[0] != "_"} for each in (card, pysat_card)
    ]
    assert numbers[0] == numbers[1]


@pytest.mark.parametrize("op", CARD_METHODS)
def test_cardenc_is_right_and_arc_consistent(op):
    for size, bound in [(n, k) for n in range(7) for k in range(-1, n + 2)]:
        c = Constraint([1, -2, 3, 4, -5, 6][:size], None, op, bound)
        method = getattr(card.CardEnc, CARD_METHODS[op])
        assert_propagation(c, method(c.lits, bound).clauses, "gac")
        if not 1 < bound < size - 1:
            cnf = method(c.lits, bound, encoding=card.EncType.pairwise)
            assert_equivalent(c, cnf.clauses)
            assert cnf.nv == size
        if 0 <= bound <= size and size:
            native = getattr(pysat_card.CardEnc, CARD_METHODS[op])(c.lits, bound, encoding=9)
            assert method(c.lits, bound, encoding=9).atmosts == native.atmosts


@pytest.mark.parametrize("name", CARD_METHODS.values())
def test_cardenc_is_never_larger_than_pysat(name):
    for size in [*range(2, 26), 40, 100]:
        for bound in range(1, size, 1 + size // 26 * 3):
            lits = list(range(1, size + 1))
            theirs = [
                len(getattr(pysat_card.CardEnc, name)(lits, bound, encoding=each).clauses) for each in (1, 2, 3, 6)
            ]
            assert len(getattr(card.CardEnc, name)(lits, bound).clauses) <= min(theirs), (size, bound)


KINDS = ["seqcounter", "sortnetwrk", "cardnetwrk", "bitwise", "ladder", "totalizer", "mtotalizer", "kmtotalizer"]


@pytest.mark.parametrize("op", CARD_METHODS)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_cardenc_is_right(kind, op):
    method, encoding = getattr(card.CardEnc, CARD_METHODS[op]), getattr(card.EncType, kind)
    for lits in [*([1, -2, 3, 4, -5, 6, 7, 8][:size] for size in range(9)), [1, 2, 2, 3, -4, 4, 5, 5, 5, 6]]:
        for bound in range(-1, len(lits) + 2):
            c, clauses = Constraint(lits, None, op, bound), method(lits, bound, encoding=encoding).clauses
            assert_equivalent(c, clauses)
            if "mtotalizer" not in kind and len({*map(abs, lits)}) == len(lits) <= 6:
                assert_propagation(c, clauses, "gac")


@pytest.mark.parametrize("name", CARD_METHODS.values())
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_each_kind_of_cardenc_is_no_larger_than_in_pysat(kind, name):
    encoding = getattr(card.EncType, kind)
    for size in [*range(2, 26), 40, 100, 300]:
        lits, bounds = list(range(1, size + 1)), range(1, size, 1 + size // 26 * 7)
        if kind in ("bitwise", "ladder"):
            bounds = [size - 1 if name == "atleast" else 1]
        for bound in bounds:
            ours, theirs = (getattr(each.CardEnc, name)(lits, bound, encoding=encoding) for each in (card, pysat_card))
            assert len(ours.clauses) <= len(theirs.clauses) * (1.04 if kind == "kmtotalizer" else 1), (size, bound)


def test_the_kinds_of_cardenc_have_their_own_sizes():
    def size(kind, bound):
        cnf = card.CardEnc.atmost(range(1, 201), bound, encoding=getattr(card.EncType, kind))
        return cnf.nv - 200, len(cnf.clauses)

    assert size("bitwise", 1) == (8, 8 * 200) and size("ladder", 1)[0] in (198, 199)
    kinds = "seqcounter", "totalizer", "cardnetwrk", "mtotalizer"
    counter, totalizer, network, modulo = (size(kind, 100) for kind in kinds)
    assert counter[0] > 9900 > network[0] > totalizer[0]
    assert counter[1] > totalizer[1] > network[1] > modulo[1]


def test_cardenc_takes_ids_from_the_pool():
    pool = IDPool(start_from=10, occupied=[[11, 20]])
    cnf = card.CardEnc.atmost(range(1, 10), 3, vpool=pool)
    assert cnf.nv == pool.top > 20 and not any(11 <= abs(lit) <= 20 for clause in cnf.clauses for lit in clause)
    with pytest.raises(card.UnsupportedBound):
        card.CardEnc.atmost(range(1, 10), 3, encoding=card.EncType.pairwise)
    with pytest.raises(card.NoSuchEncodingError):
        card.CardEnc.atmost([1], encoding=10)


def test_code_that_names_the_classes_of_pysat_card_keeps_working():
    from pysat import card as theirs

    assert {name for name, each in vars(theirs).items() if isinstance(each, type)} - {"MainThread"} <= set(card.__all__)
    with pytest.raises(theirs.UnsupportedBound):
        card.CardEnc.atmost(range(1, 9), 3, encoding=card.EncType.pairwise)


def test_pysats_own_error_class_catches_an_unknown_encoding(pysat_pb):
    with pytest.raises(pysat_pb.NoSuchEncodingError, match="is not one of"):
        compat.PBEnc.leq([1, 2], [1, 2], 1, encoding=99)


def test_it_works_without_the_back_end_of_pysat():
    program = """
        import sys
        sys.modules.update(pindakaas=None, pypblib=None)
        from pbenc.compat import *
        from pbenc.compat import card
        try:
            PBEnc.leq([1, 2], encoding=99)
        except NoSuchEncodingError:
            print(PBEnc.leq([1, 2], [2, 3], 4).clauses, card.CardEnc.atleast([1, 2]).clauses)
    """
    assert run_python(program) == "[[-1, -2]] [[1, 2]]\n"


def test_importing_it_does_not_load_the_back_end_of_pysat():
    assert run_python("import sys, pbenc.compat; print({'pysat.pb', 'pindakaas'} & set(sys.modules))") == "set()\n"


@pytest.mark.parametrize("container", [dict.fromkeys, Counter, deque, bytes, tuple, iter, np.array])
@pytest.mark.parametrize("ids", [{}, {"top_id": -1}, {"top_id": 0, "vpool": False}], ids=str)
def test_what_pysat_takes_is_taken(container, ids):
    assert card.CardEnc.atmost(container([1, 2, 3]), 2, **ids).clauses == [[-1, -2, -3]]
    assert compat.PBEnc.atmost(container([1, 2, 3]), None, 2, **ids).clauses == [[-1, -2, -3]]
    assert compat.PBEnc.atmost(container([1, 2]), [1, 4], 3, **ids).clauses == [[-2]]
