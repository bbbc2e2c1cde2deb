"""What many methods ask of an instance. A flaw is the condition that fails, or None."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from hardsched.problems import INFINITY, Schedule, Scheduling
from hardsched.schedulers.engine import Progress


def independent(instance: Scheduling) -> str | None:
    """The flaw of a method for machines that never wait for each other."""
    return "it takes no shared resources and no conflicts" if instance.machines_interact else None


def speeds_differ(instance: Scheduling) -> bool:
    return len({machine.speed for machine in instance.machines}) > 1


def weights_differ(instance: Scheduling) -> bool:
    """Only where the objective reads them."""
    return instance.goal.is_weighted and len({job.weight for job in instance.jobs}) > 1


def has_more(most: int, values: Iterator[Hashable]) -> bool:
    """Whether there are more than `most` different values. It reads no further than it must."""
    seen = set()
    for value in values:
        seen.add(value)
        if len(seen) > most:
            return True
    return False


def degenerate_answer(instance: Scheduling) -> Progress | None:
    """The answer where there is no job, or a job has no machine."""
    if not instance.jobs:
        return Progress(Schedule([]), optimal=True)
    if not instance.machines or any(job.eligible == () for job in instance.jobs):
        return Progress(lower=INFINITY)
    return None
