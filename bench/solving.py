"""Instances solved by pbenc: by presolve step, and by encoding."""

import io
import random
import time
from functools import partial

import pbenc
from bench import applications, instances
from bench.jobs import SECONDS, times_of
from bench.libraries import GENERATORS
from bench.optimisers import Pbenc
from bench.plots import cactus
from bench.switches import switch_off
from bench.tables import files_in, sized, solved, table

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
    return {"presolve": table(["family", *STEPS], rows), "tight": tight_bounds(options.seed)}


def questions(name, seed):
    """Small problems of `applications.py`, each bounded at the best value that is found, and just below it."""
    for number in range(sized(5, 1)):
        model, cost = stated(name, f"{seed} {number}")
        model.minimize(cost)
        best = model.solve(5).objective
        for bound in (best, best - 1):
            model, cost = stated(name, f"{seed} {number}")
            model.add(cost <= bound)
            yield model


def stated(name, seed):
    modeller = Pbenc()
    return modeller.model, applications.FAMILIES[name](modeller, random.Random(f"{name} {seed}"), 0)


def without(technique, model):
    switch_off(technique)
    return model.encode()


def tight_bounds(seed):
    builders = {
        "no implied row": partial(without, "The implied row"),
        "the row of reduced costs": partial(without, "Reduced-cost fixing"),
        "that row and fixing": pbenc.Model.encode,
    }
    rows = []
    for name in sized(("knapsack", "crews", "auction", "assignment", "warehouses"), ("warehouses",)):
        rows.append([name, *map(solved_and_seconds, times_of(builders, list(questions(name, seed))).values())])
    return table(["family", *builders], rows)


def solved_and_seconds(times):
    return f"{solved(times)} / {sum(2 * SECONDS if seconds is None else seconds for seconds in times):.0f}"


def choice(options):
    """What `auto` is chosen from: whole problems, with presolve, under each candidate encoding."""
    builders = {name: partial(whole, encoding=name) for name in ("auto", "mdd", "rggt", "ggpw", "gmto", "adder")}
    families = {name: [each.to_opb() for each in family(name, options.seed)] for name, family in GENERATORS.items()}
    families |= {f"folder `{path.name}`": [each.read_bytes() for each in files_in(path)] for path in options.files}
    rows = []
    for name, texts in families.items():
        cells = map(solved_and_seconds, times_of(builders, texts).values())
        rows.append([f"{name} ({len(texts)})", *cells])
    return {"choice": table(["family", *builders], rows)}
