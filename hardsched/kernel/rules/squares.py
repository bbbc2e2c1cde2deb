"""A machine's weighted completion time is a sum of squares of loads, and equal loads make squares least."""

from __future__ import annotations

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, common_denominator, ratio, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import (
    least_times,
    levels,
    tally,
)
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "squares/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    if instance.objective == "makespan":
        return 0
    jobs = [(time, instance.weight(job), job.count) for job, time in zip(instance.jobs, least_times(instance)) if time]
    unit = common_denominator(time for time, _, _ in jobs)
    load_at = tally((ratio(weight, time), int(time * unit) * count) for time, weight, count in jobs)
    terms = [time * weight * count for time, weight, count in jobs]
    for step, load in levels(load_at):
        share, fuller = divmod(load, len(instance.machines))
        terms.append(step * ratio(share * (load + fuller) + fuller, unit * unit))
    return ratio(total(terms), 2)
