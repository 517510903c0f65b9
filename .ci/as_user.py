"""The checks of .ci/installed, for the pbenc that is installed: as_user.py plain | testing | pins

`plain` needs no extra, `testing` needs the extra of that name, and `pins` prints the oldest dependencies.
Each check has a new process and imports pbenc itself, so that no earlier import can hide a fault.
"""

import importlib
import importlib.metadata
import inspect
import multiprocessing
import os
import pkgutil
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import manual

PUBLIC_MODULES = ("pbenc", "pbenc.compat", "pbenc.compat.card", "pbenc.testing")
CORE_SOURCES = (".pyx", ".pxi", ".pxd", ".h")
TESTING_PAGE = manual.ROOT / "docs" / "testing.md"
TESTING_NAME = "pbenc.testing.constraints"
SECONDS = 30  # for a proof that takes 0.1 s with the relaxation, and is out of reach without it


def check_files():
    """Without a file of its library, MiniZinc would decompose that constraint and say nothing."""
    import pbenc

    source, installed = manual.ROOT / "pbenc", Path(pbenc.__file__).parent
    assert installed.resolve().is_relative_to(Path(sys.prefix).resolve()), f"pbenc comes from {installed}"
    files = [path for path in source.rglob("*") if path.is_file() and path.suffix not in CORE_SOURCES]
    missing = [str(path.relative_to(source)) for path in files if not (installed / path.relative_to(source)).exists()]
    assert not missing, f"the wheel lacks {missing}"


def check_public_names(name):
    module = importlib.import_module(name)
    for each in module.__all__:
        getattr(module, each)


def check_modules():
    """pbenc does without some of them if they cannot be imported, and does not always warn."""
    import pbenc

    for module in pkgutil.walk_packages(pbenc.__path__, "pbenc."):
        if module.name != "pbenc.__main__":
            importlib.import_module(module.name)


def output_of(command, status=0):
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == status, f"{command} exits with {run.returncode}:\n{run.stdout}{run.stderr}"
    return run.stdout


def check_command(way):
    from pysat.formula import CNF
    from pysat.solvers import Solver

    program, *arguments = way.split()
    command, problem = [Path(sys.executable).with_name(program), *arguments], "docs/examples/knapsack.opb"
    output_of([*command, "encode", problem, "-o", "knapsack.cnf"])
    with Solver(name="cadical195", bootstrap_with=CNF("knapsack.cnf")) as solver:
        assert solver.solve(), "the CNF has no model"
        Path("answer.txt").write_text(f"s SATISFIABLE\nv {' '.join(map(str, solver.get_model()))} 0\n")
    decoded, solved = (
        output_of([*command, "decode", problem, "answer.txt"]),
        output_of([*command, "solve", problem], 10),
    )
    assert decoded == solved, f"the one solution is both {decoded!r} and {solved!r}"


def check_program(path):
    output_of([sys.executable, path])


def check_implied_row():
    """Only a sum of the rows shows that 21 pigeons do not fit in 20 holes."""
    import pbenc

    m = pbenc.Model()
    x = m.bool_vars((21, 20))
    m.add(x.sum(axis=1) >= 1)
    m.add(x.sum(axis=0) <= 1)
    status = m.solve(time_limit=SECONDS).status
    assert status == "UNSATISFIABLE", f"the pigeons end as {status}"


def check_relaxed_optimum():
    """Only the relaxation proves that the least sum of products pairs small factors with large ones."""
    import numpy as np

    import pbenc

    m, factors = pbenc.Model(), np.arange(1, 31)
    x = m.bool_vars((30, 30))
    m.add(x.sum(axis=0) == 1)
    m.add(x.sum(axis=1) == 1)
    m.minimize((np.outer(factors, factors) * x).sum())
    result = m.solve(time_limit=SECONDS)
    found = result.status, result.objective
    assert found == ("OPTIMUM", factors @ factors[::-1]), f"the assignment ends as {found}"


def documented_names():
    """The public names and their public methods, but for those that pbenc only passes on."""

    def is_ours(item):
        return callable(item) and (getattr(item, "__module__", None) or "").startswith("pbenc")

    yield "pbenc"
    for module in map(importlib.import_module, PUBLIC_MODULES):
        for name in module.__all__:
            if is_ours(item := getattr(module, name)):
                yield f"{module.__name__}.{name}"
                for member, method in inspect.getmembers(item, inspect.isroutine) if inspect.isclass(item) else ():
                    if not member.startswith("_") and is_ours(method):
                        yield f"{module.__name__}.{name}.{member}"


def check_docstring(name):
    import pbenc

    text = inspect.cleandoc(pkgutil.resolve_name(name).__doc__)
    assert ">>>" in text, f"{name} has no example"
    manual.check_session(text, {"pbenc": pbenc}, name)


def check_docstrings():
    for name in documented_names():
        if name != TESTING_NAME:
            check_docstring(name)


def plain_checks():
    yield (check_files,)
    yield from ((check_public_names, name) for name in PUBLIC_MODULES)
    yield (check_modules,)
    yield from ((check_command, way) for way in ("pbenc", "python -m pbenc"))
    yield (check_implied_row,)
    yield (check_relaxed_optimum,)
    yield (check_docstrings,)
    yield from ((check_program, path) for path in sorted(manual.ROOT.glob("docs/examples/*.py")))
    for page in manual.PYTHON_PAGES:
        if any("from pysat.pb import PBEnc" in text.splitlines() for _, text in manual.blocks(page, "python")):
            print(f"skipped the examples of {page.name}, which need an extra of PySAT")
        elif page != TESTING_PAGE:
            yield manual.check_python, page
    for page in manual.SHELL_PAGES:
        if not manual.HAS_SHELL:
            print(f"skipped the commands of {page.name}, which are written for a POSIX shell")
        elif os.environ.get("PBENC_ALL_TOOLS") or all(map(shutil.which, manual.tools_of(page))):
            yield manual.check_shell, page
        else:
            print(f"skipped the commands of {page.name}, which need {' and '.join(manual.tools_of(page))}")


def testing_checks():
    yield check_docstring, TESTING_NAME
    yield manual.check_python, TESTING_PAGE


def in_folder(folder, check, *arguments):
    os.chdir(folder)
    check(*arguments)


def passes(check, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        manual.copy_examples(Path(folder))
        process = multiprocessing.get_context("spawn").Process(target=in_folder, args=(folder, check, *arguments))
        process.start()
        process.join()
    verdict = "FAILED" if process.exitcode else "ok"
    print(verdict, check.__name__, *(Path(each).name for each in arguments), flush=True)
    return not process.exitcode


def print_pins():
    """The wheel's metadata repeats pyproject.toml, which Python 3.10 has no reader for."""
    for line in importlib.metadata.requires("pbenc"):
        requirement, _, marker = map(str.strip, line.partition(";"))
        if "extra" in marker and 'extra == "testing"' not in marker:
            continue
        minimum = re.match(r"([\w.-]+).*>=([\w.]+)", requirement)
        if not minimum:
            sys.exit(f"pyproject.toml gives {requirement} no minimum")
        print(f"{minimum[1]}=={minimum[2]}")


if __name__ == "__main__":
    if sys.argv[1] == "pins":
        print_pins()
    else:
        checks = {"plain": plain_checks, "testing": testing_checks}[sys.argv[1]]
        if failed := sum(not passes(*check) for check in checks()):
            sys.exit(f"{failed} of the checks failed")
