"""Tasks on a resource. A task runs from its start up to, and not including, its end.

`cumulative` takes the time decomposition, a capacity row for each time step, or over a long horizon the task
decomposition, a row for each task's start (Schutt, Feydy, Stuckey and Wallace, 2009). `no_overlap` orders each pair.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pbenc._core import tuning
from pbenc._core.model.expressions import Store, join, weighted_sum
from pbenc._core.model.lowering import Domains
from pbenc.model.arithmetic import Product, apply
from pbenc.model.constraint import GlobalConstraint, post

ACTIVITIES_PER_PAIR = 100  # tasks times steps that cost as much as a pair of tasks does in the other form


class _Task(NamedTuple):
    start: Any
    end: Any
    duration: int  # a variable, as is the demand
    demand: int
    window: range  # the times at which it may run


class Cumulative(GlobalConstraint):
    def __init__(self, tasks: Sequence[tuple[int, int, int]], capacity: int) -> None:
        self.variables, self._tasks = [capacity, *itertools.chain(*tasks)], tasks

    def arguments(self) -> tuple[Any, ...]:
        return self._tasks, self.variables[0]

    def holds(self, values: Sequence[int]) -> bool:
        changes: defaultdict[int, int] = defaultdict(int)
        for start, duration, demand in zip(values[1::3], values[2::3], values[3::3], strict=True):
            changes[start] += demand
            changes[start + duration] -= demand
        return max(itertools.accumulate(changes[time] for time in sorted(changes)), default=0) <= values[0]

    def expand(self, store: Store, domains: Domains) -> bool:
        """A row for each time step; or, where those are many, one for each task's start."""
        tasks, capacity = list(_live_tasks(store, domains, self._tasks)), self.variables[0]
        activities = sum(task.window.stop - task.window.start for task in tasks)
        moments: defaultdict[Any, list[tuple[Any, int]]] = defaultdict(list)  # what may run then, with its demand
        if activities <= min(tuning.MAX_ACTIVITIES, ACTIVITIES_PER_PAIR * len(tasks) ** 2):
            for task in tasks:
                for time in task.window:
                    moments[time].append(((task.start <= time) & (task.end > time), task.demand))
        else:
            for (index, task), other in itertools.product(enumerate(tasks), tasks):
                if _may_meet(task, other):
                    moments[index].append(((other.start <= task.start) & (other.end > task.start), other.demand))
        for running in moments.values():
            if sum(domains.high(demand) for _, demand in running) > domains.low(capacity):
                load = weighted_sum(_load(store, domains, *each) for each in running)
                store.post(load <= store.integer(capacity))
        return True


def _load(store: Store, domains: Domains, is_running: Any, demand: int) -> Any:
    if domains.size(demand) > tuning.MAX_FACTOR_CASES:
        return apply(store, Product, is_running, store.integer(demand))
    levels = domains.values(demand)
    load = levels[0] * is_running if levels[0] else 0
    for below, level in itertools.pairwise(levels):
        load += (level - below) * (is_running & (store.integer(demand) >= level))
    return load


class NoOverlap(Cumulative):
    """Every demand, and the capacity, is 1."""

    def expand(self, store: Store, domains: Domains) -> bool:
        for first, second in itertools.combinations(_live_tasks(store, domains, self._tasks), 2):
            if _may_meet(first, second):
                durations = [task.duration for task in (first, second) if domains.low(task.duration) == 0]
                both_run = [store.literal(store.integer(duration) > 0) for duration in durations]
                if store.is_parsimonious:
                    store.post((first.end <= second.start) | (second.end <= first.start), both_run)
                    continue
                in_order = store.new_bool().ref
                store.post(first.end <= second.start, [*both_run, in_order])
                store.post(second.end <= first.start, [*both_run, -in_order])
        return True


def _live_tasks(store: Store, domains: Domains, tasks: Sequence[tuple[int, int, int]]) -> Iterator[_Task]:
    for start, duration, demand in tasks:
        longest, begins = domains.high(duration), store.integer(start)
        if longest > 0 and domains.high(demand) > 0:
            is_fixed = domains.size(duration) == 1
            end = begins + longest if is_fixed else store.integer(store.variable(begins + store.integer(duration)))
            yield _Task(begins, end, duration, demand, range(domains.low(start), domains.high(start) + longest))


def _may_meet(first: _Task, second: _Task) -> bool:
    return first.window.start < second.window.stop and second.window.start < first.window.stop


def cumulative(
    store: Store,
    starts: Sequence[Any],
    durations: Sequence[Any],
    demands: Sequence[Any],
    capacity: Any,
    kind: type[Cumulative] = Cumulative,
) -> None:
    tasks = [
        (store.variable(start), store.variable(duration), store.variable(demand))
        for start, duration, demand in zip(starts, durations, demands, strict=True)
    ]
    post(store, kind(tasks, store.variable(capacity)))
    store.post(join(True, [amount >= 0 for amount in (*durations, *demands, capacity)]))


def no_overlap(store: Store, starts: Sequence[Any], durations: Sequence[Any]) -> None:
    cumulative(store, starts, durations, [1] * len(starts), 1, NoOverlap)
