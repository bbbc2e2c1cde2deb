"""Theorem 4.7: unit jobs on a bipartite conflict graph are scheduled optimally in polynomial time.

An A-pattern runs a job on each leaf of a star in 3 units of time, and a B-pattern one on each machine in 4. Algorithm 1
finds a spanning star forest whose stars can all follow their best mix of patterns at once, in spite of the other
conflicts. So the forest is also the proof. Time: O(|V|·|E|) after a maximum flow, and O(log n) for the makespan.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from hardsched.kernel.rules.conflict_stars import RULE, least_integer
from hardsched.problems import Scheduling
from hardsched.schedulers.conditions import first_of
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.conflicts import examples
from hardsched.schedulers.papers.conflicts.classes import PAPER, shape_of, unit_flaw
from hardsched.schedulers.papers.conflicts.forest import StarForest
from hardsched.schedulers.papers.conflicts.graphs import MAX_FLOW, conflict_graph, ids_of, two_colouring
from hardsched.schedulers.papers.conflicts.trains import Train, filled

_REMAINDERS = ((), (4, 9), (3, 3, 4, 4), (3,), (4,), (4, 4, 9), (3, 3), (3, 4), (4, 4), (9,), (3, 3, 4), (3, 4, 4))
"""Table 1, by the makespan modulo 12: the lengths of the blocks that go with those of length 12."""
_ORDER = (3, 9, 12, 4)
"""Of the blocks in time. It lets most machines run through several without a break in their rhythm."""


def _blocks(makespan: int) -> dict[int, int]:
    """How many blocks of each length. None fill 1, 2 or 5 units."""
    rest = _REMAINDERS[makespan % 12]
    if sum(rest) > makespan:
        return _blocks(makespan - 1)
    return {length: (makespan - sum(rest)) // 12 if length == 12 else rest.count(length) for length in _ORDER}


class _Timetable:
    """In each block, a star runs either A-patterns or B-patterns, as many as fit."""

    def __init__(self, forest: StarForest, side: Sequence[int]) -> None:
        self.forest, self.side = forest, side
        self.isolated = [vertex for vertex, others in enumerate(forest.graph) if not others]
        self.runs_a = {3: set(forest.leaves), 4: set(), 9: forest.on_leaves_alone(2), 12: forest.on_leaves_alone(3)}
        self.jobs_in = {
            length: sum(
                length // 3 * len(leaves) if centre in centres else length // 4 * (len(leaves) + 1)
                for centre, leaves in forest.leaves.items()
            )
            for length, centres in self.runs_a.items()
        }

    def room(self, makespan: int) -> int:
        in_stars = sum(count * self.jobs_in[length] for length, count in _blocks(makespan).items())
        return in_stars + len(self.isolated) * (makespan // 3)

    def trains(self, makespan: int) -> Iterator[Train]:
        blocks = _blocks(makespan)
        for centre, leaves in self.forest.leaves.items():
            for machine in (*leaves, centre):
                yield from self._trains_of(machine, centre, blocks)
        yield from (Train(machine, 0, makespan // 3, 3) for machine in self.isolated)

    def _trains_of(self, machine: int, centre: int, blocks: dict[int, int]) -> list[Train]:
        trains: list[Train] = []
        end = 0
        for length, count in blocks.items():
            end += length * count
            every = 3 if centre in self.runs_a[length] else 4
            copies = length // every * count
            if copies and (every == 4 or machine != centre):
                start = end - copies * every + (self.side[machine] if every == 4 else 0)
                if trains and (last := trains[-1]).every == every and last.start + last.copies * every == start:
                    trains[-1] = last._replace(copies=last.copies + copies)
                else:
                    trains.append(Train(machine, start, copies, every))
        return trains


def run(instance: Scheduling) -> Iterator[Progress]:
    graph = conflict_graph(instance)
    side = two_colouring(graph)
    assert side is not None
    forest = StarForest(graph, side)
    timetable = _Timetable(forest, side)
    makespan = least_integer(lambda time: timetable.room(time) >= instance.job_count, 3 * instance.job_count)
    unit = shape_of(instance, instance.jobs[0]).middle
    stars = ids_of(instance, ([centre, *leaves] for centre, leaves in forest.leaves.items()))
    schedule = filled(instance, timetable.trains(makespan), unit)
    yield Progress(schedule, makespan * unit, optimal=True, dual=Dual(RULE, stars))


def _flaw(instance: Scheduling) -> str | None:
    return "the conflict graph must be bipartite" if two_colouring(conflict_graph(instance)) is None else None


ENGINE = PAPER.engine(
    "conflicts-star-forest",
    "patterns on a spanning star forest; makespan of unit jobs on a bipartite conflict graph",
    run,
    first_of(unit_flaw, _flaw),
    "Theorem 4.7",
    class_="P|conflicts,blocking|Cmax, unit jobs, bipartite graph",
    example=partial(examples.identical, examples.BIPARTITE, examples.UNITS),
    imports=(MAX_FLOW,),
)
