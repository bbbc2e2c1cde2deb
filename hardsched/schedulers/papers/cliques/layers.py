"""What Theorems 8 and 17 share. A configuration lists the cliques on a machine, from its last job to its first."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations

from hardsched.kernel.durations import ticks
from hardsched.problems import Job, Machine, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.papers.cliques.feasibility import expanded_cliques

MOST_CLIQUES = 7
"""They have 13,700 configurations."""

Configuration = tuple[int, ...]


class Layers:
    def __init__(self, instance: Scheduling) -> None:
        self.instance = instance
        self.cliques: list[list[Job]] = []
        self.times: list[list[int]] = []
        """Of each clique's jobs, in ticks, rising."""
        allowed: dict[str, list[int]] = defaultdict(list)
        for index, clique in enumerate(expanded_cliques(instance, MOST_CLIQUES)):
            machines = instance.machines_of(clique[0])
            time = {job.id: ticks(instance, job, machines[0]) for job in clique}
            self.cliques.append(sorted(clique, key=lambda job: time[job.id]))
            self.times.append([time[job.id] for job in self.cliques[-1]])
            for machine in machines:
                allowed[machine.id].append(index)
        self.kinds: dict[frozenset[int], list[Machine]] = defaultdict(list)
        """The machines, by the cliques that they may run."""
        for id_, cliques in allowed.items():
            self.kinds[frozenset(cliques)].append(instance.machine_by_id[id_])

    def schedule(self, chosen: Iterable[tuple[Machine, Configuration]]) -> Schedule:
        """The cheapest matching of jobs to places gives the shortest job of a clique the place that counts most."""
        places: list[list[tuple[int, Machine]]] = [[] for _ in self.cliques]
        for machine, configuration in chosen:
            for position, clique in enumerate(configuration):
                places[clique].append((position, machine))
        batches = [
            Batch(job, machine)
            for jobs, own in zip(self.cliques, places)
            for job, (_, machine) in zip(jobs, sorted(own, key=lambda place: -place[0]), strict=True)
        ]
        return sequenced(self.instance, batches)


def configurations(cliques: Iterable[int]) -> Iterator[Configuration]:
    """All but the empty one."""
    listed: Sequence[int] = sorted(cliques)
    return (each for length in range(len(listed), 0, -1) for each in permutations(listed, length))
