"""Runs the benchmarks and prints their tables: python -m bench [SECTION ...] [--update | --tiny]"""

import argparse
import importlib
import multiprocessing
import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from bench import (
    beside_pysat,
    building,
    cliffs,
    configurator,
    exports,
    libraries,
    niches,
    optimisation,
    overhead,
    proofs,
    sizes,
    solving,
    speed,
    structure,
    tiling,
    tutorial,
)
from bench.programs import lines, race, rules, whole
from bench.tables import TINY

DOCS = Path(__file__).parent.parent / "docs"
SECTIONS = {
    "whole": whole.run,
    "profile": whole.profile,
    "tutorial": tutorial.run,
    "overhead": overhead.run,
    "lines": lines.run,
    "programs": race.run,
    "rules": rules.run,
    "sizes": sizes.run,
    "structure": structure.run,
    "speed": speed.run,
    "cliffs": cliffs.run,
    "building": building.run,
    "configurator": configurator.run,
    "libraries": libraries.run,
    "presolve": solving.presolve,
    "choice": solving.choice,
    "optimiser": optimisation.beside_cpsat,
    "techniques": optimisation.techniques,
    "niches": niches.run,
    "pysat": beside_pysat.run,
    "exports": exports.run,
    "proofs": proofs.run,
    "tiling": tiling.run,
}
# Their jobs are short, so they leave out what a program pays once to load HiGHS.
WITH_HIGHS_LOADED = {"lines", "programs", "rules", "libraries", "presolve", "choice", "niches", "proofs"}


def measure(section):
    if section in WITH_HIGHS_LOADED:
        importlib.import_module("pbenc.presolve.relaxation")
    return SECTIONS[section](options)


def measure_apart(section):
    """In a process of its own, so that it finds nothing loaded by an earlier section."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(measure, section).result()


parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)} (default: all)")
parser.add_argument("--seed", type=int, default=7)
parser.add_argument("--files", type=Path, nargs="+", default=[], help="folders of further problems")
parser.add_argument("--seconds", type=float, help="the time limit for each run")
parser.add_argument(
    "--only", default="", help="for `techniques` and `rules`: switch off only those with this in their name"
)
parser.add_argument("--update", action="store_true", help="put the tables and plots into the manual and README")
parser.add_argument("--tiny", action="store_true", help="only see that the sections run; the figures mean nothing")
options = parser.parse_args()
if unknown := set(options.sections) - set(SECTIONS):
    parser.error(f"no section {unknown.pop()}")
if options.tiny and not os.environ.get(TINY):
    # Start again, since the sections chose their constants when they were imported.
    os.execve(sys.executable, sys.orig_argv, {**os.environ, TINY: "1"})
is_tiny = bool(os.environ.get(TINY))
if is_tiny and options.update:
    parser.error("--tiny cannot be combined with --update, since its figures mean nothing")
options.folder = DOCS if options.update else Path("build")
options.folder.mkdir(exist_ok=True)

pages = [DOCS / "benchmarks.md", DOCS / "tutorial.md", DOCS.parent / "README.md"]
for section in options.sections or SECTIONS:
    for name, text in measure_apart(section).items():
        marked = [page for page in pages if f"<!-- {name} -->\n" in page.read_text()]
        if is_tiny and not marked:
            sys.exit(f"no page has a <!-- {name} --> marker, so --update would drop that table")
        for page in marked if options.update else ():
            page.write_text(
                re.sub(rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)", rf"\g<1>{text}\g<2>", page.read_text())
            )
        print(f"## {name}\n\n{text}", flush=True)
