"""The optimiser beside CP-SAT, on generated families and on folders of files."""

import statistics
from concurrent.futures import ThreadPoolExecutor

from bench import applications
from bench.jobs import WORKERS
from bench.optimisers import OPTIMISERS, Outcome, solve_each
from bench.tables import apart, files_in, table


def run_all(runs, problems, seconds):
    """For each run, which is an optimiser's name, a seed and a tuning, the outcome of each problem.

    Raises if one run's proof is contradicted by another's solution.
    """

    def outcomes_of(run):
        name, seed, tuning = run
        return list(map(Outcome._make, apart(solve_each, name, problems, seed, seconds, PBENC_TUNING=tuning)))

    with ThreadPoolExecutor(WORKERS) as workers:
        outcomes = dict(zip(runs, workers.map(outcomes_of, runs), strict=True))
    for problem, best, *all_runs in zip(problems, best_costs(outcomes), *outcomes.values(), strict=True):
        if any(each.seconds is not None and each.cost != best for each in all_runs):
            raise AssertionError(f"the answers to {problem} disagree: {all_runs}")
    return outcomes


def best_costs(outcomes):
    columns = zip(*outcomes.values(), strict=True)
    return [min((each.cost for each in column if each.cost is not None), default=None) for column in columns]


def score(outcome, best):
    """1 less the relative distance from the best cost of any run, and 0 without an answer."""
    if outcome.cost is None:
        return float(outcome.seconds is not None)
    return max(0, 1 - (outcome.cost - best) / max(abs(outcome.cost), abs(best), 1))


def beside_cpsat(options):
    sizes = applications.SIZES
    families = {name: [(name, size, options.seed) for size in sizes] for name in applications.FAMILIES}
    families |= {f"folder `{path.name}`": list(map(str, files_in(path))) for path in options.files}
    problems = [problem for family in families.values() for problem in family]
    outcomes = run_all([(name, 0, "") for name in OPTIMISERS], problems, options.seconds or 10)
    best, rows = best_costs(outcomes), []
    for name, family in families.items():
        places = list(map(problems.index, family))
        cells = [_summary([(each[place], best[place]) for place in places]) for each in outcomes.values()]
        rows.append([f"{name} ({len(family)})", *cells])
    return {"optimiser": table(["Problems", *OPTIMISERS], rows)}


def _summary(results):
    proved = sum(outcome.seconds is not None for outcome, _ in results)
    unanswered = sum(outcome == (None, None) for outcome, _ in results)
    return f"{proved} / {unanswered} / {statistics.mean(score(*each) for each in results):.3f}"
