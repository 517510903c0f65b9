"""The one table of what PySAT's solvers can do. A test tries each claim on every installed one."""

from typing import Any, Literal, NamedTuple

from pbenc.pysat_internals import wrapped_solver


class Abilities(NamedTuple):
    incremental: bool = True  # it takes assumptions, and clauses after a solve
    budgets: bool = True  # a solve can be limited in conflicts, and it counts its work
    interrupts: bool = True  # another thread can end a solve that has a budget
    counts: bool = False  # it takes at-most-k constraints as they are
    phases: bool = True  # it takes preferred values
    tidy: bool = True  # it leaves the process's signals and alarms alone, and lets Ctrl-C through
    keeps_assumed: bool = True  # a variable that was assumed, and that no clause had named, can be used again
    default_phase: bool = False  # its options `phase` and `forcephase` say which value to try first
    on_windows: bool = True  # PySAT's build for Windows works
    with_unsigned_char: bool = True  # it works where C's `char` has no sign, as on Linux for ARM
    # Whether VeriPB accepts its DRUP proof. Some delete the reason of a unit, so that only their lemmas are of use.
    proof: Literal["with deletions", "lemmas only", None] = None


# By PySAT's class, since a solver has many names.
SOLVERS = {
    "Cadical103": Abilities(interrupts=False, phases=False, proof="with deletions"),
    "Cadical153": Abilities(interrupts=False, proof="with deletions"),
    "Cadical195": Abilities(interrupts=False, default_phase=True, proof="with deletions"),
    "Cadical300": Abilities(interrupts=False, default_phase=True, proof="with deletions"),
    "CryptoMinisat": Abilities(budgets=False, phases=False, tidy=False),
    "Ergo": Abilities(),
    "Gluecard3": Abilities(counts=True, proof="lemmas only"),
    "Gluecard4": Abilities(counts=True, proof="lemmas only"),
    "Glucose3": Abilities(proof="lemmas only"),
    "Glucose4": Abilities(proof="lemmas only"),
    "Glucose42": Abilities(proof="lemmas only"),
    "Kissat404": Abilities(incremental=False, budgets=False, phases=False, on_windows=False),
    "Lingeling": Abilities(budgets=False, keeps_assumed=False, with_unsigned_char=False, proof="with deletions"),
    "MapleChrono": Abilities(tidy=False, proof="lemmas only"),
    "MapleCM": Abilities(tidy=False, proof="lemmas only"),
    "Maplesat": Abilities(),
    "Mergesat3": Abilities(),
    "Minicard": Abilities(counts=True),
    "Minisat22": Abilities(),
    "MinisatEP": Abilities(),
    "MinisatGH": Abilities(),
}
_UNLISTED = Abilities(budgets=False, phases=False, tidy=False)
OUTSIDE = _UNLISTED._replace(incremental=False)


def abilities_of(solver: Any) -> Abilities:
    """For a `pysat.solvers.Solver`, or one of the classes that it wraps."""
    classes = type(wrapped_solver(solver)).__mro__
    return next((SOLVERS[each.__name__] for each in classes if each.__name__ in SOLVERS), _UNLISTED)
