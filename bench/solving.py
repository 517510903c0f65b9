"""Instances solved by pbenc: by presolve step, and by encoding."""

import io
import time
from functools import partial

import highspy  # noqa: F401  (loaded once, before the jobs fork)

import pbenc
from bench import instances
from bench.jobs import SECONDS, times_of
from bench.libraries import GENERATORS
from bench.tables import cactus, files_in, solved, table

FAMILIES = [*instances.KNAPSACKS, "schedule", "auction"]
STEPS = {"neither": (False, False), "groups": (True, False), "implied row": (False, True), "both": (True, True)}


def whole(text, **options):
    return pbenc.read(io.BytesIO(text) if isinstance(text, bytes) else io.StringIO(text)).encode(**options)


def presolve(options):
    rows, curves = [], {step: [] for step in STEPS}
    builders = {step: partial(whole, find_groups=groups, implied_row=row) for step, (groups, row) in STEPS.items()}
    for name in FAMILIES:
        texts = [each.to_opb(pairwise=True) for each in instances.family(name, options.seed)]
        cells = []
        for step, times in times_of(builders, texts).items():
            start = time.perf_counter()
            clauses = sum(len(builders[step](text)) for text in texts) / len(texts)
            cells.append(
                f"{solved(times)} / {clauses / 1e3:,.0f}k / {(time.perf_counter() - start) / len(texts) * 1e3:.0f}"
            )
            curves[step] += times
        rows.append([name, *cells])
    cactus(options.folder / "presolve.png", "50 instances, groups written as binary clauses", curves)
    return {"presolve": table(["family", *STEPS], rows)}


def choice(options):
    """What `auto` is chosen from: whole problems, with presolve, under each candidate encoding."""
    builders = {name: partial(whole, encoding=name) for name in ("auto", "mdd", "rggt", "ggpw", "gmto", "adder")}
    families = {name: [each.to_opb() for each in family(name, options.seed)] for name, family in GENERATORS.items()}
    families |= {f"folder `{path.name}`": [each.read_bytes() for each in files_in(path)] for path in options.files}
    rows = []
    for name, texts in families.items():
        cells = [
            f"{solved(t)} / {sum(2 * SECONDS if s is None else s for s in t):.0f}"
            for t in times_of(builders, texts).values()
        ]
        rows.append([f"{name} ({len(texts)})", *cells])
    return {"choice": table(["family", *builders], rows)}
