"""Models through MiniZinc: pbenc finds the same solutions as Gecode does on the standard decompositions."""

import os
import subprocess

import pytest
from support import need_tool, run_pbenc

X = "array [1..4] of var {-1, 0, 2, 3}: x;"
TASKS = "array [1..3] of var -1..2: s; array [1..3] of var 0..2: d;"
MODELS = {
    "table": X + "constraint table(x[1..3], [|0,2,3|2,2,-1|1,0,0|3,2,-1|]) /\\ x[4] < x[1];",
    "Boolean table": "array [1..2] of var bool: b; constraint table(b, [|true,false|false,false|]);",
    "reified table": X + "constraint table(x[1..2], [|0,2|3,3|]) \\/ x[3] > x[4] + 3;",
    "regular": "array [1..5] of var 0..3: x; constraint regular(x, 3, 2, [|1,2|3,0|1,3|], 1, {1,3});",
    "inverse": "array [2..4] of var -1..3: f; array [0..2] of var 0..9: g; constraint inverse(f, g);",
    "cumulative": TASKS + "var 0..2: r; var 1..2: c; constraint cumulative(s, [d[1], 2, d[1]], [1, r, 2], c);",
    "disjunctive": TASKS + "constraint disjunctive(s, d);",
    "strictly disjunctive": TASKS + "constraint disjunctive_strict(s, d);",
    "count": X + "var 0..2: y; var 1..4: c; constraint count(x, y, c) /\\ (count(x, 3) = 1 -> y = 0);",
    "cardinality": X + "array [1..2] of var 0..2: c; constraint global_cardinality(x, [0, 3], c);",
    "cardinality, a value twice": X + "array [1..3] of var 0..4: c; constraint global_cardinality(x, [0, 3, 0], c);",
    "closed, a value twice": X + "array [1..3] of var 0..4: c; constraint global_cardinality_closed(x, [0, 3, 0], c);",
    "ranges, a value twice": X + "constraint global_cardinality_low_up(x, [2, 2], [3, 2], [4, 3]);",
    "cardinality ranges": X + "constraint global_cardinality_low_up(x, [2, -1], [1, 0], [2, 1]);",
    "nvalue": X + "var 0..3: n; constraint nvalue(n, x);",
    "nvalue, sparse": "array [1..3] of var {0, 70, 900}: x; constraint nvalue(2, x);",
    "sets": "var set of 1..4: a; var set of 2..5: b; constraint card(a intersect b) = 2 /\\ 3 in a diff b;",
    "half reified": X + "constraint (x[1] + x[2] <= 1 /\\ x[3] != x[4]) \\/ (x[1] = 3 /\\ x[2] in {0, 3});",
    "partial functions": X + "constraint x[1] div x[2] = 1 \\/ x[x[3]] mod 2 = -1;",
    "circuit": "array [1..5] of var 1..5: x; constraint circuit(x);",
    "circuit, other indices": "array [-1..2] of var -2..4: x; constraint circuit(x);",
    "subcircuit": "array [2..6] of var 2..6: x; constraint subcircuit(x);",
}


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    need_tool("minizinc")
    folder = tmp_path_factory.mktemp("solvers")
    assert run_pbenc("minizinc", "--folder", folder).returncode == 0
    return {**os.environ, "MZN_SOLVER_PATH": str(folder)}


def solutions(environment, path, *flags):
    command = ["minizinc", "-a", "--output-mode", "json", *flags, path]
    *found, last = subprocess.check_output(command, env=environment, text=True).split("----------\n")
    assert last == "==========\n"
    return sorted(found)


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_solutions_agree_with_gecode(environment, file_with, name):
    path = file_with('include "globals.mzn";' + MODELS[name], "model.mzn")
    expected = solutions(environment, path, "--solver", "gecode", "-G", "std")
    assert solutions(environment, path, "--solver", "pbenc") == expected


def test_the_standard_flags_and_a_variable_exponent(environment, file_with):
    path = file_with("var 0..9: e; constraint pow(3, e) in 20..300;", "model.mzn")
    found = solutions(environment, path, "--solver", "pbenc", "-r", "7", "-p", "2")
    assert found == [f'{{\n  "e" : {exponent}\n}}\n' for exponent in (3, 4, 5)]
