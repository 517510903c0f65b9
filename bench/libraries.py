"""Whose clauses let one SAT solver decide more instances: pbenc's, however it is called, or a peer's."""

from functools import partial

import pbenc
from bench import budgets, encoders, instances
from bench.jobs import times_of
from bench.plots import cactus
from bench.tables import solved, table
from pbenc.compat import PBEnc

GENERATORS = dict.fromkeys([*instances.KNAPSACKS, "schedule", "auction"], instances.family)
GENERATORS |= dict.fromkeys(budgets.FAMILIES, budgets.family)
PEER_ENCODINGS = {"hermax": ("rggt", "ggpw", "gmto"), "pindakaas": ("mdd", "ggpw", "gmto"), "PySAT": ("mdd", "gbm")}


def without_negative_weights(instance):
    """Not every peer takes them. Exactly one literal of a group is true, so its weights can rise together."""
    rows = []
    for lits, weights, bound in instance.rows:
        terms = dict(zip(lits, weights, strict=True))
        for group in instance.groups:
            if (least := min(terms.get(lit, 0) for lit in group)) < 0:
                terms |= {lit: terms.get(lit, 0) - least for lit in group}
                bound -= least
        terms = {lit: weight for lit, weight in terms.items() if weight}
        rows.append((list(terms), list(terms.values()), bound))
    return instance._replace(rows=rows)


def state(encoder, instance):
    for clause in instance.clauses:
        encoder.add_clause(clause)
    for group in instance.groups:
        encoder.exactly_one(group)
    for lits, weights, bound in instance.rows:
        encoder.add(lits, weights, "<=", bound)
    return encoder


def by_batch(instance, implied_row):
    encoder = pbenc.Encoder(top_id=instance.variables)
    with encoder.batch(implied_row=implied_row):
        state(encoder, instance)
    return encoder.clauses


def by_calls(instance):
    return state(pbenc.Encoder(top_id=instance.variables), instance).clauses


def by_rows(encode_row, instance):
    """The clauses and the groups' own clauses are the same for all."""
    encoder = state(pbenc.Encoder(top_id=instance.variables), instance._replace(rows=[]))
    clauses, top = encoder.clauses.tolist(), encoder.top_id
    for row in instance.rows:
        added = encode_row(row, instance.groups, top)
        top = max(top, max((max(map(abs, clause), default=0) for clause in added), default=0))
        clauses += added
    return clauses


OURS = {
    "pbenc, batch": partial(by_batch, implied_row=True),
    "pbenc, batch without the implied row": partial(by_batch, implied_row=False),
    "pbenc, single calls": by_calls,
    "pbenc, `compat`": partial(by_rows, lambda row, _, top: PBEnc.leq(*row, top_id=top).clauses),
}


def times_on(name, seed):
    """By label. A peer gets the times of its encoding that solved most of this family."""
    configurations = dict(OURS)
    for peer, names in PEER_ENCODINGS.items():
        for encoding in names:
            # On set1 a diagram has millions of clauses, and takes longer to load than to time out.
            if encoders.is_feasible(peer, encoding, name) and (name, encoding) != ("set1", "mdd"):
                configurations[peer, encoding] = partial(by_rows, partial(encoders.LIBRARIES[peer][0], encoding))
    times = times_of(configurations, list(map(without_negative_weights, GENERATORS[name](name, seed))))
    best = {peer: max((times[key] for key in times if key[0] == peer), key=solved) for peer in PEER_ENCODINGS}
    return {label: times[label] for label in OURS} | best


def run(options):
    families = [times_on(name, options.seed) for name in GENERATORS]
    curves = {label: [seconds for family in families for seconds in family[label]] for label in families[0]}
    cactus(options.folder / "libraries.png", f"{10 * len(families)} instances on CaDiCaL", curves)
    rows = [[label, solved(times), *(solved(family[label]) for family in families)] for label, times in curves.items()]
    return {"libraries": table(["", "all", *GENERATORS], rows)}
