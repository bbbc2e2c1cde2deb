"""With two cliques a machine runs at most two jobs, so the cost depends on how many jobs are short, and where they run.

Statement. Let n jobs on m machines form at most two cliques, one of which may be a single job without a clique. For any
other instance the bound is 0. Let p be the least duration of any job on any machine, and let every other duration be at
least q ≥ p. A job is *short* where it lasts p. If s jobs of a schedule are short, on h machines, its total completion
time is at least

    f(s, h) = n·q − s·(q − p) + max(s − h, n − m)·p + max(0, n − m − h)·(q − p).

Take two sets of jobs. Let S count the pairs of a clique and a machine such that a job of the first set and of that
clique can be short there, plus the jobs outside the first set. Let H count the machines on which a job of the second
set can be short, plus the jobs outside the second set. The bound is the least f(s, min(s, H)) for s from 0 to min(S,
2m), times the least weight.

Evidence. `ids` is two lists of jobs, the first set and the second. Good ones come from the least covers of two
matchings.

Proof. A machine runs at most one job of each clique, so at most two jobs. Every duration counts once, which gives at
least n·q − s·(q − p). On a machine with two jobs, the duration of the first counts once more, and it is at least p. At
least n − m machines have two jobs, and so do at least s − h. At least n − m − h of them have no short job, and there
the first job lasts q − p longer. This gives f.

Each pair of a clique and a machine holds at most one job, so s ≤ S and s ≤ 2m. Each of the h machines has a short job,
of the second set or outside it, so h ≤ H and h ≤ s. As f never rises with h, the largest such h gives a lower bound.
Every job weighs at least the least weight. Parts, resources and machine conflicts can only forbid schedules. Release
dates, deadlines, precedence and capacities can only forbid schedules too, and due dates play no part in these
objectives.
"""

from __future__ import annotations

from hardsched.kernel import limits
from hardsched.kernel.durations import least_durations
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, Number, ratio
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.scope import COMPLETION_SUMS, Scope

RULE = "short-jobs/1"
SCOPE = Scope(
    COMPLETION_SUMS,
    "speed times eligible weight count clique blocking due",
    ignores="part resources conflicts release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    if len(ids) != 2 or not instance.job_by_id.keys() >= {*ids[0], *ids[1]}:
        raise Violation("the evidence must be two groups of the instance's jobs")
    if not has_two_cliques(instance):
        return 0
    short, long, short_on = two_times(instance)
    first, second = map(set, ids)
    places = {(instance.job_by_id[id_].clique, machine) for id_ in first for machine in short_on[id_]}
    hosts = {machine for id_ in second for machine in short_on[id_]}
    most_short = len(places) + sum(job.count for job in instance.jobs if job.id not in first)
    most_hosts = len(hosts) + sum(job.count for job in instance.jobs if job.id not in second)
    counts = range(min(most_short, 2 * len(instance.machines)) + 1)
    least = min(least_cost(instance, short, long, count, min(count, most_hosts)) for count in counts)
    return min(map(instance.weight, instance.jobs)) * least


def has_two_cliques(instance: Scheduling) -> bool:
    """Whether there are at most two cliques. A single job without a clique may stand for one of them."""
    loose = sum(job.count for job in instance.jobs if job.clique is None)
    return loose <= 1 and len({job.clique for job in instance.jobs}) <= 2


def least_cost(instance: Scheduling, short: Number, long: Number, count: int, hosts: int) -> Number:
    """The f(s, h) of the statement, for s = `count` short jobs on h = `hosts` machines."""
    surplus = instance.job_count - len(instance.machines)
    doubled, both_long = max(count - hosts, surplus), max(0, surplus - hosts)
    return instance.job_count * long + doubled * short + (both_long - count) * (long - short)


def two_times(instance: Scheduling) -> tuple[Number, Number, dict[str, list[str]]]:
    """The least duration, a lower bound on all the others, and the machines on which each job has the least."""
    short = min(time for time in least_durations(instance) if not isinstance(time, float))
    fastest = max(machine.speed for machine in instance.machines)
    longer: set[Number] = set()
    short_on, pairs = {}, 0
    for job in instance.jobs:
        machines = instance.machines_of(job)
        if job.eligible is None and job.time is not None and len(job.times or ()) < len(machines):
            usual = ratio(job.time, fastest) + sum(job.blocking)
            if usual > short:  # The job is then long on every machine that its `times` do not name.
                longer.add(usual)
                machines = [instance.machine_by_id[id_] for id_ in job.times or ()]
        if (pairs := pairs + len(machines)) > limits.PAIRS:
            raise TooLargeError(f"more than {limits.PAIRS:,} pairs of a job and a machine")
        durations = {machine.id: job.duration(machine) for machine in machines}
        short_on[job.id] = [id_ for id_, duration in durations.items() if duration == short]
        longer.update(durations.values())
    return short, min(longer - {short}, default=short), short_on
