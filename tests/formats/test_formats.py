"""DIMACS and its relatives, several files at once, and written OPB, beside the tools that use them."""

import gzip
import io
import random
import re
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF, CNFPlus
from pysat.solvers import Solver
from random_models import random_model, random_sum
from support import (
    ROOT,
    assignments,
    need_tool,
    opb_text,
    projected_models,
    random_optimisation,
    random_row,
    read,
    run_pbenc,
    solutions_of,
)
from test_programs import LP, MPS

import pbenc
from pbenc.formats.table import FORMATS
from pbenc.problem.outputs import OUTPUTS
from pbenc.testing import Constraint

CLEAN = "c caf\np cnf 4 3\n1 -2 0\n2 3 -4 0\n-1 4 0\n"
SAVED = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "no-break spaces and minus signs": lambda text: text.replace(" ", "\xa0").replace("-", "\u2212"),
    "no final newline": str.rstrip,
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be")},
    "gzip": lambda text: gzip.compress(text.encode()),
}


def written_by(formula, **options):
    formula.to_fp(text := io.StringIO(), **options)
    return text.getvalue()


def random_clauses(rng, count):
    return [[var * rng.choice([1, -1]) for var in rng.choices(range(1, 7), k=rng.randint(1, 4))] for _ in range(count)]


@pytest.mark.filterwarnings("ignore:the objective")
@pytest.mark.parametrize("text", [CLEAN, "h 1 2 0\n3 -1 0\n4 -2 -1 0\n", LP, MPS], ids=["cnf", "wcnf", "lp", "mps"])
@pytest.mark.parametrize("form", SAVED)
def test_each_way_of_saving_gives_the_same(text, form):
    assert read(SAVED[form](text)).encode().to_dimacs() == read(text).encode().to_dimacs()


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 4 3\n1 -2 0 2 3\nc between\n-4 0 -1\n4 0",
        "p  cnf  1  1 \n 1 -2 0\n+2 3 -4 0 c why\n-1 4 0\n%\n0\n",
        "p wcnf 4 3 9\n9 1 -2 0\n10 2 3 -4 0\n9 -1 4 0\n",
        "p knf 4 3\nk 1 1 -2 0\n2 3 -4 0\n-1 4 0\n",
    ],
)
def test_layouts_of_clauses(text):
    assert read(text).encode().tolist() == read(CLEAN).encode().tolist()


def test_literals_of_every_length_up_to_the_end_of_the_file():
    rng = random.Random(1)
    for _ in range(200):
        ids = {rng.choice([10**size - 1, 10 ** (size - 1), rng.randrange(1, 10**size)]) for size in range(1, 10)}
        clause = [var * rng.choice([1, -1]) for var in rng.sample([*ids, 2**31 - 1], rng.randint(2, 5))]
        clause.append(10**8 + 7)  # so that the ids are sparse
        words = [f"{lit:0{rng.choice([1, 1, 9, 12])}}" for lit in clause]
        model = read(f"p cnf 0 1\n{' '.join(words)} 0")
        assert [sorted(each) for each in model.encode()] == [sorted(clause)]
        assert {f"x{abs(lit)}" for lit in clause} <= set(model.variables)


def test_cnf_and_cnf_plus_as_pysat_writes_them():
    for seed in range(30):
        rng, cnf = random.Random(seed), CNFPlus()
        cnf.extend(random_clauses(rng, 4))
        rows = [random_row(rng, 6, ops=["<="]) for _ in range(seed % 3)]
        cnf.atmosts, cnf.nv = [[row.lits, row.bound, row.weights] for row in rows] + [[[1, -2, 3], 2]], 6
        expected = projected_models([*cnf.clauses, [-1, 2, -3]], range(1, 7)) & solutions_of(rows, range(1, 7))
        assert projected_models(read(written_by(cnf)).encode(), range(1, 7)) == expected


@pytest.mark.parametrize("op", ["=", "==", "<=", ">="])
@pytest.mark.parametrize("terms, weights", [("1 -2 3", [1, 1, 1]), ("w 2*1 1*-2 1*3", [2, 1, 1])])
def test_rows_of_cnf_plus_are_hard_or_soft(op, terms, weights):
    row = f"{terms} {op} 2\n"
    expected = solutions_of([Constraint([1, -2, 3], weights, "==" if op == "=" else op, 2)], [1, 2, 3])
    for start in ("p cnf+ 3 1\n", "p wcnf+ 3 1 9\n9 ", "h "):
        assert projected_models(read(start + row).encode(), [1, 2, 3]) == expected
    for each in assignments([1, 2, 3]):
        units = "".join(f"h {lit} 0\n" for lit in each)
        for model in (read(f"{units}7 {row}"), read(as_opb(read(f"{units}7 {row}")))):
            assert model.solve().objective == (0 if each in expected else 7)


def test_the_variables_of_a_file_are_listed_whatever_else_has_a_literal():
    model = read(CLEAN)
    assert model.xor(True).lit == 5
    assert [(name, variable.lit) for name, variable in model.variables.items()] == [(f"x{n}", n) for n in range(1, 5)]


@pytest.mark.parametrize("seed", range(30))
def test_parity_rows_and_projections_in_and_out(tmp_path, seed):
    rng = random.Random(seed)
    clauses, parities = (
        random_clauses(rng, 2),
        [rng.choices([*range(-6, 0), *range(1, 7)], k=rng.randrange(8)) for _ in "ab"],
    )
    word, shown = rng.choice(["p show", "ind"]), rng.sample(range(1, 9), 4)
    lines = [[*each, 0] for each in clauses] + [
        [f"x{rng.choice(['', ' '])}" + " ".join(map(str, [*each, 0]))] for each in parities
    ]
    lines += [["c", word, *shown[:1], 0], ["c independent of the rest"], ["c", word, *shown[1:], 0]]
    text = "p cnf 6 4\n" + "".join(" ".join(map(str, line)) + "\n" for line in rng.sample(lines, len(lines)))
    top = max(6, *shown)
    expected = {
        each
        for each in assignments(range(1, top + 1))
        if all(set(clause) & set(each) for clause in clauses) and all(sum(map(each.count, row)) % 2 for row in parities)
    }
    read(text).write(tmp_path / "between.opb")
    for model in (read(text), pbenc.read(tmp_path / "between.opb")):
        model.encode(tmp_path / "out.cnf")
        written = CNF(str(tmp_path / "out.cnf"))
        assert projected_models(written.clauses, range(1, top + 1)) == expected
        (line,) = (each.split() for each in written.comments if each.startswith(f"c {word} "))
        assert sorted(map(int, line[-5:])) == [0, *sorted(shown)] and len(line) == 6 + len(word.split())


def test_a_parity_row_takes_four_clauses_a_literal():
    assert len(read(f"p cnf 50 1\nx{' '.join(map(str, range(1, 51)))} 0").encode()) == 4 * 48


@pytest.mark.parametrize(
    "texts, options, line",
    [
        (["p cnf 3 1\nc p show 1 3 0\n1 2 0"], ["--show"], "c p show 1 3 0"),
        (["p cnf 3 1\nc p show 0\n1 2 0"], [], "c p show 0"),
        (["p cnf 3 1\nc ind 2 0\n1 2 0"], ["--show", "--parsimonious"], "c p show 2 0"),
        (["p cnf 2000000000 1\nc p show 7 1999999999 0\n7 2 0"], [], "c p show 7 1999999999 0"),
        (["a +x4 >= 1;", "c p show 2 0\np cnf 2 1\n1 2 0"], [], "c p show 2 0"),
        (["preserved: b;\na +b >= 1;"], [], "c p show 1 0"),
        (["preserved: x9 x2;\nx9 +x5 +x2 >= 1;"], ["--to", "wcnf"], "c p show 9 2 0"),
    ],
)
def test_the_command_keeps_a_projection(file_with, texts, options, line):
    files = [file_with(text, f"file{index}") for index, text in enumerate(texts)]
    assert re.findall("(?m)^c p show.*", run_pbenc("encode", *files, *options).stdout) == [line]


def test_knf():
    expected = {each for each in assignments([1, 2, 3]) if len({1, -2, 3} & set(each)) >= 2}
    assert projected_models(read("p knf 3 1\nk 2 1 -2 3 0\n").encode(), [1, 2, 3]) == expected


@pytest.mark.parametrize("form", ["legacy", "mse22"])
def test_wcnf_has_the_optimum_of_rc2(form):
    for seed in range(30):
        rng, wcnf = random.Random(seed), WCNF()
        wcnf.extend(random_clauses(rng, 3))
        wcnf.extend(random_clauses(rng, 12), weights=rng.choices(range(1, 20), k=12))
        text = written_by(wcnf, format=form)
        with RC2(wcnf) as peer:
            assert read(text).solve().objective == (None if peer.compute() is None else peer.cost)


@pytest.mark.parametrize("padding", ["", " \t"])
def test_its_own_wcnf_gives_the_objective_and_the_names_back(tmp_path, padding):
    m = pbenc.Model()
    tea, milk = m.bool_var("tea"), m.bool_var("hot milk")
    m.add(~tea | ~milk)
    m.maximize(3 * tea + 5 * milk + 2)
    for name in ("a.wcnf", "a.opb"):
        m.write(tmp_path / name)
        back = read((tmp_path / name).read_text().replace("\n", f"{padding}\n"))
        result = back.solve()
        assert (result.objective, result[back.variables["hot milk"]], result[back.variables["x1"]]) == (7, True, False)


@pytest.mark.parametrize("declared", [9, 2 * 10**9])
def test_declared_variables_are_reserved(declared):
    clauses = pbenc.read(
        io.StringIO(f"p cnf {declared} 1\n1 2 0\n"), io.StringIO("2 x1 +3 x2 +4 x3 +5 x4 +6 x5 <= 10;")
    )
    assert min(abs(lit) for clause in clauses.encode() for lit in clause if abs(lit) > 5) == declared + 1


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 2 3\n1 2 0\n-1 0\n-2 0\n",
        "p wcnf 2 3 9\n9 1 2 0\n9 -1 0\n9 -2 0\n",
        "p knf 2 3\nk 1 1 2 0\n-1 0\n-2 0\n",
        "* #variable= 2 #constraint= 3\n+1 x1 +1 x2 >= 1;\n-1 x1 >= 0;\n-1 x2 >= 0;\n",
    ],
)
def test_a_file_that_is_cut_at_any_line_is_refused(text):
    lines = text.splitlines(keepends=True)
    for count in range(1, len(lines)):
        with pytest.raises(pbenc.ParseError, match=rf":1: .*declares 3 .* has {count - 1}, .*correct the count"):
            read("".join(lines[:count]))
    assert read(text).solve().status == "UNSATISFIABLE"


@pytest.mark.parametrize("header, hard", [("", "h"), ("p wcnf 2 3 2.75\n", "2.75")])
def test_decimal_weights(file_with, header, hard):
    path = file_with(f"{header}2 -1 0\n0.25 -2 0\n{hard} 1 2 0\n", "a.wcnf")
    assert pbenc.read(path).solve().objective == 0.25 and "o 0.25\ns OPTIMUM" in run_pbenc("solve", path).stdout


def test_solutions_follow_the_projection():
    m = read("p cnf 3 1\nc p show 1 0\n1 0\n")
    assert list(m.solutions()) == [[True]] and len(list(m.solutions(m.variables))) == 4
    m.int_var(1, 2)
    assert sorted(m.solutions()) == [[True, 1], [True, 2]]


def test_the_weights_of_a_count_are_carried_over(file_with):
    comments = ["c t wmc", "c p weight 1 0.3 0", "c p weight -1 0.7 0"]
    path = file_with("\n".join(["p cnf 2 1", *comments, "1 2 0"]), "a.cnf")
    assert set(comments) <= set(run_pbenc("encode", path, "--parsimonious").stdout.splitlines())


@pytest.mark.parametrize(
    "suffix, comment",
    [
        *((suffix, "c nothing yet\n") for suffix in ("cnf", "wcnf", "knf", "dimacs")),
        *((suffix, "* soon\n/* nothing yet */") for suffix in ("opb", "wbo", "pb", "txt")),
    ],
)
def test_an_empty_file_is_refused(file_with, suffix, comment):
    files = [file_with(text, f"{at}.{suffix}") for at, text in enumerate(["", "\ufeff \r\n", comment])]
    for file in [*files, file_with(gzip.compress(b""), f"a.{suffix}.gz")]:
        with pytest.raises(pbenc.ParseError, match="is empty") as caught:
            pbenc.read(file)
        assert pbenc.read(file_with(caught.value.cause.split("`")[1], f"whole.{suffix}")).solve()


@pytest.mark.parametrize("suffix, comment", [("lp", "\\ a\n"), ("mps", "* a\n"), ("fzn", "% a\n")])
def test_an_empty_file_of_a_format_with_an_end_is_refused(file_with, suffix, comment):
    for text in ("", comment):
        with pytest.raises(pbenc.ParseError, match="cut short"):
            pbenc.read(file_with(text, f"a.{suffix}"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["p cnf 2 0\n", "p wcnf 2 0 5\n", "min: x1;"])
def test_a_file_that_states_no_constraint_on_purpose_gives_no_warning(text):
    assert read(text).solve()


def test_several_files_are_one_problem(file_with):
    for seed in range(20):
        rng = random.Random(seed)
        clauses, rows = random_clauses(rng, 4), [random_row(rng, 8) for _ in range(2)]
        base, extra = (
            file_with(written_by(CNF(from_clauses=clauses)), "base.cnf"),
            file_with(opb_text(rows) + "x8 >= 0;"),
        )
        expected = projected_models(clauses, range(1, 9)) & solutions_of(rows, range(1, 9))
        assert projected_models(pbenc.read(extra, base).encode(), range(1, 9)) == expected


def test_the_command_joins_files_by_name_and_names_the_right_one(file_with, tmp_path):
    base = file_with("c var 2 tea\np cnf 3 2\n-1 -2 0\n-3 0\n", "base.cnf")
    extra, plan = (
        file_with("* more\ntea +milk >= 2;"),
        file_with("Max\n n + 2 milk\nBounds\n n <= 3\nGen\n n\nBin\n milk\nEnd", "a.lp"),
    )
    assert run_pbenc("solve", base, extra).stdout == "s SATISFIABLE\nv -x1 x2 -x3 milk\n"
    assert run_pbenc("solve", base, extra, plan).stdout.endswith("o 5\ns OPTIMUM FOUND\nv -x1 x2 -x3 milk n=3\n")
    assert run_pbenc("encode", base, extra).stdout.startswith("c var 2 tea\nc var 4 milk\np cnf 4 ")
    assert "problem.opb:2: the model" in run_pbenc("decode", base, extra, "-", stdin="v -1 -2 -3 4 0").stderr
    assert "is the input file" in run_pbenc("encode", extra, base, "-o", base).stderr
    assert "only one is supported" in run_pbenc("solve", plan, file_with("min: x1;", "b.opb")).stderr


def test_a_name_from_a_comment_is_a_name_in_every_way():
    m = pbenc.Model()
    m.add(m.bool_var("tea") | m.bool_var("hot\tmilk"))
    back = read(as_opb(m))
    assert list(back.variables) == ["x1", "x2"] and "tea" in back.variables and "sugar" not in back.variables
    assert back.variables.get("hot\tmilk").lit == 2 and back.variables.get("sugar") is None
    with pytest.raises(pbenc.InvalidConstraintError, match="already has"):
        back.bool_var("tea")


@pytest.mark.parametrize("form", ["cnf", "opb"])
@pytest.mark.slow
def test_names_that_look_like_other_ids_are_not_mixed_up(file_with, form):
    written = run_pbenc("encode", file_with("x0 = 1; x1 = 0; x5 = 1;"), "--to", form).stdout
    base, by_id = file_with(written, f"base.{form}"), file_with("p cnf 5 2\n1 0\n-5 0\n", "ids.cnf")
    for text, name in [("x1 = 0;", "a.opb"), ("x5 = 1;", "b.opb"), ("Min\n x1\nBin\n x1\nEnd", "c.lp")]:
        assert "another file's comments" in run_pbenc("solve", base, file_with(text, name)).stderr
    assert run_pbenc("solve", base, by_id).stdout.startswith("s SATISFIABLE\nv x1 -x2 x3 ")
    assert run_pbenc("solve", base, file_with("x0 = 0;", "d.opb")).stdout == "s UNSATISFIABLE\n"
    again = file_with(run_pbenc("encode", base).stdout, "again.cnf")
    assert run_pbenc("decode", base, "-", "--cnf", again, stdin="v 1 -2 3 0").stdout.endswith("v x1 -x2 x3\n")
    assert (m := pbenc.read(base)).solve()[m.variables] == {"x0": True, "x1": False, "x5": True}


def test_one_id_with_two_names_is_refused(file_with):
    first, second = file_with("c var 1 a\np cnf 1 1\n1 0", "a.cnf"), file_with("c var 1 b\np cnf 1 1\n-1 0", "b.cnf")
    with pytest.raises(pbenc.ParseError, match="x1 is 'b' here, and 'a' in another"):
        pbenc.read(first, second)
    assert pbenc.read(first, first).solve()


def test_a_model_that_was_read_takes_more():
    m = read(CLEAN)
    n = m.int_var(0, 9)
    m.add(sum(m.variables.values()) + n == 9)
    m.add(m.variables["x1"])
    m.maximize(n)
    assert m.solve().objective == 6


@pytest.mark.parametrize("name", ["a.lp", "a.MPS", "a.fzn", "a.lp.gz"])
def test_a_model_is_not_written_under_the_name_of_another_format(tmp_path, name):
    with pytest.raises(pbenc.InvalidConstraintError, match="does not write"):
        read(CLEAN).write(tmp_path / name)
    assert not list(tmp_path.iterdir())
    with pytest.warns(UserWarning, match="gets DIMACS"):
        read(CLEAN).encode(tmp_path / name)


def test_a_line_without_end_is_refused():
    class Endless:
        def read(self, size):
            return b"x" * size

    with pytest.raises(pbenc.ParseError, match="longer than the limit"):
        pbenc.read(Endless())


def test_an_output_that_is_not_what_its_name_says_gets_a_note(file_with, tmp_path):
    notes = {name: run_pbenc("encode", file_with(CLEAN), "-o", tmp_path / name).stderr for name in ("a.lp", "a.knf")}
    assert "a.lp holds DIMACS" in notes["a.lp"] and "note" not in notes["a.knf"]
    with pytest.warns(UserWarning, match="objective is left out"):
        read("min: x1; x1 +x2 >= 1;").write(tmp_path / "a.cnf")


@pytest.mark.parametrize(
    "text, line, cause",
    [
        ("p cnf 2 1\n1 2", 2, "cut short"),
        ("p cnf 2 1\n1 x2 0", 2, "expected a literal"),
        ("p cnf+ 2 1\n1 2 < 2", 2, "expected <=, >= or ="),
        ("p cnf+ 2 1\n1 2 => 1", 2, "expected the bound"),
        ("p cnf+ 2 1\n1 2 = 1 0", 2, "the end of the line"),
        ("p cnf 2 1\nx1 2", 2, "cut short"),
        ("h 1 0\n3 x1 2 0", 2, "cannot be soft"),
        ("p cnf 2 1\n1 0\nc p show 1 -2 0", 3, "a projection lists variables"),
        ("p cnf 2 1\n1 2.5 0", 2, "expected a literal"),
        ("p cnf 2 1\n2147483648 0", 2, "end at 2147483647"),
        ("p cnf 2147483648 0", 1, "too many variables"),
        ("c a\np cnf 2\n1 0", 2, "numbers of variables and clauses"),
        ("p dnf 2 1\n1 0", 1, "expected `p cnf`"),
        ("p cnf 2 1\n1 0\np cnf 2 1\n2 0", 3, "a second `p` line"),
        ("p cnf 2 1\n1 0\n%\n2 0", 3, "more after the %"),
        ("p cnf 2 1\nh 1 0", 2, "expected a literal"),
        ("3 1 0\n2 -1 0", 1, "could be CNF or WCNF"),
        ("h 1 0\n-2 1 0", 2, "negative"),
        (f"h 1 0\n{'9' * 10_001} 1 0", 2, "10,000 digits"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_refusals_name_the_place(text, line, cause):
    with pytest.raises(pbenc.ParseError) as caught:
        read(text)
    assert cause in caught.value.cause and caught.value.line == line


@pytest.mark.filterwarnings("ignore")
@given(
    st.sampled_from(["p cnf+ 3 1\n", "p wcnf 3 1 5\n", "h 1 0\n"]),
    st.lists(st.sampled_from([*"0012-\n  *%hkwcx", " 0\n", "<= ", "= "]), max_size=14),
)
def test_any_clauses_are_read_or_refused_with_a_place(start, pieces):
    text = start + "".join(pieces)
    try:
        assert read(text).solve().status in ("SATISFIABLE", "UNSATISFIABLE", "OPTIMUM")
    except pbenc.ParseError as error:
        assert 1 <= error.line <= text.count("\n") + 1


def as_opb(model):
    model.write(text := io.StringIO())
    term = r"[-+]\d+ x[1-9]\d* "
    header = r"\* #variable= \d+ #constraint= (\d+) \* #equal= (\d+) intsize= (\d+)"
    strict = rf"{header}\n(\* .*\n)*(min: ({term})+;\n)?(({term})+>?= -?\d+ ;\n)*"
    found = re.fullmatch(strict, text.getvalue())
    assert found and int(found[1]) == len(re.findall(r"(?m)^[-+]", found[0]))
    statements = re.findall(r"(?m)^[^*].*", found[0])
    sums = [sum(map(int, re.findall(r"\b\d+", each))) for each in statements]
    assert int(found[2]) == sum(" = " in each for each in statements) and int(found[3]) == max(sums).bit_length()
    return found[0]


@pytest.mark.parametrize(
    "text, name, fields",
    [
        ("3 x1 +2 x2 >= 2;", "a.opb", "#constraint= 1 * #equal= 0 intsize= 3"),
        ("3 x1 -2 x2 = -3; x1 = 0;", "a.opb", "#constraint= 2 * #equal= 2 intsize= 4"),
        (f"min: {2**69} x1 -{2**69} x2; x1 +x2 >= 1;", "a.opb", "#constraint= 1 * #equal= 0 intsize= 71"),
        (
            "min: 20 x1 +30 x2; x1 +x2 = 1;",
            "a.wbo",
            "#constraint= 3 #soft= 2 mincost= 20 maxcost= 30 sumcost= 50 * #equal= 1 intsize= 6",
        ),
    ],
)
def test_the_header_counts_equations_and_bits(tmp_path, text, name, fields):
    read(text).write(tmp_path / name)
    assert (tmp_path / name).read_text().splitlines()[0] == f"* #variable= 2 {fields}"
    assert pbenc.read(tmp_path / name).solve().objective == read(text).solve().objective


def test_written_opb_has_the_same_solutions_and_objective():
    for seed in range(60):
        text, values, best = random_optimisation(seed)
        back = read(as_opb(read(text)))
        found = [tuple(var if value else -var for var, value in enumerate(each[:8], 1)) for each in back.solutions()]
        assert sorted(found) == sorted(values) and back.solve().objective == best


def test_written_integers_have_as_many_solutions(integer_encoding):
    for seed in (f"{integer_encoding}{number}" for number in range(25)):
        rng, m, xs, solutions = random_model(seed)
        goal = random_sum(rng)
        m.maximize(goal(xs))
        back = read(as_opb(m))
        assert back.solve().objective == max(map(goal, solutions), default=None), seed
        assert len(solutions) > 200 or len(list(back.solutions())) == len(solutions), seed


def test_a_name_stays_in_its_comment():
    m = pbenc.Model()
    m.bool_var("a;\n+1 x1 >= 5 ;\r\u2028")
    assert read(as_opb(m)).solve() and read(as_opb(pbenc.Model())).solve()


@pytest.mark.parametrize("tool", ["clasp", "minisat+"])
def test_solvers_accept_written_opb(file_with, tmp_path, tool):
    need_tool(tool)
    for text, answer in {
        "min: 2 ~a -3 b c; a ==> b +c != 2; 2 a +3 ~d > 2;": "-1",
        "soft: ;\n[2] a >= 1;\n[5] a +b = 0;": "2",
        "a +~a >= 2;": None,
    }.items():
        assert run_pbenc("encode", file_with(text), "-o", tmp_path / "out.opb").returncode == 0
        output = re.sub(
            r"\x1b\[\d*m", "", subprocess.run([tool, tmp_path / "out.opb"], capture_output=True, text=True).stdout
        )
        assert ("s OPTIMUM FOUND" if answer else "s UNSATISFIABLE") in output
        assert [None, *re.findall(r"(?m)^(?:o|c Optimal solution:) (\S+)", output)][-1] == answer


@pytest.mark.parametrize("tool, output", [("cadical", "out.cnf"), ("clasp", "out.opb"), ("minisat+", "out.opb")])
def test_answers_to_exact_forms_are_decoded(file_with, tmp_path, tool, output):
    need_tool(tool)
    text = "".join(f"var 0..5: {name} :: output_var;" for name in "abc")
    text += (
        "constraint fzn_disjunctive([a,b,c],[3,2,2]); constraint int_lt(a,b); constraint int_lt(c,a); solve satisfy;"
    )
    path = file_with(text, "tasks.fzn")
    assert run_pbenc("encode", path, "--parsimonious", "-o", tmp_path / output).returncode == 0
    answer = subprocess.run([tool, tmp_path / output], capture_output=True, text=True).stdout
    assert run_pbenc("decode", path, "-", stdin=answer).stdout == "a = 2;\nb = 5;\nc = 0;\n----------\n"


def test_decode_takes_the_numbering_from_the_cnf(file_with, tmp_path):
    """Each answer fits its own formula, whichever other numbering it might fit too."""
    text = (
        "Maximize\n a + b\nSubject To\n a + 2 b + 3 c <= 9\n p = 1 -> a - c >= 1\nBounds\n a <= 3\n b <= 3\n c <= 40\n"
    )
    path = file_with(text + "General\n a b c\nBinary\n p\nEnd\n", "a.lp")
    assert (
        run_pbenc("encode", path, "--parsimonious", "--objective-bound", "6", "-o", tmp_path / "a.cnf").returncode == 0
    )
    formula = CNF(str(tmp_path / "a.cnf"))
    assert "c numbering parsimonious" in formula.comments
    with Solver(bootstrap_with=formula) as solver:
        assert solver.solve()
        answer = f"s SATISFIABLE\nv {' '.join(map(str, solver.get_model()))} 0\n"
    assert "v a=3 b=3 c=0 " in run_pbenc("decode", path, "-", "--cnf", tmp_path / "a.cnf", stdin=answer).stdout


def test_parsimonious_opb_fixes_the_ids_that_a_file_skips(file_with):
    written = run_pbenc("encode", file_with("min: -2 x3 +1 x5; x3 +x5 >= 1;"), "--to", "opb", "--parsimonious").stdout
    back = read(written)
    assert len(back.variables) == 5 and len(list(back.solutions())) == 3 and back.solve().objective == -2


def test_the_manual_has_the_table_of_formats():
    page = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    for each in FORMATS:
        outputs = [suffix for suffix in each.suffixes if suffix in OUTPUTS]
        names, written = (", ".join(f"`.{suffix}`" for suffix in column) for column in (each.suffixes, outputs))
        assert re.search(rf"\| \[{each.name}\]\S+ \| {re.escape(names)} \| {re.escape(written)} ?\|", page), each.name
