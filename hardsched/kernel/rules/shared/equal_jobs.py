"""The makespan of jobs that all last the same time p > 0, and that only machines and resources keep apart.

Lemma. Put each job of a schedule into the *slot* ⌊start / p⌋. If the makespan is T, only the first ⌊T / p⌋ slots are
used, and no two jobs of one slot share a machine or a resource.

Proof. No job starts after T − p. Two jobs of one slot start less than p apart, so they overlap.

What holds for each slot still holds when the slots are put in another order, or when empty ones are dropped.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from operator import or_

from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import Bound, Number, ceil_div
from hardsched.kernel.scope import Scope

SCOPE = Scope("makespan", "speed times eligible weight count resources blocking conflicts")
MOST_JOBS = 20_000


def flaw(instance: Scheduling) -> str | None:
    """Why the instance is not of this form, or None if it is. Conflicts mean nothing where no job blocks."""
    if refusal := SCOPE.refusal(instance):
        return refusal
    if instance.has_conflicts or not all(map(instance.machines_of, instance.jobs)):
        return "every job must have a machine, and there may be no machine conflicts"
    lengths: set[Number] = set()
    by_speed = list({machine.speed: machine for machine in instance.machines}.values())
    for job in instance.jobs:
        machines = instance.machines_of(job) if job.times or job.eligible else by_speed
        lengths.update(map(job.duration, machines))
        if len(lengths) > 1:
            break
    return None if len(lengths) == 1 and 0 not in lengths else "all jobs must have one positive duration"


class EqualJobs:
    """Copies are listed one by one, and a job is its position in `jobs`.

    A job is *pinned* if only one machine may run it, and *choosy* if several may but not all.
    """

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
        """The most slots that a schedule below the limit fills. It never fills more than there are jobs."""
        if isinstance(limit, float):
            return len(self.jobs)
        return max(0, min(len(self.jobs), ceil_div(limit, self.length) - 1))

    @cached_property
    def rivals(self) -> list[int]:
        """For each job, as bits, the others that share a resource with it or are pinned to the same machine."""
        users: dict[str | tuple[str], int] = {}
        held: list[list[str | tuple[str]]] = [list(job.resources) for job in self.jobs]
        for j, machine in self.pinned.items():
            held[j].append((machine.id,))
        for j, things in enumerate(held):
            bit = 1 << j
            for thing in things:
                users[thing] = users.get(thing, 0) | bit
        return [reduce(or_, map(users.__getitem__, things), 0) & ~(1 << j) for j, things in enumerate(held)]


def as_bits(positions: Iterable[int]) -> int:
    """A set of positions as one number, in which those bits are set."""
    mask = 0
    for position in positions:
        mask |= 1 << position
    return mask


def members(mask: int) -> Iterator[int]:
    """The positions of the bits that are set, from the lowest up."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
