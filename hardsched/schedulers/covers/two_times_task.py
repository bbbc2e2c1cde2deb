"""An instance with parts in which each job is fast on a few machines, and slow on all others."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hardsched.kernel.cnf import Builder
from hardsched.problems import Job, Number, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.sat import cadical


class Copy(NamedTuple):
    job: Job
    part: int
    homes: tuple[int, ...]
    """The machines on which it is fast."""


class TwoTimes:
    def __init__(self, instance: Scheduling) -> None:
        self.instance, self.machines = instance, len(instance.machines)
        durations = _durations(instance)
        self.fast, self.slow = min(durations), max(durations)
        number = {part: index for index, part in enumerate(dict.fromkeys(job.part for job in instance.jobs))}
        place = {machine.id: index for index, machine in enumerate(instance.machines)}
        self.parts = len(number)
        self.copies: list[Copy] = []
        for job in instance.jobs:
            fast = [id_ for id_ in job.times or () if job.duration(instance.machine_by_id[id_]) == self.fast]
            self.copies += [Copy(job, number[job.part], tuple(sorted(place[id_] for id_ in fast)))] * job.count
        self.guests: dict[tuple[int, int], list[int]] = defaultdict(list)
        for index, copy in enumerate(self.copies):
            for machine in copy.homes:
                self.guests[machine, copy.part].append(index)
        self.loners = self._loners()
        self.tight = len(self.loners) == self.machines

    def _loners(self) -> list[int]:
        """Jobs of which no two are fast on one machine for one part. Homes that many parts share come first."""
        taken: set[tuple[int, int]] = set()
        loners = []
        shared = Counter(homes for _, homes in {(copy.part, copy.homes) for copy in self.copies})
        order = sorted(enumerate(self.copies), key=lambda e: (-shared[e[1].homes], len(e[1].homes)))
        for index, copy in order:
            if copy.homes and taken.isdisjoint(homes := {(machine, copy.part) for machine in copy.homes}):
                taken |= homes
                loners.append(index)
        return loners

    def schedule(self, home: Mapping[int, int], room: Iterable[tuple[int, int, int]]) -> Schedule:
        """Jobs without a home take the room for slow jobs, which is given as machine, part and number."""
        free: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for machine, part, count in room:
            free[part] += [(turn, machine) for turn in range(count)]
        for places in free.values():
            places.sort(reverse=True)
        machines = self.instance.machines
        placed = (home[index] if index in home else free[c.part].pop()[1] for index, c in enumerate(self.copies))
        return sequenced(self.instance, (Batch(copy.job, machines[m]) for copy, m in zip(self.copies, placed)))

    def serving(self, cnf: Builder) -> list[list[int]]:
        """For each machine and part, the literal that says that the one serves the other."""
        if self.parts == 2:
            return [[literal := cnf.new(), -literal] for _ in range(self.machines)]
        serves = [[cnf.new() for _ in range(self.parts)] for _ in range(self.machines)]
        for row in serves:
            cnf.exactly_one(row)
        return serves


def _durations(instance: Scheduling) -> set[Number]:
    usual = {job.time for job in instance.jobs if job.time is not None}
    works = usual.union(*(job.times.values() for job in instance.jobs if job.times))
    return {Job("", time=work).duration(instance.machines[0]) for work in works}


def fewest_slow(task: TwoTimes) -> tuple[int, list[int]]:
    """The least number of slow jobs, and each machine's part."""
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    cnf, formula = Builder(), WCNF()
    serves = task.serving(cnf)
    for part in range(task.parts):
        cnf.add(*(row[part] for row in serves))
    formula.extend(cnf.clauses)
    for copy in task.copies:
        if copy.homes:
            formula.append([serves[machine][copy.part] for machine in copy.homes], weight=1)
    with RC2(formula, solver="cadical195") as solver:
        model = set(solver.compute())
        slow = solver.cost + sum(not copy.homes for copy in task.copies)
    return slow, [[literal in model for literal in row].index(True) for row in serves]


def spread(task: TwoTimes, part_of: list[int]) -> Schedule:
    home: dict[int, int] = {}
    load: Counter[int] = Counter()
    slow: Counter[int] = Counter()
    for index, copy in enumerate(task.copies):
        if homes := [machine for machine in copy.homes if part_of[machine] == copy.part]:
            home[index] = min(homes, key=load.__getitem__)
            load[home[index]] += 1
        else:
            slow[copy.part] += 1
    return task.schedule(home, ((machine, part, slow[part]) for machine, part in enumerate(part_of)))


def all_fast(task: TwoTimes) -> list[int] | None:
    """A part for each machine under which no job is slow."""
    cnf = Builder()
    serves = task.serving(cnf)
    for copy in task.copies:
        cnf.add(*(serves[machine][copy.part] for machine in copy.homes))
    model = cadical.solve(cnf.clauses)
    if not isinstance(model, set):
        return None
    return [max(range(task.parts), key=lambda part: row[part] in model) for row in serves]
