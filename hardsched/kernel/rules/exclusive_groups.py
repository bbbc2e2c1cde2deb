"""Groups of jobs that are never at work together take turns. On two machines this is the Tutte-Berge bound.

Statement. A job *holds* its resources, and also its machine if only one may run it. Take disjoint groups of jobs, such
that any two jobs of different groups hold something in common. A group's *width* is 1 if all its jobs hold one and the
same thing, and is otherwise the number of machines that may run at least one of them. For a group of k jobs and width
w, none of which can last less than p, take p·⌈k/w⌉. The makespan is at least the sum of these numbers.

Evidence. Each list of `ids` is a group of jobs, and no job is named twice.

Proof. If p is 0, the group adds nothing. Otherwise its jobs all have positive durations. If they all hold one thing,
they run one after another. If not, one of the w machines runs at least ⌈k/w⌉ of them. Either way, some job of the group
is running for a total time of at least p·⌈k/w⌉. Jobs of different groups hold something in common and so never overlap,
and these times add up. Weights play no part in a makespan. Cliques, parts and machine conflicts can only forbid
schedules. Release dates, deadlines, precedence and capacities can only forbid schedules too, and due dates play no part
in a makespan.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from functools import lru_cache, reduce
from operator import or_

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, ceil_div, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import held_by, least_times, named_in
from hardsched.kernel.scope import Scope

RULE = "exclusive-groups/1"
SCOPE = Scope(
    "makespan",
    "speed times eligible weight count resources blocking due",
    ignores="clique part conflicts release deadline predecessors demands capacities",
)
_CACHED_BITS = 2**30


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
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
    """Raises unless each member of a group holds something in common with each member of the groups before it."""
    rivals = rivals_among([held for group in groups for held in group])
    before = 0
    for group in groups:
        earlier = (1 << before) - 1
        if earlier and any(rivals(held) & earlier != earlier for held in group):
            raise Violation("jobs of two different groups may overlap")
        before += len(group)


def rivals_among(holders: Sequence[Collection[Hashable]]) -> Callable[[Collection[Hashable]], int]:
    """A function that takes some things, and gives a number whose bit i is set if holder i holds any of them."""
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
