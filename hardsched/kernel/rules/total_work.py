"""The makespan is at least the work to be done, divided by the speed that is there to do it.

Statement. Take some jobs, and the machines that may run at least one of them. Let a job's *effort* be its least work,
plus its blocking times multiplied by the lowest speed of these machines. The makespan is at least the total effort of
the jobs, divided by the total speed of the machines.

Evidence. `ids` names these jobs, each once, in any number of lists. If it names none, all jobs are taken.

Proof. On a machine of speed s a job lasts its work divided by s, plus its blocking times. So s times its duration is at
least its effort. In a schedule of makespan T the durations on one machine add up to at most T, and hence the efforts to
at most s·T. Adding this over the machines gives the statement. Weights play no part in a makespan, and cliques, parts,
resources and machine conflicts can only forbid schedules. Release dates, deadlines, precedence and capacities can only
forbid schedules too, and due dates play no part in a makespan.
"""

from __future__ import annotations

from operator import mul

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, ratio, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import efforts, machines_for, named_in
from hardsched.kernel.scope import Scope

RULE = "total-work/1"
SCOPE = Scope(
    "makespan",
    "speed times eligible weight count blocking due",
    ignores="clique part resources conflicts release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    jobs = named_in(instance.job_by_id, ids) or instance.jobs
    speeds = [machine.speed for machine in machines_for(instance, jobs)]
    return ratio(total(map(mul, [job.count for job in jobs], efforts(jobs, min(speeds)))), total(speeds))
