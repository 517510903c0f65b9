"""Runs the examples of the README and the manual. It does without pytest, since .ci/installed uses it too."""

import contextlib
import doctest
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, *languages):
    found = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"))
    return [(language, text) for language, text in found if language in languages]


PYTHON_PAGES = [page for page in PAGES if blocks(page, "python", "pycon")]
SHELL_PAGES = [page for page in PAGES if blocks(page, "console")]
HAS_SHELL = os.name == "posix"


def copy_examples(folder):
    """The pages name these files by their paths in a clone."""
    shutil.copytree(ROOT / "docs" / "examples", folder / "docs" / "examples")


def check_python(page):
    """A `print(...)  # text` line must print that text."""
    names = {"__name__": "example"}
    for language, text in blocks(page, "python", "pycon"):
        if language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(compile(text, page.name, "exec"), names)
            printed, shown = output.getvalue().splitlines(), re.findall(r"(?m)^\s*print\(.*\)  # (.*)$", text)
            assert printed == shown, f"{page.name} shows {shown}, but prints {printed}"
        elif sys.version_info >= (3, 11):  # before, doctest reads only the last line of an error that has notes
            check_session(text, names, page.name)


def check_session(text, names, title):
    """Each `>>>` line must give what follows it."""
    example, report = doctest.DocTestParser().get_doctest(text, names, title, None, 0), io.StringIO()
    failed, _ = doctest.DocTestRunner(verbose=False, optionflags=FLAGS).run(example, out=report.write)
    assert not failed, report.getvalue()


def tools_of(page):
    """The outside programs that its commands run."""
    return [
        tool for _, text in blocks(page, "console") for tool in re.findall(r"(?m)^\$ (cadical|minizinc|veripb)\b", text)
    ]


def check_shell(page):
    """Each `$` line must print what follows it. The current folder serves as the home folder."""
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = {**os.environ, "HOME": os.getcwd(), "PATH": path}
    for _, text in blocks(page, "console"):
        for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", text):
            run = subprocess.run(command, shell=True, env=environment, stdout=-1, stderr=subprocess.STDOUT, text=True)
            assert doctest.OutputChecker().check_output(shown, run.stdout, FLAGS), f"$ {command}\n{run.stdout}"
