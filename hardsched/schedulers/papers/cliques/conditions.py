"""The conditions that make up the paper's classes. Each returns what fails, in time linear in the instance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, islice

from hardsched.kernel.scope import BASIC_FEATURES, COMPLETION_SUMS, Scope
from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.schedulers.conditions import first_of, independent, one_speed, one_weight
from hardsched.schedulers.papers.cliques.feasibility import feasible
from hardsched.schedulers.papers.paper import Paper

PAPER = Paper("Jansen, Lassota, Maack and Pikies", Scope(COMPLETION_SUMS, BASIC_FEATURES), feasible)


def weighted_sum(instance: Scheduling) -> str | None:
    if len({job.part for job in instance.jobs} - {None}) > 1:
        return "it takes cliques, but no parts"
    return independent(instance)


plain_sum = first_of(one_weight, weighted_sum)


def identical(instance: Scheduling) -> str | None:
    for job in instance.jobs:
        if job.times and len(set(map(job.work, _telling_machines(instance, job, [instance.machines])))) > 1:
            return f"the time of job {job.id!r} depends on the machine"
    return one_speed(instance)


def restricted_by_clique(instance: Scheduling) -> str | None:
    """P|cliques,M(k)|ΣCj."""
    if flaw := plain_sum(instance) or identical(instance):
        return flaw
    first: dict[str, frozenset[str] | None] = {}
    for job in instance.jobs:
        if job.clique is not None:
            named = None if job.eligible is None else frozenset(job.eligible)
            allowed = None if named and len(named) == len(instance.machines) else named
            if first.setdefault(job.clique, allowed) != allowed:
                return f"the jobs of clique {job.clique!r} must be eligible on the same machines"
    return None


def has_more_durations(instance: Scheduling, most: int) -> bool:
    by_speed: dict[Number, list[Machine]] = defaultdict(list)
    for machine in instance.machines:
        by_speed[machine.speed].append(machine)
    groups, seen = list(by_speed.values()), set()
    durations: set[Number] = set()
    for job in instance.jobs:
        if job.times is None and job.eligible is None:
            if (job.time, job.blocking) in seen:
                continue
            seen.add((job.time, job.blocking))
        durations.update(map(job.duration, _telling_machines(instance, job, groups)))
        if len(durations) > most:
            return True
    return False


def _telling_machines(instance: Scheduling, job: Job, by_speed: Sequence[Sequence[Machine]]) -> Sequence[Machine]:
    """Machines on which the job shows all its durations: those that it names, and one more of each speed."""
    if job.eligible is not None:
        return instance.machines_of(job)
    named = job.times or {}
    others = (islice((machine for machine in group if machine.id not in named), 1) for group in by_speed)
    return [*map(instance.machine_by_id.__getitem__, named), *chain.from_iterable(others)]
