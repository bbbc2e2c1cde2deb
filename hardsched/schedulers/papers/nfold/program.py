"""The program of Section 4: how many jobs of each type go to each machine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import gcd

from hardsched.kernel.durations import value_unit
from hardsched.kernel.numbers import ratio
from hardsched.kernel.rules.count_tree import Counts, Row, dot
from hardsched.problems import Number, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.dealing import dealt
from hardsched.schedulers.papers.nfold.pivoting import Point, least_quadratic

Bricks = list[tuple[int, ...]]
"""For each machine, its number of jobs of each type."""


class Program(Counts):
    """Values are whole, in units of 1 / value_unit."""

    def __init__(self, instance: Scheduling) -> None:
        super().__init__(instance)
        self.instance = instance
        self.types = range(len(self.counts))
        self.dimension = len(self.pairs) - len(self.counts)
        self.times = [[ticks.get(i, 0) for ticks in self.ticks] for i in range(self.machines)]
        self.grains = [gcd(*times) or 1 for times in self.times]
        """Each machine's load is a multiple of this."""

    @cached_property
    def orders(self) -> list[list[tuple[Fraction, int]]]:
        """Smith's rule: for each machine, the types that take time there, by falling weight / time."""
        return [
            sorted(((Fraction(self.weights[j], time), j) for j, time in enumerate(times) if time), reverse=True)
            for times in self.times
        ]

    def cost(self, machine: int, brick: Sequence[int]) -> int:
        """The machine's load, or its weighted completion time."""
        times = self.times[machine]
        if self.is_makespan:
            return dot(times, brick)
        busy = cost = 0
        for _, j in self.orders[machine]:
            cost += self.weights[j] * (brick[j] * busy + times[j] * (brick[j] * (brick[j] + 1) // 2))
            busy += brick[j] * times[j]
        return cost

    def value(self, bricks: Bricks) -> int:
        costs = [self.cost(machine, brick) for machine, brick in enumerate(bricks)]
        return max(costs) if self.is_makespan else sum(costs)

    def unscaled(self, value: int) -> Number:
        return ratio(value, value_unit(self.instance))

    def schedule(self, bricks: Bricks) -> Schedule:
        return sequenced(self.instance, self._batches(bricks))

    def _batches(self, bricks: Bricks) -> Iterator[Batch]:
        for j, jobs in enumerate(self.jobs):
            yield from dealt(self.instance, reversed(jobs), enumerate(brick[j] for brick in bricks))


class Coordinates:
    """The free variables u of some pairs (type, place): the last pair of each type takes the jobs that are left."""

    def __init__(self, pairs: Sequence[tuple[int, int]], counts: Sequence[int]) -> None:
        self.last = {j: column for column, (j, _) in enumerate(pairs)}
        self.free = [(column, self.last[j]) for column, (j, _) in enumerate(pairs) if column != self.last[j]]
        self.origin = [counts[j] if column == self.last[j] else 0 for column, (j, _) in enumerate(pairs)]
        self.rows: list[Row] = [
            ([int(own == last) for _, own in self.free], self.origin[last]) for last in self.last.values()
        ]
        """No type has more jobs than its count."""

    def slope(self, a: Sequence[int]) -> list[int]:
        return [a[column] - a[last] for column, last in self.free]

    def row(self, row: Row) -> Row:
        return self.slope(row[0]), row[1] - dot(row[0], self.origin)

    def padded(self, a: Sequence[int]) -> list[int]:
        """A direction in u, over all pairs."""
        entries = {column: entry for (column, _), entry in zip(self.free, a)}
        return [entries.get(column, 0) for column in range(len(self.origin))]

    def full(self, point: Point) -> Point:
        x = [count * point.denominator for count in self.origin]
        for (column, last), entry in zip(self.free, point.numerators):
            x[column] += entry
            x[last] -= entry
        return Point(x, point.denominator)

    def minimise(self, quadratic: Sequence[Sequence[int]], linear: Sequence[int], rows: Sequence[Row]) -> Point:
        """The u with the least x·quadratic·x + linear·x under rows in u, then a multiplier for each of them."""
        halves = [self.slope(row) for row in quadratic]
        hessian = [[2 * (a - b) for a, b in zip(halves[column], halves[last])] for column, last in self.free]
        slope = self.slope([2 * dot(row, self.origin) + own for row, own in zip(quadratic, linear)])
        numerators, denominator = least_quadratic(hessian, slope, [*rows, *self.rows])
        return Point(numerators[: len(self.free) + len(rows)], denominator)
