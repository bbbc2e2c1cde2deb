"""The work that must fall inside a window of time has to fit into the capacity there.

Statement. Take the heads and tails that `shared/dates.py` defines. A *supply* of c units is either a capacity, of which
each job takes its demand, or a set of c machines, of which each job that can run nowhere else takes one unit. If a job
of positive least duration takes more than c units, there is no schedule and the bound is infinite.

Otherwise take two numbers a and b. The *core* of a job with a tail is its least duration, less the amount by which its
head is below a, less the amount by which its tail is below b, and at least 0. The *energy* W is the sum, over the
copies of these jobs, of the core times the units taken. If W is positive, the makespan or maximum lateness is at least
a + b + W/c. If the energy is positive with the deadline tails in place of the tails, and a + b + W/c is then positive
too, there is no schedule. In any other case the bound says nothing.

Evidence. `ids` has two lists. Either the first holds the name of a capacity and the second is empty, or the first is
empty and the second names machines, each once. `hint` is one list with a and b, in ticks.

Proof. A copy of positive duration holds its units while it runs, and at no moment are more than c held. This gives the
first claim. Now let T be the value of a schedule, and shorten each copy to its least duration without moving its start.
It runs between its head and T minus its tail. So it spends at most a minus its head before the time a, and at most b
minus its tail after the time T − b. For the rest, which is at least its core, it runs in the window from a to T − b. If
W is positive, that window is therefore not empty, and W is at most c·(T − b − a). For the deadline tails the same holds
with 0 in place of T. Cliques, parts, resources and machine conflicts can only forbid schedules.
"""

from __future__ import annotations

from collections.abc import Mapping

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, Number, ratio, total
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import named_in
from hardsched.kernel.rules.shared.dates import Dates
from hardsched.kernel.scope import STANDARD_OBJECTIVES, Scope

RULE = "energy/1"
SCOPE = Scope(
    STANDARD_OBJECTIVES,
    "speed times eligible weight count blocking release deadline due predecessors demands capacities",
    ignores="clique part resources conflicts",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    capacity, takers = supply(instance, ids)
    if len(hint) != 1 or len(hint[0]) != 2:
        raise Violation("the bound's hint must be one pair of numbers")
    before, after = (ratio(ticks, instance.time_scale) for ticks in hint[0])
    dates = Dates(instance)
    if any(units > capacity and dates.least[job.id] for job, units in takers):
        return INFINITY

    def least_value(tails: Mapping[str, Number]) -> Bound:
        energy = total(
            job.count * units * max(0, dates.least[job.id] - max(0, before - dates.head[job.id]) - max(0, after - tail))
            for job, units in takers
            if (tail := tails.get(job.id)) is not None
        )
        return before + after + ratio(energy, capacity) if energy else -INFINITY

    return INFINITY if least_value(dates.deadline_tail) > 0 else least_value(dates.tail)


def supply(instance: Scheduling, ids: Evidence) -> tuple[int, list[tuple[Job, int]]]:
    """The units that there are, and each job that takes some, with their number."""
    if len(ids) != 2 or len(ids[0]) != (0 if ids[1] else 1):
        raise Violation("the bound's evidence must name either one capacity or some machines")
    if ids[0]:
        (capacity,) = named_in(instance.capacities or {}, ids)
        return capacity, [(job, units) for job in instance.jobs if (units := (job.demands or {}).get(ids[0][0]))]
    machines = {machine.id for machine in named_in(instance.machine_by_id, ids)}
    has_all = len(machines) == len(instance.machines)
    confined = (job for job in instance.jobs if has_all or (job.eligible and machines.issuperset(job.eligible)))
    return len(machines), [(job, 1) for job in confined]
