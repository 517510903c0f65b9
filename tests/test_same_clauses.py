"""The same input gives the same clauses on every platform. A change that means to alter them stores its new hash."""

import hashlib
import random

from random_models import random_model
from support import EXAMPLES, knapsack, opb_text, random_row, read

import pbenc

HASH = "c8d1139ad05733427b9d84e75a82ca10a7cd37069ae774ba04f93ca05a81ee73"


def formulas():
    """Without the implied row, whose multipliers depend on the version of HiGHS."""
    rng = random.Random(0)
    for encoding in ("auto", *pbenc.ENCODINGS):
        for count, largest in ((6, 9), (14, 3), (14, 10**6), (40, 1), (40, 20)):
            row = random_row(rng, count, largest)
            groups = [range(first, first + 3) for first in range(1, count // 2, 3)]
            yield pbenc.encode(row.lits, row.weights, row.op, row.bound, at_most_one=groups, encoding=encoding)
        yield read(opb_text(knapsack(rng, 8, 4, 3, 40, 0.5)[1])).encode(encoding=encoding, implied_row=False)
    for seed in range(40):
        yield random_model(seed)[1].encode(implied_row=False, parsimonious=seed % 2)
    for path in sorted(EXAMPLES.glob("*.opb")):
        yield pbenc.read(path).encode(implied_row=False)


def test_the_same_clauses_everywhere():
    assert hashlib.sha256("".join(each.to_dimacs() for each in formulas()).encode()).hexdigest() == HASH
