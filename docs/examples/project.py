"""Plans the building of a house with a limited crew, and draws the plan.

Each task can be done in one of its modes, which trade days for workers.
"""

import pbenc

CREW = 5
# The modes as (days, workers), and the tasks that must end first.
TASKS = {
    "dig": ([(3, 2), (2, 4)], []),
    "foundation": ([(4, 3)], ["dig"]),
    "drains": ([(3, 2), (5, 1)], ["dig"]),
    "walls": ([(6, 3), (4, 5)], ["foundation"]),
    "roof": ([(4, 3), (6, 2)], ["walls"]),
    "wiring": ([(3, 2), (5, 1)], ["walls"]),
    "plumbing": ([(4, 2)], ["walls", "drains"]),
    "plaster": ([(3, 3), (2, 5)], ["roof", "wiring", "plumbing"]),
    "garden": ([(5, 2), (3, 3)], ["drains"]),
}


def plan(tasks, crew):
    """The start, days and workers of each task in a shortest plan."""
    m = pbenc.Model()
    horizon = sum(max(modes)[0] for modes, _ in tasks.values())
    start, days, workers = {}, {}, {}
    for name, (modes, _) in tasks.items():
        start[name], mode = m.int_var(0, horizon, name), m.int_var(range(len(modes)))
        days[name], workers[name] = (m.element(column, mode) for column in zip(*modes, strict=True))
    for name, (_, earlier) in tasks.items():
        m.add(start[other] + days[other] <= start[name] for other in earlier)
    m.cumulative(start.values(), days.values(), workers.values(), crew)
    m.minimize(m.max(start[name] + days[name] for name in tasks))
    return m.solve()[{name: [start[name], days[name], workers[name]] for name in tasks}]


if __name__ == "__main__":
    best = plan(TASKS, CREW)
    length = max(start + days for start, days, _ in best.values())
    for name, (start, days, workers) in sorted(best.items(), key=lambda item: item[1]):
        print(f"{name:10} |{('.' * start + str(workers) * days).ljust(length, '.')}|")
    print(f"A digit is the workers on a day. The shortest plan takes {length} days.")
