"""The values that sums take in some solution. For Booleans this is the complement of the backbone.

It is the iterative algorithm of Janota, Lynce and Marques-Silva (2015): a clause requires that some sum takes a value
that no solution so far has given it, until there is no such solution. The solver's phases ask for a new value of every
sum at once, so most calls find many.
"""

from collections.abc import Iterator

from pbenc._core.rows import one_row
from pbenc.encoder.encodings import AUTO
from pbenc.model.incremental import Incremental


def possible_values(
    encoding: Incremental, assumptions: list[int], sums: list[tuple[list[int], list[int]]]
) -> Iterator[list[set[int]]]:
    """Yields once."""
    session, forms = encoding.session, [encoding.form_of(*each) for each in sums]
    seen: list[set[int]] = [set() for _ in sums]
    selector = session.new_literal()
    # By sum that may have more values: a literal that implies a new one.
    wanted = {at: session.new_literal() if lits[1:] else 0 for at, (lits, _, _) in enumerate(forms)}
    retired, first = [selector, *filter(None, wanted.values())], None
    while session.solve([*assumptions, selector]):
        model, neutral = encoding.model(), []
        values, first = encoding.values(model), first or model
        for at in list(wanted):
            (refs, factors), (lits, weights, constant) = sums[at], forms[at]
            if len(lits) == 1 and wanted[at] and model[abs(wanted[at])] != (wanted[at] > 0):
                continue
            total = sum([factor * values[ref] for ref, factor in zip(refs, factors, strict=True)])
            if total in seen[at]:
                continue
            seen[at].add(total)
            if lits[1:]:
                with session.feed:
                    row = one_row(lits, weights, "!=", total - constant, [wanted[at]])
                    session.feed.add(row, AUTO, session.options.max_clauses, learn=False)
            elif lits and not wanted[at]:
                wanted[at] = -abs(lits[0]) if model[abs(lits[0])] else abs(lits[0])
            else:
                neutral += [-abs(lit) for lit in lits]
                del wanted[at]
        session.add_clause([-selector, *wanted.values()])
        session.backend.set_phases([*neutral, *wanted.values()])
    session.add_clauses([-lit] for lit in retired)
    if first:  # a solver keeps its phases, and those of a solution do least harm to later questions
        lone = [abs(lits[0]) for lits, _, _ in forms if len(lits) == 1]
        session.backend.set_phases([var if first[var] else -var for var in lone])
    yield seen
