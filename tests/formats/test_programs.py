"""LP and MPS files as people and programs write them, beside brute force and HiGHS."""

import io
import itertools
import random
import re
import warnings
from fractions import Fraction
from functools import partial

import highspy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF
from pysat.solvers import Solver
from support import ROOT, read, run_pbenc

import pbenc
from pbenc._core.io.scanner import decimal_value
from pbenc.formats import hyphens

LP = """\\ a plan
Maximize
 profit: 3 x + 2.5 y + 0.25 flag + 1
Subject To
 wood: 0.1 x + 0.2 y <= 0.7
 mix: x - y + 4 flag >= 2
Bounds
 -2 <= x <= 5.5
 y <= 4
General
 x y
Binary
 flag
End
"""
MPS = "NAME t\nROWS\n N cost\n G r\nCOLUMNS\n x cost 2 r 1\n y cost 3 r 1\n"
MPS += "RHS\n b r 1\nBOUNDS\n BV b x\n BV b y\nENDATA\n"


def test_decimals_are_exact(file_with):
    points = itertools.product(range(-2, 6), range(5), range(2))
    expected = [[x, y, flag] for x, y, flag in points if x + 2 * y <= 7 and x - y + 4 * flag >= 2]
    m = read(LP)
    assert sorted(m.solutions()) == expected and m.solve().objective == 18.75
    assert run_pbenc("solve", file_with(LP, "plan.lp")).stdout.endswith("o 18.75\ns OPTIMUM FOUND\nv x=5 y=1 flag\n")


@pytest.mark.parametrize("bound, count", [("18.5", 2), ("18.75", 1), ("18.749", 1), ("18.751", 0)])
@pytest.mark.slow
def test_a_bound_on_the_objective_is_in_the_units_of_the_file(file_with, bound, count):
    run = run_pbenc("encode", file_with(LP, "plan.lp"), "--objective-bound", bound, "--parsimonious")
    assert len(list(read(run.stdout).solutions())) == count


@pytest.mark.parametrize(
    "old, new, optimum",
    [
        ("ROWS", "OBJSENSE MAXIMIZE\nROWS", 5),
        ("ROWS", "OBJSENSE\n  max\nROWS", 5),
        ("COLUMNS", "OBJSENSE MAX\nCOLUMNS", 5),
        ("NAME t", "*SENSE:Maximize\nNAME t", 5),
        ("NAME t", "*SENSE:Maximize  \nNAME t", 5),
        ("NAME t", "*SENSE:Maximize\nNAME t\nOBJSENSE MIN", 2),
        ("ROWS", "OBJNAME cost\nROWS\n N other", 2),
        (" G r", "LAZYCONS\n G r", 2),
        (" G r", "LAZYCONS 1\n G r", 2),
        (" G r", "LAZYCONS 2\n N other\nlazycons\t3\n G r", 2),
        (" G r", "USERCUTS -1\n G r", 2),
        (" b r 1", " name r 2", 5),
        (" b r 1", " r r 2", 5),
        (" b r 1", " r 2", 5),
        (" BV b x\n BV b y", " BV y x\n BV y 1", 2),
        ("y cost 3 r 1", "y cost 3 r 1 $ a comment\n y cost -2", 1),
        (" y", " name", 2),
        ("RHS\n b r 1", "RANGES\n b r 0\nRHS\n b r 2 cost -1D1", 15),
        ("ROWS\n N cost\n G r\nCOLUMNS\n x cost 2 r 1\n", "COLUMNS\n x cost 4 r 1\nROWS\n N cost\n G r\nCOLUMNS\n", 3),
        ("ENDATA", "ENDATA\nthe end", 2),
        ("COLUMNS\n", " N other\nRHS\n b other 5\nCOLUMNS\n x other 9\n", 2),
        ("ENDATA", "QUADOBJ\n x y -9\n x x 4\nENDATA", -2),
        ("ENDATA", "QMATRIX\n x y -8\n y x -8\n x x 4\nENDATA", -1),
        ("ENDATA", "QCMATRIX r\n x x -1\nENDATA", 3),
        ("ENDATA", "INDICATORS\n IF r x 1\nENDATA", 0),
        ("ENDATA", "INDICATORS\n IF r y 0\nENDATA", 2),
        ("ENDATA", "OBJSENSE MAX\nSOS\n S1 SOS s 1\n s x 1\n s y 2\nENDATA", 3),
        ("ENDATA", "OBJSENSE MAX\nSOS\n S1 s\n x:1\n y 2\nENDATA", 3),
        (" BV b x", " LI b x 4\n SC b x 9", 3),
        (" BV b x", " LI b x 1\n UI b x 1e30", 2),
    ],
)
def test_spellings_of_mps(old, new, optimum):
    assert read(MPS.replace(old, new)).solve().objective == optimum


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_programs_as_highs_writes_them(tmp_path, suffix):
    for seed in range(25):
        rng, highs = random.Random(seed), highspy.Highs()
        highs.silent()
        domains = rng.choices([range(2), range(-2, 3), range(1, 5), range(3, 4)], k=4)
        xs = [highs.addIntegral(each[0], each[-1], name=f"v{at}") for at, each in enumerate(domains)]
        points = list(itertools.product(*domains))
        for _ in range(3):
            tenths, low, width = rng.sample([-9, -3, -1, 1, 2, 7, 12], 4), rng.randint(-30, 10), rng.choice([0, 40, 90])
            highs.addRow(low / 10, (low + width) / 10, 4, [x.index for x in xs], [each / 10 for each in tenths])
            points = [each for each in points if 0 <= sum(map(int.__mul__, tenths, each)) - low <= width]
        highs.writeModel(str(tmp_path / f"a.{suffix}"))
        m = pbenc.read(tmp_path / f"a.{suffix}")
        assert sorted(map(tuple, m.solutions([m.variables[f"v{at}"] for at in range(4)]))) == points, seed


def lp(objective="x", rows="", bounds="", more="", general="x y z"):
    return f"Maximize\n {objective}\nSubject To\n {rows}\nBounds\n {bounds}\nGeneral\n {general}\n{more}\nEnd\n"


BOX = "x <= 3\n y <= 3\n z <= 3"


@pytest.mark.parametrize(
    "rows, more, holds",
    [
        ("x + y + 1 <= 3", "", lambda x, y, z: x + y <= 2),
        ("2 x + y - x - 2 + 0 z = 1", "", lambda x, y, z: x + y == 3),
        ("c: 2 <= x + 2 y <= 5\n d: 3 >= x - - z + 1 > 2", "", lambda x, y, z: 2 <= x + 2 * y <= 5 and 1 <= x + z <= 2),
        ("c: 2 <= x + 1\n d: -inf <= y =< 1", "", lambda x, y, z: x >= 1 and y <= 1),
        ("0 >= -1\n - x + y => 1\n c: <= 0", "", lambda x, y, z: y > x),
        ("my-row :\n+2\n x\n+.5e1*y\n<=\n+7.\n1: z\u22652 x+y==1", "", lambda x, y, z: x + y == 1 and z >= 2),
        ("x <= 1 \\ y <= 1\n y + z <= 1e30", "", lambda x, y, z: x <= 1),
        ("1e25 x + 1e25 y <= 2e25", "", lambda x, y, z: x + y <= 2),
        ("9007199254740993 x - 9007199254740992 y <= 0", "", lambda x, y, z: x < y or x == 0),
        ("Lazy Constraints 2\n x + y <= 2", "", lambda x, y, z: x + y <= 2),
        ("x + y <= 2\nBounds:\n x >= -1.5", "", lambda x, y, z: x + y <= 2),
        ("1e-30 x + y > 1e-30", "", lambda x, y, z: x + y > 0),
        ("x >= 1\nLazy Constraints\n y - x >= 0\nUser Cuts\n y >= 1", "", lambda x, y, z: y >= x >= 1),
        (
            "x = 1 -> y + z = 2\n c: x = 0\n -> 1 <= z <= 2",
            "Binary x",
            lambda x, y, z: x < 2 and (y + z == 2 if x else 0 < z < 3),
        ),
        ("z - [ 2 x * y - z ^ 2 ] + [ x^2 ]/2 >= 2", "", lambda x, y, z: z - 2 * x * y + z * z + x * x / 2 >= 2),
        ("", "SOS\n a: S1:: x:1 y:2\n s1 ::\n y: 1\n z: 2", lambda x, y, z: not (y and (x or z))),
        ("", "SOS\n a: S2:: x:3 y:1 z:2", lambda x, y, z: not (x and y)),
        ("", "Bounds\n x >= 2\n y = 1\nSemi-Continuous\n x", lambda x, y, z: x != 1 and y == 1),
        ("", "Bounds\n -1.5 <= x <= 0.5\n 2 >= y >= 1\n 3 <= z", lambda x, y, z: x <= 0 and 0 < y < 3 and z == 3),
    ],
    ids=lambda value: ascii(value)[:30] if isinstance(value, str) else "",
)
@pytest.mark.filterwarnings("ignore:.*is binary")
def test_spellings_of_lp(rows, more, holds):
    m, low = read(lp(rows=rows, bounds=BOX, more=more)), -1 if "-1.5" in rows + more else 0
    expected = [each for each in itertools.product(range(low, 4), range(4), range(4)) if holds(*each)]
    assert sorted(map(tuple, m.solutions([m.variables[name] for name in "xyz"]))) == expected


@pytest.mark.parametrize(
    "name",
    [
        *("y[1,2]", "y[a, -1]", "y(-1,b)", "y_('a',_2)", "y(Le-Mans)", "y(a-b,2024-01-31)(c-d)", "y[a-b]"),
        *("café", "e1", "end", "bin", "st", "max", "free", "info", "a/b"),
        *("day-1", "end-date", "a-b-c", "x-1", "st-ives", "bound-2", "semi-final", "inf-norm", "free-1", "y(a-b)-c"),
    ],
)
@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.filterwarnings("ignore:.*as that variable")
def test_names_of_lp(name, case):
    text = case("maximize\n 0 + {0}\n + 2 x\nsubject to\n {0} + x <= 4\n c: 3 {0}\n >= 3\nbounds\n {0} <= 7\n x <= 9\n")
    m = read((text + case("general\n{0}\nx\nend\n")).format(name))
    assert list(m.variables) == [name, case("x")] and m.solve().objective == 7


@pytest.mark.filterwarnings("ignore:.*is continuous")
@pytest.mark.parametrize("name", ["day-1", "end-date", "a-b-c", "st-ives", "bounds-up", "semi-continuous-1", "é-è"])
@pytest.mark.parametrize("bound", ["", "{} <= 9"])
def test_a_continuous_variable_may_have_a_hyphen(name, bound):
    m = read(lp(f"{name} + x", f"{name} + x <= 5\n x >= 2\n {name} - x >= 1", bound.format(name), general="x"))
    result = m.solve()
    assert (result.objective, result[m.variables]) == (5, {name: 3, "x": 2})


@pytest.mark.parametrize(
    "row, holds",
    [
        ("x-y >= 1", lambda x, y, z: x > y),
        ("x-2 y >= 0", lambda x, y, z: x >= 2 * y),
        ("x-3>=0", lambda x, y, z: x == 3),
        ("2 x-3 >= 0", lambda x, y, z: x >= 2),
        ("2 x-1.5y-z >= 0", lambda x, y, z: 2 * x >= 1.5 * y + z),
        ("x-5e-1y >= 0", lambda x, y, z: 2 * x >= y),
        ("x-y+z = 2", lambda x, y, z: x - y + z == 2),
        ("[ x*y-z^2 ] >= 0", lambda x, y, z: x * y >= z * z),
        ("bound-1: x-y = 0\n end-2: y-z = 0", lambda x, y, z: x == y == z),
    ],
)
def test_a_hyphen_between_variables_is_a_minus(row, holds):
    m = read(lp("2 x + 3 y", row, BOX))
    assert list(m.variables) == ["x", "y", "z"]
    assert sorted(map(tuple, m.solutions())) == [each for each in itertools.product(range(4), repeat=3) if holds(*each)]


def test_a_declared_name_may_join_two_others():
    m = read(lp("x + y + 2 x-y", "x + y + x-y <= 5", "2 <= x-y <= 3", "semi-continuous\n x-y", general="x y x-y"))
    assert list(m.variables) == ["x", "y", "x-y"] and m.solve().objective == 8


@pytest.mark.parametrize(
    "text, line, column",
    [
        (lp("x + y", "y <= 1\n x-slack <= 2", general="x y"), 5, 3),
        (lp("a-b", "a-b <= 2", general=""), 2, 3),
        (lp("2x + a-b", "x + a-b <= 2", general="x"), 2, 8),
        (lp("x + x1-2", "x + x1-2 <= 2", general="x"), 2, 8),
        (lp("x + day-1", "x-y >= 1", general="x y day-1"), 4, 0),
        (lp("day-1 + day-2", "day-1-day-2 >= 1", general="day-1 day-2"), 4, 0),
        (lp("x + y", "x + y <= 4", "x-y <= 1", general="x y"), 6, 0),
    ],
    ids=lambda value: ascii(value)[10:50] if isinstance(value, str) else "",
)
def test_a_hyphen_that_stays_in_doubt_is_refused(text, line, column):
    with pytest.raises(pbenc.ParseError, match="put blanks around a minus, or _ in a name") as caught:
        read(text)
    assert (caught.value.line, caught.value.column) == (line, column)


def test_a_fault_after_a_name_with_a_hyphen_is_the_one_reported():
    with pytest.raises(pbenc.ParseError, match="ends in ','") as caught:
        read(lp("day-1", bounds="day-1 <= 3", general="day-1, x"))
    assert caught.value.line == 8


def test_only_a_hyphen_in_doubt_takes_a_second_scan(monkeypatch):
    scans, error_of = [], hyphens._error_of
    monkeypatch.setattr(hyphens, "_error_of", lambda scanner: error_of(scans.append(scanner) or scanner))
    rows = "row-1: x -y - 1e-1 z(a-b) >= -2\n bound-2: b = 1-> x- y >= 0"
    read(lp("x", rows, "1 <= x <= 3", "Binary\n b\nSemi-Continuous\n x", general="x y z(a-b)"))
    assert len(scans) == 1
    read(lp("x", "x-y >= 0", BOX))
    assert len(scans) == 3


def test_an_objective_without_a_label_may_start_with_a_keyword():
    assert read(lp("end + bin", "end + bin <= 3", general="end bin")).solve().objective == 3


@pytest.mark.filterwarnings("ignore:.*only in a list")
def test_columns_are_numbered_by_section_and_then_by_first_mention():
    m = read("Minimize\n 0 c\nSubject To\n b + c <= 1\nBinary\n e b c\nGeneral\n d\nBounds\n d <= 1\nEnd")
    assert [variable.lit for variable in map(m.variables.get, "cbde")] == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "text, value",
    [
        ("0.666666666667", Fraction(2, 3)),
        ("6.666666666666e-01", Fraction(2, 3)),
        ("0.3333333333333333", Fraction(1, 3)),
        ("3.33333333333e-05", Fraction(1, 30000)),
        ("142857.142857", Fraction(10**6, 7)),
        ("3.3000000000000003", Fraction("3.3")),
        ("12345.670000000002", Fraction("12345.67")),
        ("123456789.12000002", Fraction("123456789.12")),
        (f"{0.123456789:.17g}", Fraction("0.123456789")),
        *(
            (text, Fraction(text))
            for text in [
                "0.66666666667",
                "123456789.123",
                "3.141592653589793",
                "666666666667e-12",
                "0.0009765625000000",
            ]
        ),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_rounded_fractions(text, value):
    files = (io.StringIO(lp(f"{text} x + 1", bounds=f"x = {x}", general="x")) for x in (1, 0))
    total, scale = (pbenc.read(file, scale=True).solve().objective for file in files)
    assert Fraction(total, scale) == value + 1


def test_decimals_that_c_prints_with_17_digits():
    rng = random.Random(1)
    for _ in range(3000):
        short = f"{rng.randrange(1, 10 ** rng.randint(1, 11))}e{rng.randint(-12, 2)}"
        assert decimal_value(f"{float(short):.17g}") == Fraction(short), short
    exact = [repr(rng.uniform(0, 100)) for _ in range(3000)]
    assert sum(decimal_value(text) != Fraction(text) for text in exact) < 6


@pytest.mark.parametrize(
    "row, bounds, optimum",
    [
        ("0.666666666667 x + 0.333333333333 y <= 2\n 0.666666666667 y <= 0", "x <= 9", 3),
        ("x + y <= 99999999.9999", "y = 0", 99999999),
        ("x + y <= 3.0000000000000004", "y = 0", 3),
        ("0.10000000149011612 x + y <= 0.35", "y = 0\n x <= 9", 3),
        ("0.10000000149011612 x + y <= 0.3", "y = 0", None),
        ("x + y <= 4999999.99999999", "y = 0", None),
        ("x + y >= 0", "y = 0\n x <= 4999999.99999999", None),
    ],
)
def test_a_long_number_is_read_rightly_or_refused(row, bounds, optimum):
    text = lp("x + y", row, bounds, general="x y")
    if optimum is None:
        with pytest.raises(pbenc.ParseError, match=r":\d+: .*changes the solutions; round it"):
            read(text)
    else:
        assert read(text).solve().objective == optimum


def test_a_second_problem_after_the_end_is_refused():
    with pytest.raises(pbenc.ParseError, match="follows ENDATA"):
        read(MPS + MPS.replace("b r 1", "b r 2"))


@pytest.mark.parametrize(
    "text, note, optimum",
    [
        (lp(bounds="x <= 5", general="", more="Binary x"), "x is binary", 1),
        (lp(bounds="x <= 5", general="x", more="Binarys"), "Binarys occurs only in a list", 5),
        (lp("x + gen", "x + gen <= 3", general="x\ngen"), "gen is read as that variable", 3),
        (lp(bounds="x <= -2", general="x"), "negative upper bound", None),
        (MPS.replace(" BV b x", " UI b x -2").replace("b r 1", "b r -6"), "no lower bound", -12),
        (MPS.replace(" BV b x", " BV b x\n FX other x 0"), "not 'other'", 2),
        (MPS.replace(" b r 1", " b r 1\n other r 2"), "not 'other'", 2),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_notes(text, note, optimum):
    with pytest.warns(UserWarning, match=note):
        assert read(text).solve().objective == optimum


def values_of_x(text):
    m = read(text)
    return sorted(each[0] for each in m.solutions([m.variables["x"]]))


def mps_with_bounds(*bounds):
    """The rows keep the integer x within -3..3."""
    text = "NAME\nROWS\n N c\n L r\nCOLUMNS\n m 'MARKER' 'INTORG'\n x r 1\n m 'MARKER' 'INTEND'\n"
    return text + "RHS\n b r 3\nRANGES\n b r 6\nBOUNDS\n " + "\n ".join(bounds) + "\nENDATA\n"


@pytest.mark.parametrize(
    "in_lp, in_mps, values",
    [
        ("x <= 1", "UP b x 1", [-3, -2, -1, 0, 1]),
        ("x <= -2", "UP b x -2", [-3, -2]),
        ("x >= -1", "LO b x -1", [-1, 0, 1, 2, 3]),
        ("0 <= x", "LO b x 0", [0, 1, 2, 3]),
        ("x = 2", "FX b x 2", [2]),
    ],
)
def test_a_free_variable_keeps_its_bound(in_lp, in_mps, values):
    for text, line in [
        (lp("", "-3 <= x <= 3", f"{in_lp}\n x Free", general="x"), 7),
        (mps_with_bounds(in_mps, "FR b x"), 15),
        (mps_with_bounds("FR b x", in_mps), 15),
    ]:
        with pytest.warns(UserWarning, match=f":{line}: x is declared free and also has a bound") as caught:
            assert values_of_x(text) == values
        assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_a_free_variable_gets_no_note_where_solvers_agree():
    assert values_of_x(lp("", "-3 <= x <= 3", "x free\n x <= -2", general="x")) == [-3, -2]
    assert values_of_x(lp("", "-3 <= x <= 3", "x <= 1e30\n x free\n x free", general="x")) == [*range(-3, 4)]
    assert values_of_x(mps_with_bounds("MI b x", "FR b x", "PL b x")) == [*range(-3, 4)]
    assert values_of_x(mps_with_bounds("FR b x")) == [*range(-3, 4)]


def test_a_marked_column_is_binary_unless_it_has_a_bound():
    text = "NAME\nOBJSENSE MAX\nROWS\n N c\n L r\nCOLUMNS\n"
    text += " m 'MARKER' 'INTORG'\n x c 9 r 1\n y c 1 r 1\n m 'MARKER' 'INTEND'\n"
    assert read(text + "RHS\n b r 5\nBOUNDS\n LO b y 0\nENDATA").solve().objective == 13


@pytest.mark.parametrize("output", ["wcnf", "opb"])
@pytest.mark.parametrize(
    "objective, printed", [("2.5 x + 0.125", "7.625"), ("0.333333333333 x - 0.142857142857", "0.857142857142857")]
)
@pytest.mark.slow
def test_a_written_objective_keeps_its_units(file_with, tmp_path, output, objective, printed):
    path, first, second = (
        file_with(lp(objective, bounds=BOX), "a.lp"),
        tmp_path / f"a.{output}",
        tmp_path / f"b.{output}",
    )
    run_pbenc("encode", path, "-o", first)
    pbenc.read(first).write(second)
    for each in (path, first, second):
        assert f"o {printed}\ns OPTIMUM" in run_pbenc("solve", each).stdout


@pytest.mark.parametrize(
    "text, optimum",
    [
        (lp("x + y", "2 x - y <= 4\n 2 y - x <= 4", general="x y"), 8),
        (lp("x", "x + y <= 9\n x - y <= 2\n y - 3 x <= 1", "x free\n y free", general="x y"), 5),
        (lp("- x - y - z", "x + y >= 7\n y + z >= 9\n x + z >= 5"), -11),
        (lp("- 2 x - 3 y", "7 x - 5 y = 1", general="x y"), -18),
        (lp("- x", "x - y >= 3000000000\n 3 y - x >= 0", general="x y"), -4500000000),
        (lp("", "x + y >= 7\n y + z >= 9"), 0),
        (lp("x", "x - y >= 1\n y - z >= 1\n z - x >= 1"), None),
    ],
    ids=lambda value: ascii(value)[10:40],
)
@pytest.mark.slow
def test_bounds_that_follow(file_with, tmp_path, text, optimum):
    result = read(text).solve()
    assert (result.status, result.objective) == ("UNSATISFIABLE" if optimum is None else "OPTIMUM", optimum)
    assert run_pbenc("encode", file_with(text, "a.lp"), "-o", tmp_path / "a.opb").returncode == 0
    assert pbenc.read(tmp_path / "a.opb").solve().objective == optimum


@pytest.mark.filterwarnings("ignore:.*is continuous")
@pytest.mark.parametrize("general", ["x", "x idle"])
@pytest.mark.parametrize(
    "objective, row, bound, value",
    [
        ("2 x", "", "idle free", 0),
        ("2 x + 0 idle", "", "-inf <= idle <= inf", 0),
        ("2 x + idle - idle", "x + 0 idle >= 1", "idle free", 0),
        ("2 x", "x + idle - idle >= 1\n idle <= 1e30", "idle free", 0),
        ("2 x", "", "idle >= 5", 5),
        ("2 x", "", "-inf <= idle <= 5", 5),
    ],
)
def test_a_variable_that_nothing_uses_needs_no_bounds(general, objective, row, bound, value):
    m = read(lp(objective, f"x <= 4\n {row}", bound, general=general))
    result = m.solve()
    assert (result.status, result.objective, result[m.variables["idle"]]) == ("OPTIMUM", 8, value)


@pytest.mark.slow
def test_an_unused_free_column_is_decoded_but_not_counted(file_with):
    path = file_with(MPS.replace("RHS", " idle cost 0\nRHS").replace("ENDATA", " FR b idle\nENDATA"), "a.mps")
    assert run_pbenc("solve", path).stdout.endswith("o 2\ns OPTIMUM FOUND\nv x -y idle=0\n")
    assert run_pbenc("decode", path, "-", stdin="v -1 2 0").stdout.endswith("v -x y idle=0\n")
    assert "idle is unbounded" in run_pbenc("encode", path, "--parsimonious").stderr


def test_no_count_comes_from_a_bound_that_loses_solutions(file_with):
    path = file_with(lp("- x", "x >= 3", general="x"), "a.lp")
    assert "x is unbounded" in run_pbenc("encode", path, "--parsimonious").stderr


@pytest.mark.slow
def test_a_parsimonious_answer_keeps_the_values_that_the_objective_would_cut(file_with):
    path = file_with(lp("- x - z", "2 x - y <= 4\n 2 y - x <= 4\n z - x <= 0"), "a.lp")
    text = run_pbenc("encode", path, "--parsimonious").stdout
    (top,) = re.findall(r"c var (\d+) z>=4", text)
    with Solver(bootstrap_with=CNF(from_string=text)) as solver:
        assert solver.solve([int(top)])
        answer = f"s SATISFIABLE\nv {' '.join(map(str, solver.get_model()))} 0\n"
    assert "v x=4 z=4 y=4" in run_pbenc("decode", path, "-", "--cnf", file_with(text, "a.cnf"), stdin=answer).stdout


def test_a_continuous_variable_is_printed_in_the_units_of_the_file(file_with):
    run = run_pbenc("solve", file_with(lp("x + y + k", "4 y - x <= 0", "x <= 3\n k = 0.1", general="x"), "a.lp"))
    assert run.stdout.endswith("o 3.85\ns OPTIMUM FOUND\nv x=3 y=0.75 k=0.1\n")


def test_a_continuous_variable_has_the_units_of_the_file():
    m = read(lp("x + y", "4 y - x <= 0", "x <= 3", general="x"))
    x, y = m.variables["x"], m.variables["y"]
    assert m.solve()[[x, y]] == [3, 0.75] and m.solve(hint={y: 0.5}).objective == 3.75
    m.add(y <= 0.5)
    assert m.solve()[y] == 0.5
    m.maximize(4 * y - 0.5 * x)
    assert m.solve()[[x, y]] == [2, 0.5]


def test_a_continuous_variable_refuses_what_its_proof_does_not_cover():
    m = read(lp("x - y - z", "y + z - x >= 0", "x <= 3\n y <= 3\n z <= 3", general="x"))
    x, y, z = m.variables.values()
    uses = [2 * y >= 1, y > 0, y != 0, y + z <= 1, (y >= 1) | (x == 0)]
    calls = [*(partial(m.add, each) for each in uses), *(partial(m.solve, assumptions=[each]) for each in uses)]
    for call in [*calls, partial(m.options, y), m.solutions, partial(m.abs, y), partial(m.add, y >= 1, penalty=1)]:
        with pytest.raises(pbenc.InvalidConstraintError, match=r"is continuous.*declare the variable an integer"):
            call()
    assert sorted(m.solutions(x)) == [0, 1, 2, 3] and m.solve().objective == 0


def test_another_file_may_not_constrain_a_continuous_variable(file_with):
    files = file_with(lp("y", "y <= 1", general=""), "a.lp"), file_with(lp("", "2 y <= 1", general="y"), "b.lp")
    for each in (files, files[::-1]):
        assert "y is continuous, so no other file" in run_pbenc("solve", *each).stderr


def random_mixed_program(rng):
    """Few entries of few sizes, so that some matrices are totally unimodular and some just fail to be."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.setOptionValue("presolve", "off")
    sizes = rng.choice([[1], [1], [1, 1, 1, 2], [1, 3, 0.5]])
    for at in range(7):
        low, high = rng.choice([(0, 1), (0, 4), (-2, 2.5), (1.5, 1.5), (0, highspy.kHighsInf), (0, highspy.kHighsInf)])
        add, cost = highs.addIntegral if at < 2 else highs.addVariable, rng.randint(1 if high > 9 else -5, 5)
        add(low // 1 if at < 2 else low, high // 1 if at < 2 and high < 9 else high, cost, name=f"v{at}")
    for _ in range(rng.randint(2, 6)):
        columns = [rng.randrange(2), *rng.sample(range(2, 7), rng.choice([1, 2, 2, 2, 3]))]
        weights = [rng.randint(1, 3), *(rng.choice(sizes) * rng.choice([1, -1]) for _ in columns[1:])]
        low = rng.randint(-3, 3)
        highs.addRow(
            low, low + rng.choice([0, 3, highspy.kHighsInf, highspy.kHighsInf]), len(columns), columns, weights
        )
    return highs


@pytest.mark.filterwarnings("ignore")
def test_whatever_is_read_has_the_optimum_of_highs(tmp_path, seeds=range(200)):
    outcomes = []
    for seed in seeds:
        highs, path = random_mixed_program(random.Random(seed)), tmp_path / f"a.{['lp', 'mps'][seed % 2]}"
        highs.writeModel(str(path))
        try:
            m = pbenc.read(path)
        except pbenc.ParseError as error:
            outcomes.append(error.cause.split()[2])
            continue
        result = m.solve()
        highs.run()
        outcomes.append(result.status)
        if result.status == "OPTIMUM":
            assert result.objective == pytest.approx(highs.getObjectiveValue(), abs=1e-4), seed
        else:
            assert highs.getModelStatus().name == "kInfeasible", seed
    assert outcomes.count("OPTIMUM") > len(seeds) / 4 and "continuous," in outcomes and "UNSATISFIABLE" in outcomes


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "formats" / "exports").iterdir()), ids=lambda path: path.name)
@pytest.mark.slow
def test_exports_of_pulp_and_pyomo(path):
    """`python -m bench exports` writes these, and many more. The name ends in the optimum that HiGHS finds."""
    assert f"o {path.stem.rpartition('_')[2]}\ns OPTIMUM FOUND" in run_pbenc("solve", path).stdout


@pytest.mark.parametrize(
    "text, line, cause",
    [
        (lp("x + y", "2 x + 3 y <= 7\n 3 x + y <= 5", general=""), 2, "y is continuous"),
        (lp("x + y + z", "x + y <= 1\n y + z <= 1\n x + z <= 1", general=""), 2, "x is continuous"),
        (lp("x + [ x * y ]", bounds=BOX, general="x"), 2, "y is continuous"),
        (lp("x", "x - y <= 1", general="x y"), 2, "x is unbounded: it has no upper bound"),
        (lp("x", bounds="x free", general="x"), 2, "x is unbounded"),
        (lp(rows="x = 1 -> y <= 1", bounds=BOX), 4, "x is the indicator"),
        (lp(rows="x + y = 1 -> y <= 1"), 4, "before ->"),
        (lp(rows="x <= 3 y\n z <= 1"), 4, "variables on the left"),
        (lp(rows="x <= y"), 4, "variables on the left"),
        (lp(rows="x <= 2,5"), 4, "the end of the row"),
        (lp(rows="2,5 x <= 2"), 4, "found ',5'"),
        (lp(rows="2/3 x <= 2"), 4, "found '/3'"),
        (lp(rows="2 (x + y) <= 2"), 4, "found '(x'"),
        (lp(rows="2(x-y) <= 2"), 4, "found '(x-y)'"),
        (lp(rows="z + 2 (x-y) <= 2"), 4, "found '(x-y)'"),
        (lp(rows="(x-y) <= 2"), 4, "found '(x-y)'"),
        (lp(rows="(z)(x-y) <= 2"), 4, "found '(z)(x-y)'"),
        (lp(rows="z/(x-y) <= 2"), 4, "found 'z/(x-y)'"),
        (lp(rows="z(x - y) <= 2"), 4, "found 'z(x'"),
        (lp(rows="x/2 <= 2", general="x"), 4, "x/2 is one name"),
        (lp(rows="2(x) <= 2", general="x"), 4, "(x) is one name"),
        (lp(rows="x!=2", general="x"), 4, "x! is one name"),
        (lp(rows="x = 1 <-> y >= 2"), 4, "only with ->"),
        (lp(rows="x y <= 2"), 4, "found 'y'"),
        (lp(rows="x <> 2"), 4, "found '<>'"),
        (lp(rows="1 <= x >= 2"), 4, "of a range"),
        (lp(rows="x >= inf"), 4, "infinite bound"),
        (lp(rows="1e999999999 x <= 1"), 4, "400 digits"),
        (lp(rows="1e-999999999 x <= 1"), 4, "400 digits"),
        (lp(rows=" + ".join(f"{1 / k:.15g} x" for k in range(3, 3000)) + " <= 1"), 4, "common denominator"),
        (lp(rows="x" * 1001 + " <= 1"), 4, "1,000 bytes"),
        (lp(rows="[" * 10**5), 4, "the name of a variable"),
        (lp(rows="x" + "(" * 10**5), 4, "the name of a variable"),
        (lp(bounds="x <= 3 y"), 7, "expected +, -, <="),
        (lp(general="x, y"), 8, "ends in ','"),
        (lp(more="SOS\n S3:: x:1"), 10, "`S1::` or `S2::`"),
        (lp(bounds=BOX, more="SOS\n S1:: x:1 x:2"), 12, "a variable twice"),
        (lp(more="General Constraints\n x = MAX ( y , z )"), 9, "does not read the section"),
        (LP.replace("<= 0.7", "<="), 6, "expected a number"),
        (LP.replace("End", ""), 13, "cut short"),
        (LP + LP, 16, "more after `End`"),
        (MPS.replace("ENDATA", ""), 12, "cut short"),
        (MPS.replace("y cost 3 r", "y cost 3 nowhere"), 7, "no row 'nowhere'"),
        (MPS.replace("y cost 3 r 1", "y cost 3 r"), 7, "each with its value"),
        (MPS.replace("y cost 3 r 1", "y cost 3 r 1,5"), 7, "expected a number"),
        (MPS.replace(" G r", " G my r"), 4, "without blanks"),
        (MPS.replace(" G r", "LAZYCONS r"), 4, "expected N, E, L or G"),
        (MPS.replace(" G r", " G cost"), 4, "already a row"),
        (MPS.replace("b r 1", "b r 1 r 2"), 9, "another value"),
        (MPS.replace("BV b y", "BV b z"), 12, "no column"),
        (MPS.replace("BV b y", "UP y"), 12, "and a value"),
        (MPS.replace("BV b y", "UI b y 1\n UP b y 2"), 13, "another bound"),
        (MPS.replace("ROWS", "OBJSENSE\n MXA\nROWS"), 3, "expected MAX or MIN"),
        (MPS.replace("ROWS", "OBJSENS MAX\nROWS"), 2, "not a section"),
        (MPS.replace("ROWS", "OBJNAME r\nROWS"), 2, "no row of type N"),
        (MPS.replace("ENDATA", "PWLOBJ\n x 1 1\nENDATA"), 13, "not a section"),
    ],
    ids=lambda value: ascii(value)[:30],
)
@pytest.mark.filterwarnings("ignore")
def test_refusals_name_the_place(text, line, cause):
    with pytest.raises(pbenc.ParseError) as caught:
        read(text)
    assert cause in caught.value.cause and caught.value.line == line


PIECES = [
    *"xy01.e+-*^/[]():<>=\\$ \n",
    "->",
    "S1::",
    " S2 ",
    "inf",
    "free",
    "\u2264",
    "\nSOS\n",
    "\nRANGES\n",
    " r ",
    " UP ",
]


@given(
    st.sampled_from([LP, MPS]),
    st.lists(st.tuples(st.integers(0, 200), st.integers(0, 5), st.sampled_from(PIECES)), max_size=4),
)
def test_a_damaged_file_is_read_or_refused_with_a_place(text, edits):
    for place, length, piece in edits:
        text = text[:place] + piece + text[place + length :]
    with warnings.catch_warnings(record=True):
        try:
            assert read(text).solve().status in ("SATISFIABLE", "UNSATISFIABLE", "OPTIMUM")
        except pbenc.ParseError as error:
            assert 1 <= error.line <= text.count("\n") + 1
