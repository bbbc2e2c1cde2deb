"""Jobs that exclude each other run one after another.

Statement. A job *holds* its resources, and also its machine if only one may run it. Take jobs of which every two hold
something in common, and call them the *queue*. Give every job its least duration, which is its duration on its best
machine. The optimum is at least the value of the plan that runs the queue on one machine, in the order of rising
duration per weight, and starts every other job at time 0.

Evidence. `ids` names the jobs of the queue, each once, in any number of lists. It may name none. A job that holds
nothing can only be named alone, and then just one of its copies counts as queued.

Proof. Take any schedule, and shorten each job to its least duration without moving its start. No job ends later for
that. A job outside the queue now ends at its least duration or later. Two jobs of the queue, or two copies of one, hold
something in common and so do not overlap. They therefore form a schedule of one machine. Its makespan is at least the
sum of their durations, and by Smith's rule no order has a smaller weighted sum of completion times than that of rising
duration per weight. Cliques, parts and machine conflicts can only forbid schedules. Release dates, deadlines,
precedence and capacities can only forbid schedules too, and due dates play no part in these objectives.
"""

from __future__ import annotations

from itertools import combinations

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, Number, ratio, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import held_by, least_times, named_in
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope

RULE = "exclusive-jobs/1"
SCOPE = Scope(
    BASIC_OBJECTIVES,
    "speed times eligible weight count resources blocking due",
    ignores="clique part conflicts release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    jobs = named_in(instance.job_by_id, ids)
    held = {job.id: held_by(instance, job) for job in jobs}
    if not (jobs and set.intersection(*held.values())):
        for first, second in combinations(jobs, 2):
            if held[first.id].isdisjoint(held[second.id]):
                raise Violation(f"jobs {first.id!r} and {second.id!r} may overlap")
    least = dict(zip(instance.job_by_id, least_times(instance)))
    queue = [(least[job.id], instance.weight(job), job.count if held[job.id] else 1) for job in jobs]
    if not instance.goal.is_sum:
        return max(total(time * count for time, _, count in queue), *least.values())
    # A job ends at its duration plus the time that it waits. Jobs of weight 0 go last, and cost nothing.
    waiting: Number = 0
    busy: Number = 0
    for time, weight, count in sorted((each for each in queue if each[1]), key=lambda each: ratio(each[0], each[1])):
        waiting += weight * (count * busy + time * (count * (count - 1) // 2))
        busy += count * time
    return waiting + total(instance.weight(job) * job.count * least[job.id] for job in instance.jobs)
