"""The three-field class of an instance, derived from its data."""

from __future__ import annotations

from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import Number

_SHOWN_AS = {
    "clique": "cliques",
    "part": "multipartite",
    "eligible": "M(j)",
    "resources": "res",
    "conflicts": "conflicts",
    "blocking": "blocking",
    "release": "rj",
    "deadline": "deadlines",
    "predecessors": "prec",
    "demands": "demands",
}
_NOT_SHOWN = {"speed", "times", "weight", "count", "due", "capacities"}


def three_field(instance: Scheduling) -> str:
    """Bundles store this name, so what it gives for a released feature never changes."""
    features, jobs = instance.features - _NOT_SHOWN, instance.jobs
    if not has_eligibility(instance):
        features -= {"eligible"}
    listed = [name for feature, name in _SHOWN_AS.items() if feature in features] + sorted(features - _SHOWN_AS.keys())
    if jobs and all(works_of(instance, job) <= {1} for job in jobs if job.times or job.time != 1):
        listed.append("pj=1")
    return f"{machine_environment(instance)}|{','.join(listed)}|{instance.goal.symbol}"


def machine_environment(instance: Scheduling) -> str:
    """P for identical machines, Q for machines with speeds, R for unrelated ones."""
    if "times" in instance.features and any(len(works_of(instance, job)) > 1 for job in instance.jobs if job.times):
        return "R"
    return "Q" if len({machine.speed for machine in instance.machines}) > 1 else "P"


def has_eligibility(instance: Scheduling) -> bool:
    machines = len(instance.machines)
    lists = (job.eligible for job in instance.jobs if job.eligible is not None)
    return "eligible" in instance.features and any(len(set(eligible)) < machines for eligible in lists)


def works_of(instance: Scheduling, job: Job) -> set[Number]:
    """The amounts of work that the job has on the machines that may run it."""
    if job.eligible is not None:
        return {job.work(machine) for machine in instance.machines_of(job)}
    works = set((job.times or {}).values())
    if job.time is not None and len(job.times or ()) < len(instance.machines):
        works.add(job.time)
    return works
