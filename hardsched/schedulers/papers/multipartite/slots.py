"""A machine of speed s offers the slots 1/s, 2/s, and so on, and n jobs do best in the n earliest.

For unit jobs a slot is a completion time. For any jobs, it is what a unit of work adds to the total completion time
in that place from the machine's end. The effort here depends on the number of machines, not of jobs.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import lcm

from hardsched.kernel.numbers import ceil_div, common_denominator
from hardsched.kernel.rules.conflict_stars import least_integer
from hardsched.problems import Machine


def whole_speeds(machines: Sequence[Machine]) -> list[int]:
    """In the same proportions."""
    scale = common_denominator(machine.speed for machine in machines)
    return [int(machine.speed * scale) for machine in machines]


class Slots:
    """Hands out the slots in order; of two equal ones, that of the machine listed first."""

    def __init__(self, speeds: Sequence[int]) -> None:
        self.speeds = speeds
        self.shares = [0] * len(speeds)
        self._taken = 0
        self._fine = max(speeds) ** 2
        """Different slots stay different if they are multiplied by this and rounded down."""
        self._queue: list[tuple[int, int]] = []

    def take(self, jobs: int) -> dict[int, int]:
        """How many of the next slots lie on each machine, by its position."""
        self._taken += jobs
        taken: dict[int, int] = {}
        if jobs > len(self.speeds) or not self._queue:
            all_speed = sum(self.speeds)
            for place, speed in enumerate(self.speeds):
                if (more := self._taken * speed // all_speed - self.shares[place]) > 0:
                    taken[place] = more
                    self.shares[place] += more
                    jobs -= more
            self._queue = sorted(map(self._next, range(len(self.speeds))))
        for _ in range(jobs):
            place = self._queue[0][1]
            taken[place] = taken.get(place, 0) + 1
            self.shares[place] += 1
            heapq.heapreplace(self._queue, self._next(place))
        return taken

    def _next(self, place: int) -> tuple[int, int]:
        return (self.shares[place] + 1) * self._fine // self.speeds[place], place


class UnitCosts:
    """Total completion times of unit jobs, in ticks so short that every slot is a whole number."""

    def __init__(self, machines: Sequence[Machine]) -> None:
        self.speeds = whole_speeds(machines)
        self.ticks = lcm(*self.speeds)
        self.periods = [self.ticks // speed for speed in self.speeds]

    def on_one(self, jobs: int, place: int) -> int:
        return self.periods[place] * (jobs * (jobs + 1) // 2)

    def on_range(self, jobs: int, start: int, stop: int) -> int:
        shares = Slots(self.speeds[start:stop]).take(jobs)
        return sum(self.on_one(share, start + place) for place, share in shares.items())


def least_makespan(machines: Sequence[Machine], jobs: int, suffices: Callable[[list[int]], bool]) -> Fraction:
    """The first slot by which the machines' capacities suffice. More must never hurt, and `jobs` each must do."""
    speeds = {machine.speed for machine in machines}
    fastest = max(speeds)

    def holds(time: Fraction) -> bool:
        return suffices(capacities(machines, time))

    high = least_integer(lambda slot: holds(Fraction(slot, fastest)), ceil_div(jobs * fastest, min(speeds)))
    # Between two slots of the fastest machine, no other has more than one.
    slots = {Fraction(high * speed // fastest, speed) for speed in speeds}
    candidates = sorted(slot for slot in slots if slot * fastest > high - 1)
    return candidates[bisect_left(candidates, True, hi=len(candidates) - 1, key=holds)]


def capacities(machines: Sequence[Machine], time: Fraction) -> list[int]:
    """The unit jobs that each machine can end by then."""
    top, bottom = time.as_integer_ratio()
    return [top * machine.speed.numerator // (bottom * machine.speed.denominator) for machine in machines]
