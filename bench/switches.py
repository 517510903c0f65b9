"""How each technique of presolve and of the optimiser is switched off, in a process that is about to use it."""

import pkgutil

from pbenc._core.rows import Rows

NEVER = 10**9
RESERVE, IDLE = 2, 3  # the scheduler's priorities

# By technique: what has the attribute, its name, and the value that turns the technique off.
PRESOLVE = {
    "Equivalent literal substitution": ("pbenc.presolve.tuning", "SUBSTITUTION_ROUNDS", 0),
    "At-most-one detection": ("pbenc._core.tuning", "SEARCH_STEPS", 0),
    "Probing for at-most-ones": ("pbenc._core.tuning", "STEPS_PER_PROBE", 0),
    "Chains of one weight": ("pbenc._core.tuning", "MIN_CHAIN", NEVER),
    "Other chains": ("pbenc._core.tuning", "MIN_MINOR_CHAIN", NEVER),
    "Ordering long sums": ("pbenc.presolve.driver", "order_sums", lambda state: state),
    "The implied row": ("pbenc.presolve.tuning", "MIN_RELAXED_VARIABLES", NEVER),
}
# The optimiser does this for itself, so it counts only where there is no objective.
TIGHT_BOUND = {"Reduced-cost fixing": ("pbenc.presolve.tuning", "FIXING_ROUNDS", 0)}
OPTIMISER = {
    "Linear search": ("pbenc.optimise.linear_search.LinearSearch", "priority", RESERVE),
    "Core-guided search": ("pbenc.optimise.core_guided.CoreGuidedSearch", "priority", IDLE),
    "Diving": ("pbenc.optimise.diving.Diving", "priority", IDLE),
    "Iterative rounding": ("pbenc.optimise.rounding.IterativeRounding", "priority", IDLE),
    "Large neighbourhood search": ("pbenc.optimise.lns.LargeNeighbourhoodSearch", "priority", IDLE),
    "Fresh refutation": ("pbenc.optimise.refutation.FreshRefutation", "priority", IDLE),
    "Cores first": ("pbenc.search.worker", "suits_cores", lambda _: False),
    "Groups of the objective": ("pbenc.optimise.core_guided.CoreGuidedSearch", "_pay_for_group", lambda *_: None),
    "MIR cuts and clique cuts": ("pbenc.presolve.tuning", "CUT_ROUNDS", 0),
    "Clique cuts alone": ("pbenc.presolve.cliques", "_cover", lambda _: Rows()),
    "The row of reduced costs": ("pbenc.optimise.cutoff.Cutoff", "_add_reduced_costs", lambda *_: None),
}


def switch_off(technique):
    path, name, value = (PRESOLVE | TIGHT_BOUND | OPTIMISER)[technique]
    owner = pkgutil.resolve_name(path)
    if not hasattr(owner, name):
        raise AttributeError(f"{path} has no {name}, so {technique!r} cannot be switched off")
    setattr(owner, name, value)
