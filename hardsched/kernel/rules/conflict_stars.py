"""Unit jobs on machines in conflict: count what stars and cliques of machines can finish by each time.

Statement. Let all machines have one speed, and let every job block for a time u, work for u, and block for u again,
wherever it may run. For any other instance the bound is 0. Machines in conflict may not block at the same time. Take u
as the unit of time, and split the machines into groups. By time T,

- a single machine finishes at most ⌊T/3⌋ jobs;
- a *star*, which is a centre in conflict with each of ℓ leaves, finishes at most the largest ℓ·x + (ℓ + 1)·y for whole
  x, y ≥ 0 with 3x + 4y ≤ T;
- a *clique*, in which every two machines are in conflict, finishes at most as many as a star with one leaf.

The makespan is at least the least whole T at which these numbers add up to the number of jobs.

Evidence. Each list of `ids` is a clique, or a star with its centre first, and no machine is named twice. A machine that
is not named is a group by itself.

Proof. If two jobs on machines in conflict overlap, the first blocking interval of the later one must be the middle of
the earlier one, so they start exactly 1 apart. Within a clique, a third job that overlapped one of the two would
overlap both, and three starts cannot all be exactly 1 apart. So the time of a clique splits into x lone jobs, which
take 3 units each, and y pairs, which take 4. It finishes x + 2y jobs, with 3x + 4y ≤ T.

In a star, the centre and the leaf with the most jobs are such a clique. No other leaf has more jobs than that one. So
each lone job stands for at most ℓ jobs of the star, and each pair for at most ℓ + 1. None of these counts changes when
T is rounded down. Weights play no part in a makespan. Conflicts between the groups, cliques of jobs, parts and
resources can only forbid schedules. Release dates, deadlines, precedence and capacities can only forbid schedules too,
and due dates play no part in a makespan.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import combinations

from hardsched.kernel.classes import works_of
from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.scope import Scope

RULE = "conflict-stars/1"
SCOPE = Scope(
    "makespan",
    "speed times eligible weight count blocking conflicts due",
    ignores="clique part resources release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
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
    if any(machine.speed != speed for machine in instance.machines) or any(
        job.blocking != (unit, unit) or works_of(instance, job) != {unit * speed} for job in instance.jobs
    ):
        return 0

    def suffices(time: int) -> bool:
        in_stars = sum(count * _most_jobs(leaves, time) for leaves, count in stars.items())
        return in_stars + alone * (time // 3) >= instance.job_count

    return unit * least_integer(suffices, 3 * instance.job_count)


def least_integer(holds: Callable[[int], bool], high: int) -> int:
    """The least number from 0 to `high` at which a monotone condition holds. `bisect` takes no huge numbers."""
    low = 0
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low


def _most_jobs(leaves: int, time: int) -> int:
    """The most jobs that a star finishes by this time.

    Three more pairs displace exactly four lone jobs, and so always change the count by the same amount. The best number
    of pairs is therefore among the three smallest or the three largest.
    """
    most = time // 4
    choices = [pairs for pairs in (0, 1, 2, most - 2, most - 1, most) if 0 <= pairs <= most]
    return max((leaves + 1) * pairs + leaves * ((time - 4 * pairs) // 3) for pairs in choices)
