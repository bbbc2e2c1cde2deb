"""The paper's classes, and what is left to do once each part has its machines."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from hardsched.kernel import limits
from hardsched.kernel.classes import machine_environment
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.scope import COMPLETION_SUMS, Scope
from hardsched.problems import INFINITY, Job, Machine, Number, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.conditions import first_of, independent, one_weight, unrestricted
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.multipartite.slots import Slots, whole_speeds
from hardsched.schedulers.papers.paper import Paper

Part = Sequence[Job]
Levels = list[tuple[int, int]]


def _model_flaw(instance: Scheduling) -> str | None:
    if machine_environment(instance) == "R":
        return "a job must have the same work on every machine"
    labels = {job.part for job in instance.jobs}
    if None in labels and len(labels) > 2:
        return "where there are several parts, every job must have one"
    return independent(instance)


def _unit_flaw(instance: Scheduling) -> str | None:
    works = {job.work(machine) for machine in instance.machines[:1] for job in instance.jobs}
    return "the jobs must have the same time" if len(works) > 1 else None


sum_flaw = first_of(one_weight, unrestricted, _model_flaw)
unit_flaw = first_of(sum_flaw, _unit_flaw)


def size(part: Part) -> int:
    return sum(job.count for job in part)


@dataclass(frozen=True)
class Parts:
    """An instance with its jobs by part. There is at least one part, and a machine for each."""

    instance: Scheduling
    jobs: Sequence[Part]

    def largest_first(self, measure: Callable[[Part], Number] = size) -> Parts:
        return Parts(self.instance, sorted(self.jobs, key=measure, reverse=True))

    def sizes(self) -> list[int]:
        return [size(part) for part in self.jobs]

    def fastest_machines(self) -> list[Machine]:
        """The fastest first. Some best schedule of n jobs uses the n fastest machines only."""
        return sorted(self.instance.machines, key=lambda machine: -machine.speed)[: self.instance.job_count]

    def schedule_on(self, groups: Iterable[Sequence[Machine]]) -> Schedule:
        """The best schedule of each part on its group of machines: longer jobs take earlier slots."""
        batches: list[Batch] = []
        for part, machines in zip(self.jobs, groups):
            slots = Slots(whole_speeds(machines))
            for job in sorted(part, key=lambda job: job.work(self.instance.machines[0]), reverse=True):
                batches += [Batch(job, machines[place], copies) for place, copies in slots.take(job.count).items()]
                if len(batches) > limits.ENTRIES:
                    raise TooLargeError(f"the schedule has more than {limits.ENTRIES:,} placements")
        return sequenced(self.instance, batches)


def _prepared(instance: Scheduling) -> Parts | Progress:
    """The parts come in the order of their labels. Beside a single part, jobs without one can count as its own."""
    by_label = defaultdict(list)
    for job in instance.jobs:
        by_label[job.part].append(job)
    parts = [instance.jobs] if None in by_label else [by_label[label] for label in sorted(by_label, key=str)]
    if len(parts) > len(instance.machines):
        return Progress(lower=INFINITY)
    return Parts(instance, parts) if parts else Progress(Schedule([]), optimal=True)


_AUTHORS, _FEATURES = "Pikies, Turowski and Kubale", "speed times eligible weight count part resources conflicts"
MAKESPAN = Paper(_AUTHORS, Scope("makespan", _FEATURES), _prepared)
SUMS = Paper(_AUTHORS, Scope(COMPLETION_SUMS, _FEATURES), _prepared)


def levels_of(part: Part, machine: Machine, scale: int) -> Levels:
    """For each scaled work, from the largest: its distance to the next, and the number of jobs with at least as much.

    The part's total completion time is the sum, over these, of the distance times that of so many unit jobs.
    """
    counts: Counter[Number] = Counter()
    for job in part:
        counts[job.work(machine)] += job.count
    works = sorted(counts, reverse=True)
    levels, jobs = [], 0
    for work, below in zip(works, [*works[1:], 0]):
        jobs += counts[work]
        levels.append((int((work - below) * scale), jobs))
    return levels
