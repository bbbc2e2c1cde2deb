"""The reference for tests: tries every assignment and every way to settle each overlap.

For a fixed assignment, start each job as early as its release and its predecessors allow. While two intervals clash,
one must end before the other starts: try both, and move the starts as little as all such orders allow. Likewise, if
some jobs together demand too much, then one of them must end before another starts, because intervals that meet in
pairs have a common point. Every feasible schedule obeys one of the branches, and is no earlier in any job than that
branch's starts. So it is no better, and it misses every deadline that the branch misses.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

from hardsched.kernel.scope import STANDARD_FEATURES, STANDARD_OBJECTIVES, Scope
from hardsched.problems import INFINITY, Bound, Job, Machine, Number, Placement, Schedule, Scheduling
from hardsched.schedulers.engine import Engine, Known, Progress

SCOPE = Scope(STANDARD_OBJECTIVES, STANDARD_FEATURES)
MOST_JOBS = 12

Interval = tuple[int, Number, Number]
"""A job's position, and the interval's ends relative to that job's start."""
Order = tuple[int, int, Number]
"""The second job starts at least this long after the first."""


def brute_force(instance: Scheduling) -> tuple[Bound, Schedule | None]:
    """The optimum and a schedule that has it."""
    jobs = [job for job in instance.jobs for _ in range(job.count)]
    best: tuple[Bound, Schedule | None] = (INFINITY, None)
    precedences = [(a, b) for a, b in permutations(range(len(jobs)), 2) if jobs[a].id in jobs[b].predecessors]
    for machines in _assignments(instance, jobs, []):
        durations = [job.duration(machine) for job, machine in zip(jobs, machines)]
        clashes = list(_clashes(instance, jobs, machines, durations))
        known = _smith(instance, jobs, machines, durations) if obeys_smith(instance) else []
        branches = [known + [(a, b, durations[a]) for a, b in precedences]]
        while branches:
            orders = branches.pop()
            if (starts := _earliest(jobs, orders)) is None:
                continue
            ends = [start + duration for start, duration in zip(starts, durations)]
            value = _value(instance, jobs, ends)
            if value >= best[0] or any(job.deadline is not None and end > job.deadline for job, end in zip(jobs, ends)):
                continue
            for (a, a_from, a_to), (b, b_from, b_to) in clashes:
                if starts[a] + a_from < starts[b] + b_to and starts[b] + b_from < starts[a] + a_to:
                    branches += [[*orders, (a, b, a_to - b_from)], [*orders, (b, a, b_to - a_from)]]
                    break
            else:
                if crowd := _crowd(instance, jobs, starts, ends):
                    branches += [[*orders, (a, b, durations[a])] for a, b in permutations(crowd, 2)]
                else:
                    best = value, Schedule([Placement(j.id, m.id, s) for j, m, s in zip(jobs, machines, starts)])
    return best


def obeys_smith(instance: Scheduling) -> bool:
    """Whether the best order on each machine is known without a search."""
    is_dated = instance.goal.measure != "end" or bool(instance.features & {"release", "deadline"})
    return not (is_dated or instance.machines_interact)


def _value(instance: Scheduling, jobs: Sequence[Job], ends: Sequence[Number]) -> Number:
    measure, costs = instance.goal.measure, []
    for job, end in zip(jobs, ends):
        if measure == "end":
            costs.append(instance.weight(job) * end)
        elif job.due is not None:
            late = end - job.due
            costs.append(
                instance.weight(job) * {"lateness": late, "tardiness": max(0, late), "tardy": late > 0}[measure]
            )
    return sum(costs) if instance.goal.is_sum else max(costs, default=0)


def _crowd(instance: Scheduling, jobs: Sequence[Job], starts: Sequence[Number], ends: Sequence[Number]) -> list[int]:
    """The positions of a few jobs that run at one moment and demand more than there is, if there are such."""
    for name, capacity in (instance.capacities or {}).items():
        largest_first = sorted((((job.demands or {}).get(name, 0), j) for j, job in enumerate(jobs)), reverse=True)
        for moment in starts:
            crowd, left = [], capacity
            for units, j in largest_first:
                if starts[j] <= moment < ends[j]:
                    crowd.append(j)
                    if (left := left - units) < 0:
                        return crowd
    return []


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
    """The order of each pair on a machine, by duration per weight."""
    orders = []
    for a, b in combinations(range(len(jobs)), 2):
        if machines[a] is machines[b] and durations[a] and durations[b]:
            a_first = durations[a] * instance.weight(jobs[b]) <= durations[b] * instance.weight(jobs[a])
            orders.append((a, b, durations[a]) if a_first else (b, a, durations[b]))
    return orders


def _earliest(jobs: Sequence[Job], orders: Sequence[Order]) -> list[Number] | None:
    starts = [job.release for job in jobs]
    for _ in range(len(jobs) + 1):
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
    "brute-force", f"every assignment and order; any instance of at most {MOST_JOBS} jobs", _run, SCOPE, _flaw
)
