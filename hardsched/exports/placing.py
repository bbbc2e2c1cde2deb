"""What the models share: how many copies of each job each machine runs, and what a job costs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable

from hardsched.exports.linear import Draft, LinearModel, Reader, ones
from hardsched.kernel.durations import horizon, tick_table
from hardsched.kernel.numbers import ratio, total
from hardsched.problems import Job, Number, Placement, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced

Run = tuple[int, int, int, int]
"""A job, a machine, a start, and the number of copies that start there."""

_TIMING = ("release", "deadline", "predecessors", "demands")


def has_timing(instance: Scheduling) -> bool:
    """Whether dates, precedence or demands bear on the schedule or its value."""
    return instance.goal.measure != "end" or not instance.features.isdisjoint(_TIMING)


def needs_starts(instance: Scheduling) -> bool:
    """If not, the choice of machines settles the rest."""
    return instance.machines_interact or has_timing(instance)


def ceiling(instance: Scheduling, end: int) -> Number:
    """The value if every job ends at this tick. With the horizon for it, no optimum is larger."""
    costs = [(job, cost) for job in instance.jobs if (cost := cost_at(instance, job, end)) is not None]
    if instance.goal.is_sum:
        return total(job.count * instance.weight(job) * cost for job, cost in costs)
    return max((cost for _, cost in costs), default=ratio(end, instance.time_scale))


def cost_at(instance: Scheduling, job: Job, end: int) -> Number | None:
    """What a copy that ends at this tick costs before weighting. None if the objective leaves the job out."""
    time, measure = ratio(end, instance.time_scale), instance.goal.measure
    if measure == "end":
        return time
    if job.due is None:
        return None
    if measure == "tardy":
        return int(time > job.due)
    return time - job.due if measure == "lateness" else max(0, time - job.due)


def farthest_due(instance: Scheduling) -> int:
    """The largest distance, in ticks, between time 0 and a due date that the objective looks at."""
    dues = (job.due for job in instance.jobs if job.due is not None and instance.goal.measure != "end")
    return max((abs(int(due * instance.time_scale)) for due in dues), default=0)


def shift(instance: Scheduling) -> Number:
    """What is added to the value so that it cannot be negative."""
    return max(0, -instance.goal.floor(instance))


class Placing:
    """Jobs and machines go by position: `x3_1` counts the copies of job 3 on machine 1."""

    def __init__(self, instance: Scheduling) -> None:
        self.instance, self.draft = instance, Draft()
        self.ticks = tick_table(instance)
        self.draft.expect(2 * sum(map(len, self.ticks)))
        self.on: list[dict[int, int]] = [{} for _ in instance.machines]
        """For each machine, the variable of each job that it may run."""
        for j, job in enumerate(instance.jobs):
            for i in self.ticks[j]:
                self.on[i][j] = self.draft.variable(f"x{j}_{i}", self.most(j))
            self.draft.equal(ones(self.on[i][j] for i in self.ticks[j]), job.count)
        for i in range(len(self.on)):
            self._keep_apart(i)
        self.horizon = horizon(instance)

    def most(self, j: int) -> int:
        """Copies on one machine."""
        job = self.instance.jobs[j]
        return 1 if job.clique is not None else job.count

    def may_meet(self, j: int, k: int) -> bool:
        """Whether a copy of one job may share a machine with another copy, of the other."""
        a, b = self.instance.jobs[j], self.instance.jobs[k]
        return (a.clique is None or a.clique != b.clique) and (a.part is None or b.part in (None, a.part))

    def time(self, ticks: int) -> Number:
        return ratio(ticks, self.instance.time_scale)

    def finished(self, formulation: str, reader: Reader) -> LinearModel:
        return self.draft.finished(formulation, ceiling(self.instance, self.horizon), reader, shift(self.instance))

    def makespan(self, step: int, steps: int) -> int:
        """A variable that is no less than any load. It counts steps of so many ticks, which divide every duration."""
        makespan = self.draft.variable("makespan", steps, self.time(step))
        for i, own in enumerate(self.on):
            self.draft.at_most([*((self.ticks[j][i] // step, x) for j, x in own.items()), (-1, makespan)], 0)
        return makespan

    def back_to_back(self, value_of: Callable[[int], int]) -> Schedule:
        """The schedule in which each machine runs its jobs in their best order, without a pause."""
        jobs, machines = self.instance.jobs, self.instance.machines
        batches = (Batch(jobs[j], m, value_of(x)) for m, own in zip(machines, self.on) for j, x in own.items())
        return sequenced(self.instance, batches)

    def with_starts(self, runs: Iterable[Run], step: int = 1) -> Schedule:
        """The starts count steps of so many ticks. Several copies share a start only if they take no time."""
        jobs, machines = self.instance.jobs, self.instance.machines
        taken = ((jobs[j].id, machines[i].id, self.time(start * step), count) for j, i, start, count in runs if count)
        return Schedule([Placement(job, on, start, count, 0 if count > 1 else None) for job, on, start, count in taken])

    def _keep_apart(self, i: int) -> None:
        """The machine runs at most one job of each clique, and the jobs of at most one part."""
        cliques, parts = defaultdict(list), defaultdict(list)
        for j, copies in self.on[i].items():
            job = self.instance.jobs[j]
            if job.clique is not None:
                cliques[job.clique].append(copies)
            if job.part is not None:
                parts[job.part].append(j)
        for members in cliques.values():
            if len(members) > 1:
                self.draft.at_most(ones(members), 1)
        if len(parts) > 1:
            serves = [self.draft.variable(f"part{number}_{i}") for number in range(len(parts))]
            self.draft.at_most(ones(serves), 1)
            for switch, members in zip(serves, parts.values()):
                for j in members:
                    self.draft.at_most([(1, self.on[i][j]), (-self.most(j), switch)], 0)
