"""Cliques do not hinder each other, so a schedule exists exactly when each clique has a matching into the machines."""

from __future__ import annotations

from collections import defaultdict

from hardsched.kernel.errors import TooLargeError
from hardsched.problems import INFINITY, Job, Schedule, Scheduling
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.cliques.flows import hall_set


def feasible(instance: Scheduling) -> Scheduling | Progress:
    """The instance if it has jobs and a schedule, and otherwise the answer."""
    if crowd := _crowd(instance):
        return Progress(lower=INFINITY, dual=Dual("crowd/1", [[job.id for job in crowd]]))
    return instance if instance.jobs else Progress(Schedule([]), optimal=True)


def named_cliques(instance: Scheduling) -> list[list[Job]]:
    members: dict[str, list[Job]] = defaultdict(list)
    for job in instance.jobs:
        if job.clique is not None:
            members[job.clique].append(job)
    return list(members.values())


def expanded_cliques(instance: Scheduling, most: int) -> list[list[Job]]:
    """With an entry for each copy. Each copy of a job without a clique is a clique of its own."""
    named, loose = named_cliques(instance), [job for job in instance.jobs if job.clique is None]
    if len(named) + sum(job.count for job in loose) > most:
        raise TooLargeError(f"more than {most:,} cliques")
    cliques = [[job for job in clique for _ in range(job.count)] for clique in named]
    return cliques + [[job] for job in loose for _ in range(job.count)]


def _crowd(instance: Scheduling) -> list[Job]:
    """Jobs of one clique that outnumber their machines, if there are any."""
    if homeless := [job for job in instance.jobs if job.eligible == () or not instance.machines]:
        return homeless[:1]
    restricted = []
    for clique in named_cliques(instance):
        if sum(job.count for job in clique) > len(instance.machines):
            return clique
        # A job that may go anywhere takes a machine that the others leave.
        restricted += [job for job in clique if job.eligible is not None]
    if not restricted:
        return []
    places = [[(job.clique, machine) for machine in job.eligible or ()] for job in restricted]
    crowd = [restricted[index] for index in hall_set([job.count for job in restricted], places)]
    return [job for job in crowd if job.clique == crowd[0].clique]
