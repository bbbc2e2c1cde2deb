"""Of jobs that exclude each other, no more are on time than Moore and Hodgson's rule keeps.

Statement. Take the monopolies that `shared/dates.py` defines, and some jobs with due dates that have a monopoly in
common. Give each its least duration. Go through those whose due date is not negative, by rising due date. Add each
one's copies to a list, and then drop the longest copies of the list until its total time is at most that due date. At
least as many copies are tardy as the final list lacks. The bound is that number times the least weight of these jobs.

Evidence. `ids` names at least one job, each once, in any number of lists.

Proof. A job with a negative due date is always tardy. Take any schedule. We claim after each step that if k copies of
the jobs gone through are on time in it, the list has at least k copies, and its k shortest take no longer than those.
That is true of the empty list. Once the next job's copies are added it is still true, because those of them that are on
time are in the list too. The k copies do not overlap, and all end by the present due date, which is the latest so far.
So the k shortest of the list take at most that long, and none of them is dropped. In the end, therefore, no more copies
are on time than the list holds. Each of the others costs at least the least weight, and no job costs less than 0.
Cliques, parts, machine conflicts, release dates, deadlines and precedence can only forbid schedules.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import Bound, Number, ceil_div
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import least_times, named_in
from hardsched.kernel.rules.shared.dates import require_a_common_monopoly
from hardsched.kernel.scope import Scope

RULE = "late-jobs/1"
SCOPE = Scope(
    "tardy-jobs weighted-tardy-jobs",
    "speed times eligible weight count resources blocking due demands capacities",
    ignores="clique part conflicts release deadline predecessors",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    jobs = named_in(instance.job_by_id, ids)
    require_a_common_monopoly(instance, jobs)
    if any(job.due is None for job in jobs):
        raise Violation("the bound's evidence names a job without a due date")
    tardy = sum(job.count for job in jobs) - sum(kept_copies(instance, jobs).values())
    return tardy * min(map(instance.weight, jobs))


def kept_copies(instance: Scheduling, jobs: Sequence[Job]) -> dict[str, int]:
    """The final list, as the number of copies for each job's id, by rising due date."""
    least = dict(zip(instance.job_by_id, least_times(instance)))
    kept: dict[str, int] = {}
    longest_first: list[tuple[Number, str]] = []
    busy: Number = 0
    for due, id_, count in sorted((job.due, job.id, job.count) for job in jobs if job.due is not None and job.due >= 0):
        kept[id_] = count
        busy += count * least[id_]
        heappush(longest_first, (-least[id_], id_))
        while busy > due:
            longest = longest_first[0][1]
            dropped = min(kept[longest], ceil_div(busy - due, least[longest]))
            kept[longest] -= dropped
            busy -= dropped * least[longest]
            if not kept[longest]:
                heappop(longest_first)
    return kept
