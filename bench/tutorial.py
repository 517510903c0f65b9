"""Times each step of the tutorial, with the code of its page."""

import contextlib
import io
import re
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from bench.jobs import run_all, wall_clock
from bench.tables import sized, table

PAGE = Path(__file__).parent.parent / "docs" / "tutorial.md"
JOBS, SEEDS, SECONDS = sized(((6, 12, 16), range(3), 20), ((2,), range(1), 2))


def _timed(step, foundry):
    with wall_clock(SECONDS) as elapsed:
        return step(*foundry), elapsed()


def run(_):
    names = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec("".join(re.findall(r"(?ms)^```python\n(.*?)^```", PAGE.read_text(encoding="utf-8"))), names)
    steps = {
        "PySAT": names["with_pysat"],
        "1. Rows": names["with_rows"],
        "2. `minimize`": names["with_minimize"],
        "3. Two workers": partial(names["with_minimize"], workers=2),
    }

    def line(jobs):
        foundries = [names["foundry"](jobs, seed) for seed in SEEDS]
        runs = [(at, partial(_timed, step, each)) for step in steps.values() for at, each in enumerate(foundries)]
        times = run_all(runs, at_once=1)
        for start in range(0, len(times), len(SEEDS)):
            found = times[start : start + len(SEEDS)]
            yield f"{geometric_mean(each or 2 * SECONDS for each in found):.2f}" if any(found) else "-"

    return {"tutorial": table(["Seconds", *steps], [[f"{jobs} jobs", *line(jobs)] for jobs in JOBS])}
