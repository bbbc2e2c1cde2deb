"""An instance or its schedule as rows of bars, in exact time. The schedule need not be feasible.

A *train* is one bar for all copies in a placement. It is split into a bar for each copy only where they are few.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from hardsched.kernel.durations import least_durations
from hardsched.problems import Job, Machine, Number, Schedule, Scheduling
from hardsched.problems.fields import changed
from hardsched.report.labels import printable, short
from hardsched.report.scenes import Scene

_MOST_COPIES = 250
"""Across the whole width. Finer ones could not be told apart."""
_MOST_EXPANDED = 20_000
_MOST_ACTIVITY_ROWS, _MOST_ROWS_WITH_WINDOWS = 64, 48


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
    if scene.schedule is None:
        return _unscheduled(scene.instance)
    rows = _scheduled(scene.instance, scene.schedule)
    if not scene.is_project:
        return rows
    return _packed(rows) if len(rows.labels) > _MOST_ACTIVITY_ROWS and not scene.origins else _by_activity(scene, rows)


def is_dated(job: Job) -> bool:
    return bool(job.release) or job.deadline is not None or job.due is not None


def with_windows(scene: Scene, rows: Rows) -> Rows:
    """Where there is room, each job with a date gets a row of its own below the machines, with its bars once more."""
    if scene.schedule is None or scene.is_project or not scene.instance.features & {"release", "deadline", "due"}:
        return rows
    ids = dict.fromkeys(bar.job.id for bar in sorted(rows.bars, key=lambda bar: bar.start) if is_dated(bar.job))
    if len(rows.labels) + len(ids) > _MOST_ROWS_WITH_WINDOWS:
        return rows
    row_of = {id_: row for row, id_ in enumerate(ids, len(rows.labels))}
    again = [bar._replace(row=row_of[bar.job.id]) for bar in rows.bars if bar.job.id in row_of]
    return Rows(rows.labels + [printable(id_, 20) for id_ in ids], rows.bars + again)


def _by_activity(scene: Scene, rows: Rows) -> Rows:
    """A project's machine is only its activity's place, so the row takes the activity's name."""
    instance = scene.instance
    owners = {instance.machines_of(job)[0].id: printable(job.id, 20) for job in instance.jobs}
    labels = [owners.get(machine.id, label) for machine, label in zip(instance.machines, rows.labels)]
    return Rows(labels + rows.labels[len(labels) :], rows.bars)


def _packed(rows: Rows) -> Rows:
    """A large project, in as few nameless rows as keep its bars apart."""
    busy: list[tuple[Number, int]] = []
    free: list[int] = []
    bars = []
    for bar in sorted(rows.bars, key=lambda bar: (bar.start, bar.end)):
        while busy and busy[0][0] <= bar.start:
            heappush(free, heappop(busy)[1])
        row = heappop(free) if free else len(busy)
        heappush(busy, (bar.end, row))
        bars.append(bar._replace(row=row))
    return Rows([""] * (len(busy) + len(free)), bars)


def _unscheduled(instance: Scheduling) -> Rows:
    """A row for each job, with its least duration from its release. A job that no machine may run gets speed 1."""
    least = zip(instance.jobs, least_durations(instance))
    lengths = [_duration(job, Machine("")) if isinstance(time, float) else time for job, time in least]
    labels = [printable(job.id, 20) + (f" ×{short(job.count)}" if job.count > 1 else "") for job in instance.jobs]
    return Rows(
        labels, [Bar(row, job.release, job.release + lengths[row], job, None) for row, job in enumerate(instance.jobs)]
    )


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
            start = _implied(job, free_at[each.machine]) if each.start is None else each.start
            every = length if each.every is None else each.every
            free_at[each.machine] = end = start + (each.count - 1) * every + length
            trains.append(Bar(row_of[each.machine], start, end, job, each.machine, each.count, every))
    labels = [
        printable(machine.id, 20) + (f" (speed {short(machine.speed)})" if machine.speed != 1 else "")
        for machine in machines.values()
    ]
    return Rows(labels, list(_expanded(trains)))


def _implied(job: Job, free_at: Number) -> Number:
    return max(free_at, job.release) if job.release else free_at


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
