"""The paper's classes, and what is left to do once each part has its machines."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from hardsched.kernel import limits
from hardsched.kernel.classes import has_eligibility, machine_environment
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.scope import COMPLETION_SUMS, Scope
from hardsched.problems import INFINITY, Job, Machine, Number, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.conditions import independent, weights_differ
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.multipartite.slots import Slots, whole_speeds

AUTHORS = "Pikies, Turowski and Kubale"
MAKESPAN = Scope("makespan", "speed times eligible weight count part resources conflicts")
SUMS = MAKESPAN._replace(objectives=COMPLETION_SUMS)

Part = Sequence[Job]
Levels = list[tuple[int, int]]


def sum_flaw(instance: Scheduling) -> str | None:
    if weights_differ(instance):
        return "the jobs must have the same weight"
    return _model_flaw(instance)


def unit_sum_flaw(instance: Scheduling) -> str | None:
    return sum_flaw(instance) or _unit_flaw(instance)


def unit_makespan_flaw(instance: Scheduling) -> str | None:
    return _model_flaw(instance) or _unit_flaw(instance)


def _model_flaw(instance: Scheduling) -> str | None:
    if has_eligibility(instance):
        return "every job must be eligible for every machine"
    if machine_environment(instance) == "R":
        return "a job must have the same work on every machine"
    labels = {job.part for job in instance.jobs}
    if None in labels and len(labels) > 2:
        return "where there are several parts, every job must have one"
    return independent(instance)


def _unit_flaw(instance: Scheduling) -> str | None:
    works = {job.work(machine) for machine in instance.machines[:1] for job in instance.jobs}
    return "the jobs must have the same time" if len(works) > 1 else None


def parts_of(instance: Scheduling) -> list[Part]:
    """In the order of their labels. Beside a single part, jobs without one can count as its own."""
    parts = defaultdict(list)
    for job in instance.jobs:
        parts[job.part].append(job)
    if None in parts:
        return [instance.jobs]
    return [parts[label] for label in sorted(parts, key=str)]


def size(part: Part) -> int:
    return sum(job.count for job in part)


def trivial(instance: Scheduling, parts: Sequence[Part]) -> Progress | None:
    """The answer where there are no jobs, or more parts than machines."""
    if len(parts) > len(instance.machines):
        return Progress(lower=INFINITY)
    return None if parts else Progress(Schedule([]), optimal=True)


def fastest_first(instance: Scheduling) -> list[Machine]:
    """Some best schedule of n jobs uses the n fastest machines only."""
    return sorted(instance.machines, key=lambda machine: -machine.speed)[: instance.job_count]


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


def schedule_on(instance: Scheduling, parts: Iterable[Part], groups: Iterable[Sequence[Machine]]) -> Schedule:
    """The best schedule of each part on its group of machines: longer jobs take earlier slots."""
    batches: list[Batch] = []
    for part, machines in zip(parts, groups):
        slots = Slots(whole_speeds(machines))
        for job in sorted(part, key=lambda job: job.work(instance.machines[0]), reverse=True):
            batches += [Batch(job, machines[place], copies) for place, copies in slots.take(job.count).items()]
            if len(batches) > limits.ENTRIES:
                raise TooLargeError(f"the schedule has more than {limits.ENTRIES:,} placements")
    return sequenced(instance, batches)
