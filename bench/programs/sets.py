"""The programs that a section runs on: the generated families, and those in the folders that `--files` names.

Such a file is JSON compressed by xz, and ends in `.json.xz`. It has `nv`, the highest id; `clauses`; `rows`, each as
[literals, weights or null, comparator, bound]; `solver`, the name in PySAT that the program uses; and `objective`, as
[literals, weights] or null.
"""

import copy
import json
import lzma
import random

from bench.programs import counts, weighted
from bench.programs.program import Program, Row
from bench.tables import files_in, sized

FAMILIES = [*weighted.TUNING, *counts.TUNING, *weighted.HELD_OUT, *counts.HELD_OUT]


def generated(seed, instances):
    """By name."""
    numbered = ((family, number) for family in FAMILIES[: sized(None, 1)] for number in range(sized(instances, 1)))
    return {f"{family.__name__} {n}": family(random.Random(f"{seed} {n}"), n) for family, n in numbered}


def stored(folders):
    """By name."""
    paths = (path for folder in folders for path in files_in(folder) if path.name.endswith(".json.xz"))
    return {path.name.removesuffix(".json.xz"): _read(path) for path in paths}


def _read(path):
    fields, program = json.loads(lzma.decompress(path.read_bytes())), Program()
    program.top, program.clauses, program.rows = fields["nv"], fields["clauses"], [Row(*row) for row in fields["rows"]]
    program.solver, program.objective = fields["solver"], fields["objective"]
    return program


def shuffled(program, seed):
    """With its clauses in another order, which gives another search. Seed 0 keeps the order."""
    other = copy.copy(program)
    other.clauses = random.Random(seed).sample(program.clauses, len(program.clauses)) if seed else program.clauses
    return other
