"""Prices for jobs and for the positions on machines, such as the potentials of a minimum-cost flow give.

Statement. Give each machine some times 0 = t(0) < t(1) < t(2) < …, and a price μ(l) for each t(l) but the first. A
job's *charge* on the machine is the sum of μ(l) over the t(l) that its duration there reaches. The machine's *refund*
is the sum over l of the largest value of μ(l)·N − (t(l) − t(l − 1))·N(N + 1)/2, for whole N ≥ 0. Give each job of a
clique a price u too, and call u less its charge its *excess* on a machine. The total completion time is at least

- the sum of the least charges of the jobs without a clique, and of the prices u of all other jobs,
- less the refunds of all machines,
- less, for each clique and each machine, the largest positive excess of a job of that clique on that machine.

The bound is this number times the least weight.

Evidence. The first list of `hint` has a price u for each job, in the order of the instance. Then each machine has a
list t(1), μ(1), t(2), μ(2), … All are in ticks, the unit in which every duration is a whole number.

Proof. Let N(l) jobs of a machine last t(l) or longer. A job's duration counts in its own completion time, and in that
of each later job of the machine. So the slices from t(l − 1) to t(l) of these jobs count at least 1 + 2 + … + N(l)
times, and the machine costs at least Σ (t(l) − t(l − 1))·N(l)(N(l) + 1)/2. By the definition of the refund, that is at
least Σ μ(l)·N(l) less the refund, and Σ μ(l)·N(l) is the sum of the charges of the machine's jobs. A job without a
clique is charged at least its least charge. Any other job is charged u less its excess. A machine runs at most one job
of a clique, so one excess for each clique and machine covers them all. Every job weighs at least the least weight.
Parts, resources and machine conflicts can only forbid schedules. Release dates, deadlines, precedence and capacities
can only forbid schedules too, and due dates play no part in these objectives.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate

from hardsched.kernel.durations import tick_table
from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, ratio
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.scope import COMPLETION_SUMS, Scope

RULE = "position-prices/1"
SCOPE = Scope(
    COMPLETION_SUMS,
    "speed times eligible weight count clique blocking due",
    ignores="part resources conflicts release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    if len(hint) != 1 + len(instance.machines) or len(hint[0]) != len(instance.jobs):
        raise Violation("the prices need a row for the jobs, with a number each, and a row for each machine")
    paid, times, charges = 0, [], []
    for row in hint[1:]:
        times.append(row[::2])
        charges.append([0, *accumulate(row[1::2])])
        steps = [time - before for before, time in zip([0, *row[::2]], row[::2])]
        if len(row) % 2 or any(step <= 0 for step in steps):
            raise Violation("a machine's prices must be pairs of a time and a price, with rising positive times")
        for step, price in zip(steps, row[1::2]):
            # The N-th job adds price − step·N to the refund, so the largest refund takes those that add anything.
            cheap = max(0, price // step)
            paid -= price * cheap - step * (cheap * (cheap + 1) // 2)
    excess: dict[tuple[str, int], int] = defaultdict(int)
    for job, price, durations in zip(instance.jobs, hint[0], tick_table(instance)):
        charge_on = {machine: charges[machine][bisect_right(times[machine], t)] for machine, t in durations.items()}
        if job.clique is None:
            paid += job.count * min(charge_on.values())
            continue
        paid += job.count * price
        for machine, charge in charge_on.items():
            excess[job.clique, machine] = max(excess[job.clique, machine], price - charge)
    return min(map(instance.weight, instance.jobs)) * ratio(paid - sum(excess.values()), instance.time_scale)
