"""Rm|cliques, p ∈ {a1, …, ak}|ΣCj is polynomial for fixed m and k (Jansen, Lassota, Maack and Pikies, Theorem 9).

A division says how many jobs of each duration each machine has, which fixes the cost. Extend every division by one
clique after another, in all ways, and keep one of each. There are O(n^(km)) divisions and O(m^m) ways.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from hardsched.kernel.durations import tick_table
from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.cliques import conditions, examples, flows
from hardsched.schedulers.papers.cliques.feasibility import expanded_cliques

_MOST_DIVISIONS = 3_000_000
_MOST_BITS = 4_000


def run(instance: Scheduling) -> Iterator[Progress]:
    yield Progress(_best(instance, keeps_extensions=True), optimal=True)


def as_printed(instance: Scheduling) -> Iterator[Progress]:
    """Line 6 of Algorithm 4 keeps each division, and not its extensions."""
    yield Progress(_best(instance, keeps_extensions=False), optimal=True)


def _best(instance: Scheduling, keeps_extensions: bool) -> Schedule:
    cliques = expanded_cliques(instance, _MOST_DIVISIONS)
    table = dict(zip(instance.job_by_id, tick_table(instance)))
    # A division is an integer, with a field of bits for each machine and duration.
    fields, width = sorted({pair for row in table.values() for pair in row.items()}), len(cliques).bit_length()
    if len(fields) * width > _MOST_BITS:
        raise TooLargeError(f"{len(fields):,} pairs of a machine and a duration are too many for the divisions")
    one = {field: 1 << width * index for index, field in enumerate(fields)}
    ways = [_ways([{field[0]: one[field] for field in table[job.id].items()} for job in clique]) for clique in cliques]
    stages, room = [{0}], _MOST_DIVISIONS
    for own in ways:
        reached: set[int] = set()
        for way in own:
            reached.update([division + way for division in stages[-1]] if keeps_extensions else stages[-1])
            _check(len(reached), room)
        stages.append(reached)
        room -= len(reached)
    division = min(stages.pop(), key=lambda division: _cost(division, fields, width))
    batches = []
    while division:
        own, before = ways.pop(), stages.pop()
        way = next(way for way in own if division - way in before)
        batches += [Batch(job, instance.machines[machine]) for job, machine in zip(cliques.pop(), own[way])]
        division -= way
    return sequenced(instance, batches)


def _ways(options: Sequence[Mapping[int, int]]) -> dict[int, tuple[int, ...]]:
    """What a clique can add to a division, with a machine for each of its jobs."""
    ways: dict[int, tuple[int, ...]] = {0: ()}
    for own in options:
        longer: dict[int, tuple[int, ...]] = {}
        for way, used in ways.items():
            longer.update((way + one, (*used, machine)) for machine, one in own.items() if machine not in used)
            _check(len(longer), _MOST_DIVISIONS)
        ways = longer
    return ways


def _cost(division: int, fields: Sequence[tuple[int, int]], width: int) -> int:
    cost, load, current = 0, 0, -1
    for machine, time in fields:
        division, count = divmod(division, 1 << width)
        if machine != current:
            load, current = 0, machine
        cost += count * load + time * (count * (count + 1) // 2)
        load += count * time
    return cost


def _check(divisions: int, room: int) -> None:
    if divisions > room:
        raise TooLargeError(f"more than {_MOST_DIVISIONS:,} divisions")


ENGINE = conditions.PAPER.engine(
    "cliques-divisions",
    "a dynamic program over the cliques; few unrelated machines and few different times",
    run,
    conditions.plain_sum,
    "Theorem 9",
    class_="Rm|cliques,pij∈{a1,…,ak}|ΣCj",
    running_time="XP",
    parameter="numbers of machines and of different times",
    example=examples.unrelated,
    as_printed=as_printed,
    imports=flows.IMPORTS,
)
