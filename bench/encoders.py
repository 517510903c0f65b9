"""pbenc and its peers behind one interface: a row and its exactly-one groups in, lists of int out.

No encoder emits the groups' own clauses. Auxiliary variables come after `top`.
"""

import pbenc

HERMAX = ("mdd", "gswc", "rggt", "ggpw", "gmto")
PINDAKAAS = {
    "mdd": "DECISION_DIAGRAM",
    "gswc": "SEQUENTIAL_COUNTER",
    "ggt": "TOTALIZER",
    "ggpw": "WATCHDOG",
    "gmto": "MIXED_RADIX",
}
PYSAT = {"mdd": "bdd", "gbm": "binmerge", "adder": "adder"}


def new_encoder(groups, top, sink=None):
    encoder = pbenc.Encoder(sink, top_id=top)
    for group in groups:
        encoder.exactly_one(group, assume=True)
    return encoder


def into_buffer(encoding, row, groups, top):
    return pbenc.encode(*row[:2], "<=", row[2], exactly_one=groups, assume_groups=True, encoding=encoding, top_id=top)


def with_pbenc(encoding, row, groups, top):
    return into_buffer(encoding, row, groups, top).tolist()


def with_pbenc_alone(encoding, row, groups, top):
    return with_pbenc(encoding, row, [], top)


def lone_literals(row, groups):
    grouped = set().union(*groups)
    return [lit for lit in row[0] if lit not in grouped]


def with_hermax(encoding, row, groups, top):
    from hermax.encoder.pbamo import PBAMOEnc

    lits = set(row[0])
    parts = [part for group in groups if (part := [lit for lit in group if lit in lits])]
    parts += [[lit] for lit in lone_literals(row, groups)]
    return PBAMOEnc.leq(row[0], row[1], parts, row[2], top_id=top, encoding=encoding, emit_amo=False).clauses


def with_pindakaas(encoding, row, groups, top):
    """Each group is a direct-encoded integer, whose literal for a value that occurs twice is a disjunction."""
    import pindakaas

    cnf = pindakaas.CNF()
    cnf.new_var_range(top)
    weights, total = dict(zip(row[0], row[1], strict=True)), 0
    for group in groups:
        takers = {}
        for lit in group:
            takers.setdefault(weights.get(lit, 0), []).append(pindakaas.Lit.from_raw(lit))
        if list(takers) == [0]:
            continue
        literals = []
        for _, lits in sorted(takers.items()):
            literals.append(lits[0] if len(lits) == 1 else cnf.new_var())
            if len(lits) > 1:
                cnf.add_clause([~literals[-1], *lits])
                for lit in lits:
                    cnf.add_clause([~lit, literals[-1]])
        total += cnf.int_var_from_direct_literals(sorted(takers), literals)
    for lit in lone_literals(row, groups):
        total += weights[lit] * pindakaas.Lit.from_raw(lit)
    try:
        cnf.add_encoding(total <= row[2], getattr(pindakaas.Encoder, PINDAKAAS[encoding]))
    except pindakaas.Unsatisfiable:
        return [[]]
    return cnf._clauses_as_int()  # its fastest way out, and the one that PySAT uses


def with_pysat(encoding, row, groups, top):
    from pysat import card
    from pysat.pb import EncType, PBEnc

    if set(row[1]) == {1}:
        return card.CardEnc.atmost(row[0], row[2], top_id=top, encoding=card.EncType.kmtotalizer).clauses
    return PBEnc.leq(*row, top_id=top, encoding=getattr(EncType, PYSAT[encoding])).clauses


LIBRARIES = {
    "pbenc": (with_pbenc, tuple(pbenc.ENCODINGS)),
    "pbenc, no groups": (with_pbenc_alone, ("mdd", "gswc", "ggt", "ggpw", "gmto")),
    "hermax": (with_hermax, HERMAX),
    "pindakaas": (with_pindakaas, tuple(PINDAKAAS)),
    "PySAT": (with_pysat, tuple(PYSAT)),
}
PEERS = ("hermax", "pindakaas")


def is_feasible(library, encoding, name):
    """Totalizers take gigabytes on the large weights of set1."""
    return encoding in LIBRARIES[library][1] and not (name == "set1" and encoding in ("ggt", "rggt"))
