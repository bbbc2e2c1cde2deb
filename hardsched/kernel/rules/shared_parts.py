"""Either some job runs far from the machines that suit it, or the other parts leave each part few machines.

Statement. Jobs of different parts never share a machine. In each part, pick jobs that have both a `time` and `times`,
such that no two of them name the same machine in their `times`. A part *needs* as many machines as it has picked jobs,
and at least one. Its *share* is the number of all machines less the needs of the other parts. The optimum is at least
the smaller of these two numbers.

1. The least `time` of a picked job, divided by the highest speed. It is infinite if no job is picked.
2. A bound for each part alone on its share of identical machines, with every job at its least duration, which is its
   duration on its best machine. For the makespan, k jobs on a machines take at least ⌈k/a⌉ times the shortest one, and
   the largest result of any part counts. For a sum, the parts' least total completion times are added up. It is
   infinite if the needs exceed the machines.

For a weighted sum both numbers are multiplied by the least weight.

Evidence. There is none. The rule picks the jobs greedily, in the order of the instance.

Proof. If a picked job runs on a machine that its `times` do not name, its work there is its `time`. It then ends no
earlier than the first number, and this alone gives that value. Otherwise every picked job runs on a machine that it
names. The picked jobs of one part then run on different machines, so each part occupies at least as many as it needs.
No part can use a machine that another occupies, so each has at most its share. Shortening its jobs, giving it its whole
share and leaving out the jobs without a part make no job end later, which gives the second number. Cliques, resources
and machine conflicts can only forbid schedules. Release dates, deadlines, precedence and capacities can only forbid
schedules too, and due dates play no part in these objectives.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, Number, ceil_div, ratio, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import least_times, least_total_completion
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope

RULE = "shared-parts/1"
SCOPE = Scope(
    BASIC_OBJECTIVES,
    "speed times eligible weight count part blocking due",
    ignores="clique resources conflicts release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    fastest = max(machine.speed for machine in instance.machines)
    lightest = min(map(instance.weight, instance.jobs)) if instance.goal.is_sum else 1
    away: Bound = INFINITY
    taken: dict[str, set[str]] = defaultdict(set)
    needed: Counter[str] = Counter()
    times: dict[str, Counter[Number]] = defaultdict(Counter)
    for job, time in zip(instance.jobs, least_times(instance)):
        if job.part is not None:
            times[job.part][time] += job.count
            if job.times and job.time is not None and taken[job.part].isdisjoint(job.times):
                away = min(away, lightest * ratio(job.time, fastest))
                taken[job.part].update(job.times)
                needed[job.part] += 1
    spare = len(instance.machines) - sum(needed[part] or 1 for part in times)
    if spare < 0:
        return away
    machines = {part: spare + (needed[part] or 1) for part in times}
    if not instance.goal.is_sum:
        busiest = (min(times[part]) * ceil_div(times[part].total(), machines[part]) for part in times)
        return min(away, max(busiest, default=0))
    return min(away, lightest * total(least_total_completion(times[part], {1: machines[part]}) for part in times))
