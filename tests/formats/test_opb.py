"""OPB and WBO as people write and save them."""

import bz2
import gzip
import lzma
import operator
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assignments, opb_text, projected_models, random_problem, read, solutions_of

import pbenc
from pbenc.formats import source

CLEAN = "* caf\nmin: +1 x1 -2 x3 ;\n+3 x1 -2 x2 +5 x3 +4 ~x4 >= 4 ;\n+1 x1 +1 x2 +1 x3 <= 2 ;\n+2 x2 +3 x4 != 3 ;\n"


def solutions(content):
    model = read(content)
    return {frozenset(name for name, value in each.items() if value) for each in model.solutions(model.variables)}


FORMS = {
    "times": CLEAN.replace("+3 x1", "+3*x1").replace("+5 x3", "5 * x3"),
    "labels": CLEAN.replace("\n+3", "\nfirst: +3").replace("\n+2", "\nc_2 :+2"),
    "proof labels": "preserved: x1 x2;\n" + CLEAN.replace("\n+3", "\n@load[1][ge] +3"),
    "quotes": CLEAN.replace("x1", '"x1"').replace("~x4", '~"x4"'),
    "no coefficient": CLEAN.replace("+1 x", "+x"),
    "no spaces": CLEAN.replace(" ", ""),
    "detached signs": CLEAN.replace("+3", "+ 3").replace("-2 x2", "+ -2 x2").replace(">= 4", ">= + 4"),
    "strict": CLEAN.replace(">= 4", "> 3").replace("<= 2", "< 3"),
    "unicode": CLEAN.replace(">=", "\u2265").replace("<=", "\u2264").replace("!=", "\u2260").replace("-", "\u2212"),
    "twice": CLEAN.replace("+5 x3", "+2 x3 +3 x3"),
    "several lines": CLEAN.replace(" +5", "\n* between\n +5").replace(" >=", "\n>=\n"),
    "one line": CLEAN.replace(";\n", ";"),
    "wrong header": "* #variable= 1 #constraint= 1 #equal= 0 intsize= 3\n" + CLEAN,
    "comments": "/* a\nblock */" + CLEAN.replace("2 ;", "2 ; * trailing"),
    "decimals": CLEAN.replace("+3 x1", "+3.0 x1").replace(">= 4", ">= 0.4e1"),
    "capitals": CLEAN.replace("min:", "MIN:"),
    "no final newline": CLEAN.rstrip(),
    "CRLF": CLEAN.replace("\n", "\r\n") + "\x1a",
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(" ", "\t"),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "latin-1": CLEAN.replace("caf", "caf\xe9\x85").replace(" ", "\xa0").encode("latin-1"),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{module.__name__: module.compress(CLEAN.encode()) for module in (gzip, bz2, lzma)},
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_cnf(form):
    assert FORMS[form] != CLEAN
    assert read(FORMS[form]).encode().to_dimacs() == read(CLEAN).encode().to_dimacs()


@pytest.mark.parametrize("seed", range(60))
def test_a_file_has_the_solutions_of_its_rows(seed):
    rows = random_problem(random.Random(seed), 7)
    assert projected_models(read(opb_text(rows) + "0 x7 >= 0;").encode(), range(1, 8)) == solutions_of(
        rows, range(1, 8)
    )


def test_products():
    expected = {
        (a, b, c) for a, b, c in assignments([1, 2, 3]) if 2 * (a > 0 and b < 0) + (b > 0 and c > 0) + (a > 0) >= 2
    }
    assert projected_models(read("2 x1 ~x2 +1 x2*x3 +x1 x1 +5 x3 ~x3 >= 2;").encode(), [1, 2, 3]) == expected


@pytest.mark.parametrize("arrow, holds", [("==>", operator.le), ("<==", operator.ge), ("<==>", operator.eq)])
def test_arrows(arrow, holds):
    expected = {x for x in assignments([1, 2, 3, 4]) if holds(x[0] > 0 and x[1] < 0, 2 * (x[2] > 0) + (x[3] > 0) >= 2)}
    assert projected_models(read(f"x1 ~x2 {arrow} 2 x3 1 x4 >= 2;").encode(), [1, 2, 3, 4]) == expected


def test_names_in_quotes():
    assert solutions('+1 "late shift" +1 "t[0]>=-1" +1 "x1 x2" >= 3;') == {
        frozenset({"late shift", "t[0]>=-1", "x1 x2"})
    }


def test_names_that_are_keywords_elsewhere():
    assert solutions("var[1] + constraint\n+ c >= 3;\nc\t+ st >= 2;") == {
        frozenset({"var[1]", "constraint", "c", "st"})
    }


def test_free_names():
    assert solutions("1 fancy_{1}^[-42] -1 gr\xf6\xdfe+x[1,2] = 2;") == {frozenset({"fancy_{1}^[-42]", "x[1,2]"})}


@pytest.mark.parametrize(
    "text, names",
    [
        ("1 left-arm >= 1 ;\n1 left-leg >= 1 ;", "left-arm left-leg"),
        ("+2 age_ge-1 +1 t[-1]-x >= 2;", "age_ge-1 t[-1]-x"),
        ("row-1: in-a + out-b >= 1;", "in-a out-b"),
        ("x1-x2>=0;", "x1 x2"),
        ("+1 x1-1 x2 >= 0;", "x1 x2"),
        ("a-b>=0;", "a b"),
        ("2a-3b>=0;", "a b"),
        ("3 a-b+c >= 0;", "a b c"),
        ("a-b >= 0; a + b >= 1;", "a b"),
    ],
)
def test_a_hyphen_is_read_as_the_whole_file_suggests(text, names):
    assert list(read(text).variables) == names.split()


def test_a_header_may_count_an_equality_twice():
    assert len(solutions("* #variable= 2 #constraint= 3\nx1 + x2 = 1;\nx1 >= 0;")) == 2
    with pytest.raises(pbenc.ParseError, match="cut short"):
        read("* #variable= 2 #constraint= 2 #equal= 1 intsize= 2\nx1 = 1;")
    assert len(solutions("* #variable= 0 #constraint= 0")) == 1


@pytest.mark.parametrize("objective, optimum", [("min: 2 x1 +5;", 7), ("max: -3 +2 x1 - 4 ;", -5), ("min: 4;", 4)])
def test_a_constant_in_the_objective(objective, optimum):
    assert read(f"{objective}\nx1 >= 1;").solve().objective == optimum


def test_a_file_named_as_lp_is_not_taken_for_opb(file_with):
    with pytest.raises(pbenc.ParseError, match="an LP file"):
        pbenc.read(file_with("max: 3x + 2y;\nc1: x + y <= 4;", "plan.LP"))


@pytest.mark.parametrize("text, count", [("min: ;\n>= 0;", 1), (">= 1;", 0)])
def test_empty_sums(text, count):
    assert len(solutions(text)) == count


@pytest.mark.parametrize("top, objective", [("", 2), ("3", 2), ("2", None)])
def test_the_cost_of_soft_rows_is_strictly_below_the_top(top, objective):
    assert read(f"soft: {top};\n[2]+1 x1>=1;\n[3] other: -1 x1 >= 0;").solve().objective == objective


def test_numbers_longer_than_python_converts():
    big = "1" + "0" * 6000
    assert solutions(f"{big} x1 +1 x2 = {big[:-1]}1;") == {frozenset({"x1", "x2"})}


@pytest.mark.parametrize(
    "content, line, column, cause",
    [
        ("x1 >= 0;\n+0.5 x1 >= 1;", 2, 2, "0.5 is not a whole number"),
        ("min: x1;\r\nmax: x2;", 2, 1, "second objective"),
        ("min: x1;\n[2] x1 >= 1;", 2, 1, "second objective"),
        ("x1 >= 1;\nx2 >= 1\n\n", 2, 8, "cut short"),
        ("x1 >= 1\n+1 x2 >= 1;", 2, 1, "expected ';'"),
        ("x1 +3 >= 1;", 1, 7, "expected a variable"),
        ("x1 x2;", 1, 6, "comparator"),
        ("x1 >= x2;", 1, 7, "the bound"),
        ("1,000 x1 >= 1;", 1, 1, "digits only"),
        ("1_000 x1 >= 1;", 1, 1, "digits only"),
        ("\xe9 \u2014x2 >= 1;", 1, 3, "unexpected character"),
        ("soft: 5;\n[-1] x1 >= 1;", 2, 4, "negative"),
        ("x1 >= 0;\nc at least 3 of them\n+1 x1 +1 x2 >= 3;", 2, 1, "reads as words"),
        ("min: x1;\ns.t.\n+1 x1 >= 1;", 2, 1, "reads as words"),
        ('1 "late\nshift" >= 1;', 1, 3, "does not end on its line"),
        ("2 a ==> b >= 1;", 1, 8, "only literals"),
        ("[2] a ==> b >= 1;", 1, 10, "cannot have an arrow"),
        ("+1 x1 +1 x2 * at least one\n>= 2;", 1, 18, "comment cannot begin"),
        ("1 a >= 0;\n1 b >= 0;\n1 a-b >= 1;", 3, 4, "could be a minus or part of a name"),
        ("1 door >= 1;\n1 front-door >= 1;", 2, 8, "could be a minus"),
        ("a-b >= 0;", 1, 2, "could be a minus"),
        ("2 a-3 b >= 0;", 1, 4, "could be a minus"),
        ("x1-3 >= 0;", 1, 6, "expected a variable"),
        ("1 a-1 1 a-2 >= 1;\n1 a-3 >= ;", 2, 10, "the bound"),
        ("e1 >= 0;\n2e1 x >= 1;", 2, 1, "could also be an exponent"),
        ("2e+3 x >= 1; e >= 0;", 1, 1, "could also be an exponent"),
        ('{\n "variables": {},\n "solve": {"method": "satisfy"}}', 1, 0, "JSON"),
        ("x1^2 >= 1;", 1, 3, "found '^2'"),
        ("x(1+x2+x3>=2;", 1, 2, "found '(1"),
        ("/* open", 1, 1, "never closed"),
        ("9" * 10_001 + " x1 >= 1;", 1, 1, "10,000 digits"),
        ("1e999999999 x1 >= 1;", 1, 1, "10,000 digits"),
        ("x1 >= 0;\nx2147483648 >= 1;", 2, 0, "ids end at 2147483647"),
        (b"x1 >= 1;\n\0\1", 2, 0, "not a text file"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], 0, 0, "cut short"),
        (b"PK\x03\x04\x14\0", 0, 0, "zip archive"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_refusals_name_the_place(file_with, content, line, column, cause):
    path = file_with(content)
    with pytest.raises(pbenc.ParseError) as caught:
        pbenc.read(path)
    assert (caught.value.file, caught.value.line, caught.value.column) == (str(path), line, column)
    assert cause in caught.value.cause


def test_the_size_of_the_text_is_limited(monkeypatch, tmp_path):
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(pbenc.ParseError, match="limit of 1 MiB"):
        read(gzip.compress(b" " * (2**20 + 1)))
    (path := tmp_path / "large.opb").write_bytes(b"1 x1 >= 1;".rjust(2**20))
    assert list(pbenc.read(path).variables) == ["x1"]
    path.write_bytes(b" " * (2**20 + 1))
    with pytest.raises(pbenc.ParseError, match="limit of 1 MiB"):
        pbenc.read(path)


@given(
    st.lists(
        st.sampled_from([*"+-~*;:[]\n 1.e=<", "x1", "y", ">=", "==>", '"', "@", "min:", "soft:", "/*", "\u2264"]),
        max_size=14,
    )
)
def test_any_text_is_read_or_refused_with_a_place(pieces):
    text = "".join(pieces)
    try:
        assert read(text).solve().status in ("SATISFIABLE", "UNSATISFIABLE", "OPTIMUM")
    except pbenc.ParseError as error:
        assert 1 <= error.line <= text.count("\n") + 1 or "is empty" in error.cause
