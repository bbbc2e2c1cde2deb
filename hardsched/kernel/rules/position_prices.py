"""Prices of jobs and of places on machines, as the potentials of a minimum-cost flow give them.

The hint's first row prices each job. Then each machine has a row t1, μ1, t2, μ2, … with rising times, all in ticks.
If N_l of its jobs last t_l or longer, their completion times add up to at least Σ (t_l − t_{l−1})·N_l(N_l + 1)/2.
So charge each job μ_l for each t_l that it reaches, and refund the most by which μ_l·N can exceed that term.
A job of a clique pays its own price instead, and each machine refunds the largest excess of one job of each clique.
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
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "position-prices/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    if len(hint) != 1 + len(instance.machines) or len(hint[0]) != len(instance.jobs):
        raise Violation("the prices need a row for the jobs, with a number each, and a row for each machine")
    if instance.objective == "makespan":
        return 0
    paid, times, charges = 0, [], []
    for row in hint[1:]:
        times.append(row[::2])
        charges.append([0, *accumulate(row[1::2])])
        steps = [time - before for before, time in zip([0, *row[::2]], row[::2])]
        if len(row) % 2 or any(step <= 0 for step in steps):
            raise Violation("a machine's prices must be pairs of a time and a price, with rising positive times")
        for step, price in zip(steps, row[1::2]):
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
