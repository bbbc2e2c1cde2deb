"""Which machines may still take a job, while a schedule is built one job after another."""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import cycle, islice

from hardsched.problems import Job, Machine, Number, Scheduling

_STEPS = 10_000


class Loads:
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
