"""More jobs of one clique, or of pairwise different parts, than machines that may run any of them: infeasible."""

from __future__ import annotations

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import (
    machines_for,
    named_in,
)
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "crowd/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    jobs = named_in(instance.job_by_id, ids)
    parts, cliques = {job.part for job in jobs}, {job.clique for job in jobs}
    needed = sum(job.count for job in jobs) if len(cliques) == 1 and None not in cliques else len(parts - {None})
    return INFINITY if needed > len(machines_for(instance, jobs)) else 0
