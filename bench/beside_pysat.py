"""The stand-in for `CardEnc`, a sum that grows, and the reader of CNF, beside PySAT's."""

import random
import tempfile
from functools import partial
from pathlib import Path

import pbenc
from bench.counting import CountingSolver
from bench.tables import best_time, sized, table


def cardinality():
    from pysat import card as theirs

    from pbenc.compat import card as ours

    consistent = [getattr(theirs.EncType, name) for name in ("seqcounter", "sortnetwrk", "cardnetwrk", "totalizer")]
    modular = theirs.EncType.mtotalizer, theirs.EncType.kmtotalizer
    lines = []
    for size, bound in sized([(10, 3), (30, 5), (100, 1), (100, 10), (100, 50), (1000, 100)], [(10, 3)]):
        lits = list(range(1, size + 1))
        seconds, cnf = best_time(partial(ours.CardEnc.atmost, lits, bound))
        peers = [best_time(partial(theirs.CardEnc.atmost, lits, bound, encoding=each)) for each in consistent]
        smallest, fastest = min(len(each.clauses) for _, each in peers), min(each for each, _ in peers)
        modulo = min(len(theirs.CardEnc.atmost(lits, bound, encoding=each).clauses) for each in modular)
        ratios = [f"{len(cnf.clauses) / smallest:.2f}", f"{len(cnf.clauses) / modulo:.2f}", f"{fastest / seconds:.1f}"]
        lines.append([f"{bound} of {size:,}", *ratios])
    header = [
        "clauses, over the smallest of the four",
        "over the smaller modulo totalizer",
        "times faster than the fastest",
    ]
    return table(["At most", *header], lines)


def growing():
    """As in core-guided MaxSAT: terms come in blocks, and after each a bound is asked for."""
    from pysat.card import ITotalizer

    lines = []
    for size, block, highest in sized([(200, 1, 1), (200, 1, 10), (200, 1, 100), (1000, 10, 20)], [(20, 2, 5)]):
        blocks = [list(range(first, first + block)) for first in range(1, size + 1, block)]
        encoder = pbenc.Encoder(sink := CountingSolver(), top_id=size)
        ours = encoder.sum([])
        with ITotalizer(blocks[0], ubound=1, top_id=size) as theirs:
            for count, lits in enumerate(blocks, 1):
                bound = 1 + (highest - 1) * count // len(blocks)
                ours.extend(lits)
                ours.at_most(bound)
                if count > 1:
                    theirs.extend(lits, ubound=bound)
            lines.append([f"{size:,}", block, highest, f"{sink.count / len(theirs.cnf.clauses):.2f}"])
    return table(["Terms", "at a time", "last bound", "clauses, over `ITotalizer.extend`"], lines)


def reading():
    from pysat.formula import CNF

    rng, variables, clauses = random.Random(1), 200_000, sized(1_000_000, 1000)
    literal = lambda: rng.randint(1, variables) * rng.choice((1, -1))  # noqa: E731
    text = "".join(f"{literal()} {literal()} {literal()} 0\n" for _ in range(clauses))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "random.cnf")).write_text(f"p cnf {variables} {clauses}\n{text}")
        pairs = [(best_time(lambda: pbenc.read(path))[0], best_time(lambda: CNF(str(path)))[0]) for _ in range(3)]
    ours, theirs = map(min, zip(*pairs, strict=True))
    return (
        f"`pbenc.read` takes {ours:.2f} s for a million clauses, {theirs / ours:.1f} times faster than PySAT's `CNF`.\n"
    )


def run(options):
    return {"cardinality": cardinality(), "growing": growing(), "reading": reading()}
