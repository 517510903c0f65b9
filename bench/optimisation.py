"""The optimiser beside CP-SAT, and without each of its techniques, on generated families and on folders of files."""

import statistics
from concurrent.futures import ThreadPoolExecutor

from bench import applications, switches
from bench.optimisers import OPTIMISERS, Outcome, solve_each
from bench.tables import apart, files_in, sized, table

SEEDS = sized((0, 1), (0,))


def run_all(runs, problems, techniques, seconds):
    """By optimiser and seed, problem, and technique that is switched off: the outcome.

    The machine's speed drifts, so all techniques take their turn on one problem before the next begins.
    Raises if one run's proof is contradicted by another's solution.
    """

    def outcomes_of(run):
        jobs = [(problem, run[1], technique) for problem in problems for technique in techniques]
        found = apart(solve_each, run[0], jobs, seconds)
        return {(run, problem, off): Outcome(*each) for (problem, _, off), each in zip(jobs, found, strict=True)}

    with ThreadPoolExecutor(2) as workers:
        outcomes = {key: outcome for part in workers.map(outcomes_of, runs) for key, outcome in part.items()}
    best = best_costs(outcomes)
    for (run, problem, technique), outcome in outcomes.items():
        if outcome.seconds is not None and outcome.cost != best.get(problem):
            raise AssertionError(f"{run} without {technique} wrongly proves {outcome.cost} for {problem}")
    return outcomes


def best_costs(outcomes):
    best = {}
    for (_, problem, _), (cost, _) in outcomes.items():
        if cost is not None:
            best[problem] = min(cost, best.get(problem, cost))
    return best


def score(outcome, best):
    """1 less the relative distance from the best cost of any run, and 0 without an answer."""
    if outcome.cost is None:
        return float(outcome.seconds is not None)
    return max(0, 1 - (outcome.cost - best) / max(abs(outcome.cost), abs(best), 1))


def families_of(options, sizes):
    families = {name: [(name, size, options.seed) for size in sizes] for name in applications.FAMILIES}
    return families | {f"folder `{path.name}`": list(map(str, files_in(path))) for path in options.files}


def beside_cpsat(options):
    families, runs = families_of(options, applications.SIZES), [(name, 0) for name in OPTIMISERS]
    seconds = options.seconds or sized(10, 0.3)
    outcomes = run_all(runs, [each for family in families.values() for each in family], [None], seconds)
    best, rows = best_costs(outcomes), []
    for name, family in families.items():
        rows.append([f"{name} ({len(family)})"])
        for run in runs:
            found = [outcomes[run, problem, None] for problem in family]
            mean = statistics.mean(map(score, found, map(best.get, family)))
            rows[-1].append(f"{_proofs(found)} / {found.count((None, None))} / {mean:.3f}")
    return {"optimiser": table(["Problems", *OPTIMISERS], rows)}


def techniques(options):
    problems = [each for family in families_of(options, applications.SIZES[:2]).values() for each in family]
    problems = sized(problems, [("warehouses", 0, options.seed)])
    runs, seconds = [("pbenc", seed) for seed in SEEDS], options.seconds or 3
    names = [name for name in switches.OPTIMISER | switches.PRESOLVE if options.only.lower() in name.lower()]
    if not names:
        raise SystemExit(f"no label in bench/switches.py has {options.only!r} in it")
    outcomes = run_all(runs, problems, [None, *names], seconds)
    best, cases, rows = best_costs(outcomes), [(run, problem) for run in runs for problem in problems], []
    growth = _growth(problems, [name for name in names if name in switches.PRESOLVE])
    bests = [best.get(problem) for _, problem in cases]
    whole = [outcomes[run, problem, None] for run, problem in cases]
    for name in [None, *names]:
        found = [outcomes[run, problem, name] for run, problem in cases]
        scores = [(score(a, least), score(b, least)) for a, b, least in zip(found, whole, bests, strict=True)]
        proofs = [(a.seconds, b.seconds) for a, b in zip(found, whole, strict=True) if a.seconds or b.seconds]
        slower = statistics.geometric_mean([(a or 2 * seconds) / (b or 2 * seconds) for a, b in proofs] or [1])
        changed = f"{sum(a < b for a, b in scores)} / {sum(a > b for a, b in scores)}"
        mean = statistics.mean(a for a, _ in scores)
        label = name or f"Nothing ({len(cases)} runs)"
        rows.append([label, _proofs(found), f"{slower:.2f}", changed, f"{mean:.3f}", growth.get(name, "")])
    header = ["Switched off", "Proved", "Time to prove", "Worse / better", "Score", "Clauses"]
    return {"techniques": table(header, rows)}


def _growth(problems, steps):
    """By step of presolve: the factor by which the clauses grow without it, on the problems where they change."""
    run, growth = ("clauses", 0), {}
    outcomes = run_all([run], problems, [None, *steps], 60) if steps else {}
    for step in steps:
        pairs = ((outcomes[run, problem, step].cost, outcomes[run, problem, None].cost) for problem in problems)
        ratios = [without / whole for without, whole in pairs if without and whole and without != whole] or [1]
        growth[step] = f"{statistics.geometric_mean(ratios):.2f}, at most {max(ratios):.2f}"
    return growth


def _proofs(outcomes):
    return sum(outcome.seconds is not None for outcome in outcomes)
