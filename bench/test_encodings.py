"""pytest-benchmark: one row of each knapsack set, by each library and encoding. Run `pytest bench -n 0`."""

import pytest

import pbenc
from bench import encoders, instances

CASES = [
    (name, encoding, library)
    for name in instances.KNAPSACKS
    for encoding in pbenc.ENCODINGS
    for library in ("pbenc", *encoders.PEERS)
    if encoders.is_feasible(library, encoding, name)
]


@pytest.mark.parametrize("name, encoding, library", CASES)
def test_one_row(benchmark, name, encoding, library):
    instance = instances.knapsack(name, instances.SPREAD[name][1])
    encode = encoders.LIBRARIES[library][0]
    benchmark.group = f"{name} {encoding}"
    clauses = benchmark.pedantic(encode, (encoding, instance.rows[0], instance.groups, instance.variables), rounds=5)
    benchmark.extra_info["clauses"] = len(clauses)
    assert clauses
