"""FlatZinc: every builtin against brute force, the reader's refusals, the output, and MiniZinc itself."""

import itertools
import math
import operator
import os
import random
import subprocess
import sys
from fractions import Fraction

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver
from support import EXAMPLES, ROOT, fits_capacity, need_tool, projected_models, read, run_pbenc

import pbenc
from pbenc.flatzinc.builtins import BUILTINS

DOMAINS = [range(-3, 4), range(0, 4), range(1, 5), range(-4, 0), [-3, 0, 2, 3], [0, 1], [-1, 2], [2], range(-9, 10, 3)]


def dot(weights, values):
    return sum(map(operator.mul, weights, values))


def power(x, y, z):
    return z == x**y if y >= 0 else x != 0 and z == math.trunc(Fraction(1, x**-y))


def element(index, options, result):
    return 1 <= index <= len(options) and options[index - 1] == result


def regular(values, symbols, targets, state, ends):
    for value in values:
        state = targets[(state - 1) * symbols + value - 1] if state and 1 <= value <= symbols else 0
    return state and state in ends


def inverse(forward, first, backward, second):
    return set(enumerate(forward, first)) == {(back, j) for j, back in enumerate(backward, second)}


def cardinalities(values, cover, lows, highs):
    return all(low <= values.count(value) <= high for value, low, high in zip(cover, lows, highs, strict=True))


MEANINGS = {
    "pbenc_table": lambda values, cells: tuple(values) in zip(*[iter(cells)] * len(values), strict=True),
    "pbenc_regular": regular,
    "pbenc_inverse": inverse,
    "fzn_count_eq": lambda values, value, count: values.count(value) == count,
    "fzn_cumulative": fits_capacity,
    "fzn_disjunctive": lambda starts, durations: fits_capacity(starts, durations, [1] * len(starts), 1),
    "fzn_global_cardinality": lambda values, cover, counts: (
        cardinalities(values, cover, counts, counts) and sum(counts) <= len(values)
    ),
    "fzn_global_cardinality_low_up": cardinalities,
    **{f"{kind}_{op}": getattr(operator, op) for kind in ("int", "bool") for op in ("eq", "ne", "le", "lt")},
    **{
        f"{kind}_lin_{op}": lambda weights, values, bound, op=op: getattr(operator, op)(dot(weights, values), bound)
        for kind in ("int", "bool")
        for op in ("eq", "ne", "le")
    },
    **{f"array_{kind}_element": element for kind in ("int", "var_int", "bool", "var_bool")},
    "int_plus": lambda a, b, c: a + b == c,
    "int_abs": lambda a, b: abs(a) == b,
    "int_times": lambda a, b, c: a * b == c,
    "int_div": lambda a, b, c: b != 0 and math.trunc(Fraction(a, b)) == c,
    "int_mod": lambda a, b, c: b != 0 and math.fmod(a, b) == c,
    "int_pow": power,
    "int_pow_fixed": power,
    "int_max": lambda a, b, c: max(a, b) == c,
    "int_min": lambda a, b, c: min(a, b) == c,
    "array_int_maximum": lambda m, values: max(values) == m,
    "array_int_minimum": lambda m, values: min(values) == m,
    "fzn_all_different_int": lambda values: len(set(values)) == len(values),
    "set_in": lambda value, values: value in values,
    "bool2int": operator.eq,
    "bool_not": operator.ne,
    "bool_xor": operator.ne,
    "bool_and": operator.and_,
    "bool_or": operator.or_,
    "bool_clause": lambda yes, no: any(yes) or not all(no),
    "array_bool_and": all,
    "array_bool_or": any,
    "array_bool_xor": lambda values: sum(values) % 2 == 1,
}


def holds(name, form, arguments):
    meaning = MEANINGS[name.removesuffix("_reif").removesuffix("_imp")]
    if form in ("reif", "imp"):
        truth = bool(meaning(*arguments[:-1]))
        return truth == arguments[-1] or (form == "imp" and truth)
    return meaning(*arguments)


def spell(value):
    if isinstance(value, list | set):
        return ("[%s]" if isinstance(value, list) else "{%s}") % ",".join(map(spell, value))
    return str(value).lower()


def random_call(rng, name, signature):
    """Arguments that mix constants, new variables and repeated ones, and the domains of those variables."""
    domains = {}

    def scalar(letter):
        if letter == "s":
            return set(rng.sample(range(-4, 5), rng.randint(0, 5)))
        if letter == "c" or rng.random() < 0.15:
            return rng.random() < 0.5 if letter == "b" else rng.randint(-3, 3)
        known = [var for var in domains if var[0] == letter]
        if known and (len(domains) >= 4 or rng.random() < 0.15):
            return rng.choice(known)
        domains[f"{letter}{len(domains)}"] = [False, True] if letter == "b" else rng.choice(DOMAINS)
        return list(domains)[-1]

    length = rng.randint("imum" in name, 3)
    arguments = [
        [scalar(each.lower()) for _ in range(length)] if each.isupper() else scalar(each) for each in signature
    ]
    if "pow" in name and rng.random() < 0.4:
        arguments[1] = rng.choice([-3, -2, 0, 1, 2, 3, 4, 40, 41])
    if name == "pbenc_table":
        arguments[0] = arguments[0] or [scalar("i")]
        arguments[1] = [rng.randint(-1, 3) for _ in range(rng.randint(0, 20)) for _ in arguments[0]]
    if name == "pbenc_regular":
        arguments[1:4] = 3, [rng.randint(0, 3) for _ in range(9)], rng.randint(1, 3)
    if name == "pbenc_inverse":
        arguments[1], arguments[3] = rng.randint(0, 1), rng.randint(0, 1)
    return arguments, domains


def substitute(argument, values):
    if isinstance(argument, list):
        return [substitute(item, values) for item in argument]
    return values[argument] if isinstance(argument, str) else argument


@pytest.mark.parametrize("name, arity", BUILTINS)
def test_builtin(integer_encoding, name, arity):
    builtin, rng = BUILTINS[name, arity], random.Random(f"{name}{integer_encoding}{os.environ.get('PBENC_EXAMPLES')}")
    for _ in range(int(os.environ.get("PBENC_EXAMPLES", 600)) // (30 if builtin.form == "function" else 150)):
        arguments, domains = random_call(rng, name, builtin.signature)
        text = "".join(
            f"var {'bool' if var[0] == 'b' else spell(set(each))}: {var};\n" for var, each in domains.items()
        )
        text += f"constraint {name}({spell(arguments)[1:-1]});\nsolve satisfy;\n"
        expected = [
            values
            for values in itertools.product(*domains.values())
            if holds(name, builtin.form, substitute(arguments, dict(zip(domains, values, strict=True))))
        ]
        model = read(text)
        found = model.solutions([model.variables[var] for var in domains], implied_row=False)
        assert sorted(map(tuple, found)) == sorted(expected), text


@pytest.mark.parametrize(
    "constraints, expected",
    [
        ("int_lin_eq([2,-1],[a,x],1)", {-5, -3, -1, 1, 3, 5}),
        ("int_times(a,a,y); int_plus(y,1,x)", {1, 2, 5, 10}),
        ("int_times(x,x,49)", {-7, 7}),
        ("int_abs(x,a)", set(range(-3, 4))),
        ("int_le(x,y); int_lt(y,2); int_le(a,x)", {-2, -1, 0, 1}),
        ("int_div(x,2,a)", set(range(-5, 8))),
        ("int_mod(17,a,x)", {0, 1, 2}),
        ("int_pow(a,3,x)", {-8, -1, 0, 1, 8, 27}),
        ("int_max(a,1,x)", {1, 2, 3}),
        ("array_int_element(x,[5,0,3],a)", {2, 3}),
        ("set_in(x,{4,90000})", {4, 90000}),
        ("array_var_int_element(4,[a,a],x)", set()),
    ],
)
def test_bounds_are_inferred(constraints, expected):
    declared = "var -2..3: a; var int: x;" + "var int: y;" * ("y" in constraints.replace("array", ""))
    model = read(declared + "".join(f"constraint {each};" for each in constraints.split(";")) + "solve satisfy;")
    assert set(model.solutions(model.variables["x"])) == expected


@pytest.mark.parametrize(
    "text, line, cause",
    [
        ("var bool: b;\nvar float: speed;\nsolve satisfy;", 2, "speed is a float variable"),
        ("var 0.0..1.5: share;\nsolve satisfy;", 1, "share is a float variable"),
        ("\nvar set of 1..3: team;\nsolve satisfy;", 2, "team is a set variable"),
        ("var int: n;\nconstraint int_le(0,n);\nsolve satisfy;", 1, "n is unbounded"),
        ("predicate mine(var int: x);\nconstraint mine(1);\nsolve satisfy;", 2, "mine is not supported"),
        ("var 1..2: x;\nconstraint int_le(x);\nsolve satisfy;", 2, "does not take 1 arguments"),
        ("var 1..2: x;\nconstraint int_lin_le([x],[x],1);\nsolve satisfy;", 2, "argument 1 of int_lin_le"),
        ("var 1..2: x;\nconstraint int_lin_le([1,2],[x],1);\nsolve satisfy;", 2, "differ in length"),
        ("constraint int_le(x,1);\nsolve satisfy;", 1, "x is not declared"),
        ("var bool: b;\nvar bool: b;\nsolve satisfy;", 2, "declared twice"),
        ("array [1..2] of int: a = [1];\nsolve satisfy;", 1, "declared size"),
        ("var bool: b;\n", 1, "cut short"),
        ("var bool: b :: a(" + "[" * 5000, 1, "nested more than 100"),
        ("var 1.." + "9" * 5000 + ": x;", 1, "128 bits"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(text, line, cause):
    with pytest.raises(pbenc.ParseError) as caught:
        read(text)
    assert caught.value.line == line and cause in caught.value.cause


SMALL = """% two numbers
int: limit = 0x4;
var 1..3: x :: output_var;
var {1,3}: y;
var bool: b :: output_var :: note("a;b", 1.5);
var 0..9: sum;
var 0..1: hidden;
array [1..2] of var int: grid :: output_array([1..1,0..1]) = [y, 7];
constraint int_lin_eq([1,1,-1], [x,grid[1],sum], 0) :: defines_var(sum);
constraint int_le(sum, limit);
constraint int_lt_reif(x, y, b);
solve :: seq_search([int_search(grid, first_fail, indomain_min, complete)]) GOAL;
"""


def solution(x, y):
    return f"x = {x};\nb = {str(x < y).lower()};\ngrid = array2d(1..1, 0..1, [{y}, 7]);\n----------\n"


def test_output(file_with):
    def solve(goal, *flags):
        run = run_pbenc("solve", "-", *flags, stdin=SMALL.replace("GOAL", goal))
        assert (run.returncode, run.stderr) == (0, "")
        return run.stdout

    every = {solution(1, 1), solution(2, 1), solution(3, 1), solution(1, 3)}
    assert solve("satisfy", "-t", 60_000) in every
    *found, last = solve("satisfy", "-a").split("----------\n")
    assert sorted(each + "----------\n" for each in found) == sorted(every) and last == "==========\n"
    assert solve("satisfy", "-n", 2).count("----------") == 2
    assert solve("minimize sum") == solution(1, 1) + "==========\n"
    assert "%%%mzn-stat: objective=4\n%%%mzn-stat-end\n" in solve("maximize sum", "-s")
    assert run_pbenc("solve", file_with("var 2..1: x; solve satisfy;")).stdout == "=====UNSATISFIABLE=====\n"
    assert run_pbenc("solve", file_with(SMALL, "a.fzn"), "--time-limit", 0).stdout == "=====UNKNOWN=====\n"


def test_encode_and_decode(file_with):
    path = file_with(SMALL.replace("GOAL", "minimize sum"), "small.fzn")
    with Solver(bootstrap_with=CNF(from_string=run_pbenc("encode", path, "--objective-bound", 2).stdout)) as solver:
        assert solver.solve()
        answer = "s SATISFIABLE\nv " + " ".join(map(str, solver.get_model())) + " 0\n"
    assert run_pbenc("decode", path, "-", stdin=answer).stdout == solution(1, 1)


def test_an_answer_to_a_cnf_of_the_first_release():
    """Version 0.1.0 wrote the CNF, and decodes the answer to these values."""
    fzn, answer, cnf = (ROOT / "tests" / "stored" / f"first_release.{kind}" for kind in ("fzn", "answer", "cnf"))
    expected = "x = 4;\nwide = -117;\ntotal = -113;\nb = true;\n----------\n"
    assert run_pbenc("decode", fzn, answer, "--cnf", cnf).stdout == expected
    plain = run_pbenc("decode", fzn, answer)
    assert (plain.returncode, plain.stdout) == (1, "") and "--cnf" in plain.stderr


def test_decoding_by_the_comments_of_a_new_cnf(file_with):
    path = file_with(SMALL.replace("GOAL", "minimize sum"), "small.fzn")
    cnf = file_with(run_pbenc("encode", path, "--objective-bound", 2).stdout, "small.cnf")
    with Solver(bootstrap_with=CNF(from_file=str(cnf))) as solver:
        assert solver.solve()
        answer = "s SATISFIABLE\nv " + " ".join(map(str, solver.get_model())) + " 0\n"
    assert run_pbenc("decode", path, "-", "--cnf", cnf, stdin=answer).stdout == solution(1, 1)


@pytest.mark.parametrize(
    "constraints, goal, ending",
    [
        ("int_le(3,x); int_lin_le([1,-1],[x,y],-4)", "minimize y", "y = 7;\n----------\n==========\n"),
        ("int_le(x,3); int_lin_le([-1,1],[x,y],-4)", "maximize y", "y = -1;\n----------\n==========\n"),
        ("int_le(5,x); int_times(x,x,y)", "minimize y", "y = 25;\n----------\n==========\n"),
        ("int_le(50000,x); int_times(x,x,y)", "minimize y", "y = 2500000000;\n----------\n==========\n"),
        # It has no solution, which no search within bounds can show, so nothing is claimed.
        pytest.param(
            "int_le(2,x); int_times(x,x,y); int_mod(y,4,2)", "minimize y", "=====UNKNOWN=====\n", marks=pytest.mark.slow
        ),
        ("int_le(0,x); int_le(x,y)", "maximize y", None),
        ("int_le(0,x); int_le(x,y)", "satisfy", None),
    ],
)
def test_unbounded_integers(constraints, goal, ending):
    body = "".join(f"constraint {each};" for each in constraints.split(";"))
    run = run_pbenc("solve", "-", stdin=f"var int: x; var int: y :: output_var; {body} solve {goal};")
    assert run.stdout == (ending or "") and ("is unbounded" in run.stderr) == (ending is None)


def test_cases_bound_an_integer():
    model = read(
        "var int: x; var bool: b; var bool: c; constraint int_eq_reif(x,-4,b); constraint int_eq_reif(x,90,c);"
        "constraint bool_clause([b,c],[]); solve satisfy;"
    )
    assert sorted(model.solutions(model.variables["x"])) == [-4, 90]


def test_minizinc_runs_pbenc(tmp_path, file_with):
    need_tool("minizinc")
    environment = {**os.environ, "HOME": str(tmp_path)}
    assert run_pbenc("minizinc", env=environment).returncode == 0

    def minizinc(text, *flags):
        command = ["minizinc", "--solver", "pbenc", *flags, file_with('include "globals.mzn";' + text, "model.mzn")]
        return subprocess.check_output(command, env=environment, cwd=tmp_path, text=True)

    file_with("raise SystemExit(3)", "argparse.py")
    assert minizinc("array [1..3] of var bool: b; constraint iffall(b) \\/ b[1];", "-a").count("----------") == 6

    queens = "array [1..6] of var 1..6: q; constraint forall(s in -1..1)(all_different([q[i] + s * i | i in 1..6]));"
    assert minizinc(queens, "-a").count("----------") == 4
    best = minizinc("var 1..9: x; var 1..9: y; constraint x + 2 * y <= 12; solve maximize x * y;", "-t", "60000")
    assert best == "x = 6;\ny = 3;\n----------\n==========\n"


def test_minizinc_finds_a_python_whose_path_has_an_equals_sign_and_an_accent(tmp_path):
    need_tool("minizinc")
    link = tmp_path / "a=b é"
    link.symlink_to(sys.prefix)
    python = link / os.path.relpath(sys.executable, sys.prefix)
    subprocess.run([python, "-m", "pbenc", "minizinc", "--folder", tmp_path], check=True, capture_output=True)
    assert "a=b é" in (tmp_path / "pbenc.msc").read_text(encoding="utf-8")
    command = ["minizinc", "--solver", "pbenc", EXAMPLES / "coins.mzn"]
    assert b"quarters = 3" in subprocess.check_output(command, env={**os.environ, "MZN_SOLVER_PATH": str(tmp_path)})


@pytest.mark.parametrize("bound, satisfiable", [(999, False), (1000, True)])
def test_an_objective_bound_counts_the_objectives_constant(bound, satisfiable):
    cnf = run_pbenc("encode", "-", "--objective-bound", bound, stdin="var 1000..1001: x; solve minimize x;").stdout
    assert bool(projected_models(CNF(from_string=cnf).clauses, [])) == satisfiable
