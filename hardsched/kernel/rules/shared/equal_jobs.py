"""Makespan for jobs of one length p, which only machines and resources keep apart.

Lemma. Two jobs that exclude each other start at least p apart, so they differ in their slot ⌊start / p⌋. A schedule of
makespan T thus gives one in ⌊T / p⌋ slots, and the slots can be put in any order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, reduce
from operator import or_

from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Job, Machine, Placement, Schedule, Scheduling
from hardsched.kernel.numbers import Bound, Number, ceil_div

MOST_JOBS = 20_000


def flaw(instance: Scheduling) -> str | None:
    if instance.objective != "makespan" or instance.has_conflicts:
        return "the objective must be makespan, without machine conflicts"
    if any(job.clique is not None or job.part is not None or not instance.machines_of(job) for job in instance.jobs):
        return "every job must have a machine, and no clique or part"
    lengths: set[Number] = set()
    by_speed = list({machine.speed: machine for machine in instance.machines}.values())
    for job in instance.jobs:
        machines = instance.machines_of(job) if job.times or job.eligible else by_speed
        lengths.update(map(job.duration, machines))
        if len(lengths) > 1:
            break
    return None if len(lengths) == 1 and 0 not in lengths else "all jobs must have one positive duration"


class EqualJobs:
    """Copies are listed one by one, and a job is its position in `jobs`."""

    def __init__(self, instance: Scheduling) -> None:
        if cause := flaw(instance):
            raise Violation(f"the encoding does not apply: {cause}")
        if instance.job_count > MOST_JOBS:
            raise TooLargeError(f"more than {MOST_JOBS:,} jobs to give a slot")
        self.instance = instance
        self.jobs: list[Job] = [job for job in instance.jobs for _ in range(job.count)]
        self.machines = [instance.machines_of(job) for job in self.jobs]
        self.length = self.jobs[0].duration(self.machines[0][0])
        self.pinned = {j: machines[0] for j, machines in enumerate(self.machines) if len(machines) == 1}
        self.choosy = [j for j, machines in enumerate(self.machines) if 1 < len(machines) < len(instance.machines)]

    def slots_below(self, limit: Bound) -> int:
        """No schedule needs more slots than there are jobs."""
        if isinstance(limit, float):
            return len(self.jobs)
        return max(0, min(len(self.jobs), ceil_div(limit, self.length) - 1))

    @cached_property
    def groups(self) -> list[list[int]]:
        """The jobs of each resource, and those whose only machine is the same."""
        users, owners = defaultdict(list), defaultdict(list)
        for j, job in enumerate(self.jobs):
            for resource in job.resources:
                users[resource].append(j)
        for j, machine in self.pinned.items():
            owners[machine.id].append(j)
        return [group for group in (*users.values(), *owners.values()) if len(group) > 1]

    @cached_property
    def rivals(self) -> list[int]:
        """For each job, the other jobs of its groups, as bits."""
        users: dict[str | tuple[str], int] = {}
        held: list[list[str | tuple[str]]] = [list(job.resources) for job in self.jobs]
        for j, machine in self.pinned.items():
            held[j].append((machine.id,))
        for j, things in enumerate(held):
            bit = 1 << j
            for thing in things:
                users[thing] = users.get(thing, 0) | bit
        return [reduce(or_, map(users.__getitem__, things), 0) & ~(1 << j) for j, things in enumerate(held)]

    def schedule(self, slots: Iterable[Iterable[int]], chosen: Mapping[int, Machine] | None = None) -> Schedule:
        """A job that is neither pinned nor `chosen` takes any machine that is left. A job runs in its first slot."""
        fixed = {**self.pinned, **(chosen or {})}
        placements: dict[int, Placement] = {}
        start: Number = 0
        for slot in slots:
            jobs = [j for j in slot if j not in placements]
            taken = {fixed[j].id for j in jobs if j in fixed}
            left = (machine for machine in self.instance.machines if machine.id not in taken)
            for j in jobs:
                placements[j] = Placement(self.jobs[j].id, (fixed[j] if j in fixed else next(left)).id, start)
            start += self.length if jobs else 0
        return Schedule(list(placements.values()))


def as_bits(positions: Iterable[int]) -> int:
    mask = 0
    for position in positions:
        mask |= 1 << position
    return mask


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
