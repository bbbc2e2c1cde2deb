"""Groups of jobs that never run at the same time: the Tutte-Berge bound, for any number of machines.

Jobs of different groups exclude each other, so the times at which the groups are at work add up. Of a group's k jobs on
m machines, some machine runs ⌈k/m⌉; and all k run one after another if they hold a resource in common.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from functools import lru_cache, reduce
from operator import or_

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, ceil_div, total
from hardsched.kernel.rulebook import Evidence
from hardsched.kernel.rules.shared.bounds import held_by, least_times, named_in
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "exclusive-groups/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)
_CACHED_BITS = 2**30


def bound(instance: Scheduling, ids: Evidence, hint: Sequence[Sequence[int]]) -> Bound:
    if instance.objective != "makespan":
        return 0
    held = {job.id: frozenset(held_by(instance, job)) for job in named_in(instance.job_by_id, ids)}
    groups = [[instance.job_by_id[id_] for id_ in group] for group in ids if group]
    _check_exclusion([{held[job.id] for job in group} for group in groups])
    least = dict(zip(instance.job_by_id, least_times(instance)))
    spans = []
    for group in groups:
        if frozenset.intersection(*(held[job.id] for job in group)):
            width = 1
        elif any(job.eligible is None for job in group):
            width = len(instance.machines)
        else:
            width = len({id_ for job in group for id_ in job.eligible or ()})
        spans.append(min(least[job.id] for job in group) * ceil_div(sum(job.count for job in group), width))
    return total(spans)


def _check_exclusion(groups: Sequence[Collection[Collection[Hashable]]]) -> None:
    """Each member of a group holds something in common with each member of the groups before it."""
    rivals = rivals_among([held for group in groups for held in group])
    before = 0
    for group in groups:
        earlier = (1 << before) - 1
        if earlier and any(rivals(held) & earlier != earlier for held in group):
            raise Violation("jobs of two different groups may overlap")
        before += len(group)


def rivals_among(holders: Sequence[Collection[Hashable]]) -> Callable[[Collection[Hashable]], int]:
    """A function from things to the holders of any of them, as a set of bits."""
    positions = defaultdict(list)
    for position, held in enumerate(holders):
        for thing in held:
            positions[thing].append(position)

    @lru_cache(maxsize=_CACHED_BITS // (1 + len(holders)))
    def holders_of(thing: Hashable) -> int:
        bits = bytearray(len(holders) // 8 + 1)
        for position in positions[thing]:
            bits[position // 8] |= 1 << position % 8
        return int.from_bytes(bits, "little")

    return lambda things: reduce(or_, map(holders_of, things), 0)
