"""Finds good packings, and prices that rule out better ones."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from random import Random

from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ceil_div
from hardsched.problems import BinPacking, Packing, ThreePartition
from hardsched.sat.encodings import encodings_of
from hardsched.sat.packing_cnf import STEPS, Filling, Task, by_counting, dearest, fillings, packing_of, task_of
from hardsched.sat.tactics import Plan, Tactics

Bins = list[list[int]]
"""The sizes in each bin."""

_QUICK_STEPS = 20_000
_QUICK_FILLINGS = 500
_EXACT_FILLINGS = 1_000
_MOST_FILLINGS = 30_000
_PRICE_SCALE = 10**9
_PARTNERS = 200


@dataclass
class PackingTactics(Tactics):
    source: BinPacking | ThreePartition

    def greedy(self) -> Packing | None:
        task = task_of(self.source, self.source.bound)
        if isinstance(self.source, ThreePartition):
            return _triples(task, tries=1)
        if max(task.sizes, default=0) > task.capacity:
            return None
        return packing_of(task, _best_fit(task.sizes, task.capacity))

    def near_miss(self) -> Packing:
        task = task_of(self.source, 0)
        return _triples(task, tries=1 + min(task.bins**2, 500_000 // (1 + task.bins * min(3 * task.bins, _PARTNERS))))

    def counting_bound(self) -> int:
        task = task_of(self.source, 0)
        return ceil_div(sum(task.sizes), task.capacity) - 1

    def plans(self, bound: int, quick: bool) -> Iterator[Plan]:
        by_fillings, by_assignment = encodings_of(self.source)
        task = task_of(self.source, bound)
        if by_counting(task, []):
            yield by_fillings, []
        if quick:
            if _few_fillings(task, _QUICK_FILLINGS, _QUICK_STEPS) is not None:
                yield by_fillings, []
            return
        # Without slack, few fillings are a short proof, and looking for prices can take far longer.
        if task.slack == 0 and _few_fillings(task, _EXACT_FILLINGS) is not None:
            yield by_fillings, []
        with suppress(TooLargeError):
            if prices := _refuting_prices(task):
                yield by_fillings, [prices]
        if _few_fillings(task, _MOST_FILLINGS) is not None:
            yield by_fillings, []
        yield by_assignment, []

    def improvements(self, bound: int) -> Iterator[Packing]:
        task = task_of(self.source, bound)
        if by_counting(task, []):
            return
        yield from self._by_exchanges(task, rounds=300)
        if listed := _few_fillings(task, _MOST_FILLINGS):
            yield from _exact_cover(task, listed)
        else:
            yield from self._by_exchanges(task, rounds=30_000)

    def _by_exchanges(self, task: Task, rounds: int) -> Iterator[Packing]:
        for bins in _exchanged(task, rounds):
            if isinstance(self.source, BinPacking) or len(bins) == task.bins:
                yield packing_of(task, bins)


def _few_fillings(task: Task, most: int, steps: int = STEPS) -> list[Filling] | None:
    try:
        listed = fillings(task, steps)
    except TooLargeError:
        return None
    return listed if len(listed) <= most else None


def _best_fit(sizes: list[int], capacity: int) -> Bins:
    bins: Bins = []
    rooms: list[tuple[int, int]] = []
    for size in sorted(filter(None, sizes), reverse=True):
        place = bisect_left(rooms, (size, 0))
        room, bin_ = rooms.pop(place) if place < len(rooms) else (capacity, len(bins))
        if bin_ == len(bins):
            bins.append([])
        bins[bin_].append(size)
        insort(rooms, (room - size, bin_))
    return bins


def _exchanged(task: Task, rounds: int) -> Iterator[Bins]:
    """Ever fewer bins. Empty a few, let the others trade up with the freed items, and pack what is left again."""
    random = Random(0)
    bins = _best_fit(task.sizes, task.capacity)
    for _ in range(rounds):
        if len(bins) <= task.bins:
            return
        trial = sorted(bins, key=sum)
        free = trial.pop(0)
        random.shuffle(trial)
        for _ in range(min(len(trial), random.randint(1, 4))):
            free = free + trial.pop()
        for index, bin_ in enumerate(trial):
            trial[index], free = _traded(bin_, free, task.capacity)
        trial += _best_fit(free, task.capacity)
        if len(trial) < len(bins):
            yield trial
        if len(trial) <= len(bins):
            bins = trial


def _traded(bin_: list[int], free: list[int], capacity: int) -> tuple[list[int], list[int]]:
    """Swap up to two items for up to two free ones, so that the bin gets as full as it can."""
    room = capacity - sum(bin_)
    if not room:
        return bin_, free
    offers = {sum(some): some for count in (2, 1) for some in combinations(free, count)}
    loads = sorted(offers)
    best: tuple[int, Filling, Filling] = (0, (), ())
    for given in (some for count in (0, 1, 2) for some in combinations(bin_, count)):
        if fitting := bisect_left(loads, sum(given) + room + 1):
            best = max(best, (loads[fitting - 1] - sum(given), given, offers[loads[fitting - 1]]))
    _, given, taken = best
    bin_, free = [*bin_, *taken], [*free, *given]
    for size in given:
        bin_.remove(size)
    for size in taken:
        free.remove(size)
    return bin_, free


def _exact_cover(task: Task, listed: list[Filling]) -> Iterator[Packing]:
    """CP-SAT sees only how many items there are of each size, so the sizes may be of any magnitude."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    used = [model.new_int_var(0, task.bins, "") for _ in listed]
    uses = defaultdict(list)
    for filling, times in zip(listed, used):
        for size in filling:
            uses[size].append(times)
    for size, count in Counter(filter(None, task.sizes)).items():
        model.add(sum(uses[size]) == count)
    model.add(sum(used) <= task.bins)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        yield packing_of(task, (filling for filling, times in zip(listed, used) for _ in range(solver.value(times))))


def _refuting_prices(task: Task) -> list[int] | None:
    """Duals of Gilmore and Gomory's LP, by column generation, if they show exactly that the bins are too few."""
    from ortools.linear_solver import pywraplp

    lp = pywraplp.Solver.CreateSolver("GLOP")
    price = {size: lp.NumVar(0, 1, "") for size in sorted(set(task.sizes))}
    lp.Maximize(sum(count * price[size] for size, count in Counter(task.sizes).items()))
    seen: set[Filling] = set()
    fresh = {tuple(bin_) for bin_ in _best_fit(task.sizes, task.capacity)}
    while fresh - seen:
        for filling in sorted(fresh - seen):
            lp.Add(sum(price[size] for size in filling) <= 1)
        seen |= fresh
        if lp.Solve() != lp.OPTIMAL or lp.Objective().Value() < task.bins + 1e-6:
            break
        prices = [max(0, round(price[size].solution_value() * _PRICE_SCALE)) for size in task.sizes]
        highest, items = dearest(task, prices)
        if sum(prices) > task.bins * highest:
            return prices
        fresh = {tuple(sorted(size for item, size in enumerate(task.sizes) if items >> item & 1))}
    return None


def _triples(task: Task, tries: int) -> Packing:
    """Take triples of the right sum while there are any, and deal out the other numbers evenly."""
    random = Random(0)
    best: Bins = []
    for _ in range(tries):
        left, found = Counter(task.sizes), []
        for first in random.sample(task.sizes, len(task.sizes)):
            for second in random.sample(task.sizes, min(len(task.sizes), _PARTNERS)) if left[first] else ():
                triple = [first, second, task.capacity - first - second]
                if left[triple[2]] and all(left[size] >= triple.count(size) for size in triple):
                    left.subtract(triple)
                    found.append(triple)
                    break
        best = max(best, found, key=len)
    rest = sorted((Counter(task.sizes) - Counter(size for triple in best for size in triple)).elements())
    count = len(rest) // 3
    pairs = sorted(zip(rest[2 * count :], reversed(rest[count : 2 * count])), key=sum, reverse=True)
    return packing_of(task, [*best, *([*pair, size] for pair, size in zip(pairs, rest))])
