"""Throughput and scaling: solvers, many small rows, the command, threads."""

import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from pysat.solvers import Solver

import pbenc
from bench import encoders, instances, sizes
from bench.tables import apart, best_time, sized, table

MANY, FEW = sized((100_000, 10_000), (1000, 100))  # rows

# A child's peak memory starts from its parent's, so the command is launched by a small process.
_LAUNCHER = """
import os, resource, subprocess, sys, time
if os.path.exists(sys.argv[4]):
    os.unlink(sys.argv[4])
start = time.perf_counter()
subprocess.run([sys.executable, "-m", "pbenc", *sys.argv[1:]], check=True, stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def into_solver(name, encoding, seed):
    """The time of `add` into a solver, over that of `append_formula` on the finished lists."""
    direct = ready = 0
    for row, groups, top in sizes.sample(name, seed):
        clauses = encoders.with_pbenc(encoding, row, groups, top)
        times = []
        for _ in range(3):
            with Solver(name="cadical195") as first, Solver(name="cadical195") as second:
                encoder = encoders.new_encoder(groups, top, first)
                start = time.perf_counter()
                encoder.add(row[0], row[1], "<=", row[2], encoding=encoding)
                middle = time.perf_counter()
                second.append_formula(clauses)
                times.append((middle - start, time.perf_counter() - middle))
        direct, ready = direct + min(pair[0] for pair in times), ready + min(pair[1] for pair in times)
    return direct / ready


def small_rows(count, variables=1000):
    rng = random.Random(count)
    for _ in range(count):
        weights = rng.choices(range(1, 21), k=rng.randint(3, 10))
        yield rng.sample(range(1, variables + 1), len(weights)), weights, sum(weights) // 2


def add_all(rows, groups=(), top=1000, sink=None):
    encoder = pbenc.Encoder(sink, top_id=top)
    for group in groups:
        encoder.at_most_one(group)
    for lits, weights, bound in rows:
        encoder.add(lits, weights, "<=", bound)
    return encoder


def against_pbenc_of_pysat():
    from pysat.pb import PBEnc

    from pbenc import compat

    rows = list(small_rows(MANY))

    def call_each(library):
        for row in rows:
            library.leq(*row, top_id=1000)

    jobs = [partial(call_each, PBEnc), partial(add_all, rows), partial(call_each, compat.PBEnc)]
    theirs, encoder, stand_in = map(min, zip(*([best_time(job)[0] for job in jobs] for _ in range(3)), strict=True))
    return theirs / encoder, theirs / stand_in


def command(rows, encoding, folder, seed):
    """Clauses, seconds and peak megabytes of `pbenc encode` on so many rows of set1."""
    parts = [instances.knapsack("set1", 50, seed + offset) for offset in range(-(-rows // 10))]
    source, target = folder / "in.opb", folder / "out.cnf"
    source.write_text(parts[0]._replace(rows=[row for part in parts for row in part.rows][:rows]).to_opb())
    launch = [sys.executable, "-c", _LAUNCHER, "encode", source, "-o", target, "--encoding", encoding]
    launch.append("--no-implied-row")  # which would refute some of these before any row is encoded
    seconds, megabytes = min(tuple(map(float, subprocess.check_output(launch).split())) for _ in range(3))
    with target.open() as cnf:
        return int(cnf.readline().split()[3]), seconds, megabytes


def ratio(first, second):
    """The best time of the first over that of the second, taking turns."""
    times = [(best_time(first, 0.5)[0], best_time(second, 0.5)[0]) for _ in range(3)]
    return min(pair[0] for pair in times) / min(pair[1] for pair in times)


def encode_large_rows(seed):
    for row, groups, top in sizes.sample("set1", seed) * sized(15, 1):
        encoders.new_encoder(groups, top).add(row[0], row[1], "<=", row[2], encoding="mdd")


def two_workers(executor, seed):
    with executor(2) as pool:
        return 2 * ratio(partial(encode_large_rows, seed), lambda: list(pool.map(encode_large_rows, [seed] * 2)))


def grouped_job(count):
    groups = [range(5 * i + 1, 5 * i + 6) for i in range(count)]
    rows = [(range(5 * i + 1, 5 * i + 16), [3, 1, 4, 5, 9] * 3, 14) for i in range(count - 2)]
    return partial(add_all, rows, groups, 5 * count)


def small_rows_job(count):
    return partial(add_all, list(small_rows(count)))


def kilobytes_taken(name, count):
    """By how much a job raises the peak of resident memory, which Linux lets a process reset."""

    def peak():
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])

    job = SCALED[name](count)
    Path("/proc/self/clear_refs").write_text("5")
    before = peak()
    job()
    return peak() - before


SCALED = {"rows": small_rows_job, "groups and as many rows": grouped_job}


def run(options):
    lines = []
    for encoding in ("auto", "mdd", "ggpw", "gmto"):
        ratios = " / ".join(f"{into_solver(name, encoding, options.seed):.2f}" for name in instances.KNAPSACKS)
        lines.append([f"`{encoding}` into CaDiCaL, over `append_formula` (set1 / set2 / set3)", ratios])
    encoder, compat = against_pbenc_of_pysat()
    lines.append(
        [f"{MANY:,} rows of 3 to 10 terms: times faster than `PBEnc`", f"{encoder:.1f} (`compat`: {compat:.1f})"]
    )
    with tempfile.TemporaryDirectory() as folder:
        for rows, encoding in sized([(34, "mdd"), (160, "mdd"), (4000, "auto")], [(2, "auto")]):
            clauses, seconds, megabytes = command(rows, encoding, Path(folder), options.seed)
            label = f"`pbenc encode`, {rows:,} rows of set1, `{encoding}`: {clauses / 1e6:.0f} million clauses"
            lines.append([label, f"{seconds / clauses * 1e9:.0f} ns a clause, peak {megabytes:.0f} MB"])

    for name, job in SCALED.items():
        seconds = ratio(job(MANY), job(FEW))
        memory = apart(kilobytes_taken, name, MANY) / max(apart(kilobytes_taken, name, FEW), 1)
        lines.append([f"{MANY:,} {name}, over {FEW:,}: time / memory", f"{seconds:.1f} / {memory:.1f}"])
    threads, processes = (two_workers(executor, options.seed) for executor in (ThreadPoolExecutor, ProcessPoolExecutor))
    lines.append(["Throughput of two threads, over one", f"{threads:.2f} (two processes: {processes:.2f})"])
    return {"speed": table(["Measure", "Result"], lines)}
