"""Gives counts to a solver that propagates them itself, as Gluecard does, in place of their clauses."""

import itertools

from pbenc.presolve.driver import Presolved
from pbenc.solvers.backend import Backend, PysatBackend


def without_counts(presolved: Presolved, backend: Backend) -> Presolved:
    """The solver gets them now. The result marks them as replaced."""
    assert isinstance(backend, PysatBackend)
    structure = presolved.structure
    replaced = bytearray(structure.replaced_rows)
    weighted = itertools.compress(itertools.count(), structure.inequalities.weighted)
    for index in dict.fromkeys(structure.inequalities.origin(row)[0] for row in weighted):
        lits, weights, op, bound, when, iff, _ = structure.rows[index]
        is_count = set(weights) == {1} and len(set(map(abs, lits))) == len(lits) and 0 <= bound <= len(lits)
        if is_count and op in ("<=", ">=", "==") and not when and not iff and not replaced[index]:
            replaced[index] = True
            if op != ">=":
                backend.add_count(lits, bound)
            if op != "<=":
                backend.add_count([-lit for lit in lits], len(lits) - bound)
    return presolved._replace(structure=structure._replace(replaced_rows=bytes(replaced)))
