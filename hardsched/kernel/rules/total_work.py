"""The work of the named jobs (of all, if none is named) over the speed of the machines that may do it."""

from __future__ import annotations

from operator import mul

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, ratio, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import (
    efforts,
    machines_for,
    named_in,
)
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "total-work/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    if instance.objective != "makespan":
        return 0
    jobs = named_in(instance.job_by_id, ids) or instance.jobs
    speeds = [machine.speed for machine in machines_for(instance, jobs)]
    return ratio(total(map(mul, [job.count for job in jobs], efforts(jobs, min(speeds)))), total(speeds))
