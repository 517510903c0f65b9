"""Instances solved: by library and encoding, by presolve step, and by encoding on other families."""

import io
import time
from functools import partial

import highspy  # noqa: F401  (loaded once, before the jobs fork)

import pbenc
from bench import encoders, instances
from bench.jobs import solve_all
from bench.tables import cactus, solved, table

SOLVER = "glucose4"
SECONDS = 3
FAMILIES = [*instances.KNAPSACKS, "schedule", "auction"]
STEPS = {"neither": (False, False), "groups": (True, False), "implied row": (False, True), "both": (True, True)}


def by_rows(library, encoding, instance):
    """Each row by the library, with no presolve. The groups' own clauses are the same for all."""
    encoder = pbenc.Encoder(top_id=instance.variables)
    for group in instance.groups:
        encoder.exactly_one(group)
    clauses, top = encoder.clauses.tolist(), encoder.top_id
    for row in instance.rows:
        added = encoders.LIBRARIES[library][0](encoding, row, instance.groups, top)
        top = max(top, max((max(map(abs, clause), default=0) for clause in added), default=0))
        clauses += added
    return clauses


def whole(text, **options):
    return pbenc.read(io.StringIO(text)).encode(**options)


def times_of(configurations, problems):
    """For each configuration, which maps a problem to clauses, the solving time of each problem."""
    jobs = [(key, partial(build, each)) for build in configurations.values() for key, each in enumerate(problems)]
    times = iter(solve_all(jobs, SOLVER, SECONDS))
    return {label: [next(times) for _ in problems] for label in configurations}


def libraries(options):
    results = {}
    for name in instances.KNAPSACKS:
        configurations = {("pbenc", "default, with presolve"): lambda each: whole(each.to_opb())}
        for library in encoders.LIBRARIES:
            for encoding in ("mdd", "rggt", "ggpw", "gmto", *["adder"] * (library == "PySAT")):
                # On set1 a diagram has millions of clauses, and takes longer to load than to time out.
                if encoders.is_feasible(library, encoding, name) and not (name == "set1" and encoding == "mdd"):
                    configurations[library, encoding] = partial(by_rows, library, encoding)
        results[name] = times_of(configurations, instances.family(name, options.seed))
    rows = [[*key, *(solved(each[key]) if key in each else "" for each in results.values())] for key in results["set3"]]

    def best_per_set(library):
        own = [
            [t for key, t in each.items() if key[0] == library and "default" not in key[1]] for each in results.values()
        ]
        return [seconds for choices in own for seconds in max(choices, key=solved)]

    curves = {"pbenc, default": [t for each in results.values() for t in next(iter(each.values()))]}
    curves |= {f"{library}, best encoding": best_per_set(library) for library in ("pbenc", *encoders.PEERS, "PySAT")}
    cactus(options.folder / "libraries.png", "30 knapsacks on Glucose 4", curves)
    totals = table(["", "solved of 30"], [[label, solved(times)] for label, times in curves.items()])
    return {"libraries": totals + "\n" + table(["library", "encoding", *results], rows)}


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
    families = {name: [each.to_opb() for each in instances.family(name, options.seed)] for name in FAMILIES}
    if options.files:
        families["given files"] = [path.read_text(errors="replace") for path in options.files]
    rows = []
    for name, texts in families.items():
        cells = [
            f"{solved(t)} / {sum(2 * SECONDS if s is None else s for s in t):.0f}"
            for t in times_of(builders, texts).values()
        ]
        rows.append([f"{name} ({len(texts)})", *cells])
    return {"choice": table(["family", *builders], rows)}
