"""A roster with weighted wishes: how near `Model.solve` comes in 10 s, beside CP-SAT on one thread."""

import random

from bench.tables import apart, table

NURSES, DAYS, SHIFTS, SECONDS = 20, 28, 3, 10
COVER = (5, 4, 3)  # early, late, night


def roster(seed, boolean, add):
    """States the rules, and returns the cost of the wishes that are not met."""
    rng = random.Random(seed)
    works = [[[boolean() for _ in range(SHIFTS)] for _ in range(DAYS)] for _ in range(NURSES)]
    for day in range(DAYS):
        for shift, needed in enumerate(COVER):
            add(sum(nurse[day][shift] for nurse in works) >= needed)
    for nurse in works:
        for day in range(DAYS):
            add(sum(nurse[day]) <= 1)
        for day in range(DAYS - 1):
            add(nurse[day][2] + nurse[day + 1][0] + nurse[day + 1][1] <= 1)
            add(nurse[day][1] + nurse[day + 1][0] <= 1)
        for day in range(DAYS - 6):
            add(sum(duty for each in nurse[day : day + 7] for duty in each) <= 5)
        add(sum(duty for each in nurse for duty in each) >= 15)
        add(sum(duty for each in nurse for duty in each) <= 19)
        add(sum(each[2] for each in nurse) <= 6)
    return sum(rng.randint(0, 9) * duty for nurse in works for each in nurse for duty in each)


def by_pbenc(seed):
    import pbenc

    model = pbenc.Model()
    model.minimize(roster(seed, model.bool_var, model.add))
    result = model.solve(SECONDS)
    return result.objective, result.bound


def by_cpsat(seed):
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    model.minimize(roster(seed, lambda: model.new_bool_var(""), model.add))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = SECONDS, 1
    solver.solve(model)
    return round(solver.objective_value), round(solver.best_objective_bound)


def run(options):
    lines = []
    for seed in range(options.seed, options.seed + 3):
        ours, theirs = apart(by_pbenc, seed), apart(by_cpsat, seed)
        excess = ours[0] / max(ours[1], theirs[1]) - 1
        lines.append([seed, "{} / {}".format(*ours), "{} / {}".format(*theirs), f"{excess:.1%}"])
    return {"rostering": table(["seed", "pbenc: cost / bound", "CP-SAT", "pbenc over the better bound"], lines)}
