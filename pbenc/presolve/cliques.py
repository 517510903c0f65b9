"""Clique cuts. An at-most-one that is written pair by pair holds at 1/2, and so says nothing in the relaxation.

The binary clauses are covered greedily with cliques, each of which is one row that says all that its pairs do.
"""

from collections import defaultdict
from collections.abc import Iterable

from pbenc._core.rows import Rows
from pbenc.presolve.structure import Structure


def clique_cuts(structure: Structure) -> Rows:
    return _cover(_pairs(structure).values())


def with_cliques(structure: Structure) -> Structure:
    """Only to be relaxed: the cliques are groups, in place of their pairs."""
    pairs, groups, replaced = _pairs(structure), structure.groups.copy(), bytearray(structure.replaced_inequalities)
    cliques, cliques_of = _cover(pairs.values()), defaultdict(set)
    for number in range(len(cliques)):
        for lit in cliques[number].lits:
            cliques_of[lit].add(number)
    for index, (first, second) in pairs.items():
        replaced[index] = not cliques_of[first].isdisjoint(cliques_of[second])
    groups.extend(cliques)
    return structure._replace(groups=groups, replaced_inequalities=bytes(replaced))


def _pairs(structure: Structure) -> dict[int, list[int]]:
    """By inequality, the two literals that it keeps from both being true."""
    rows, pairs = structure.inequalities.rows, {}
    for index, is_replaced in enumerate(structure.replaced_inequalities):
        if not is_replaced:
            lits, weights, _, bound, *_ = rows[index]
            if len(lits) == 2 and min(weights) > 0 and sum(weights) > bound and abs(lits[0]) != abs(lits[1]):
                pairs[index] = lits
    return pairs


def _cover(pairs: Iterable[list[int]]) -> Rows:
    cuts = Rows()
    conflicts: dict[int, set[int]] = defaultdict(set)
    for first, second in pairs:
        conflicts[first].add(second)
        conflicts[second].add(first)
    uncovered = {lit: set(others) for lit, others in conflicts.items()}
    for first, open_pairs in uncovered.items():
        while open_pairs:
            clique, candidates = [first], conflicts[first]
            while candidates:
                clique.append(min(candidates & open_pairs or candidates))
                candidates = candidates & conflicts[clique[-1]]
            for lit in clique:
                uncovered[lit].difference_update(clique)
            if len(clique) > 2:
                cuts.append(clique, None, "<=", 1)
    return cuts
