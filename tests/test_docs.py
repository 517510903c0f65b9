"""Every example in the README, the manual and the docstrings runs, and prints what it shows."""

import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT, need_tool

import pbenc

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, *languages):
    found = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"))
    return [(language, text) for language, text in found if language in languages]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python", "pycon")], ids=lambda p: p.name)
def test_python_examples(page, clone, capsys):
    """A `print(...)  # text` line must print that text."""
    names = {"__name__": "example"}
    for language, text in blocks(page, "python", "pycon"):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
            assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^\s*print\(.*\)  # (.*)$", text)
        elif sys.version_info >= (3, 11):  # before, doctest reads only the last line of an error that has notes
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(example).failed, capsys.readouterr().out


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda p: p.name)
def test_shell_examples(page, clone, tmp_path):
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = {**os.environ, "HOME": str(tmp_path), "PATH": path}
    for _, text in blocks(page, "console"):
        for tool in re.findall(r"(?m)^\$ (cadical|minizinc)\b", text):
            need_tool(tool)
        for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", text):
            run = subprocess.run(command, shell=True, env=environment, stdout=-1, stderr=subprocess.STDOUT, text=True)
            assert doctest.OutputChecker().check_output(shown, run.stdout, FLAGS), run.stdout


def test_the_manual_lists_every_encoding():
    page = (ROOT / "docs" / "encodings.md").read_text(encoding="utf-8")
    for name, encoding in pbenc.ENCODINGS.items():
        assert re.search(rf"\| `{name}` \|.*\| {encoding.propagation} \|", page)
