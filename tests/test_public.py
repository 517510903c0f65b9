"""`help()` is enough to use each public name, and its types serve a program that is checked by `mypy --strict`."""

import doctest
import inspect
import io
import multiprocessing
import pickle
import re
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

import pbenc
import pbenc.compat.card
import pbenc.testing

PROGRAM = Path(__file__).with_name("typed_program.py")
# What these give has the shape of what they were asked for, or a type for each name.
WITHOUT_ONE_TYPE = {"pbenc.Model.solutions", "pbenc.Model.options", "pbenc.testing.Constraint.arguments"}


def is_ours(item):
    return (getattr(item, "__module__", None) or "").startswith("pbenc")


def public_items():
    for module in (pbenc, pbenc.compat, pbenc.compat.card, pbenc.testing):
        for name in module.__all__:
            if callable(item := getattr(module, name)) and is_ours(item):
                yield f"{module.__name__}.{name}", item
                for member, method in inspect.getmembers(item, inspect.isroutine) if inspect.isclass(item) else ():
                    if not member.startswith("_") and is_ours(method):
                        yield f"{module.__name__}.{name}.{member}", method


ITEMS = dict(public_items())


def annotations_of(item):
    """By argument, as text. Users do not make the classes that have no `Args` in their docstring."""
    if inspect.isclass(item):
        item = item.__init__ if "Args:" in item.__doc__ else None
    signature = inspect.signature(item) if item else inspect.Signature()
    given = {name: each.annotation for name, each in signature.parameters.items() if name != "self"}
    given |= {"return": signature.return_annotation} if item else {}
    return {name: each if isinstance(each, str) else inspect.formatannotation(each) for name, each in given.items()}


@pytest.mark.parametrize("name", ["pbenc", *ITEMS])
def test_each_docstring_has_an_example_that_runs(name, capsys):
    text = inspect.cleandoc(ITEMS.get(name, pbenc).__doc__)
    example = doctest.DocTestParser().get_doctest(text, {"pbenc": pbenc}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted and not failed, capsys.readouterr().out


@pytest.mark.parametrize("name", ITEMS)
def test_each_docstring_has_the_arguments_and_the_result(name):
    prose, types = ITEMS[name].__doc__.partition(">>>")[0], annotations_of(ITEMS[name])
    assert types.pop("return", "None") == "None" or "Returns" in prose
    assert [argument for argument in types if not re.search(rf"\b{argument}\b", prose)] == []


@pytest.mark.parametrize("name", ITEMS)
def test_each_type_in_a_signature_is_exported(name):
    text = " ".join(annotations_of(ITEMS[name]).values())
    foreign = {*vars(sys.modules["typing"]), *vars(sys.modules["collections.abc"]), "None", "PathLike", "NDArray"}
    foreign |= {"IDPool", "CNF", "CNFPlus", "SearchStrategy", "Fraction", "Decimal"}
    assert set(re.findall(r"\b[A-Z]\w+", text)) - foreign <= {*pbenc.__all__, *pbenc.testing.__all__}
    assert ("Any" in text) == (name in WITHOUT_ONE_TYPE)


@pytest.mark.parametrize("name", ITEMS)
def test_each_function_and_class_can_be_pickled(name):
    assert pickle.loads(pickle.dumps(ITEMS[name])) == ITEMS[name]


@pytest.mark.parametrize(
    "fail",
    [
        lambda: pbenc.encode([0], None, "<=", 1),
        lambda: pbenc.encode(range(1, 50), range(1, 50), "<=", 500, encoding="gswc", max_clauses=9),
        lambda: pbenc.read(io.StringIO("1 x >= ;")),
        lambda: pbenc.read(io.StringIO("var int: x;\nsolve satisfy;")).solve(),
        lambda: (enc := pbenc.Encoder()).at_most_one(range(1, 10)) and enc.add_clause([10]),
        lambda: pbenc.compat.PBEnc.leq([1], encoding=10),
        lambda: pbenc.compat.CardEnc.atmost([1], encoding=10),
        lambda: pbenc.compat.CardEnc.atmost(range(1, 9), 3, encoding=0),
    ],
)
def test_each_error_can_be_pickled(fail):
    with pytest.raises(pbenc.Error) as caught:
        fail()
    error, copy = caught.value, pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


def test_a_process_pool_takes_the_methods_of_the_stand_ins():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        jobs = [pool.submit(pbenc.compat.CardEnc.atmost, [1, 2]), pool.submit(pbenc.compat.PBEnc.geq, [1, 2])]
        assert [job.result(60).clauses for job in jobs] == [[[-1, -2]], [[1, 2]]]


def test_a_typed_program_runs():
    run = subprocess.run([sys.executable, PROGRAM], capture_output=True, text=True)
    assert run.stdout == "OPTIMUM 9 [0, 1, 1] False\n", run.stderr


@pytest.mark.slow
def test_a_typed_program_passes_mypy(tmp_path):
    """It has mistakes with an ignore comment each, and `--strict` objects to a comment that is not needed."""
    command = [sys.executable, "-m", "mypy", "--strict", "--config-file=", "--follow-imports=silent", PROGRAM]
    run = subprocess.run([*command, f"--cache-dir={tmp_path}"], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
