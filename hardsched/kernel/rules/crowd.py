"""An instance is infeasible if some jobs need more machines than they have.

Statement. Take some jobs, and let m be the number of machines that may run at least one of them. If they all belong to
one clique and have more than m copies, or if they belong to more than m different parts, then there is no schedule and
the bound is infinite. Otherwise the bound says nothing.

Evidence. `ids` names these jobs, each once, in any number of lists.

Proof. Two jobs of one clique never share a machine, and that goes for two copies of one job too. So in the first case
each copy needs a machine of its own among the m. Two jobs of different parts never share a machine either, so in the
second case each part needs one of its own. The argument holds for all durations and objectives. Resources and machine
conflicts can only forbid more schedules. Release dates, deadlines, precedence and capacities can only forbid schedules
too, and due dates forbid none.
"""

from __future__ import annotations

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import machines_for, named_in
from hardsched.kernel.scope import STANDARD_OBJECTIVES, Scope

RULE = "crowd/1"
SCOPE = Scope(
    STANDARD_OBJECTIVES,
    "speed times eligible weight count clique part blocking due",
    ignores="resources conflicts release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    jobs = named_in(instance.job_by_id, ids)
    parts, cliques = {job.part for job in jobs}, {job.clique for job in jobs}
    needed = sum(job.count for job in jobs) if len(cliques) == 1 and None not in cliques else len(parts - {None})
    return INFINITY if needed > len(machines_for(instance, jobs)) else instance.goal.floor(instance)
