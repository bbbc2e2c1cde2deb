"""Unit jobs on machines in conflict: count what disjoint stars and cliques of machines can finish by each time.

A unit job blocks, runs and blocks for one unit each. Two that overlap on adjacent machines start exactly one unit
apart, and then neither overlaps a third job of the two machines. So their time splits into lone jobs, of 3 units,
and pairs, of 4. A clique does no more than two of its machines, and each leaf of a star no more than the busiest.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations

from hardsched.kernel.classes import works_of
from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Evidence
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "conflict-stars/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Sequence[Sequence[int]]) -> Bound:
    """Each group of `ids` is a clique, or a star that lists its centre first. Other machines count alone."""
    named = [id_ for group in ids for id_ in group]
    if len(set(named)) < len(named) or not instance.machine_by_id.keys() >= set(named):
        raise Violation("the stars and cliques repeat a machine, or have one that the instance lacks")
    adjacent = {*map(tuple, instance.conflicts), *((second, first) for first, second in instance.conflicts)}
    groups = [group for group in ids if len(group) > 1]
    stars: Counter[int] = Counter()
    for group in groups:
        if any((group[0], leaf) not in adjacent for leaf in group[1:]):
            raise Violation(f"machine {group[0]!r} is not in conflict with all others of its star")
        stars[1 if all(pair in adjacent for pair in combinations(group, 2)) else len(group) - 1] += 1
    alone = len(instance.machines) - sum(map(len, groups))

    unit, speed = instance.jobs[0].blocking[0], instance.machines[0].speed
    if (
        instance.objective != "makespan"
        or any(machine.speed != speed for machine in instance.machines)
        or any(job.blocking != (unit, unit) or works_of(instance, job) != {unit * speed} for job in instance.jobs)
    ):
        return 0

    def suffices(time: int) -> bool:
        in_stars = sum(count * _most_jobs(leaves, time) for leaves, count in stars.items())
        return in_stars + alone * (time // 3) >= instance.job_count

    return unit * least_integer(suffices, 3 * instance.job_count)


def least_integer(holds: Callable[[int], bool], high: int) -> int:
    """The least number from 0 to `high` at which a monotone condition holds. `bisect` stops at 63 bits."""
    low = 0
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low


def _most_jobs(leaves: int, time: int) -> int:
    """Three more pairs always displace four lone jobs, so the best number of pairs is within 2 of an extreme."""
    most = time // 4
    choices = [pairs for pairs in (0, 1, 2, most - 2, most - 1, most) if 0 <= pairs <= most]
    return max((leaves + 1) * pairs + leaves * ((time - 4 * pairs) // 3) for pairs in choices)
