"""Jobs on identical machines that do not conflict, with Graham's list scheduling on counts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from heapq import heapify, heapreplace

from hardsched.kernel.numbers import ceil_div, ratio, total
from hardsched.kernel.rules.conflict_stars import least_integer
from hardsched.problems import Job, Number, Placement, Schedule, Scheduling


class Loads:
    def __init__(self, instance: Scheduling, machines: Sequence[int]) -> None:
        self.machines = [instance.machines[index] for index in machines]
        self.loads: list[Number] = [0] * len(machines)
        self.copies: Counter[tuple[int, str]] = Counter()

    def length(self, job: Job) -> Number:
        return job.duration(self.machines[0])

    @property
    def makespan(self) -> Number:
        return max(self.loads)

    @property
    def schedule(self) -> Schedule:
        placed = self.copies.items()
        return Schedule([Placement(job, self.machines[place].id, count=count) for (place, job), count in placed])

    def put(self, job: Job, place: int, copies: int = 1) -> None:
        if copies > 0:
            self.loads[place] += copies * self.length(job)
            self.copies[place, job.id] += copies

    def add_by_list(self, jobs: Iterable[Job]) -> None:
        """Longest first, each copy on the machine with the least load."""
        queue: list[tuple[Number, int]] = []
        for job in sorted(jobs, key=self.length, reverse=True):
            left = job.count
            if left > len(self.loads):
                left, queue = left - self._pour(job), []
            if not queue:
                heapify(queue := [(load, place) for place, load in enumerate(self.loads)])
            for _ in range(left):
                self.put(job, place := queue[0][1])
                heapreplace(queue, (self.loads[place], place))

    def _pour(self, job: Job) -> int:
        """Place at once the copies that start below some multiple of the length. Fewer than one a machine remain."""
        length = self.length(job)
        levels = [load // length for load in self.loads]

        def overflows(level: int) -> bool:
            return sum([level - own for own in levels if own < level]) > job.count

        level = least_integer(overflows, min(levels) + job.count + 1) - 1
        for place, own in enumerate(levels):
            self.put(job, place, level - own)
        return sum(max(0, level - own) for own in levels)


def least_makespan(instance: Scheduling, machines: int) -> Number:
    """Where at most that many jobs run at once: the mean load, and the longest job or a full share of the shortest."""
    lengths = [job.duration(instance.machines[0]) for job in instance.jobs]
    mean = ratio(total(length * job.count for length, job in zip(lengths, instance.jobs)), machines)
    return max(mean, max(lengths), min(lengths) * ceil_div(instance.job_count, machines))
