"""Switches off each rule of `auto` alone, and times the programs whose clauses that changes."""

import itertools
import multiprocessing
from functools import partial
from statistics import geometric_mean

import pbenc
from bench.jobs import run_all
from bench.programs import race, sets
from bench.programs.ways import in_a_batch, in_single_calls
from bench.tables import sized, table
from pbenc._core.encodings.kernels import auto_rules, switch_off_rule

WAYS = {"a batch": in_a_batch, "single calls": in_single_calls}
LEAST_SECONDS = 0.05
_programs = {}  # which the processes inherit


def _digests(rule):
    if rule:
        switch_off_rule(*rule)
    digests = {}
    for name, program in _programs.items():
        for way in WAYS:
            enc = pbenc.Encoder(top_id=program.top)
            if way == "a batch":
                with enc.batch():
                    program.state(enc)
            else:
                program.state(enc)
            digests[name, way] = hash(enc.clauses.to_numpy().tobytes())
    return digests


def _solve(rule, name, way, solver):
    if rule:
        switch_off_rule(*rule)
    return race.solve(WAYS[way], solver, _programs[name])


def run(options):
    decisions = {name: each for name, each in sets.stored(options.files).items() if not each.objective}
    _programs.update(sets.generated(options.seed, 3) | decisions)
    rules = {(False, at): f"{rows}: `{name}`" for at, (rows, name) in enumerate(auto_rules(False)[:-1])}
    rules |= {(True, at): f"{rows} equality: `{name}`" for at, (rows, name) in enumerate(auto_rules(True))}
    rules = {rule: label for rule, label in rules.items() if options.only in label}
    rules = dict(itertools.islice(rules.items(), sized(None, 2)))
    with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
        whole, *without = pool.map(_digests, [None, *rules], chunksize=1)
    changed = {
        rule: [case for case in whole if each[case] != whole[case]] for rule, each in zip(rules, without, strict=True)
    }
    changed[None] = list(dict.fromkeys(itertools.chain(*changed.values())))
    jobs = [(rule, *case, solver) for rule in changed for case in changed[rule] for solver in race.SOLVERS.values()]
    jobs.sort(key=lambda job: job[1:])  # the machine's speed drifts
    found = run_all([(job[1], partial(_solve, *job)) for job in jobs])
    times = {job: max(LEAST_SECONDS, each or 2 * race.SECONDS) for job, each in zip(jobs, found, strict=True)}

    def cell(rule, way):
        ratios = [times[job] / times[(None, *job[1:])] for job in jobs if (job[0], job[2]) == (rule, way)]
        return f"{geometric_mean(ratios):.2f} ({len(ratios)})" if ratios else ""

    lines = [[label, *(cell(rule, way) for way in WAYS)] for rule, label in rules.items()]
    return {"rules": table(["Switched off", *(f"Time, in {way}" for way in WAYS)], lines)}
