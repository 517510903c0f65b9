"""What users stored with a release still opens."""

import json
import os
import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import pytest
from stored.make import everything
from support import EXAMPLES, ROOT, need_tool

import pbenc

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


@pytest.mark.parametrize("path", sorted(STORED.glob("model_*.pickle")), ids=lambda path: path.stem)
def test_a_pickled_model(path):
    m, total = pickle.loads(path.read_bytes())
    a, b, c = map(m.variables.get, "abc")
    assert sorted(m.solutions([a, b, c])) == [[1, 4, 2], [3, 1, 4], [3, 1, 6]]
    result = m.solve()
    assert (result.objectives, result[total], result.broken) == ((1.5, -5), 4, [])
    assert m.solve(assumptions=[a == 1]).broken == ["wish"] and m.explain(assumptions=[a == 0]) == ["least"]


@pytest.mark.parametrize("release", ["0.2.0", "0.3.0", "0.4.0", "0.5.0", "now"])
def test_each_kind_of_constraint_from_each_release(release):
    data = pickle.dumps(everything()) if release == "now" else (STORED / f"{release}.pickle").read_bytes()
    stored = pickle.loads(data)
    assert list(map(str, stored["results"])) == ["OPTIMUM: objective -3", "OPTIMUM: objective 8"]
    assert list(map(str, pickle.loads(pickle.dumps(stored["results"])))) == list(map(str, stored["results"]))
    if release == "0.2.0":
        return
    m, (total, less, either, flag, array) = stored["model"], stored["expressions"]
    assert sorted(m.solutions([m.variables[name] for name in "abc"])) == [[1, 4, 2], [3, 1, 4], [3, 1, 6]]
    assert m.solve()[[total, less, either]] == [4, False, True] and repr(flag) == "~x4"
    assert m.solve(assumptions=array == 1).objectives == (1.5, -5) and type(array) is pbenc.ExpressionArray
    assert str(stored["refuted"]) == "UNSATISFIABLE: core 1*a == 0"
    assert (stored["power"].solve().objective, stored["decimals"].solve().objective) == (8, 6.5)


def strings_in(data):
    return {text for _, text, _ in pickletools.genops(data) if isinstance(text, str)}


def test_a_new_pickle_names_one_function_and_has_a_stored_copy():
    """Otherwise nothing would show that a later change has broken it."""
    strings = strings_in(pickle.dumps(everything(), 4))
    assert {each for each in strings if each.startswith("pbenc")} == {"pbenc.model.pickling"}
    stored = strings_in(max(STORED.glob("0.*.pickle")).read_bytes())
    assert {each for each in strings if not each.startswith("numpy")} <= stored
