"""Every example in the README and the manual runs, and prints what it shows."""

import re

import manual
import pytest
from support import ROOT, need_tool

import pbenc


@pytest.fixture
def clone(tmp_path, monkeypatch):
    manual.copy_examples(tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", manual.PYTHON_PAGES, ids=lambda page: page.name)
def test_python_examples(page, clone):
    manual.check_python(page)


@pytest.mark.skipif(not manual.HAS_SHELL, reason="the commands are written for a POSIX shell")
@pytest.mark.parametrize("page", manual.SHELL_PAGES, ids=lambda page: page.name)
def test_shell_examples(page, clone):
    for tool in manual.tools_of(page):
        need_tool(tool)
    manual.check_shell(page)


def test_the_manual_lists_every_encoding():
    page = (ROOT / "docs" / "encodings.md").read_text(encoding="utf-8")
    for name, encoding in pbenc.ENCODINGS.items():
        certified = "yes" if encoding.certified else "no"
        assert re.search(rf"\| `{name}` \|.*\| {encoding.propagation} \| {certified} \|", page)
