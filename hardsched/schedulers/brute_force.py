"""The reference for tests: tries every assignment and every way to settle each overlap.

For a fixed assignment, start all jobs at 0. While two intervals clash, one must end before the other starts: try both,
and move the starts as little as all such orders allow. Every feasible schedule obeys one of the branches, and is no
earlier in any job than that branch's starts.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from hardsched.problems import INFINITY, Bound, Job, Machine, Number, Placement, Schedule, Scheduling
from hardsched.schedulers.engine import BASIC, Engine, Known, Progress

MOST_JOBS = 12

Interval = tuple[int, Number, Number]
"""A job's position, and the interval's ends relative to that job's start."""
Order = tuple[int, int, Number]
"""The second job starts at least this long after the first."""


def brute_force(instance: Scheduling) -> tuple[Bound, Schedule | None]:
    """The optimum and a schedule that has it."""
    jobs = [job for job in instance.jobs for _ in range(job.count)]
    best: tuple[Bound, Schedule | None] = (INFINITY, None)
    for machines in _assignments(instance, jobs, []):
        durations = [job.duration(machine) for job, machine in zip(jobs, machines)]
        clashes = list(_clashes(instance, jobs, machines, durations))
        branches: list[list[Order]] = [
            [] if instance.machines_interact else _smith(instance, jobs, machines, durations)
        ]
        while branches:
            orders = branches.pop()
            if (starts := _earliest(len(jobs), orders)) is None:
                continue
            ends = [start + duration for start, duration in zip(starts, durations)]
            costs = [instance.weight(job) * end for job, end in zip(jobs, ends)]
            value = sum(costs) if instance.goal.is_sum else max(ends, default=0)
            if value >= best[0]:
                continue
            for (a, a_from, a_to), (b, b_from, b_to) in clashes:
                if starts[a] + a_from < starts[b] + b_to and starts[b] + b_from < starts[a] + a_to:
                    branches += [[*orders, (a, b, a_to - b_from)], [*orders, (b, a, b_to - a_from)]]
                    break
            else:
                best = value, Schedule([Placement(j.id, m.id, s) for j, m, s in zip(jobs, machines, starts)])
    return best


def _assignments(instance: Scheduling, jobs: Sequence[Job], so_far: list[Machine]) -> Iterator[list[Machine]]:
    if len(so_far) == len(jobs):
        yield so_far
        return
    job = jobs[len(so_far)]
    for machine in instance.machines_of(job):
        if so_far and jobs[len(so_far) - 1] is job and machine.id < so_far[-1].id:
            continue
        beside = [other for other, its_machine in zip(jobs, so_far) if its_machine is machine]
        if job.clique is not None and any(other.clique == job.clique for other in beside):
            continue
        if job.part is None or all(other.part in (None, job.part) for other in beside):
            yield from _assignments(instance, jobs, [*so_far, machine])


def _clashes(
    instance: Scheduling, jobs: Sequence[Job], machines: Sequence[Machine], durations: Sequence[Number]
) -> Iterator[tuple[Interval, Interval]]:
    adjacent = {frozenset(pair) for pair in instance.conflicts}
    for a, b in combinations(range(len(jobs)), 2):
        intervals: list[list[Interval]] = []
        if machines[a] is machines[b] or set(jobs[a].resources) & set(jobs[b].resources):
            intervals = [[(j, 0, durations[j])] for j in (a, b)]
        elif {machines[a].id, machines[b].id} in adjacent:
            intervals = [
                [(j, 0, jobs[j].blocking[0]), (j, durations[j] - jobs[j].blocking[1], durations[j])] for j in (a, b)
            ]
        for first, second in product(*intervals) if intervals else ():
            if first[1] < first[2] and second[1] < second[2]:
                yield first, second


def _smith(
    instance: Scheduling, jobs: Sequence[Job], machines: Sequence[Machine], durations: Sequence[Number]
) -> list[Order]:
    """Where machines do not interact, the order of each pair on a machine is known without a search."""
    orders = []
    for a, b in combinations(range(len(jobs)), 2):
        if machines[a] is machines[b] and durations[a] and durations[b]:
            a_first = durations[a] * instance.weight(jobs[b]) <= durations[b] * instance.weight(jobs[a])
            orders.append((a, b, durations[a]) if a_first else (b, a, durations[b]))
    return orders


def _earliest(count: int, orders: Sequence[Order]) -> list[Number] | None:
    starts: list[Number] = [0] * count
    for _ in range(count + 1):
        moved = False
        for first, second, lag in orders:
            if starts[second] < starts[first] + lag:
                starts[second], moved = starts[first] + lag, True
        if not moved:
            return starts
    return None


def _run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    optimum, schedule = brute_force(instance)
    yield Progress(schedule, optimum)


def _flaw(instance: Scheduling) -> str | None:
    return f"it takes at most {MOST_JOBS} jobs" if instance.job_count > MOST_JOBS else None


ENGINE = Engine(
    "brute-force", f"every assignment and order; any instance of at most {MOST_JOBS} jobs", _run, BASIC, _flaw
)
