"""The values that sums take in some solution. For Booleans this is the complement of the backbone.

It is the iterative algorithm of Janota, Lynce and Marques-Silva (2015): a clause requires that some sum takes a value
that no solution so far has given it, until there is no such solution. The solver's phases ask for a new value of every
sum at once, so most calls find many. Where the solver decides on auxiliaries first, their saved phases undo that, and a
call finds only one. Each sum then gets a new variable that implies a new value, since CaDiCaL decides on the newest
first. If that fails too, the auxiliaries get random phases.
"""

import bisect
import random
from collections.abc import Callable, Iterator

from pbenc._core.engine import Policy
from pbenc._core.io.buffer import BEFORE_AUXILIARIES, literals_of
from pbenc._core.rows import one_row
from pbenc.encoder.encodings import AUTO
from pbenc.model.incremental import Form, Incremental
from pbenc.optimise.session import Session

# A call is poor if it finds a new value for fewer than one in so many sums.
_POOR_YIELD = 100

Spelling = Callable[[bytearray, int], list[int]]  # for a model and a sum's value in it: literals that mean that value

MAX_BLOCKED_LITERALS = 200  # of an integer whose values are excluded by naming them all, which is quadratic


def possible_values(
    encoding: Incremental, assumptions: list[int], sums: list[tuple[list[int], list[int]]]
) -> Iterator[list[set[int]]]:
    """Yields once."""
    forms = [encoding.form_of(*each) for each in sums]
    seen: list[set[int]] = [set() for _ in sums]
    if (first := encoding.decide(assumptions).solution) is None:
        yield seen
        return
    session = encoding.searcher.worker.kept().catch_up()
    auxiliaries = range(BEFORE_AUXILIARIES + 1, session.feed.top() + 1)
    rng, is_shuffling = random.Random(0), False
    lone = {at: abs(lits[0]) for at, (lits, _, _) in enumerate(forms) if len(lits) == 1}
    selector = session.new_literal()
    longer = {at: session.new_literal() for at, (lits, _, _) in enumerate(forms) if len(lits) > 1}
    spellings = {at: _spelling(encoding, session, sums[at][0], forms[at], lit) for at, lit in longer.items()}
    # By sum that may have more values: a literal that implies a new one.
    wanted = {at: -var if first[var] else var for at, var in lone.items()} | longer
    model: bytearray | None = first
    changed = list(range(len(sums)))
    leaders: dict[int, int] = {}
    while model:
        values, neutral = encoding.values(model), []
        for at in changed:
            total = sum([weight * values[ref] for ref, weight in zip(*sums[at], strict=True)])
            if at in longer and total not in seen[at]:
                session.add_clause([-longer[at], *(-lit for lit in spellings[at](model, total))])
            elif at in lone and seen[at]:
                neutral.append(-abs(wanted.pop(at)))
            seen[at].add(total)
        session.add_clause([-selector, *wanted.values()])
        is_poor = _POOR_YIELD * len(changed) < len(wanted)
        if is_poor and not leaders:
            with session.feed as engine:
                leaders = dict(zip(wanted, engine.new_vars(len(wanted)), strict=True))
            session.add_clauses([-leaders[at], lit] for at, lit in wanted.items())
        elif is_shuffling := is_shuffling or is_poor:
            session.backend.set_phases([var if rng.random() < 0.5 else -var for var in auxiliaries])
        leading = [leader if at in wanted else -leader for at, leader in leaders.items()]
        session.backend.set_phases([*neutral, *wanted.values(), *leading])
        model = session.solution() if session.solve([*assumptions, selector]) else None
        changed = [at for at, lit in wanted.items() if at in longer or model[abs(lit)] == (lit > 0)] if model else []
    session.add_clauses([-lit] for lit in (selector, *longer.values(), *leaders.values()))
    # A solver keeps its phases, and those of a solution do least harm to later questions.
    session.backend.set_phases([var if first[var] else -var for var in lone.values()])
    if is_shuffling and session.solve([*assumptions, *literals_of(first)]):
        session.backend.set_phases(session.backend.true_literals())
    yield seen


def _spelling(encoding: Incremental, session: Session, refs: list[int], form: Form, when: int) -> Spelling:
    """One variable has one assignment for each value. A sum has many, so it gets bits."""
    lits, weights, constant = form
    if len(refs) == 1 and encoding.domain_of(refs[0]):
        if len(lits) <= MAX_BLOCKED_LITERALS:
            return lambda model, _: [abs(lit) if model[abs(lit)] else -abs(lit) for lit in lits]
        if encoding.is_chain(lits):
            return lambda model, _: _end_of_chain(lits, model)
    least = sum(weight for weight in weights if weight < 0)
    with session.feed as engine:
        bits = engine.new_vars(sum(map(abs, weights)).bit_length())
        row = one_row([*lits, *bits], [*weights, *(-(1 << at) for at in range(len(bits)))], "==", least, [when])
        session.feed.add(row, Policy(AUTO, session.options.max_clauses))
    return lambda _, total: [bit if (total - constant - least) >> at & 1 else -bit for at, bit in enumerate(bits)]


def _end_of_chain(lits: list[int], model: bytearray) -> list[int]:
    """Its last true literal, and the negation of its first false one."""
    end = bisect.bisect_left(lits, True, key=lambda lit: model[abs(lit)] != (lit > 0))
    return [*lits[max(end - 1, 0) : end], *(-lit for lit in lits[end : end + 1])]
