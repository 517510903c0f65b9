"""Each search alone keeps true bounds at every step, and closes the gap."""

import itertools
import random

import numpy as np
import pytest
from support import hard_instance, opb_sum, random_optimisation, read

from pbenc._core.rows import one_row
from pbenc.optimise.binary_search import BinarySearch
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.core_guided import CoreGuidedSearch
from pbenc.optimise.cutoff import Cutoff
from pbenc.optimise.diving import Diving
from pbenc.optimise.knapsack import MeetInTheMiddle, is_knapsack
from pbenc.optimise.linear_search import LinearSearch
from pbenc.optimise.lns import NEIGHBOURHOODS, LargeNeighbourhoodSearch
from pbenc.optimise.portfolio import optimise
from pbenc.optimise.refutation import FreshRefutation
from pbenc.optimise.rounding import IterativeRounding
from pbenc.optimise.scheduler import Priority, Search, schedule
from pbenc.optimise.session import Session
from pbenc.optimise.subproblems import Subproblems
from pbenc.problem.translate import Options
from pbenc.search.searcher import solve_problem
from pbenc.testing.reference import COMPARATORS


def subproblems_of(bounds):
    return Subproblems(bounds, optimise)


# Each makes a search from the bounds and the reduced costs, or None if it does not apply.
SEARCHES = {
    "linear": lambda bounds, reduced: LinearSearch(bounds, Cutoff(bounds, reduced)),
    "binary": lambda bounds, reduced: BinarySearch(bounds, Cutoff(bounds, reduced)),
    "cores": lambda bounds, reduced: CoreGuidedSearch(bounds),
    "refutation": FreshRefutation,
    "diving": lambda bounds, reduced: reduced and Diving(bounds, Cutoff(bounds, reduced), reduced),
}


def relaxed_bounds(problem, **options):
    bounds = CostBounds(Session(problem, Options(**options), "cadical195"))
    if reduced := bounds.session.reduced_costs:
        bounds.raise_lower(reduced.lower)
    return bounds


def problem_of(text):
    return read(text)._store.base


def close_gap(make, text, best, **options):
    """Returns whether the search applies."""
    problem = problem_of(text)
    if not (bounds := relaxed_bounds(problem, **options)).costs:
        return False
    search = make(bounds, bounds.session.reduced_costs)
    least = problem.objective.sense * (best or 0) - bounds.session.costs.offset
    for _ in range(2000 if search else 0):
        assert best is None or bounds.lower <= least <= bounds.upper, text
        if bounds.have_met:
            assert bounds.incumbent is None if best is None else problem.objective.value(bounds.incumbent) == best, text
            return True
        if isinstance(search, FreshRefutation) and not bounds.has_incumbent:
            bounds.attempt(bounds.upper - 1, [], None)
        else:
            search.step(1000)
    assert not search, text
    return False


@pytest.mark.parametrize("name", SEARCHES)
def test_random_problems(name):
    cases = map(random_optimisation, range(70))
    assert sum(close_gap(SEARCHES[name], text, best) for text, _, best in cases) >= 15


@pytest.mark.parametrize("name", SEARCHES)
def test_covers_that_need_several_literals_of_each_core(name):
    rng = random.Random(1)
    for _ in range(25):
        costs = rng.choices(range(1, rng.choice([2, 4, 30])), k=9)
        rows = [(rng.sample(range(1, 10), size), rng.randint(2, size - 1)) for size in rng.choices(range(4, 9), k=3)]
        best = min(
            sum(itertools.compress(costs, bits))
            for bits in itertools.product([0, 1], repeat=9)
            if all(sum(bits[lit - 1] for lit in lits) >= least for lits, least in rows)
        )
        text = f"min: {opb_sum(range(1, 10), costs)};"
        text += "".join(f"{opb_sum(lits, [1] * len(lits))} >= {least};" for lits, least in rows)
        assert close_gap(SEARCHES[name], text, best, implied_row=name == "diving")


@pytest.mark.parametrize("seed", range(12))
def test_the_row_of_reduced_costs_on_knapsacks(seed):
    rng, lits = random.Random(seed), [var * random.Random(var).choice([1, -1]) for var in range(1, 17)]
    profits, *rows = (np.array(rng.choices(range(1, 100), k=16)) for _ in range(4))
    points = np.array(list(itertools.product([0, 1], repeat=16)))
    fits = np.all([points @ row <= row.sum() // 2 for row in rows], axis=0) & (points[:, :3].sum(axis=1) == 1)
    text = f"max: {opb_sum(lits, profits)}; {opb_sum(lits[:3], [1] * 3)} = 1;"
    text += "".join(f"{opb_sum(lits, row)} <= {row.sum() // 2};" for row in rows)
    assert close_gap(SEARCHES["linear"], text, (points[fits] @ profits).max())


def test_the_cores_alone_pay_exactly_the_optimum(monkeypatch):
    """With no solution taken, nothing caps a lower bound that goes too far."""
    monkeypatch.setattr(CostBounds, "offer", lambda *_: None)
    rng = random.Random(2)
    for _ in range(40):
        size = rng.randint(4, 11)
        costs, least = rng.choices(range(1, rng.choice([2, 4])), k=size), rng.randint(2, size - 1)
        lits = range(1, size + 1)
        problem = problem_of(f"min: {opb_sum(lits, costs)}; {opb_sum(lits, [1] * size)} >= {least};")
        bounds = CostBounds(Session(problem, Options(implied_row=False), "cadical195"))
        search = CoreGuidedSearch(bounds)
        for _ in range(80):
            search.step(10_000)
        assert bounds.lower == sum(sorted(costs)[:least])


def test_the_relaxation_leads_to_a_good_solution_at_once():
    rng = random.Random(1)
    weights = sorted(rng.randint(1, 10**4) for _ in range(100))
    text = f"max: {opb_sum(range(1, 101), [w + 1000 for w in weights])};"
    problem = problem_of(f"{text}{opb_sum(range(1, 101), weights)} <= {sum(weights) // 2};")
    greedy = sum(
        w + 1000 for w, used in zip(weights, itertools.accumulate(weights), strict=True) if 2 * used <= sum(weights)
    )
    bounds = relaxed_bounds(problem)
    rounding = IterativeRounding(bounds, subproblems_of(bounds), bounds.session.reduced_costs)
    while not bounds.has_incumbent:
        rounding.step(0)
    assert problem.objective.value(bounds.incumbent) >= greedy


@pytest.mark.parametrize("op", ["<=", "<", ">=", ">"])
def test_meeting_in_the_middle_finds_the_optimum_of_a_short_row(op):
    rng, points, tried = random.Random(op), np.array(list(itertools.product([0, 1], repeat=9))), 0
    for _ in range(40):
        lits = [rng.choice([var, -var]) for var in [*range(1, 10), 1, 2]]
        weights, costs = (np.array(rng.choices(range(-20, 40), k=11)) for _ in range(2))
        truths = points[:, np.abs(lits) - 1] == (np.array(lits) > 0)
        bound = int(np.median(truths @ weights))
        problem = problem_of(f"min: {opb_sum(lits, costs)}; {opb_sum(lits, weights)} {op} {bound};")
        bounds = relaxed_bounds(problem)
        if is_knapsack(bounds.session) and (reduced := bounds.session.reduced_costs):
            bounds.attempt(bounds.upper, [], None)
            MeetInTheMiddle(bounds, reduced).step(0)
            fits, tried = COMPARATORS[op](truths @ weights, bound), tried + 1
            assert problem.objective.value(bounds.incumbent) == (truths[fits] @ costs).min()
    assert tried >= 10


def test_a_subset_sum_is_filled_exactly():
    rng, lits = random.Random(1), range(1, 151)
    weights = rng.choices(range(1, 10**6), k=150)
    target = sum(rng.sample(weights, 60))
    result = read(f"min: {opb_sum(lits, weights)}; {opb_sum(lits, weights)} >= {target};").solve(60)
    assert (result.status, result.objective) == ("OPTIMUM", target)


@pytest.mark.parametrize("seed", range(30))
def test_the_cores_pay_for_groups_of_rewards(monkeypatch, seed):
    monkeypatch.setattr(CostBounds, "offer", lambda *_: None)
    rng = random.Random(seed)
    rewards, groups = rng.choices(range(1, 6), k=10), [rng.sample(range(1, 11), rng.randint(2, 5)) for _ in range(4)]
    text = f"max: {opb_sum(range(1, 11), rewards)};" + "".join(f"{opb_sum(g, [1] * len(g))} <= 1;" for g in groups)
    allowed = (
        bits for bits in itertools.product([0, 1], repeat=10) if all(sum(bits[x - 1] for x in g) <= 1 for g in groups)
    )
    best = max(sum(itertools.compress(rewards, bits)) for bits in allowed)
    bounds = CostBounds(Session(problem_of(text), Options(implied_row=False), "minisat22"))
    search = CoreGuidedSearch(bounds)
    assert bounds.lower > 0
    for _ in range(60):
        search.step(10_000)
    assert bounds.lower + bounds.session.costs.offset == -best


@pytest.mark.slow
def test_a_subproblem_has_exactly_the_solutions_that_agree_with_what_is_fixed():
    tried = 0
    for seed in range(150):
        text, values, _ = random_optimisation(seed)
        bounds, rng = relaxed_bounds(problem_of(text)), random.Random(seed)
        if values and bounds.session.problem.variables == 8:
            centre, fixed = rng.choice(sorted(values)), rng.sample(range(1, 9), rng.randint(0, 7))
            near = [value for each, value in values.items() if all(each[var - 1] == centre[var - 1] for var in fixed)]
            assert subproblems_of(bounds).search(np.array([0, *centre]) > 0, np.array(fixed), 10**9)
            objective, tried = bounds.session.problem.objective, tried + 1
            assert objective.value(bounds.incumbent) == (min if objective.sense > 0 else max)(near), text
    assert tried > 60


@pytest.mark.parametrize("kind", range(len(NEIGHBOURHOODS)))
def test_each_kind_of_neighbourhood_improves_a_poor_cover(kind):
    rng = random.Random(kind)
    text = f"min: {opb_sum(range(1, 41), rng.choices(range(1, 20), k=40))};"
    text += "".join(f"{opb_sum(rng.sample(range(1, 41), 5), [1] * 5)} >= 1;" for _ in range(30))
    bounds = relaxed_bounds(problem_of(text))
    bounds.offer(bytearray([0] + [1] * 40))
    search = LargeNeighbourhoodSearch(bounds, subproblems_of(bounds), NEIGHBOURHOODS[kind])
    start, lower = bounds.upper, bounds.lower
    for _ in range(12):
        search.step(0)
    assert bounds.upper < start / 2 and bounds.lower == lower


def test_rounding_solves_an_assignment_without_loading_a_clause():
    rng, cells = random.Random(1), np.arange(1, 37).reshape(6, 6)
    costs = np.array(rng.choices(range(1, 50), k=36)).reshape(6, 6)
    text = f"min: {opb_sum(cells.flat, costs.flat)};" + "".join(
        f"{opb_sum(each, [1] * 6)} = 1;" for each in [*cells, *cells.T]
    )
    bounds = relaxed_bounds(problem_of(text))
    IterativeRounding(bounds, subproblems_of(bounds), bounds.session.reduced_costs).step(0)
    assert bounds.upper == min(costs[range(6), each].sum() for each in itertools.permutations(range(6)))
    assert bounds.have_met and bounds.session.backend.backlog


def test_a_wide_range_takes_few_steps():
    bounds = CostBounds(
        Session(problem_of(f"max: {opb_sum(range(1, 41), [2**bit for bit in range(40)])};"), Options(), "minisat22")
    )
    search = LinearSearch(bounds, Cutoff(bounds, None))
    for _ in range(150):
        bounds.have_met or search.step(1000)
    assert bounds.have_met and bounds.upper == 0


class Counted(Search):
    share = 5

    def __init__(self, bounds, gain, priority=lambda steps: Priority.NORMAL):
        super().__init__(bounds)
        self.gain, self.steps, self._priority = gain, 0, priority

    @property
    def priority(self):
        return self._priority(self.steps)

    def step(self, conflicts):
        self.steps, self.bounds.upper = self.steps + 1, self.bounds.upper - self.gain
        self.session.other_work += 10_000
        return True


def test_work_goes_to_the_search_that_closes_the_gap():
    bounds = relaxed_bounds(problem_of("min: 1000000 x1;"))
    idle, useful = Counted(bounds, 0), Counted(bounds, 100)
    list(itertools.islice(schedule(bounds, iter([idle, useful])), 300))
    assert useful.steps > 5 * idle.steps > 0


def test_an_urgent_search_runs_before_the_next_joins_and_a_reserve_when_no_other_can():
    def searches():
        yield first
        assert first.steps == 7
        yield from (reserve, last)

    bounds = relaxed_bounds(problem_of("min: 1000000 x1;"))
    first = Counted(bounds, 0, lambda steps: Priority.URGENT if steps < 7 else Priority.IDLE)
    last = Counted(bounds, 0, lambda steps: Priority.NORMAL if steps < 9 else Priority.IDLE)
    reserve = Counted(bounds, 10**7, lambda _: Priority.RESERVE)
    list(schedule(bounds, searches()))
    assert (first.steps, last.steps, reserve.steps) == (7, 9, 1)


def test_the_trivial_solution_comes_before_any_encoding(monkeypatch):
    monkeypatch.delattr(Session, "__init__")
    first = next(solve_problem(problem_of("max: 3 x1 +4 x2; x1 +x2 <= 1;"), Options(), "cadical195"))
    assert (list(first.solution), first.bound) == ([0, 0, 0], 7)


@pytest.mark.slow
def test_a_run_repeats_exactly_and_a_seed_changes_it():
    def start(seed):
        search = solve_problem(problem_of(hard_instance(random.Random(1))), Options(seed=seed), "cadical195")
        return list(itertools.islice((each for each in search if each.solution), 4))

    assert start(1) == start(1) != start(2)


def test_a_refutation_through_what_a_search_added_has_all_assumptions_in_its_core():
    session = Session(problem_of("min: x1 +x2; x1 +x2 +x3 >= 1;"), Options(), "cadical195")
    with session.assuming([-3]):
        bounds = CostBounds(session)
        session.add_clause([3])  # as if it followed from the assumptions
        session.add_clause([-3])
        assert bounds.attempt(2, [], None) is False and bounds.core is None
    with session.assuming([-1, -2, -3]):
        bounds = CostBounds(session)
        assert bounds.attempt(2, [], None) is False and bounds.core == [-1, -2, -3]


def test_rows_that_are_appended_keep_their_terms():
    rows, more = one_row([1, 2], [3, 4], "<=", 5), one_row([-3], [2**70], "!=", 0, [4], 5)
    rows.extend(more)
    assert (rows[1], rows.top) == (more[0], 5)


@pytest.mark.parametrize("chosen, is_due", [(1, False), (8, True), (9, True)])
def test_a_fresh_refutation_waits_unless_the_reduced_costs_fix_most(chosen, is_due):
    """Two of ten items, which cost 100 to 10. The incumbent has the last one and `chosen`."""
    items = range(1, 11)
    bounds = relaxed_bounds(problem_of(f"min: {opb_sum(items, range(100, 0, -10))}; {opb_sum(items, [1] * 10)} >= 2;"))
    search = FreshRefutation(bounds, bounds.session.reduced_costs)
    bounds.offer(bytearray(var in (chosen, 10) for var in range(11)))
    bounds.session.other_work += bounds.session.work()
    assert (search.priority == Priority.NORMAL) == is_due


@pytest.mark.parametrize("pigeons, holes", [(12, 11), (20, 15), (32, 25)])
def test_the_relaxation_counts_over_groups_that_are_written_in_pairs(pigeons, holes):
    places, left_out = np.arange(1, pigeons * holes + 1).reshape(pigeons, holes), range(1001, 1001 + pigeons)
    text = f"min: {opb_sum(left_out, [1] * pigeons)};"
    text += "".join(
        f"{opb_sum([*row, out], [1] * (holes + 1))} >= 1;" for row, out in zip(places, left_out, strict=True)
    )
    text += "".join(f"x{a} +x{b} <= 1;" for hole in places.T for a, b in itertools.combinations(hole, 2))
    assert relaxed_bounds(problem_of(text)).lower == pigeons - holes


@pytest.mark.parametrize("seed", range(20))
def test_cliques_stand_in_for_pairs_that_are_too_many_to_relax(monkeypatch, seed):
    rng = random.Random(seed)
    lits = [rng.choice([var, -var]) for var in range(1, 12)]
    cliques = [rng.sample(lits, rng.randint(2, 6)) for _ in range(5)] + [lits[:7]]
    pairs = sorted({pair for clique in cliques for pair in itertools.combinations(sorted(clique), 2)})
    rewards = rng.choices(range(1, 9), k=len(lits))
    best = max(
        sum(itertools.compress(rewards, bits))
        for bits in itertools.product([0, 1], repeat=len(lits))
        if not any(bits[abs(a) - 1] and bits[abs(b) - 1] for a, b in pairs)
    )
    monkeypatch.setattr("pbenc.presolve.implied.MAX_RELAXED_ROWS", len(pairs) - 5)
    text = f"max: {opb_sum(lits, rewards)};" + "".join(f"{opb_sum(pair, [1, 1])} <= 1;" for pair in pairs)
    assert relaxed_bounds(problem_of(text), find_groups=False).session.reduced_costs
    assert close_gap(SEARCHES["diving"], text, best, find_groups=False)
