"""Runs VeriPB, and makes random problems for it."""

import itertools
import os
import random
import re
import subprocess

from support import need_tool


def verdict(formula, proof):
    """The words after `s VERIFIED`, or None. A warning, as for an unchecked step, counts as a rejection."""
    need_tool("veripb")
    environment = {**os.environ, "LD_PRELOAD": ""}  # the sanitizers are for pbenc
    run = subprocess.run(["veripb", formula, proof], capture_output=True, text=True, timeout=300, env=environment)
    found = re.search(r"(?m)^s VERIFIED (.*)", run.stdout)
    return found[1] if found and run.returncode == 0 and "warning" not in (run.stdout + run.stderr).lower() else None


def kept_clauses(proof):
    """Those that `rup` derives outside a subproof, on the level that is never wiped."""
    clauses, level, is_inside = set(), 0, False
    for line in proof.read_text().splitlines():
        if line.startswith("setlvl"):
            level = int(line[7:-1])
        elif line.startswith(("pbc", "qed")):
            is_inside = line.startswith("pbc")
        elif not level and not is_inside and (found := re.match(r"rup ((?:1 ~?x\d+ )*)>= 1 ", line)):
            clauses.add(frozenset(int(word.replace("~", "-").replace("x", "")) for word in found[1].split()[1::2]))
    return clauses


def row_text(lits, weights, op, bound):
    terms = "".join(f"{weight:+} {'~' * (lit < 0)}x{abs(lit)} " for lit, weight in zip(lits, weights, strict=True))
    return f"{terms}{op} {bound} ;\n"


def clause_text(*lits):
    return row_text(lits, [1] * len(lits), ">=", 1)


def random_structure(rng, lits):
    """Groups as rows and as pairs, chains, equivalences and units over runs of the literals, and a point that fits."""
    lines, true, rest = [], set(), list(lits)
    while rest:
        some = [rest.pop() for _ in range(min(len(rest), rng.choice([1, 1, 2, 3, 4, 4, 7, 40])))]
        kind = rng.choice(["free", "row", "row", "pairs", "chain", "chain", "same"]) if len(some) < 9 else "row"
        if kind in ("row", "pairs"):
            is_exactly_one = rng.random() < 0.5
            true.update(rng.sample(some, 1 if is_exactly_one else rng.randint(0, 1)))
            if kind == "row":
                weight = rng.choice([-1, -3])
                lines.append(row_text(some, [weight] * len(some), "=" if is_exactly_one else ">=", weight))
            else:
                lines += [clause_text(-a, -b) for a, b in itertools.combinations(some, 2)]
                lines += [clause_text(*some)] if is_exactly_one else []
        elif kind == "chain":
            true.update(some[: rng.randint(0, len(some))])
            lines += [clause_text(a, -b) for a, b in itertools.pairwise(some)]
        elif kind == "same" and len(some) <= 2:
            true.update(some)
            if len(some) == 2:
                lines += [clause_text(some[0], -some[1]), clause_text(-some[0], some[1])]
            else:
                lines.append(clause_text(*some))
        else:
            true.update(lit for lit in some if rng.random() < 0.5)
    return lines, true | {-lit for lit in lits if lit not in true}


def random_opb(seed, sizes=(5, 8, 12, 20, 40), heaviest=(1, 1, 3, 9, 60, 1000)):
    """Weighted rows over that structure, with bounds near the point's sums, so that only some have solutions."""
    rng = random.Random(seed)
    size = rng.choice(sizes)
    ids = rng.sample(range(1, 3 * size), size) if rng.random() < 0.2 else range(1, size + 1)
    lits = [rng.choice([var, var, var, -var]) for var in ids]
    lines, true = random_structure(rng, lits)
    for _ in range(rng.randint(1, 4)):
        some = [lit for lit in lits if rng.random() < rng.choice([0.5, 1])] or lits[:1]
        some += rng.sample(some, rng.random() < 0.1)
        most, negative, factor = rng.choice(heaviest), rng.choice([0, 0, 0.3, 1]), rng.choice([1, 1, 1, 6])
        weights = [factor * rng.randint(1, most) * (-1 if rng.random() < negative else 1) for _ in some]
        for at in rng.sample(range(len(some)), min(len(some), rng.choice([0, 0, 0, 1, 2, 5]))):
            weights[at] = rng.choice([-1, 1]) * factor * most * rng.choice([2, len(some)])  # big-M, or too heavy
        total = sum(weight for lit, weight in zip(some, weights, strict=True) if lit in true)
        op = rng.choice([">=", ">=", "<=", "="])
        lines.append(row_text(some, weights, op, total + rng.choice([0, 0, 0, 1, -1, most, -most, 3 * most])))
    rng.shuffle(lines)
    return "".join(lines)


def short_rows_opb(seed, rows=150):
    """Many satisfiable rows, each over its own few variables and its own structure, so that no other hides its fault.

    In so short a row one literal often plays two parts, such as an input of one gate and the output of the whole.
    """
    rng, lines, top = random.Random(seed), [], 0
    for _ in range(rows):
        most = rng.choice([8, 16, 16, 64, 64, 4096])
        weights = sparse_weights(rng, most)
        lits = [rng.choice([var, -var]) for var in range(top + 1, top + 1 + len(weights))]
        top += len(lits)
        if rng.random() < 0.5:
            lines.append(row_text(lits, weights, "<=", rng.choice([most, most, most + rng.randrange(most)])))
            continue
        structure, true = random_structure(rng, lits) if rng.random() < 0.5 else ([], set(rng.sample(lits, 2)))
        total = sum(weight for lit, weight in zip(lits, weights, strict=True) if lit in true)
        op, slack = rng.choice([("<=", rng.randrange(most)), (">=", -rng.randrange(most)), ("=", 0)])
        lines += [*structure, row_text(lits, weights, op, total + slack)]
    return "".join(lines)


def sparse_weights(rng, most):
    """Each has few bits, so that some bit is in one weight alone. Some are the digits of binary numbers."""
    bits = [1 << bit for bit in range(most.bit_length() - 1)]
    if most > 64:
        digits = [factor * bit for factor in rng.sample(range(2, 20, 2), 4) for bit in bits[:7]]
        return [weight for weight in digits if weight < most] + [most // 2 + 1]
    return [sum(rng.sample(bits, rng.randint(1, 3))) for _ in range(rng.randint(3, 6))]
