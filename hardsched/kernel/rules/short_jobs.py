"""With two cliques a machine has at most two jobs, so the cost depends on how many run in the least time, and where.

The evidence is two groups of jobs, each from the cover of a matching. The jobs of the first are short in no more than
their pairs of a clique and a machine, and those of the second on no more than their machines. Any other job counts in
full.
"""

from __future__ import annotations

from hardsched.kernel import limits
from hardsched.kernel.durations import least_durations
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, Number, ratio
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "short-jobs/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    if len(ids) != 2 or not instance.job_by_id.keys() >= {*ids[0], *ids[1]}:
        raise Violation("the evidence must be two groups of the instance's jobs")
    if instance.objective == "makespan" or not has_two_cliques(instance):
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
    """At most two. A single job without a clique may stand for one of them."""
    loose = sum(job.count for job in instance.jobs if job.clique is None)
    return loose <= 1 and len({job.clique for job in instance.jobs}) <= 2


def least_cost(instance: Scheduling, short: Number, long: Number, count: int, hosts: int) -> Number:
    """If `count` jobs are short, on `hosts` machines. Of two jobs on a machine, the first counts twice."""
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
            if usual > short:
                longer.add(usual)
                machines = [instance.machine_by_id[id_] for id_ in job.times or ()]
        if (pairs := pairs + len(machines)) > limits.PAIRS:
            raise TooLargeError(f"more than {limits.PAIRS:,} pairs of a job and a machine")
        durations = {machine.id: job.duration(machine) for machine in machines}
        short_on[job.id] = [id_ for id_, duration in durations.items() if duration == short]
        longer.update(durations.values())
    return short, min(longer - {short}, default=short), short_on
