"""R|multipartite|Cmax and ΣCj with two durations: each job is fast on a few machines, and slow on all others.

Slow jobs of one part are alike, so the models only count them on each machine.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from hardsched.kernel.cnf import FALSE, TRUE, Builder, ones
from hardsched.kernel.numbers import ceil_div
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope
from hardsched.problems import INFINITY, Job, Number, Schedule, Scheduling
from hardsched.sat import cadical
from hardsched.schedulers.conditions import first_of, one_speed
from hardsched.schedulers.covers.speeds import parts_flaw
from hardsched.schedulers.covers.two_parts import improvements
from hardsched.schedulers.covers.two_times_sum import least_sum
from hardsched.schedulers.covers.two_times_task import TwoTimes, all_fast, spread
from hardsched.schedulers.engine import Engine, Known, Progress

_GUESS_CONFLICTS = 20_000
_MOST_JOBS = 20_000
_MOST_PAIRS = 200_000


def _within(task: TwoTimes, limit: Number, guess: bool = False) -> Schedule | None:
    """A schedule of makespan at most the limit. A guess lets only loners be slow, and gives up early.

    Below fast + slow, a slow job is alone on its machine, so each of the loners needs a machine that has no other.
    """
    apart = limit < task.fast + task.slow
    if apart and (len(task.loners) > task.machines or (task.tight and not _can_join_loners(task))):
        return None
    cnf = Builder()
    serves = task.serving(cnf)
    loners = set(task.loners) if apart and task.tight else set()
    at = [{machine: cnf.new() for machine in copy.homes} for copy in task.copies]
    movable = set(task.loners) if loners or guess else range(len(at))
    away = [cnf.new() if limit >= task.slow and index in movable else FALSE for index in range(len(at))]
    for index, copy in enumerate(task.copies):
        cnf.add(away[index], *at[index].values())
        cnf.add(away[index], *(serves[machine][copy.part] for machine in copy.homes))
        if index in loners:
            cnf.at_most_one([away[index], *at[index].values()])
    room: dict[tuple[int, int], list[int]] = {}
    sizes = Counter(copy.part for copy in task.copies)
    for machine in range(task.machines):
        for part in range(task.parts):
            guests = task.guests.get((machine, part), [])
            slots = room[machine, part] = [cnf.new() for _ in range(min(sizes[part], limit // task.slow))]
            fast = [at[index][machine] for index in guests]
            for literal in (*fast, *slots):
                cnf.add(-literal, serves[machine][part])
            for count, slot in enumerate([TRUE, *slots]):
                if count > 1:
                    cnf.add(-slot, slots[count - 2])
                if (most := (limit - count * task.slow) // task.fast) < len(fast):
                    cnf.at_most([*ones(fast), (len(fast) - most, slot)], len(fast))
            if loners:
                cnf.add(-serves[machine][part], *slots, *(at[index][machine] for index in guests if index in loners))
    if limit >= task.slow:
        for part in range(task.parts):
            slots = [slot for machine in range(task.machines) for slot in room[machine, part]]
            slow = [away[index] for index, copy in enumerate(task.copies) if copy.part == part]
            cnf.at_most(ones([*slow, *(-slot for slot in slots)]), len(slots))
    model = cadical.solve(cnf.clauses, conflicts=_GUESS_CONFLICTS if guess else None)
    if not isinstance(model, set):
        return None
    home = {index: machine for index, row in enumerate(at) for machine, literal in row.items() if literal in model}
    return task.schedule(home, ((m, part, sum(slot in model for slot in slots)) for (m, part), slots in room.items()))


def _can_join_loners(task: TwoTimes) -> bool:
    """Whether each other job can be fast beside a fast loner, as it must where every machine has one of them."""
    cnf = Builder()
    hosts: dict[tuple[int, int], int] = {}
    for index in task.loners:
        own = {(machine, task.copies[index].part): cnf.new() for machine in task.copies[index].homes}
        cnf.at_most_one(own.values())
        hosts |= own
    for machine in range(task.machines):
        cnf.at_most_one(hosts.get((machine, part), FALSE) for part in range(task.parts))
    for index in sorted(set(range(len(task.copies))).difference(task.loners)):
        cnf.add(*(hosts.get((machine, task.copies[index].part), FALSE) for machine in task.copies[index].homes))
    return isinstance(cadical.solve(cnf.clauses), set)


def _makespan(task: TwoTimes, known: Known) -> Iterator[Progress]:
    """First without slow jobs. Then it climbs through the loads that a machine can have, in growing steps."""
    assert not isinstance(known.lower, float)
    lower, upper = _load_from(task, known.lower), known.upper
    if lower < task.slow and (part_of := all_fast(task)) is None:
        yield Progress(lower=(lower := task.slow))
    elif lower < task.slow and part_of:
        for schedule in chain([spread(task, part_of)], improvements(task, 0, max) if task.parts == 2 else ()):
            upper = min(upper, task.instance.value(schedule))
            yield Progress(schedule)
        lower = task.slow if task.parts == 2 else lower
    refuted = 0
    while lower < upper:
        limit = lower + (2**refuted // 4) * task.fast
        limit = limit if limit < upper else lower
        found = limit >= task.slow + task.fast and _within(task, limit, guess=True)
        if found := found or _within(task, limit):
            upper, refuted = task.instance.value(found), 0
            yield Progress(found)
        else:
            lower, refuted = _load_from(task, limit, strictly=True), refuted + 1
            yield Progress(lower=min(lower, upper))
    yield Progress(lower=upper)


def _load_from(task: TwoTimes, bound: Number, strictly: bool = False) -> Number:
    """The least load at or above the bound, or strictly above it."""
    jobs, loads = len(task.copies), []
    for slow in range(min(jobs, bound // task.slow + 1) + 1):
        rest = bound - slow * task.slow
        fast = max(0, rest // task.fast + 1 if strictly else ceil_div(rest, task.fast))
        if slow + fast <= jobs:
            loads.append(slow * task.slow + fast * task.fast)
    return min(loads, default=bound)


def flaw(instance: Scheduling) -> str | None:
    jobs: Sequence[Job] = instance.jobs
    usual = {job.time for job in jobs}
    named = {time for job in jobs if job.times for time in job.times.values()} - usual
    if len(usual) > 1 or len(named) != 1 or not 0 < min(named) < (jobs[0].time or 0):
        return "the jobs must share one 'time', and one shorter time above 0 in 'times'"
    if instance.job_count > _MOST_JOBS or len(instance.machines) * len({job.part for job in jobs}) > _MOST_PAIRS:
        return f"it takes up to {_MOST_JOBS:,} jobs, and {_MOST_PAIRS:,} pairs of a machine and a part"
    return None


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    task = TwoTimes(instance)
    if task.parts > task.machines:
        yield Progress(lower=INFINITY)
    else:
        yield from least_sum(task) if instance.goal.is_sum else _makespan(task, known)


ENGINE = Engine(
    "part-choice",
    "SAT on each machine's part; R|multipartite|Cmax and ΣCj with one fast and one slow time",
    run,
    Scope(BASIC_OBJECTIVES, "speed times weight count part resources conflicts"),
    first_of(parts_flaw, one_speed, flaw),
    imports=("pysolvers",),
)
