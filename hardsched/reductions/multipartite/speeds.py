"""The construction of Theorems 1 and 2, from 3m numbers that should split into triples of sum b.

Each number is the speed of a machine, and there are m parts of b unit jobs: as many jobs as the speeds add up to.

Lemma. Every machine can get as many jobs as its speed exactly when the numbers split.

Proof. A machine serves one part, so the speeds that serve a part then add up to b. Each lies strictly between b/4 and
b/2, so they are three. Conversely, let each triple serve a part.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

from hardsched.kernel.numbers import ratio
from hardsched.problems import Job, Machine, Number, Packing, Placement, Schedule, Scheduling, Size, ThreePartition
from hardsched.reductions.claim import Claim
from hardsched.reductions.elements import Origins

CONSEQUENCE = "strongly NP-hard"


def size(source: Size) -> Size:
    return Size(source.groups, source.items, source.items + 2 * source.groups)


def instance(source: ThreePartition, objective: str) -> Scheduling:
    machines = [Machine(id=_machine(index), speed=number) for index, number in enumerate(source.numbers)]
    jobs = [Job(id=_part(part), time=1, count=source.target, part=_part(part)) for part in range(source.triples)]
    return Scheduling(objective=objective, machines=machines, jobs=jobs)


def claim(source: ThreePartition, bound: Number, formula: str) -> Claim:
    """In a no-instance some machine has more jobs than its speed s, and its last one ends 1/s or more after time 1."""
    return Claim(
        threshold=bound,
        gap=bound + ratio(1, max(source.numbers, default=1)),
        tight=True,
        consequence=CONSEQUENCE,
        unary=(3, 1),
        formula=formula,
        symbols={"m": source.triples, "b": source.target},
    )


def schedule(source: ThreePartition, packing: Packing) -> Schedule:
    """Each triple serves a part, whatever its sum."""
    triples: dict[int, list[int]] = defaultdict(list)
    for index, triple in enumerate(packing):
        triples[triple].append(index)
    return Schedule(
        [
            Placement(job=_part(part), machine=_machine(index), count=count)
            for part, triple in enumerate(triples.values())
            for index, count in zip(triple, _shares(source.target, [source.numbers[index] for index in triple]))
            if count
        ]
    )


def read_triples(source: ThreePartition, schedule: Schedule) -> Packing:
    """The machines that serve one part are a triple. Idle ones, which a witness does not have, are a further group."""
    number = {_part(part): part for part in range(source.triples)}
    served = {placement.machine: number[placement.job] for placement in schedule.placements}
    return tuple(served.get(_machine(index), source.triples) for index in range(len(source.numbers)))


def origins(source: ThreePartition) -> Origins:
    return ((("machine", _machine(index)), ("item", index)) for index in range(len(source.numbers)))


def _shares(jobs: int, speeds: list[int]) -> list[int]:
    """Use the earliest completion times that these machines offer, which is best for both objectives."""
    shares = [jobs * speed // sum(speeds) for speed in speeds]
    for _ in range(jobs - sum(shares)):
        shares[min(range(len(speeds)), key=lambda i: Fraction(shares[i] + 1, speeds[i]))] += 1
    return shares


def _machine(index: int) -> str:
    return f"number{index}"


def _part(part: int) -> str:
    return f"part{part}"
