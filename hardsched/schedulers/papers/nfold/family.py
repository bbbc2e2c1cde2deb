"""What the four algorithms share: their scopes and their examples."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from hardsched.kernel.scope import COMPLETION_SUMS, Scope
from hardsched.problems import Job, Machine, Scheduling
from hardsched.schedulers.conditions import degenerate_answer
from hardsched.schedulers.engine import Known, Pick, Progress
from hardsched.schedulers.papers.nfold.program import Program

AUTHORS = "Knop and Koutecký"
MAKESPAN = Scope("makespan", "speed times eligible weight count resources blocking conflicts")
SUMS = MAKESPAN._replace(objectives=COMPLETION_SUMS)


class OnCounts:
    """An engine's `run` from a method for programs that have jobs, each of which has a machine."""

    def __init__(self, method: Callable[[Program], Iterator[Progress]]) -> None:
        self.method = method

    def __call__(self, instance: Scheduling, known: Known) -> Iterator[Progress]:
        if answer := degenerate_answer(instance):
            yield answer
        else:
            yield from self.method(Program(instance))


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
