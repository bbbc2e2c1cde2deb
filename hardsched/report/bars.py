"""An instance or its schedule as rows of bars, in exact time. The schedule need not be feasible.

A *train* is one bar for all copies in a placement. It is split into a bar for each copy only where they are few.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from hardsched.kernel.durations import least_durations
from hardsched.problems import Job, Machine, Number, Schedule, Scheduling
from hardsched.problems.fields import changed
from hardsched.report.labels import printable, short
from hardsched.report.scenes import Scene

_MOST_COPIES = 250
"""Across the whole width. Finer ones could not be told apart."""
_MOST_EXPANDED = 20_000


class Bar(NamedTuple):
    row: int
    start: Number
    end: Number
    job: Job
    machine: str | None
    copies: int = 1
    every: Number = 0

    @property
    def length(self) -> Number:
        """Of one copy."""
        return self.end - self.start - (self.copies - 1) * self.every


class Rows(NamedTuple):
    labels: list[str]
    bars: list[Bar]


def rows_of(scene: Scene) -> Rows:
    return _unscheduled(scene.instance) if scene.schedule is None else _scheduled(scene.instance, scene.schedule)


def _unscheduled(instance: Scheduling) -> Rows:
    """A row for each job, with its least duration. A job that no machine may run is drawn as at speed 1."""
    least = zip(instance.jobs, least_durations(instance))
    lengths = [_duration(job, Machine("")) if isinstance(time, float) else time for job, time in least]
    labels = [printable(job.id, 20) + (f" ×{short(job.count)}" if job.count > 1 else "") for job in instance.jobs]
    return Rows(labels, [Bar(row, 0, lengths[row], job, None) for row, job in enumerate(instance.jobs)])


def _scheduled(instance: Scheduling, schedule: Schedule) -> Rows:
    """A machine that the instance lacks gets a row. A job that it lacks has no duration, and is left out."""
    machines = dict(instance.machine_by_id)
    for id_ in dict.fromkeys(each.machine for each in schedule.placements):
        machines.setdefault(id_, Machine(id_))
    row_of = {id_: row for row, id_ in enumerate(machines)}
    free_at: dict[str, Number] = defaultdict(int)
    trains = []
    for each in schedule.placements:
        if job := instance.job_by_id.get(each.job):
            length = _duration(job, machines[each.machine])
            start = free_at[each.machine] if each.start is None else each.start
            every = length if each.every is None else each.every
            free_at[each.machine] = end = start + (each.count - 1) * every + length
            trains.append(Bar(row_of[each.machine], start, end, job, each.machine, each.count, every))
    labels = [
        printable(machine.id, 20) + (f" (speed {short(machine.speed)})" if machine.speed != 1 else "")
        for machine in machines.values()
    ]
    return Rows(labels, list(_expanded(trains)))


def _expanded(trains: list[Bar]) -> Iterator[Bar]:
    span = max((bar.end for bar in trains), default=0) - min([0, *(bar.start for bar in trains)])
    visible = [bar.copies > 1 and bar.every > 0 and bar.every * _MOST_COPIES >= span for bar in trains]
    affordable = sum(bar.copies for bar, apart in zip(trains, visible) if apart) <= _MOST_EXPANDED
    for bar, apart in zip(trains, visible):
        if apart and affordable:
            starts = (bar.start + copy * bar.every for copy in range(bar.copies))
            yield from (bar._replace(start=start, end=start + bar.length, copies=1) for start in starts)
        else:
            yield bar


def _duration(job: Job, machine: Machine) -> Number:
    """Also on a machine for which the job has no time: there, its least work."""
    if job.time is None and job.times and machine.id not in job.times:
        machine = changed(machine, id=min(job.times, key=job.times.__getitem__))
    return job.duration(machine)
