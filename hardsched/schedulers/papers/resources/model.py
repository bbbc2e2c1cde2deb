"""The paper's problem in whole numbers, and the conditions of its classes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gcd
from typing import NamedTuple

from hardsched.kernel.classes import works_of
from hardsched.kernel.numbers import common_denominator, product, ratio
from hardsched.kernel.scope import Scope
from hardsched.problems import Number, Placement, Schedule, Scheduling
from hardsched.schedulers.conditions import degenerate_answer, one_speed
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.paper import Paper


class Task(NamedTuple):
    """Copies of a job that takes time. Only resources that several jobs need are listed, the busiest first."""

    id: str
    time: int
    copies: int
    pool: int
    resources: tuple[int, ...]

    @property
    def work(self) -> int:
        return self.time * self.copies

    def times(self, copies: int) -> Task:
        return Task(self.id, self.time, copies, self.pool, self.resources)


Assignment = list[tuple[Task, int]]
"""Tasks with their machines."""
Timetable = list[tuple[Task, int, int]]
"""Tasks with their machines and starts. The copies run back to back."""


@dataclass(frozen=True)
class Model:
    instance: Scheduling
    tasks: Sequence[Task]
    pools: Sequence[tuple[int, ...]]
    """The different sets of eligible machines."""
    resource_loads: Sequence[int]
    """In falling order."""
    unit: Number
    """The duration of a task of time 1."""
    instant: Sequence[Placement]
    """The jobs that take no time."""

    @property
    def machines(self) -> int:
        return len(self.instance.machines)

    @cached_property
    def degree(self) -> int:
        """The paper's B."""
        return max([len(task.resources) for task in self.tasks])

    @property
    def busiest_resource(self) -> int:
        return self.resource_loads[0] if self.resource_loads else 0

    def schedule(self, timetable: Timetable) -> Schedule:
        ids, unit = list(self.instance.machine_by_id), self.unit
        timed = [
            Placement(task.id, ids[machine], start if unit == 1 else product(unit, start), task.copies)
            for task, machine, start in timetable
        ]
        return Schedule([*self.instant, *timed])


def _prepared(instance: Scheduling) -> Model | Progress:
    """An algorithm gets a model with at least one task, each of which has a machine."""
    if answer := degenerate_answer(instance):
        return answer
    return model if (model := model_of(instance)).tasks else Progress(model.schedule([]), optimal=True)


PAPER = Paper(
    "Dósa, Kellerer and Tuza",
    Scope("makespan", "speed times eligible weight count resources blocking conflicts"),
    _prepared,
)


def model_of(instance: Scheduling) -> Model:
    position = {id_: index for index, id_ in enumerate(instance.machine_by_id)}
    pools: dict[tuple[int, ...], int] = {}
    pool_of: dict[Sequence[str] | None, int] = {}
    for eligible in dict.fromkeys([job.eligible for job in instance.jobs]):
        machines = {position[id_] for id_ in (position if eligible is None else eligible)}
        pool_of[eligible] = pools.setdefault(tuple(sorted(machines)), len(pools))
    durations = list(_durations(instance))
    scale = common_denominator(durations)
    unit = ratio(gcd(*[int(duration * scale) for duration in set(durations)]) or 1, scale)
    timed = [(job, duration // unit) for job, duration in zip(instance.jobs, durations) if duration]
    shared = instance.shared_resources
    loads: Counter[str] = Counter()
    for job, time in timed:
        for name in job.resources:
            if name in shared:
                loads[name] += time * job.count
    index = {name: place for place, (name, _) in enumerate(loads.most_common())}
    needs = {
        names: tuple(sorted([index[name] for name in names if name in index]))
        for names in {job.resources for job, _ in timed}
    }
    tasks = [Task(job.id, time, job.count, pool_of[job.eligible], needs[job.resources]) for job, time in timed]
    instant = [
        Placement(job.id, instance.machines_of(job)[0].id, 0, job.count)
        for job, duration in zip(instance.jobs, durations)
        if not duration
    ]
    return Model(instance, tasks, list(pools), [loads[name] for name in index], unit, instant)


def _durations(instance: Scheduling) -> Iterator[Number]:
    """Each job's duration on its first machine, and 0 if it has none."""
    for job in instance.jobs:
        if job.eligible:
            yield job.duration(instance.machine_by_id[job.eligible[0]])
        else:
            yield job.duration(instance.machines[0]) if job.eligible is None and instance.machines else 0


def take_units(tasks: list[Task], count: int, machine: int, start: int, timetable: Timetable) -> None:
    """Move that many unit jobs from the end of the list into the timetable, back to back."""
    while count:
        task = tasks.pop()
        if task.copies > count:
            tasks.append(task.times(task.copies - count))
            task = task.times(count)
        timetable.append((task, machine, start))
        start, count = start + task.copies, count - task.copies


def makespan(timetable: Timetable) -> int:
    return max([start + task.work for task, _, start in timetable], default=0)


def largest_load(assignment: Assignment) -> int:
    loads: Counter[int] = Counter()
    for task, machine in assignment:
        loads[machine] += task.work
    return max(loads.values(), default=0)


def general_flaw(instance: Scheduling) -> str | None:
    if instance.has_conflicts:
        return "it takes no conflicts between machines"
    for job in instance.jobs:
        if job.times and len(works_of(instance, job)) > 1:
            return f"job {job.id!r} must take the same time on all of its machines"
    return one_speed(instance)


def unit_flaw(instance: Scheduling) -> str | None:
    if flaw := general_flaw(instance):
        return flaw
    durations = filter(None, _durations(instance))
    first = next(durations, None)
    return "the jobs must all take the same time" if any(other != first for other in durations) else None


def degree_flaw(instance: Scheduling) -> str | None:
    for job in instance.jobs:
        if len(job.resources) > 1 and len(instance.shared_resources.intersection(job.resources)) > 1:
            return f"job {job.id!r} must need at most one resource that other jobs need"
    return None
