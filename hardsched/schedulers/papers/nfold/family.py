"""What the four algorithms share: their scopes and their examples."""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.scope import COMPLETION_SUMS, Scope
from hardsched.problems import Job, Machine, Scheduling
from hardsched.schedulers.conditions import degenerate_answer
from hardsched.schedulers.engine import Pick, Progress
from hardsched.schedulers.papers.nfold.program import Program
from hardsched.schedulers.papers.paper import Paper


def _prepared(instance: Scheduling) -> Program | Progress:
    return degenerate_answer(instance) or Program(instance)


_AUTHORS, _FEATURES = "Knop and Koutecký", "speed times eligible weight count resources blocking conflicts"
MAKESPAN = Paper(_AUTHORS, Scope("makespan", _FEATURES), _prepared)
SUMS = Paper(_AUTHORS, Scope(COMPLETION_SUMS, _FEATURES), _prepared)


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
