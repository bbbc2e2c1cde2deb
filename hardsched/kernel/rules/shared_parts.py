"""Either a job runs on a machine that its `times` do not name, or the other parts leave each part few machines."""

from __future__ import annotations

from collections import Counter, defaultdict

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, Number, ceil_div, ratio, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import (
    least_times,
    least_total_completion,
)
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "shared-parts/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    fastest = max(machine.speed for machine in instance.machines)
    lightest = 1 if instance.objective == "makespan" else min(map(instance.weight, instance.jobs))
    away: Bound = INFINITY
    taken: dict[str, set[str]] = defaultdict(set)
    needed: Counter[str] = Counter()
    times: dict[str, Counter[Number]] = defaultdict(Counter)
    for job, time in zip(instance.jobs, least_times(instance)):
        if job.part is not None:
            times[job.part][time] += job.count
            if job.times and job.time is not None and taken[job.part].isdisjoint(job.times):
                away = min(away, lightest * ratio(job.time, fastest))
                taken[job.part].update(job.times)
                needed[job.part] += 1
    spare = len(instance.machines) - sum(needed[part] or 1 for part in times)
    if spare < 0:
        return away
    machines = {part: spare + (needed[part] or 1) for part in times}
    if instance.objective == "makespan":
        busiest = (min(times[part]) * ceil_div(times[part].total(), machines[part]) for part in times)
        return min(away, max(busiest, default=0))
    return min(away, lightest * total(least_total_completion(times[part], {1: machines[part]}) for part in times))
