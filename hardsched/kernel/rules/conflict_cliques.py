"""Split the machines into the named cliques of the conflict graph, and single ones. In each, starts lie apart."""

from __future__ import annotations

from itertools import combinations

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, ceil_div, ratio
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import (
    least_times,
    named_in,
)
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "conflict-cliques/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    if instance.objective != "makespan":
        return 0
    in_cliques = named_in(instance.machine_by_id, ids)
    adjacent = {frozenset(pair) for pair in instance.conflicts}
    for clique in ids:
        for pair in combinations(clique, 2):
            if frozenset(pair) not in adjacent:
                raise Violation(f"machines {pair[0]!r} and {pair[1]!r} are not in conflict")
    groups = len(ids) + len(instance.machines) - len(in_cliques)
    before, after = (min(job.blocking[side] for job in instance.jobs) for side in (0, 1))
    shortest = min(least_times(instance))
    most_work = max(work for job in instance.jobs for work in (job.time or 0, *(job.times or {}).values()))
    longest_middle = ratio(most_work, min(machine.speed for machine in instance.machines))
    never_overlap = before and after and max(before, after) > longest_middle
    return shortest + (ceil_div(instance.job_count, groups) - 1) * (shortest if never_overlap else max(before, after))
