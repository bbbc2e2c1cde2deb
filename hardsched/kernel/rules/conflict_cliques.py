"""On machines that are all in conflict with each other, the jobs start well apart.

Statement. A job blocks its machine for a time at its start and for a time at its end, and works in the *middle*.
Machines in conflict may not block at the same time. Split the machines into g groups, in each of which every two are in
conflict. Let q be the shortest duration of any job, and let b and a be the least blocking times at the start and at the
end. With n jobs, the makespan is at least q + (⌈n/g⌉ − 1)·max(b, a). If b and a are both positive and one of them is
longer than every middle, it is at least ⌈n/g⌉·q.

Evidence. Each list of `ids` is such a group of machines, and no machine is named twice. A machine that is not named is
a group by itself.

Proof. Some group runs k ≥ ⌈n/g⌉ jobs. No two of them block at the same time, since they are on one machine or on two in
conflict. So their starts lie at least b apart, and the last one starts at (k − 1)·b or later and then lasts at least q.
Their ends likewise lie at least a apart, and the first one ends at q or later. This gives the first bound.

For the second, suppose that b is longer than every middle, and that a job of the group starts while another is running.
Its first blocking interval cannot meet either blocking interval of the other job, and neither of those is empty. So it
lies within the other job's middle, which is too short. The k jobs therefore run one after another. If it is a that is
longer than every middle, the same holds with time reversed.

Weights play no part in a makespan. Cliques of jobs, parts and resources can only forbid schedules. Release dates,
deadlines, precedence and capacities can only forbid schedules too, and due dates play no part in a makespan.
"""

from __future__ import annotations

from itertools import combinations

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, ceil_div, ratio
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import least_times, named_in
from hardsched.kernel.scope import Scope

RULE = "conflict-cliques/1"
SCOPE = Scope(
    "makespan",
    "speed times eligible weight count blocking conflicts due",
    ignores="clique part resources release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    in_cliques = named_in(instance.machine_by_id, ids)
    adjacent = {frozenset(pair) for pair in instance.conflicts}
    for clique in ids:
        for pair in combinations(clique, 2):
            if frozenset(pair) not in adjacent:
                raise Violation(f"machines {pair[0]!r} and {pair[1]!r} are not in conflict")
    groups = len(ids) + len(instance.machines) - len(in_cliques)
    before, after = (min(job.blocking[side] for job in instance.jobs) for side in (0, 1))
    shortest = min(least_times(instance))
    most_work = max(work for job in instance.jobs for work in (job.time or 0, *(job.times or {}).values()))
    longest_middle = ratio(most_work, min(machine.speed for machine in instance.machines))
    never_overlap = before and after and max(before, after) > longest_middle
    return shortest + (ceil_div(instance.job_count, groups) - 1) * (shortest if never_overlap else max(before, after))
