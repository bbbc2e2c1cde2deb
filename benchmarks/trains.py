"""Feasible schedules of interleaved placements with `count` and `every`, which are called trains here."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from random import Random
from typing import NamedTuple

from hardsched import Job, Machine, Placement, Schedule, Scheduling

MANY = 10**12


class Train(NamedTuple):
    start: int
    every: int
    copies: int = MANY
    length: int = 1


def one_period(n: int) -> Iterator[Train]:
    return (Train(i, n) for i in range(n))


def as_many_copies_as_trains(n: int) -> Iterator[Train]:
    return (Train(i, n, n) for i in range(n))


def brick_wall(n: int) -> Iterator[Train]:
    """One period. Each train takes over one to three neighbouring residues once they are all free."""
    random, width = Random(0), n // 8 + 3
    free = [0] * width
    for _ in range(n):
        length, rounds = random.randint(1, 3), random.randint(1, MANY)
        first = random.randrange(width - length + 1)
        since = max(free[first : first + length])
        free[first : first + length] = [since + rounds] * length
        yield Train(since * width + first, width, rounds, length)


def three_periods(n: int) -> Iterator[Train]:
    """6, 10 and 15 have no common divisor, but each two have one."""
    return (Train(i % 3 * n + i // 3 * 2, (6, 10, 15)[i % 3] * n, length=1 + i % 2) for i in range(n))


def all_periods_differ(n: int) -> Iterator[Train]:
    return (Train(i, n * (i + 1)) for i in range(n))


def nested_periods(n: int) -> Iterator[Train]:
    """The residues of a period are split again and again, each into two or three."""
    random, classes = Random(0), [(0, 1)]
    for done in range(n):
        start, every = classes[done]
        parts = random.randint(2, 3)
        classes += [(start + part * every, parts * every) for part in range(parts)]
        if len(classes) - done > n:
            break
    return (Train(*each) for each in classes[-n:])


def drifting_periods(n: int) -> Iterator[Train]:
    """The trains fan out, and end before the last one reaches the first."""
    return (Train(i, 2 * n * MANY + i) for i in range(n))


def single_jobs_between(n: int) -> Iterator[Train]:
    random = Random(0)
    return (Train(i, n) if i % 2 else Train(i + n * random.randrange(MANY), 1, 1) for i in range(n))


def few_copies_of_any_period(n: int) -> Iterator[Train]:
    random = Random(0)
    return (Train(random.randrange(MANY**2), random.randrange(1, MANY**2), 5) for _ in range(n))


def unrelated_periods(n: int) -> Iterator[Train]:
    """The quadratic shape: the trains pass each other all the time, and miss each other only by luck."""
    random = Random(0)
    return (Train(random.randrange(MANY**3), random.randrange(MANY**3, 2 * MANY**3)) for _ in range(n))


SHAPES: dict[str, Callable[[int], Iterator[Train]]] = {
    shape.__name__.replace("_", " "): shape
    for shape in (
        one_period,
        as_many_copies_as_trains,
        brick_wall,
        three_periods,
        all_periods_differ,
        nested_periods,
        drifting_periods,
        single_jobs_between,
        few_copies_of_any_period,
        unrelated_periods,
    )
}
PLACES = ("one machine", "a resource", "two in conflict", "a star of conflicts")


def scheduled(trains: list[Train], place: str) -> tuple[Scheduling, Schedule]:
    """An instance in which the trains exclude each other by way of `place`. A star has half of them at its centre."""
    machine_of: Callable[[int], int] = {
        "one machine": lambda i: 0,
        "a resource": lambda i: i,
        "two in conflict": lambda i: i % 2,
        "a star of conflicts": lambda i: i % 2 * i,
    }[place]
    jobs, placements = [], []
    for i, train in enumerate(trains):
        if "conflict" in place:
            jobs.append(Job(f"j{i}", 0, count=train.copies, blocking=(train.length, 0)))
        else:
            jobs.append(Job(f"j{i}", train.length, count=train.copies, resources=("r",) * (place == "a resource")))
        placements.append(Placement(f"j{i}", f"m{machine_of(i)}", train.start, train.copies, train.every))
    machines = list(dict.fromkeys(placement.machine for placement in placements))
    conflicts = [("m0", other) for other in machines[1:]] if "conflict" in place else []
    return Scheduling("makespan", [*map(Machine, machines)], jobs, conflicts), Schedule(placements)
