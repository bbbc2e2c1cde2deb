"""Jobs that exclude each other need their total time, after the first head and before the last tail.

Statement. Take the heads, tails and monopolies that `shared/dates.py` defines, and some jobs that have a monopoly in
common. Let E be their least head plus the least durations of all their copies. If they all have a deadline tail, and E
plus the least of these is positive, there is no schedule and the bound is infinite. Otherwise, if they all have a tail,
the makespan or maximum lateness is at least E plus the least tail. In any other case the bound says nothing.

Evidence. `ids` names at least one job, each once, in any number of lists.

Proof. No copy of these jobs starts before the least head, and no two overlap. A copy of duration 0 may lie within
another, but it adds nothing to the total. So the copy that ends last ends at E or later. Its end plus its deadline tail
is at most 0, and its end plus its tail is at most the value. Whichever job it belongs to, these tails are no smaller
than the least ones. Cliques, parts and machine conflicts can only forbid schedules.
"""

from __future__ import annotations

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import named_in
from hardsched.kernel.rules.shared.dates import Dates, require_a_common_monopoly
from hardsched.kernel.scope import STANDARD_OBJECTIVES, Scope

RULE = "one-machine/1"
SCOPE = Scope(
    STANDARD_OBJECTIVES,
    "speed times eligible weight count resources blocking release deadline due predecessors demands capacities",
    ignores="clique part conflicts",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    jobs = named_in(instance.job_by_id, ids)
    require_a_common_monopoly(instance, jobs)
    dates = Dates(instance)
    end = min(dates.head[job.id] for job in jobs) + total(job.count * dates.least[job.id] for job in jobs)
    if all(job.id in dates.deadline_tail and end + dates.deadline_tail[job.id] > 0 for job in jobs):
        return INFINITY
    if all(job.id in dates.tail for job in jobs):
        return end + min(dates.tail[job.id] for job in jobs)
    return instance.goal.floor(instance)
