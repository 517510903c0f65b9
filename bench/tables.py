"""Timing, and the Markdown that the sections produce."""

import ast
import gc
import os
import subprocess
import sys
import time

TINY = "PBENC_BENCH_TINY"  # a variable of the environment, so that subprocesses see it too


def sized(full, tiny):
    """`tiny` under `python -m bench --tiny`, and otherwise `full`."""
    return tiny if os.environ.get(TINY) else full


def best_time(action, seconds=0.25):
    """The fastest of several runs of `action`, and the last result. Freeing a result is not timed."""
    times = []
    while not times or (sum(times) < seconds and len(times) < sized(25, 1)):
        result = None
        gc.collect(0)
        start = time.perf_counter()
        result = action()
        gc.collect(0)  # new lists are scanned once sooner or later, whoever paused the collector
        times.append(time.perf_counter() - start)
    return min(times), result


def apart(function, *args):
    """`function(*args)` in a process of its own, since OR-Tools and highspy each bring a HiGHS."""
    code = f"from {function.__module__} import {function.__name__} as f; print(f(*{args!r}))"
    output = subprocess.check_output([sys.executable, "-"], input=code, text=True)
    return ast.literal_eval(output)


def files_in(path):
    """Those of a folder, or the one file."""
    return sorted(each for each in path.iterdir() if each.is_file()) if path.is_dir() else [path]


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def solved(times):
    return sum(seconds is not None for seconds in times)
