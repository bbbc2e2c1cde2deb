"""Lists every configuration (a set of jobs that one machine may run) whose cost, less its jobs' prices, is small."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from hardsched.kernel.durations import tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Scheduling

Configuration = tuple[tuple[int, int], ...]
"""Job types, each with a number of copies."""

_STEPS = 30_000_000
_DEEPEST = 400


class Item(NamedTuple):
    """A job type as one kind of machine sees it. Under makespan nothing has a weight."""

    type: int
    time: int
    weight: int
    most: int
    clique: str | None
    part: str | None


class Kinds:
    """Jobs that nothing tells apart are one type, and such machines one kind. Both are in order of first appearance."""

    def __init__(self, instance: Scheduling) -> None:
        types = defaultdict(list)
        for job, ticks in zip(instance.jobs, tick_table(instance)):
            weight = 0 if instance.objective == "makespan" else whole_weight(instance, job)
            types[tuple(sorted(ticks.items())), weight, job.clique, job.part].append(job)
        self.jobs = list(types.values())
        self.counts = [sum(job.count for job in jobs) for jobs in self.jobs]
        seen: list[list[Item]] = [[] for _ in instance.machines]
        for index, (times, weight, clique, part) in enumerate(types):
            for machine, time in times:
                seen[machine].append(
                    Item(index, time, weight, self.counts[index] if clique is None else 1, clique, part)
                )
        kinds = defaultdict(list)
        for own, items in zip(instance.machines, seen):
            kinds[tuple(items)].append(own)
        self.machines = list(kinds.values())
        # A machine's jobs from its last to its first, by Smith's rule; among equals, the longest first.
        self.items = [
            sorted(items, key=lambda item: (not item.time, Fraction(item.weight, item.time or 1), -item.time))
            for items in kinds
        ]


class Lister:
    """Finds the configurations with scale·cost − prices ≤ `cutoff`, which may be lowered between two of them.

    With a `capacity` the load must fit it and the cost is 0. Otherwise the cost is the weighted completion time.
    """

    def __init__(
        self, items: Sequence[Item], prices: Sequence[int], scale: int, capacity: int | None, cutoff: int, cells: int
    ) -> None:
        self.items, self.prices, self.scale, self.capacity, self.cutoff = items, prices, scale, capacity, cutoff
        self.cells, self.steps = cells, _STEPS

    def __iter__(self) -> Iterator[tuple[Configuration, int]]:
        if self.cutoff >= 0:
            yield (), 0
        for pass_, part in enumerate(
            dict.fromkeys(item.part for item in self.items if item.part is not None) or [None]
        ):
            items = [item for item in self.items if item.part in (None, part)]
            for configuration, reduced, has_part in self._search(items):
                if has_part or pass_ == 0:
                    yield configuration, reduced

    def _added(self, item: Item, copies: int, used: int) -> int:
        """Copies put in front of jobs of total weight `used` delay them all, and each other."""
        cost = (
            0 if self.capacity is not None else item.time * (copies * used + item.weight * (copies * (copies + 1) // 2))
        )
        return self.scale * cost - copies * self.prices[item.type]

    def _search(self, items: Sequence[Item]) -> Iterator[tuple[Configuration, int, bool]]:
        """`used` is the load under a capacity, and else the weight."""
        sizes = [item.weight if self.capacity is None else item.time for item in items]
        room = sum(size * item.most for size, item in zip(sizes, items)) if self.capacity is None else self.capacity
        unit, best = self._best_completions(items, sizes, room)
        smallest_so_far = [-size for size in accumulate(sizes, min)]

        def extend(
            chosen: Configuration, first: int, used: int, reduced: int, cliques: frozenset[str | None], has_part: bool
        ) -> Iterator[tuple[Configuration, int, bool]]:
            if len(chosen) > _DEEPEST:
                raise TooLargeError("a configuration has too many different jobs")
            for index in range(max(first, bisect_left(smallest_so_far, used - room)), len(items)):
                if reduced + best[index][used // unit] > self.cutoff:
                    return
                item, size = items[index], sizes[index]
                most = min(item.most, (room - used) // size) if size else item.most
                self.steps -= 1 + most
                if self.steps < 0:
                    raise TooLargeError("there are too many configurations to go through")
                for copies in range(most if item.clique is None or item.clique not in cliques else 0, 0, -1):
                    now_used, now = used + copies * size, reduced + self._added(item, copies, used)
                    if now + best[index + 1][now_used // unit] <= self.cutoff:
                        longer, with_part = (*chosen, (item.type, copies)), has_part or item.part is not None
                        if now <= self.cutoff:
                            yield longer, now, with_part
                        yield from extend(longer, index + 1, now_used, now, cliques | {item.clique}, with_part)

        return extend((), 0, 0, 0, frozenset(), False)

    def _best_completions(self, items: Sequence[Item], sizes: Sequence[int], room: int) -> tuple[int, list[list[int]]]:
        """best[i][u] is at most what the items from i on can add, once u units or more are used.

        It ignores cliques and rounds each size down to whole units. Both only help, so no configuration is cut off.
        """
        unit = 1 + room // max(16, self.cells // (1 + sum(item.most.bit_length() for item in items)))
        best = [[0] * (room // unit + 1)]
        for item, size in zip(reversed(items), reversed(sizes)):
            row, left, batch = best[-1], item.most, 1
            while left:  # Every number of copies is a sum of some of these batches.
                batch = min(batch, left)
                base, slope = self._added(item, batch, 0), self._added(item, batch, unit) - self._added(item, batch, 0)
                taken = [base + slope * u + rest for u, rest in enumerate(row[batch * size // unit :])]
                row = [*map(min, row, taken), *row[len(taken) :]]
                left, batch = left - batch, 2 * batch
            best.append(row)
        return unit, best[::-1]
