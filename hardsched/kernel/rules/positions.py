"""The k-th job from the end of a machine delays k jobs, and a machine has each position once."""

from __future__ import annotations

from collections import Counter

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import (
    efforts,
    least_total_completion,
    tally,
)
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "positions/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)
_MOST_STEPS = 1_000_000


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    if instance.objective == "makespan":
        return 0
    speeds = Counter(machine.speed for machine in instance.machines)
    works = tally(zip(efforts(instance.jobs, min(speeds)), [job.count for job in instance.jobs]))
    if len(works) * len(speeds) > _MOST_STEPS + len(works) + len(speeds):
        speeds = Counter({max(speeds): len(instance.machines)})
    return min(map(instance.weight, instance.jobs)) * least_total_completion(works, speeds)
