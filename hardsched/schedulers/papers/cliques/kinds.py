"""What Theorems 19 and 21 share: jobs of one kind have the same weight, and the same time on each machine."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from hardsched.kernel.durations import tick_table, whole_weight
from hardsched.problems import Job, Machine, Scheduling
from hardsched.problems.assignments import Batch

MOST_OPTIONS = 20_000
"""Of all the bricks of a program together."""


class Kind(NamedTuple):
    weight: int
    times: tuple[tuple[int, int], ...]
    """Pairs of a machine's position and the ticks there."""


def kinds_of(instance: Scheduling) -> dict[str, Kind]:
    rows = zip(instance.jobs, tick_table(instance))
    return {job.id: Kind(whole_weight(instance, job), tuple(sorted(row.items()))) for job, row in rows}


def by_kind(jobs: Iterable[Job], kinds: Mapping[str, Kind]) -> dict[Kind, list[Job]]:
    alike = defaultdict(list)
    for job in jobs:
        alike[kinds[job.id]].append(job)
    return alike


def handed_out(jobs: Iterable[Job], shares: Iterable[tuple[Machine, int]]) -> Iterator[Batch]:
    """Give each machine its number of these interchangeable jobs."""
    waiting = [(job, job.count) for job in jobs]
    for machine, share in shares:
        while share:
            job, count = waiting.pop()
            if count > share:
                waiting.append((job, count - share))
            yield Batch(job, machine, min(count, share))
            share -= min(count, share)
