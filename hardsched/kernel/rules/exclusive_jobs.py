"""Every job takes its least time, and the named ones, which exclude each other pairwise, run one after another."""

from __future__ import annotations

from itertools import combinations

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, Number, ratio, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import (
    held_by,
    least_times,
    named_in,
)
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "exclusive-jobs/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    jobs = named_in(instance.job_by_id, ids)
    held = {job.id: held_by(instance, job) for job in jobs}
    if not (jobs and set.intersection(*held.values())):
        for first, second in combinations(jobs, 2):
            if held[first.id].isdisjoint(held[second.id]):
                raise Violation(f"jobs {first.id!r} and {second.id!r} may overlap")
    least = dict(zip(instance.job_by_id, least_times(instance)))
    queue = [(least[job.id], instance.weight(job), job.count if held[job.id] else 1) for job in jobs]
    if instance.objective == "makespan":
        return max(total(time * count for time, _, count in queue), *least.values())
    waiting: Number = 0
    busy: Number = 0
    for time, weight, count in sorted((each for each in queue if each[1]), key=lambda each: ratio(each[0], each[1])):
        waiting += weight * (count * busy + time * (count * (count - 1) // 2))
        busy += count * time
    return waiting + total(instance.weight(job) * job.count * least[job.id] for job in instance.jobs)
