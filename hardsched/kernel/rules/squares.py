"""A machine's weighted completion time is a sum of squares of loads, and equal loads make squares least.

Statement. Give every job its least duration p, which is its duration on its best machine, and leave out those with
p = 0. Let r(1) < r(2) < … be the different ratios w/p of weight to duration, with r(0) = 0. Let Z(l) be the total
duration of the jobs whose ratio is r(l) or more. Split it over the machines as evenly as whole multiples of the
durations' common unit allow, and let Q(l) be the sum of the squares of the shares. Then the weighted completion time is
at least half of Σ w·p + Σ (r(l) − r(l − 1))·Q(l). For total completion time every w is 1.

Evidence. There is none.

Proof. Shortening jobs and leaving some out makes no job end later. Of two jobs j and k on one machine one waits for the
other, which costs at least the smaller of p(j)·w(k) and p(k)·w(j). That is p(j)·p(k) times the smaller of their ratios.
Each job also costs its own w·p. So twice a machine's cost is at least Σ w·p, plus the sum of p(j)·p(k) times the
smaller ratio over all ordered pairs, those with j = k included. Cut each ratio into the steps r(l) − r(l − 1) below it.
The sum over the pairs then becomes Σ (r(l) − r(l − 1))·z(l)², where z(l) is the machine's load of jobs with a ratio of
r(l) or more. The z(l) of all machines are multiples of the unit and add up to Z(l), so their squares add up to at least
Q(l). Cliques, parts, resources and machine conflicts can only forbid schedules. Release dates, deadlines, precedence
and capacities can only forbid schedules too, and due dates play no part in these objectives.
"""

from __future__ import annotations

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, common_denominator, ratio, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import least_times, levels, tally
from hardsched.kernel.scope import COMPLETION_SUMS, Scope

RULE = "squares/1"
SCOPE = Scope(
    COMPLETION_SUMS,
    "speed times eligible weight count blocking due",
    ignores="clique part resources conflicts release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    jobs = [(time, instance.weight(job), job.count) for job, time in zip(instance.jobs, least_times(instance)) if time]
    unit = common_denominator(time for time, _, _ in jobs)
    load_at = tally((ratio(weight, time), int(time * unit) * count) for time, weight, count in jobs)
    terms = [time * weight * count for time, weight, count in jobs]
    for step, load in levels(load_at):
        # Of the machines, `fuller` get share + 1 units and the others get `share`.
        share, fuller = divmod(load, len(instance.machines))
        terms.append(step * ratio(share * (load + fuller) + fuller, unit * unit))
    return ratio(total(terms), 2)
