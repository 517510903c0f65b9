"""Clique cuts. An at-most-one that is written pair by pair holds at 1/2, and so says nothing in the relaxation.

The binary clauses are covered greedily with cliques, each of which is one row that says all that its pairs do.
"""

from collections import defaultdict

from pbenc._core.rows import Rows
from pbenc.presolve.structure import Structure


def clique_cuts(structure: Structure) -> Rows:
    rows, cuts = structure.inequalities.rows, Rows()
    conflicts: dict[int, set[int]] = defaultdict(set)
    for index, is_replaced in enumerate(structure.replaced_inequalities):
        if not is_replaced:
            lits, weights, _, bound, *_ = rows[index]
            if len(lits) == 2 and min(weights) > 0 and sum(weights) > bound and abs(lits[0]) != abs(lits[1]):
                conflicts[lits[0]].add(lits[1])
                conflicts[lits[1]].add(lits[0])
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
