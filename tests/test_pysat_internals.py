"""Each use of PySAT's insides. .ci/installed runs this with the oldest and the newest PySAT, and no other package."""

import gc
import re
from pathlib import Path

import pysolvers
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF, IDPool
from pysat.process import Processor
from pysat.solvers import Glucose4, Solver
from support import run_python

import pbenc
from pbenc import pysat_internals as internals
from pbenc.solvers import backend
from pbenc.testing import Constraint, assert_equivalent


def test_pools():
    assert internals.occupied_ranges(IDPool(occupied=[[8, 9], [3, 5]])) == [[3, 5], [8, 9]]
    assert internals.own_pool(CNF()) is None and internals.own_pool(Glucose4()) is None


def test_solvers():
    with Solver(name="glucose4") as solver:
        inner = internals.wrapped_solver(solver)
        assert type(inner) is Glucose4 and internals.wrapped_solver(inner) is inner
        with internals.counting_variables_by(solver, lambda: 7):
            assert solver.nof_vars() == 7
        assert solver.nof_vars() <= 0
    assert internals.wrapped_solver(solver) is None and issubclass(internals.ctrl_c_error(), Exception)
    assert hasattr(internals.solver_of_processor(Processor()), "add_clause")


@pytest.mark.parametrize(
    "search",
    [
        lambda: pbenc.Solver(name="minisat22", bootstrap_with=[[1, 2], [-1, -2]]).solve(),
        lambda: assert_equivalent(Constraint([1, 2], [1, 1], ">=", 1), [[1, 2]]),
    ],
    ids=["solver", "checker"],
)
def test_a_solver_that_ctrl_c_has_left_is_never_freed(monkeypatch, search):
    def jump(solver, *args):
        left.append(solver)
        raise pysolvers.error("Caught keyboard interrupt")

    left, freed = [], []
    monkeypatch.setattr(pysolvers, "minisat22_del", freed.append)
    monkeypatch.setattr(pysolvers, "minisat22_solve", jump)
    monkeypatch.setattr(pysolvers, "minisat22_solve_lim", jump)
    monkeypatch.setattr(backend, "ctrl_c_crashes_solver", lambda: False)
    with pytest.raises(KeyboardInterrupt):
        search()
    gc.collect()
    assert len(left) == 1 and left[0] not in freed
    Solver(name="minisat22").delete()
    assert freed


def test_mapped_variables():
    with RC2(WCNF()) as solver:
        solver.add_clause([9, -4])
        assert list(internals.mapped_variables(solver)) == [9, 4]
    assert internals.mapped_variables(Glucose4()) is None


def test_proof_streams():
    """In a process of its own, for the reason that solvers/tracing.py gives."""
    program = """
from pysat.solvers import Solver
from pbenc.pysat_internals import *
solver = Solver(name="cadical153", with_proof=True)
print(proof_file(solver).fileno() > 2, not keeps_proof_streams() or "capsule" in repr(proof_stream(solver)))
"""
    assert run_python(program).startswith("True True\n")  # on Windows, CaDiCaL prints more as it ends


def test_a_missing_part_is_named():
    del (pool := IDPool())._occupied
    with pytest.raises(pbenc.Error, match=r"needs `IDPool._occupied`, which PySAT \d.* lacks"):
        pbenc.Encoder(vpool=pool).add_clause([1])


def test_no_other_module_uses_them():
    private = r"\._occupied|\.e2i|\.prfile|\.prfp|\.solver\.solver|_solver\.solver|sync_with|import pysolvers"
    package = Path(pbenc.__file__).parent
    users = [path.name for path in package.rglob("*.py") if re.search(private, path.read_text(encoding="utf-8"))]
    assert users == ["pysat_internals.py"]
