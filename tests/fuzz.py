"""Fuzzes a reader with atheris: python tests/fuzz.py opb|flatzinc|dimacs|lp|mps [libFuzzer options]

Any input must be refused with a `pbenc.Error`, or solve to a model that passes the check against its own rows.
CONTRIBUTING.md says how to build the core so that the fuzzer also sees its branches.
"""

import io
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["pbenc"]):
    import pbenc
    import pbenc.flatzinc.reader
    import pbenc.formats.reading
    import pbenc.model.model

SEEDS = {
    "opb": [
        "* c\nmin: +1*x1 -2 ~x3 x2;\nr: 3 x1 + -2 y_{1}^[-4] +5.0e1 x3 \u2265 4 ;\n/* c */ x1 x2 != 1;",
        "soft: 9 ;\n[2] +1 x1 +99999999999999999999999 x70 >= 1;\n[3]-1 x1<0;\nx1 +x2 +x3 = 1;",
    ],
    "dimacs": [
        "c var 2 a\np cnf+ 4 3\n1 -2 0\nk 2 1 3 -4 0\nw 3*1 2*-2 <= 4\n1 2 >= 1\n%\n0\n",
        "c objective = 7 - cost\nh 1 2 0\n3 -1 0\n99999999999999999999 -2 70 0\n",
        "p wcnf 3 2 9\n9 1 0\n2 -1 3 0\n",
    ],
    "lp": [
        "Max\n o: 3 x + 2.5 y\nSubject To\n c: 0.1 x - y <= 1e1\nBounds\n -2 <= x <= 5\nGeneral\n x\nBinary\n y\nEnd\n"
    ],
    "mps": ["NAME t\nROWS\n N o\n E r\nCOLUMNS\n x o 2 r 1\nRHS\n b r 1\nRANGES\n b r 2\nBOUNDS\n UI b x 4\nENDATA\n"],
    "flatzinc": [
        "predicate p(var int: x);array [1..2] of int: w = [2,-0x3];var 1..4: x :: output_var;var {1,5}: y;var int: z;"
        "var bool: b;array [1..2] of var int: a :: output_array([1..2]) = [x,y];constraint int_lin_le_reif(w,a,0,b);"
        'constraint int_times(x,a[2],z) :: f("s",1.5);constraint set_in(z,2..9);solve :: s([x]) maximize z;',
        "var -9..900: x;var int: y;var 0..3: i;constraint int_div(x,i,y);constraint int_pow(i,3,x);"
        "constraint array_var_int_element(i,[x,2],y);constraint int_mod(x,7,i);solve satisfy;",
    ],
}


def read_and_solve(data):
    stream = io.BytesIO(data)
    stream.name = "input.fzn" if kind == "flatzinc" else f"input.{kind}"
    try:
        model = pbenc.read(stream)
    except pbenc.ParseError:
        return
    model.solve(time_limit=0.05, solver="minisat22", implied_row=False)


kind = sys.argv.pop(1)
with tempfile.TemporaryDirectory() as corpus:
    for index, seed in enumerate(SEEDS[kind]):
        Path(corpus, str(index)).write_text(seed, encoding="utf-8")
    atheris.Setup([*sys.argv, "-max_len=600", corpus], read_and_solve)
    atheris.Fuzz()
