"""What users stored with a release still opens."""

import io
import json
import os
import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT, need_tool

import pbenc
from pbenc.model.model import PICKLE_VERSION

STORED = ROOT / "tests" / "stored"


def test_pickles_of_the_first_release():
    clauses = pickle.loads(b"cpbenc.clauses\nClauses\n)R(C\x08\x02\0\0\0\0\0\0\0K\x03tb.")
    assert (type(clauses), clauses.tolist(), clauses.nv) == (pbenc.Clauses, [[2]], 3)
    names = (b"encoder\nAdded", b"encodings\nEncoding", b"errors\nParseError")
    assert [pickle.loads(b"cpbenc.%b\n." % name) for name in names] == [pbenc.Added, pbenc.Encoding, pbenc.ParseError]


def test_pickles_of_the_second_release():
    clauses, added, encoding, error, result = pickle.loads((STORED / "second_release.pickle").read_bytes())
    assert (clauses.tolist(), added, encoding) == ([[-1, -2]], ("direct", 0, 1), pbenc.ENCODINGS["mdd"])
    assert (str(error), str(result), result.bound) == ("f:1:2: c", "OPTIMUM: objective 5", 5)
    assert (result.objectives, result.broken) == ((5,), [])


@pytest.mark.parametrize(
    "start",
    [["/usr/bin/env"], [sys.executable, "-I", "-S", "-c", "import os, sys; os.execv(sys.argv[1], sys.argv[1:])"]],
    ids=["first release", "second release"],
)
def test_a_saved_minizinc_configuration(tmp_path, start):
    need_tool("minizinc")
    launcher = "import sys; sys.path[:] = filter(None, sys.path); from pbenc.cli import main; sys.exit(main())"
    saved = {"id": "org.pbenc.pbenc", "name": "pbenc", "version": "0.1.0", "supportsFzn": True, "needsSolns2Out": True}
    saved["executable"] = [*start, sys.executable, "-c", launcher, "solve"]
    saved["mznlib"] = str(Path(pbenc.__file__).parent / "flatzinc" / "mznlib")
    (tmp_path / "pbenc.msc").write_text(json.dumps(saved, ensure_ascii=False), encoding="utf-8")
    command, environment = ["minizinc", "--solver", "pbenc", EXAMPLES / "coins.mzn"], {"MZN_SOLVER_PATH": str(tmp_path)}
    run = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert run.stdout.endswith("quarters = 3;\n----------\n==========\n"), run.stderr


def model_with_everything():
    """What `model_1.pickle` holds. Store another pickle of it for each new version, and keep those that exist."""
    m = pbenc.read(io.StringIO("soft: ; [2] +1 x1 >= 1; +1 x1 +1 x4 <= 1;"))
    a, b, c = m.int_var(0, 3, "a"), m.int_var({1, 2, 4}, name="b"), m.int_var(range(0, 7, 2), name="c")
    m.all_different(a, b)
    m.table([a, c], [(0, 0), (1, 2), (3, 4), (3, 6)])
    m.automaton([b], "start", ["end"], [("start", 1, "end"), ("start", 4, "end")])
    m.cumulative([a, b], [2, 1], [1, 1], 1)
    m.no_overlap([a, b], [1, 1])
    made = [m.max(a, b), m.element([5, 6, 7, 8], a), m.element([a, b], m.variables["x4"]), m.product(a, c)]
    m.add(sum(made) + m.quotient(c, a, when=a != 0) + m.remainder(c, b) <= 10**30, name="huge")
    m.add(0.5 * a + c >= 2.5, name="least")
    m.add((a == 0) | (b == 1), penalty=1.25, name="wish")
    m.minimize(a / 2, b - c)
    return m, a + b


@pytest.mark.parametrize("path", sorted(STORED.glob("model_*.pickle")), ids=lambda path: path.stem)
def test_a_pickled_model(path):
    m, total = pickle.loads(path.read_bytes())
    a, b, c = map(m.variables.get, "abc")
    assert sorted(m.solutions([a, b, c])) == [[1, 4, 2], [3, 1, 4], [3, 1, 6]]
    result = m.solve()
    assert (result.objectives, result[total], result.broken) == ((1.5, -5), 4, [])
    assert m.solve(assumptions=[a == 1]).broken == ["wish"] and m.explain(assumptions=[a == 0]) == ["least"]


def test_the_stored_pickle_has_all_that_a_new_one_has():
    """Otherwise nothing would show that a later change has broken it."""

    def names_in(data):
        return {name for _, name, _ in pickletools.genops(data) if isinstance(name, str)}

    stored = (STORED / f"model_{PICKLE_VERSION}.pickle").read_bytes()
    assert names_in(pickle.dumps(model_with_everything(), 4)) <= names_in(stored)
