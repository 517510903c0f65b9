"""Imports run one way, as docs/architecture.md shows, and every tuning value is safe at the end of its range."""

import ast
import graphlib
import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

import pbenc
from pbenc.knobs import Knob

PACKAGE = Path(pbenc.__file__).parent
SUFFIXES = (".py", ".pyx", ".pxi")
SOURCES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports_of(module):
    """Those inside functions and under TYPE_CHECKING too."""
    for node in ast.walk(ast.parse(SOURCES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "pbenc":
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            yield from (name if name in SOURCES else node.module for name in names)


def test_no_modules_import_each_other():
    assert len(list(graphlib.TopologicalSorter({each: imports_of(each) for each in SOURCES}).static_order())) > 50


def test_the_manual_shows_the_imports_between_folders():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(\w+)/` \|.*\|(.*)\|$", page)
    shown = {folder: set(re.findall(r"`(\w+)`", used)) for folder, used in rows}
    found = {path.parent.name: set() for path in PACKAGE.glob("*/__init__.py")}
    for module in SOURCES:
        if (folder := f"{module}.".split(".")[1]) in found:
            found[folder] |= {f"{each}.".split(".")[1] for each in imports_of(module)} & (found.keys() - {folder})
    assert shown == found
    assert all(shown[folder] <= set(list(shown)[:place]) for place, folder in enumerate(shown))


@pytest.mark.skipif(not (ROOT / "pbenc").exists(), reason="a wheel does not hold the source of the core")
@pytest.mark.parametrize("layer", sorted(path.parent.name for path in PACKAGE.glob("*/tuning.py")))
def test_every_knob_is_in_its_range_and_read_by_its_layer(layer):
    folders = [layer, "model"] if layer == "_core" else [layer]
    paths = [path for each in folders for path in (ROOT / "pbenc" / each).rglob("*") if path.suffix in SUFFIXES]
    code = "".join(path.read_text(encoding="utf-8") for path in paths)
    knobs = vars(importlib.import_module(f"pbenc.{layer}.tuning"))
    assert any(isinstance(each, Knob) for each in knobs.values())
    for name in filter(str.isupper, knobs):
        assert knobs[name].least <= knobs[name] <= knobs[name].most and re.search(rf"tuning\.{name}\b", code), name


@pytest.mark.parametrize(
    "setting, outcome",
    [
        ("encoder.CHUNK_INTS=7,presolve.CUT_ROUNDS=9", "7"),
        ("CHUNK_INTS=7", "does not begin with a layer"),
        ("encoder.CHUNK=7", "is not in"),
        ("encoder.CHUNK_INTS=0", "takes a number from 1 to"),
    ],
)
def test_the_environment_sets_a_knob_or_says_why_not(setting, outcome):
    command = [sys.executable, "-c", "from pbenc.encoder import tuning; print(tuning.CHUNK_INTS)"]
    run = subprocess.run(command, env={**os.environ, "PBENC_TUNING": setting}, capture_output=True, text=True)
    assert outcome in (run.stdout or run.stderr).splitlines()[-1]


@pytest.mark.slow
def test_the_command_works_without_fork(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import os\ndel os.fork\n")
    command = [sys.executable, "-m", "pytest", "-n", "0", "-x", "tests/cli"]
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-3000:]


@pytest.mark.slow
def test_the_lowest_tuning_keeps_the_solutions():
    """Small rows then take the paths of large ones, where brute force can check them."""
    chosen = "test_solutions or keeps_the_solutions or finds_the_optimum or any_order or test_functions"
    chosen += " or TestCalls or TestLongCalls"
    command = [sys.executable, "-m", "pytest", "-n", "0", "-x", "-k", chosen]
    environment = {**os.environ, "PBENC_TUNING": "lowest"}
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-3000:]
