"""A price for machines shows that no other division of them among the parts is better.

The rule follows Lemma 1 of Pikies, Turowski and Kubale.

Statement. Jobs of different parts never share a machine. If there are several parts, leave out the jobs without one;
otherwise count all jobs as one part. Let f(P, a) be the least total completion time of part P on a identical machines,
with every job at its least duration, which is its duration on its best machine. Give each part a number a(P) ≥ 1, and
let the *price* λ be the largest gain f(P, a(P)) − f(P, a(P) + 1) of any part from one more machine. Suppose that every
part with a(P) > 1 would lose at least λ with one machine fewer. Then on m machines the total completion time is at
least Σ f(P, a(P)) + λ·(Σ a(P) − m). The bound is this number times the least weight.

Evidence. `hint` is one list with the number a(P) for each part, in the sorted order of the parts' labels.

Proof. In any schedule the parts use disjoint sets of machines, of sizes b(P) ≥ 1 with Σ b(P) ≤ m. Shortening jobs and
leaving some out makes no job end later, so the schedule costs at least Σ f(P, b(P)).

For N jobs of duration 1, f is the sum of max(0, N − t·a) over t = 0, 1, 2, …, which is convex in a and never rises. Any
durations can be cut into slices of equal jobs, and running the longest jobs last is best for all slices at once. So f
is always a sum of such functions with positive factors. It is thus convex, and λ is not negative. Neither a step up nor
a step down from a(P) lowers f(P, a) + λ·a, so by convexity no other a does. Hence f(P, b(P)) is at least f(P, a(P)) +
λ·(a(P) − b(P)), and adding this over the parts gives the statement. Every job weighs at least the least weight.
Cliques, resources and machine conflicts can only forbid schedules. Release dates, deadlines, precedence and capacities
can only forbid schedules too, and due dates play no part in these objectives.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, Number, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import least_times
from hardsched.kernel.scope import COMPLETION_SUMS, Scope

RULE = "machine-price/1"
SCOPE = Scope(
    COMPLETION_SUMS,
    "speed times eligible weight count part blocking due",
    ignores="clique resources conflicts release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    several = len({job.part for job in instance.jobs} - {None}) > 1
    parts: dict[str, Counter[Number]] = defaultdict(Counter)
    for job, time in zip(instance.jobs, least_times(instance)):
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
    """The f of the statement. The longest jobs run last, where they count once. The next count twice, and so on."""
    terms, jobs, counted = [], 0, 0
    for time in sorted(times, reverse=True):
        jobs += times[time]
        rounds, rest = divmod(jobs, machines)
        so_far = machines * (rounds * (rounds + 1) // 2) + rest * (rounds + 1)
        terms.append(time * (so_far - counted))
        counted = so_far
    return total(terms)
