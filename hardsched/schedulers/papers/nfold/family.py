"""What the four algorithms share: their classes, their place in `solve`, and their examples."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from hardsched.problems import Job, Machine, Scheduling
from hardsched.schedulers.conditions import (
    degenerate_answer,
    has_cliques_or_parts,
    independent,
)
from hardsched.schedulers.engine import Known, Pick, Progress
from hardsched.schedulers.papers.nfold.augmentation import FEW_VARIABLES
from hardsched.schedulers.papers.nfold.program import Program

AUTHORS = "Knop and Koutecký"
_MOST_LISTED = 5_000
_MOST_TYPES = 8


class OnCounts:
    """An engine's `run` from a method for programs that have jobs, each of which has a machine."""

    def __init__(self, method: Callable[[Program], Iterator[Progress]]) -> None:
        self.method = method

    def __call__(self, instance: Scheduling, known: Known) -> Iterator[Progress]:
        if answer := degenerate_answer(instance):
            yield answer
        else:
            yield from self.method(Program(instance))


def makespan_flaw(instance: Scheduling) -> str | None:
    return _constraints(instance) if instance.objective == "makespan" else "its objective is the makespan"


def sum_flaw(instance: Scheduling) -> str | None:
    if instance.objective == "makespan":
        return "its objective is the total or the weighted completion time"
    return _constraints(instance)


def _constraints(instance: Scheduling) -> str | None:
    if has_cliques_or_parts(instance):
        return "it takes no cliques and no parts"
    return independent(instance)


def has_few_variables(instance: Scheduling) -> bool:
    """Whether the jobs are many, and branching on their counts is quick."""
    types, most = _types(instance), 12 if instance.objective == "makespan" else 8
    return types is not None and types * (len(instance.machines) - 1) <= most and instance.job_count >= 40 * types


def needs_counts(instance: Scheduling) -> bool:
    """Whether the jobs are too many to expand, and either branching or the first radius is within reach."""
    if (types := _types(instance)) is None or instance.job_count <= 100_000:
        return False
    machines = len(instance.machines)
    return types * (machines - 1) <= FEW_VARIABLES or bool(9**types * machines <= 300_000)


def _types(instance: Scheduling) -> int | None:
    if len(instance.jobs) > _MOST_LISTED or len(instance.jobs) * len(instance.machines) > 10 * _MOST_LISTED:
        return None
    types = set()
    for job in instance.jobs:
        types.add((job.time, instance.weight(job), job.eligible, job.blocking, *(job.times or {}).items()))
        if len(types) > _MOST_TYPES:
            return None
    return len(types)


def counts_of(pick: Pick, jobs: int) -> Iterator[int]:
    """Split the jobs of an example among at most four types."""
    for _ in range(3):
        if jobs:
            yield (count := pick([jobs, *range(1, min(jobs, 4))]))
            jobs -= count
    if jobs:
        yield jobs


def unrelated_example(objective: str, pick: Pick, jobs: int) -> Scheduling:
    machines = [Machine("m0"), Machine("m1", pick((1, 2))), Machine("m2")][: pick((2, 3))]
    made = []
    for j, count in enumerate(counts_of(pick, jobs)):
        time = pick((2, 3, 7))
        times, eligible = pick(((None, None), ({"m0": 5}, None), (None, ("m1",)), ({"m1": 0}, None)))
        weight = pick((1, time, 0)) if objective == "weighted-completion" else 1
        made.append(Job(f"j{j}", time, times, eligible, weight, count))
    return Scheduling(objective, machines, made)
