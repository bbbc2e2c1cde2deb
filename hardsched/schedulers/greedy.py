"""List scheduling: a first schedule in near-linear time. It can fail where cliques and parts are tight."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from itertools import cycle, islice

from hardsched.kernel.durations import least_work
from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import INFINITY, Bound, Job, Machine, Number, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.engine import BASIC, Engine, Known, Progress

_STEPS = 10_000


class _Loads:
    def __init__(self, instance: Scheduling) -> None:
        self.instance = instance
        self.load: dict[str, Number] = defaultdict(int)
        self.cliques: set[tuple[str, str | None]] = set()
        self.part: dict[str, str] = {}
        self.homeless = {job.part for job in instance.jobs if job.part is not None}
        self.copies: Counter[tuple[str, str]] = Counter()
        self.window = max(8, _STEPS // min(instance.job_count, 8 * len(instance.jobs) * len(instance.machines)))
        self.turn = cycle(instance.machines)

    def admits(self, job: Job, machine: Machine) -> bool:
        if job.clique is not None and (machine.id, job.clique) in self.cliques:
            return False
        if job.part is None or machine.id in self.part:
            return job.part is None or self.part[machine.id] == job.part
        return job.part in self.homeless or len(self.instance.machines) - len(self.part) > len(self.homeless)

    def candidates(self, job: Job) -> list[Machine]:
        """All machines that admit the job; in a large instance, those that it names and the next few in turn."""
        machines = self.instance.machines_of(job)
        if job.eligible is not None or len(machines) <= self.window:
            return [machine for machine in machines if self.admits(job, machine)]
        named = [self.instance.machine_by_id[id_] for id_ in job.times or ()]
        others = (machine for machine in islice(self.turn, len(machines)) if self.admits(job, machine))
        return [*(machine for machine in named if self.admits(job, machine)), *islice(others, self.window)]

    def put(self, job: Job, machines: list[Machine], copies: int) -> None:
        machine = min(machines, key=lambda machine: self.load[machine.id] + copies * job.duration(machine))
        self.load[machine.id] += copies * job.duration(machine)
        self.copies[job.id, machine.id] += copies
        self.cliques.add((machine.id, job.clique))
        if job.part is not None:
            self.part[machine.id] = job.part
            self.homeless.discard(job.part)


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    if not instance.jobs:
        yield Progress(sequenced(instance, []))
    if not instance.jobs or not instance.machines:
        return

    def urgency(job: Job) -> tuple[int, Bound]:
        """The choosiest first; then the longest for the makespan, and Smith's rule for a sum."""
        work, weight = least_work(job), instance.weight(job)
        by_smith = ratio(work, weight) if weight else INFINITY
        return len(instance.machines_of(job)), by_smith if instance.goal.is_sum else -work

    queue = deque((job, job.count) for job in sorted(instance.jobs, key=urgency))
    loads = _Loads(instance)
    while queue:
        job, left = queue.popleft()
        if not (machines := loads.candidates(job)):
            return
        # Shrinking batches, taken in turns, share out a huge count in logarithmically many steps.
        copies = 1 if job.clique is not None else ceil_div(left, 2 * len(instance.machines_of(job)))
        loads.put(job, machines, copies)
        if left > copies:
            queue.append((job, left - copies))
    batches = (Batch(instance.job_by_id[j], instance.machine_by_id[m], n) for (j, m), n in loads.copies.items())
    yield Progress(sequenced(instance, batches))


ENGINE = Engine("greedy", "list scheduling; any instance, no guarantee", run, BASIC, heuristic=True)
