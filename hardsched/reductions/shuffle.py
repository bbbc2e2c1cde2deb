"""Renames and reorders everything in an instance, in linear time, so that nothing of its origin shows.

A stored bundle names its seed, and the checker shuffles again: what a seed gives never changes.

A million records do not fit into a processor's cache. So each field is renamed in the old order, where neighbours share
their ids, and is then moved to its new position in one pass.
"""

from __future__ import annotations

from array import array
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat
from operator import attrgetter, itemgetter, methodcaller
from random import Random
from typing import Any, TypeVar

from msgspec.structs import force_setattr

from hardsched.kernel.bulk import collector_paused
from hardsched.problems import Job, Machine, Placement, Schedule, Scheduling
from hardsched.reductions.rng import Rng

T = TypeVar("T")
Record = TypeVar("Record", Job, Machine, Placement)


@dataclass(frozen=True)
class Shuffle:
    instance: Scheduling
    before: Scheduling
    job_order: Sequence[int]
    """The old position of each new job."""
    machines: dict[str, str]
    """The new id of each old machine."""

    @cached_property
    def jobs(self) -> dict[str, str]:
        """The new id of each old job."""
        return dict(zip(self.before.job_by_id, _ids("j", _inverse(self.job_order))))

    def schedule(self, original: Schedule) -> Schedule:
        """Listed as the new jobs are, where that changes nothing: such a schedule is the quickest to check."""
        placements = original.placements
        if [each.job for each in placements] != list(self.before.job_by_id) or self._order_matters(placements):
            return _renamed(original, self.jobs, self.machines)
        machines = [self.machines[each.machine] for each in placements]
        moved = list(map(Placement, [job.id for job in self.instance.jobs], _gathered(machines, self.job_order)))
        if any(True for each in placements if each.start is not None or each.count != 1):
            for field in ("start", "count", "every"):
                _fill(moved, field, _gathered(list(map(attrgetter(field), placements)), self.job_order))
        return Schedule(moved)

    def original(self, schedule: Schedule) -> Schedule:
        jobs, machines = ({new: old for old, new in names.items()} for names in (self.jobs, self.machines))
        return _renamed(schedule, jobs, machines)

    def _order_matters(self, placements: Sequence[Placement]) -> bool:
        """It does not if every placement has its start, or if only the machines' loads count."""
        timed = [each for each in placements if each.start is not None or each.every is not None]
        if timed:
            return any(each.start is None for each in placements)
        return self.before.objective != "makespan" or self.before.machines_interact


def shuffled(instance: Scheduling, seed: int) -> Scheduling:
    return shuffle(instance, seed).instance


@collector_paused()
def shuffle(instance: Scheduling, seed: int) -> Shuffle:
    """Every kind of name is dealt at random. Lists of names are then sorted, which leaves nothing of their order."""
    # Of the methods of `Random`, this one is the same in every Python.
    draw = Random(Rng(seed).below(2**64)).random

    def new_names(prefix: str, names: Iterable[str | None]) -> dict[str, str]:
        distinct = [name for name in dict.fromkeys(names) if name is not None]
        return dict(zip(distinct, _ids(prefix, _permutation(len(distinct), draw))))

    machine_order, job_order = _permutation(len(instance.machines), draw), _permutation(len(instance.jobs), draw)
    machines, jobs = _copies(instance.machines, machine_order), _copies(instance.jobs, job_order)
    _fill(machines, "id", _ids("m", range(len(machines))))
    _fill(jobs, "id", _ids("j", range(len(jobs))))
    machine_names = dict(zip(instance.machine_by_id, _ids("m", _inverse(machine_order))))
    on = machine_names.__getitem__

    special = [
        job
        for job in instance.jobs
        if job.times or job.eligible or job.resources or job.clique is not None or job.part is not None
    ]
    columns: dict[str, list[Any]] = {}
    if any(job.times for job in special):
        columns["times"] = [
            job.times and dict(sorted(zip(map(on, job.times), job.times.values()))) for job in instance.jobs
        ]
    if any(job.eligible for job in special):
        columns["eligible"] = [job.eligible and tuple(sorted(map(on, job.eligible))) for job in instance.jobs]
    for field, prefix in (("clique", "c"), ("part", "p")):
        if labels := new_names(prefix, map(attrgetter(field), special)):
            columns[field] = list(map(labels.get, map(attrgetter(field), instance.jobs)))
    if resources := new_names("r", chain.from_iterable([job.resources for job in special])):
        columns["resources"] = [tuple(sorted(map(resources.__getitem__, job.resources))) for job in instance.jobs]
    for field, values in columns.items():
        _fill(jobs, field, _gathered(values, job_order))

    # A renaming of a valid instance is valid, so its parts go in unchecked, and its tables are built only on demand.
    hidden = Scheduling(instance.objective, (), ())
    vars(hidden).clear()
    force_setattr(hidden, "machines", tuple(machines))
    force_setattr(hidden, "jobs", tuple(jobs))
    force_setattr(hidden, "conflicts", tuple(sorted([tuple(sorted(map(on, pair))) for pair in instance.conflicts])))
    return Shuffle(hidden, instance, job_order, machine_names)


def _renamed(schedule: Schedule, jobs: Mapping[str, str], machines: Mapping[str, str]) -> Schedule:
    return Schedule(
        [Placement(jobs[p.job], machines[p.machine], p.start, p.count, p.every) for p in schedule.placements]
    )


def _permutation(count: int, draw: Callable[[], float]) -> Sequence[int]:
    """Fisher and Yates's, in an array, which is a tenth of the size of a list of numbers."""
    order = array("i", [0]) * count
    for last in range(1, count):
        other = int(draw() * (last + 1))
        order[last] = order[other]
        order[other] = last
    return order


def _inverse(order: Sequence[int]) -> Sequence[int]:
    inverse = array("i", [0]) * len(order)
    for new, old in enumerate(order):
        inverse[old] = new
    return inverse


def _ids(prefix: str, numbers: Iterable[int]) -> list[str]:
    return [f"{prefix}{number}" for number in numbers]


def _gathered(values: Sequence[T], order: Sequence[int]) -> Sequence[T]:
    """One tight loop, in which the processor waits for many places in memory at once."""
    return itemgetter(*order)(values) if len(order) > 1 else values


def _copies(records: Sequence[Record], order: Sequence[int]) -> list[Record]:
    return list(map(methodcaller("__copy__"), _gathered(records, order)))


def _fill(copies: Sequence[Record], field: str, values: Iterable[object]) -> None:
    """For frozen records that nobody else holds yet."""
    deque(map(force_setattr, copies, repeat(field), values), maxlen=0)
