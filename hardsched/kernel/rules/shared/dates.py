"""What release dates, due dates, deadlines and precedence say of when a job can run.

A job's *span* is its least duration times ⌈count / m⌉, where m machines may run it. One of them runs that many copies,
so at least the span passes between the job's first start and its last end.

A job's *head* is the largest of its release date and, for each predecessor, that one's head plus its span. By induction
along the precedence, no copy starts before the head.

A job's *tail* is the largest of its own term and, for each successor with a tail, that one's span plus its tail. The
own term is 0 for the makespan, and minus the due date for the maximum lateness. A job with no term at all has no tail,
and under a sum none has. By induction against the precedence, the value is at least any copy's end plus the tail.

The *deadline tail* is defined in the same way, with minus the deadline as the own term. By the same induction, any
copy's end plus the deadline tail is at most 0.
"""

from __future__ import annotations

from collections.abc import Sequence

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import Number, ceil_div
from hardsched.kernel.rules.shared.bounds import held_by, least_times


class Dates:
    """Each table goes by the id of a job. Every job must have a machine."""

    def __init__(self, instance: Scheduling) -> None:
        jobs = self._order = instance.predecessors_first
        self.least = dict(zip(instance.job_by_id, least_times(instance)))
        self.span = self.least | {
            job.id: self.least[job.id] * ceil_div(job.count, len(instance.machines_of(job)))
            for job in jobs
            if job.count > 1
        }
        self.head: dict[str, Number] = {}
        for job in jobs:
            self.head[job.id] = max([job.release, *(self.head[id_] + self.span[id_] for id_ in job.predecessors)])
        own: dict[str, Number] = {}
        if instance.objective == "makespan":
            own = dict.fromkeys(self.least, 0)
        elif instance.objective == "max-lateness":
            own = {job.id: -job.due for job in jobs if job.due is not None}
        self.tail = self._handed_back(own)
        self.deadline_tail = self._handed_back({job.id: -job.deadline for job in jobs if job.deadline is not None})

    def _handed_back(self, tails: dict[str, Number]) -> dict[str, Number]:
        for job in reversed(self._order):
            for id_ in job.predecessors if job.id in tails else ():
                after = self.span[job.id] + tails[job.id]
                tails[id_] = max(tails.get(id_, after), after)
        return tails


def monopolies(instance: Scheduling, job: Job) -> set[tuple[str, str]]:
    """A job's resources, its machine if only one may run it, and each capacity of which it demands more than half.

    Two copies that have a *monopoly* in common never overlap, whether they are of one job or of two.
    """
    capacities = instance.capacities or {}
    halves = {("capacity", name) for name, units in (job.demands or {}).items() if 2 * units > capacities[name]}
    return held_by(instance, job) | halves


def require_a_common_monopoly(instance: Scheduling, jobs: Sequence[Job]) -> None:
    if not jobs or not set.intersection(*(monopolies(instance, job) for job in jobs)):
        raise Violation("the bound's evidence must name jobs that all need one machine, resource or capacity")
