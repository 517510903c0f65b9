"""Pickles a model with each kind of constraint, and its result: python tests/stored/make.py OUT

Run it with each release, and keep the files that exist. A release that cannot pickle a model gives only results.
"""

import io
import pickle
import sys
import warnings

import pbenc

POWER = "var 1..3: n :: output_var; var int: p :: output_var; constraint int_pow(2, n, p); solve maximize p;"
DECIMALS = "Maximize\n obj: 1.5 x + 2\nSubject To\n c: x <= 3\nGeneral\n x\nEnd\n"


def model_with_everything():
    m = pbenc.read(io.StringIO("soft: ; [2] +1 x1 >= 1; +1 x1 +1 x4 <= 1;"))
    a, b, c = m.int_var(0, 3, "a"), m.int_var({1, 2, 4}, name="b"), m.int_var(range(0, 7, 2), name="c")
    m.all_different(a, b)
    m.table([a, c], [(0, 0), (1, 2), (3, 4), (3, 6)])
    m.automaton([b], "start", ["end"], [("start", 1, "end"), ("start", 4, "end")])
    m.cumulative([a, b], [2, 1], [1, 1], 1)
    m.no_overlap([a, b], [1, 1])
    made = [m.max(a, b), m.element([5, 6, 7, 8], a), m.element([a, b], m.variables["x4"]), m.product(a, c)]
    m.add(sum(made) + m.quotient(c, a, when=a != 0) + m.remainder(c, b) <= 10**30, name="huge")
    m.add(a + 2 * c >= 5, name="least")
    m.minimize(a - c)
    return m, a, b, c


def everything():
    m, a, b, c = model_with_everything()
    power = pbenc.read(io.StringIO(POWER))
    stored = {"results": [m.solve(), power.solve()]}
    if not pbenc.__version__.startswith("0.2."):
        stored["refuted"] = m.solve(assumptions=[a == 0])
        m.add((a == 0) | (b == 1), penalty=1.25, name="wish")
        m.minimize(a / 2, b - c)
        array = m.int_vars(2, 1, 1)
        stored["model"], stored["expressions"] = m, [a + b, a < b, (a < b) | (c > 4), ~m.variables["x4"], array]
        stored["power"], stored["decimals"] = power, pbenc.read(io.StringIO(DECIMALS), scale=False)
    return stored


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with open(sys.argv[1], "wb") as file:
        pickle.dump(everything(), file, 4)
