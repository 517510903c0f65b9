"""Rows with a shape, beside PySAT's default encoding; and sliding windows, beside separate rows."""

import random
from statistics import geometric_mean

import pbenc
from bench.tables import table

WEIGHTS = {
    "equal": lambda rng, n: [1] * n,
    "two values": lambda rng, n: rng.choices(rng.sample(range(1, 10), 2), [7, 1], k=n),
    "four values": lambda rng, n: rng.choices(rng.sample(range(1, 30), 4), k=n),
    "1 to 10": lambda rng, n: rng.choices(range(1, 11), k=n),
    "1 to 100": lambda rng, n: rng.choices(range(1, 101), k=n),
    "1, 2, 3, ...": lambda rng, n: list(range(1, n + 1)),
    "one dominant": lambda rng, n: [*rng.choices(range(1, 4), k=n - 1), n],
    "binary numbers": lambda rng, n: [1 << index % 8 for index in range(n)],
}


def against_pysat(seed):
    from pysat.pb import PBEnc

    lines = []
    for name, draw in WEIGHTS.items():
        rng, ratios = random.Random(f"{name} {seed}"), []
        for n in (6, 12, 25, 50, 80):
            for op, method in (("<=", PBEnc.leq), (">=", PBEnc.geq), ("==", PBEnc.equals)):
                for share in (0.1, 0.3, 0.55):
                    lits, weights = list(range(1, n + 1)), draw(rng, n)
                    bound = round(share * sum(weights))
                    theirs = len(method(lits, weights, bound).clauses)
                    ratios.append(max(len(pbenc.encode(lits, weights, op, bound)), 1) / max(theirs, 1))
        lines.append([name, f"{geometric_mean(ratios):.2f}", f"{max(ratios):.2f}", sum(each > 1 for each in ratios)])
    return table(["weights", "mean", "worst", "rows lost, of 45"], lines)


def windows():
    lines = []
    for length, bound in ((7, 5), (28, 20), (90, 45)):
        rows = [range(start, start + length) for start in range(1, 367 - length)]
        encoder = pbenc.Encoder(top_id=365)
        shared = sum(encoder.add(row, None, "<=", bound).clauses for row in rows)
        separate = sum(len(pbenc.encode(row, None, "<=", bound)) for row in rows)
        lines.append([f"at most {bound} of {length}", f"{shared:,}", f"{shared / separate:.2f}"])
    return table(["every window among 365 literals", "clauses", "over separate rows"], lines)


def run(options):
    return {"shapes": against_pysat(options.seed), "windows": windows()}
