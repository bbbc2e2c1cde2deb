"""Splits a multiset of sizes into groups, each with a load in its window, within a budget on their costs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from random import Random
from typing import NamedTuple

from hardsched.kernel.numbers import ceil_div
from hardsched.schedulers.covers.exact_cover import ExactCover
from hardsched.schedulers.covers.fillings import Filling, Fillings
from hardsched.schedulers.covers.relaxation import PRECISION, Relaxation

Groups = list[list[int]]
"""The sizes in each group, in the order of the windows."""
_Choice = tuple[int, Filling]
"""A window's position, and the filling of one of its groups."""

_MOST_COLUMNS = 100_000
_FEW_COLUMNS = 6_000
_LISTING_STEPS = 5_000_000
_QUICK_NODES = 1_500
_REMEMBERED = 200_000


class Window(NamedTuple):
    """For this many groups that are not told apart. `aim` is the load that they should have."""

    groups: int
    low: int
    high: int
    aim: int


@dataclass(frozen=True)
class Split:
    items: Counter[int]
    windows: Sequence[Window]
    cost: Callable[[int, int, list[int]], int]
    """Of a group, from its window's position, its load and its sizes. Never negative."""
    budget: Callable[[], int]
    """It may fall while the search runs."""


def splits(split: Split) -> Iterator[Groups]:
    """Every split within the budget, some more than once. Where groups have many fillings, those near the aim first."""
    total = sum(size * count for size, count in split.items.items())
    least, most = (sum(w.groups * getattr(w, side) for w in split.windows) for side in ("low", "high"))
    if not least <= total <= most:
        return
    windows = [
        w._replace(low=max(0, w.low, w.high - (most - total)), high=min(w.high, w.low + total - least))
        for w in split.windows
    ]
    search = _Search(replace(split, windows=windows))
    groups = sum(w.groups for w in windows)
    if groups > 2 and (yield from search.listed(windows, min(_FEW_COLUMNS, 20 * groups**3), persist=True)):
        return
    reach = ceil_div(abs(total - sum(w.groups * w.aim for w in windows)), groups)
    while groups > 4:
        near = [w._replace(low=max(w.low, w.aim - reach), high=min(w.high, w.aim + reach)) for w in windows]
        if near == windows or (yield from search.listed(near, _MOST_COLUMNS // 3, persist=False)) is None:
            break
        reach = 3 * reach + 1
    if groups <= 4 or not (yield from search.listed(windows, _MOST_COLUMNS, persist=True)):
        yield from search.completed()


class _Search:
    def __init__(self, split: Split) -> None:
        self.split = split
        self.sizes = sorted(split.items, reverse=True)
        self.counts = [split.items[size] for size in self.sizes]
        self.random = Random(0)

    def _sizes_in(self, filling: Filling) -> list[int]:
        return [self.sizes[kind] for kind, copies in filling for _ in range(copies)]

    def _groups(self, choices: Sequence[_Choice]) -> Groups:
        return [self._sizes_in(filling) for _, filling in sorted(choices)]

    def listed(self, windows: Sequence[Window], most: int, persist: bool) -> Generator[Groups, None, bool | None]:
        """Exact cover over all fillings. Returns whether that search was complete, and None if they are too many."""
        fillings = Fillings(self.sizes, self.counts, max(w.high for w in windows))
        found: list[tuple[int, int, Filling]] = []
        for place, w in enumerate(windows):
            some = islice(fillings.between(w.low, w.high, _LISTING_STEPS), most + 1 - len(found))
            found += [(place, load, filling) for load, filling in some]
            if len(found) > most or fillings.steps > _LISTING_STEPS:
                return None
        budget, kinds = self.split.budget, len(self.sizes)
        priced = [(self.split.cost(w, load, self._sizes_in(f)), (*f, (kinds + w, 1))) for w, load, f in found]
        demands = [*self.counts, *(w.groups for w in windows)]
        cover = _cover(priced, budget(), demands)
        yield from self._covers(cover, cover.search(budget, _QUICK_NODES + 2 * sum(demands[kinds:])))
        return cover.finished or (yield from self._relaxed(cover, persist))

    def _covers(self, cover: ExactCover, found: Iterator[list[int]]) -> Iterator[Groups]:
        for chosen in found:
            columns = [cover.columns[index] for index in chosen]
            yield self._groups([(column[-1][0], column[:-1]) for column in columns])

    def _relaxed(self, cover: ExactCover, persist: bool) -> Generator[Groups, None, bool]:
        """Dives in the relaxation take turns with ever longer complete searches, by cost and by reduced cost."""
        budget = self.split.budget
        relaxation = Relaxation(cover.columns, cover.costs, cover.demands, budget())
        reduced, paid = _reduced(cover, relaxation.prices())

        def spare() -> int:
            return budget() * PRECISION - paid

        nodes, groups = _QUICK_NODES, sum(cover.demands[len(self.sizes) :])
        while spare() >= 0:
            for _ in range(1 + nodes // 20_000):
                path = relaxation.dive(budget(), self.random)
                for open_groups in sorted({groups - len(path) + back for back in (0, 3, 6, 10, 15)}):
                    start = path[: max(0, groups - open_groups)]
                    yield from self._covers(cover, cover.search(budget, _QUICK_NODES // 2, start))
            narrowed = _cover(reduced, spare(), cover.demands)
            for each, limit in ((narrowed, spare), (cover, budget)):
                yield from self._covers(each, each.search(limit, nodes))
                if each.finished:
                    return True
            if not persist and nodes > _QUICK_NODES:
                return False
            nodes += nodes // 2
        return True

    def completed(self) -> Iterator[Groups]:
        """Bin completion (Korf): fill the group of the largest item in every way, and go on with the rest."""
        left, open_groups = list(self.counts), [w.groups for w in self.split.windows]
        chosen: list[_Choice] = []
        failed: dict[tuple[int, ...], int] = {}
        reported = 0

        def choices(spent: int) -> Iterator[int]:
            """Leaves each choice in place while its caller looks below it."""
            state, before = (*left, *open_groups), reported
            if failed.get(state, spent + 1) <= spent:
                return
            for place, load, filling in self._completions(left, open_groups):
                cost = spent + self.split.cost(place, load, self._sizes_in(filling))
                if cost <= self.split.budget():
                    chosen.append((place, filling))
                    move(-1)
                    yield cost
                    move(1)
                    chosen.pop()
            if reported == before and len(failed) * len(state) < 50 * _REMEMBERED:
                failed[state] = spent

        def move(sign: int) -> None:
            place, filling = chosen[-1]
            open_groups[place] += sign
            for kind, copies in filling:
                left[kind] += sign * copies

        stack = [choices(0)]
        while stack:
            if (spent := next(stack[-1], None)) is None:
                stack.pop()
            elif any(open_groups):
                stack.append(choices(spent))
            else:
                reported += 1
                yield self._groups(chosen)

    def _completions(self, left: list[int], open_groups: list[int]) -> Iterator[tuple[int, int, Filling]]:
        windows = self.split.windows
        total = sum(size * count for size, count in zip(self.sizes, left))
        least = sum(count * w.low for count, w in zip(open_groups, windows))
        most = sum(count * w.high for count, w in zip(open_groups, windows))
        places = [place for place, count in enumerate(open_groups) if count]
        if not least <= total <= most:
            return
        if not total or sum(open_groups) == 1:
            yield places[0], total, tuple((kind, count) for kind, count in enumerate(left) if count)
            return
        largest = next(kind for kind, count in enumerate(left) if count)
        size, others = self.sizes[largest], list(left)
        others[largest] -= 1
        fillings = Fillings(self.sizes, others, max(0, max(windows[place].high for place in places) - size))
        for place in places:
            w = windows[place]
            low, high = max(w.low, w.high - (most - total)), min(w.high, w.low + total - least)
            for band_low, band_high in _bands(low, high, w.aim):
                for load, filling in fillings.between(band_low - size, band_high - size):
                    yield place, load + size, ((largest, 1), *filling)


def _bands(low: int, high: int, aim: int) -> Iterator[tuple[int, int]]:
    """The window in pieces, those near the aim first."""
    aim, reach = min(high, max(low, aim)), (high - low) // 8
    near = max(low, aim - reach), min(high, aim + reach)
    return (band for band in (near, (low, near[0] - 1), (near[1] + 1, high)) if band[0] <= band[1])


def _cover(priced: list[tuple[int, Filling]], budget: int, demands: Sequence[int]) -> ExactCover:
    kept = sorted((each for each in priced if each[0] <= budget), key=lambda each: each[0])
    return ExactCover([column for _, column in kept], [cost for cost, _ in kept], demands)


def _reduced(cover: ExactCover, prices: list[int]) -> tuple[list[tuple[int, Filling]], int]:
    """Reduced costs, and what every cover pays beside them. Right for any prices.

    Each column ends in one window's row, whose price is moved until the least reduced cost in it is 0.
    """
    costs = [
        cost * PRECISION - sum(prices[row] * copies for row, copies in column)
        for cost, column in zip(cover.costs, cover.columns)
    ]
    least: dict[int, int] = {}
    for cost, column in zip(costs, cover.columns):
        least[column[-1][0]] = min(cost, least.get(column[-1][0], cost))
    paid = sum((price + least.get(row, 0)) * demand for row, (price, demand) in enumerate(zip(prices, cover.demands)))
    return [(cost - least[column[-1][0]], column) for cost, column in zip(costs, cover.columns)], paid
