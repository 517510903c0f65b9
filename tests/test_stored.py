"""What users stored with a release still opens."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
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
    (tmp_path / "pbenc.msc").write_text(json.dumps(saved))
    command, environment = ["minizinc", "--solver", "pbenc", EXAMPLES / "coins.mzn"], {"MZN_SOLVER_PATH": str(tmp_path)}
    run = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert run.stdout.endswith("quarters = 3;\n----------\n==========\n"), run.stderr
