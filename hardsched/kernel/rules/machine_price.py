"""A price per machine, for jobs in parts (after Pikies, Turowski and Kubale, Lemma 1).

On a machines, a part costs at least f(a): the least total completion time with every job at its least duration. With
N unit jobs that is the sum of max(0, N − t·a) over t ≥ 0, which is convex in a, and f is a positive sum of such. The
hint gives each part, in the order of the labels, a number of machines. If no part would gain more from a further one
than any would lose with its last, these numbers minimise f(a) + price·a, at the price of the largest gain.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from hardsched.kernel.durations import least_durations
from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, Number, total
from hardsched.kernel.rulebook import Evidence
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "machine-price/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Sequence[Sequence[int]]) -> Bound:
    if instance.objective == "makespan":
        return 0
    several = len({job.part for job in instance.jobs} - {None}) > 1
    parts: dict[str, Counter[Number]] = defaultdict(Counter)
    for job, time in zip(instance.jobs, least_durations(instance)):
        if isinstance(time, float):
            return INFINITY
        # Among several parts, jobs without one are left out. Otherwise all jobs form one group.
        if (label := job.part if several else "") is not None:
            parts[label][time] += job.count
    machines = len(instance.machines)
    if len(hint) != 1 or len(hint[0]) != len(parts) or not all(1 <= share <= machines for share in hint[0]):
        raise Violation("the hint must give each part a number of machines, from one to all")
    shares = [(parts[label], share) for label, share in zip(sorted(parts), hint[0])]
    costs = [_cost(times, share) for times, share in shares]
    price = max(cost - _cost(times, share + 1) for cost, (times, share) in zip(costs, shares))
    if any(share > 1 and _cost(times, share - 1) - cost < price for cost, (times, share) in zip(costs, shares)):
        raise Violation("a part has a machine that is worth less to it than the price")
    return min(map(instance.weight, instance.jobs)) * (total(costs) + price * (sum(hint[0]) - machines))


def _cost(times: Mapping[Number, int], machines: int) -> Number:
    """The longest jobs run last: one on each machine counts once, the next on each twice, and so on."""
    terms, jobs, counted = [], 0, 0
    for time in sorted(times, reverse=True):
        jobs += times[time]
        rounds, rest = divmod(jobs, machines)
        so_far = machines * (rounds * (rounds + 1) // 2) + rest * (rounds + 1)
        terms.append(time * (so_far - counted))
        counted = so_far
    return total(terms)
