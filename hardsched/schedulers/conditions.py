"""What many methods ask of an instance. A flaw is the condition that fails, or None."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from hardsched.kernel.classes import has_eligibility
from hardsched.problems import INFINITY, Schedule, Scheduling
from hardsched.schedulers.engine import Flaw, Progress


def first_of(*flaws: Flaw) -> Flaw:
    """The flaw of a class that has several conditions. Each may assume that those before it hold."""
    return lambda instance: next(filter(None, (flaw(instance) for flaw in flaws)), None)


def one_speed(instance: Scheduling) -> str | None:
    return "the machines must have the same speed" if len({m.speed for m in instance.machines}) > 1 else None


def one_weight(instance: Scheduling) -> str | None:
    """Weights count only where the objective reads them."""
    differ = instance.goal.is_weighted and len({job.weight for job in instance.jobs}) > 1
    return "all jobs must have the same weight" if differ else None


def unrestricted(instance: Scheduling) -> str | None:
    return "every job must be eligible on every machine" if has_eligibility(instance) else None


def independent(instance: Scheduling) -> str | None:
    """The flaw of a method for machines that never wait for each other."""
    return "it takes no shared resources and no conflicts" if instance.machines_interact else None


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
