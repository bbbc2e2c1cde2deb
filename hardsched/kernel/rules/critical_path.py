"""No job ends before its release date and the chain of its predecessors let it.

Statement. Take the heads and spans that `shared/dates.py` defines. If some job's head plus its span lies after its
deadline, there is no schedule and the bound is infinite. Otherwise the bound is the value that the objective has when
every job ends at its head plus its span. For a sum, each copy ends at the head plus the least duration instead.

Evidence. There is none. The rule follows every chain itself, in one pass over the jobs.

Proof. No copy starts before its job's head. So each copy ends no earlier than the head plus the least duration, and the
last one no earlier than the head plus the span. That last copy must meet the deadline, and it is the one that counts in
a makespan or a maximum lateness. Weights are not negative, so no objective falls when a copy ends later. Cliques,
parts, resources, machine conflicts and capacities can only forbid schedules.
"""

from __future__ import annotations

from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, Number, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.dates import Dates
from hardsched.kernel.scope import STANDARD_OBJECTIVES, Scope

RULE = "critical-path/1"
SCOPE = Scope(
    STANDARD_OBJECTIVES,
    "speed times eligible weight count blocking release deadline due predecessors",
    ignores="clique part resources conflicts demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    dates, measure = Dates(instance), instance.goal.measure
    if any(
        job.deadline is not None and dates.head[job.id] + dates.span[job.id] > job.deadline for job in instance.jobs
    ):
        return INFINITY

    def cost(job: Job, length: Number) -> Number:
        end = dates.head[job.id] + length
        if measure == "end":
            return end
        assert job.due is not None
        return {"lateness": end - job.due, "tardiness": max(0, end - job.due), "tardy": int(end > job.due)}[measure]

    jobs = [job for job in instance.jobs if measure == "end" or job.due is not None]
    if instance.goal.is_sum:
        return total(instance.weight(job) * job.count * cost(job, dates.least[job.id]) for job in jobs)
    return max(cost(job, dates.span[job.id]) for job in jobs)
