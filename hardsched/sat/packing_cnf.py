"""Trusted encodings of bin packing and 3-Partition.

3-Partition with m triples is packing into m bins as large as the target: each of them must be full, and since every
number lies strictly between a quarter and a half of the target, a full bin holds three.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.cnf import FALSE, TRUE, Builder, Term, first_uses_in_order
from hardsched.kernel.errors import Violation
from hardsched.kernel.numbers import common_denominator, within_limit
from hardsched.problems import BinPacking, Packing, ThreePartition
from hardsched.sat.encoded import Encoded, Hint, impossible, met_by

STEPS = 5_000_000
"""Of listing the fillings, and of finding the dearest one."""

Filling = tuple[int, ...]
"""The sizes in one bin."""


class Task(NamedTuple):
    """Pack the sizes into at most `bins` bins. All numbers are scaled to integers."""

    sizes: list[int]
    capacity: int
    bins: int

    @property
    def slack(self) -> int:
        return self.bins * self.capacity - sum(self.sizes)


def task_of(source: BinPacking | ThreePartition, bound: int) -> Task:
    if isinstance(source, ThreePartition):
        return Task(list(source.numbers), max(1, source.target), source.triples)
    scale = common_denominator([source.capacity, *source.sizes])
    return Task([int(size * scale) for size in source.sizes], int(source.capacity * scale), bound)


def by_fillings(source: BinPacking | ThreePartition, bound: int, hint: Hint) -> Encoded:
    """Choose how often each filling is used, so that every positive size occurs as often as it does among the items.

    Sound: b bins waste b·capacity − total size, which is within the slack exactly when b ≤ `bins`. So every bin of a
    packing is among the listed fillings. Let a filling's j-th variable be true if at least j bins have it. Items of one
    size are not told apart, which spares the proof their permutations.
    """
    task = task_of(source, bound)
    if settled := by_counting(task, hint):
        return settled
    cnf, counts = Builder(), Counter(filter(None, task.sizes))
    copies: list[tuple[Filling, int]] = []
    uses: dict[int, list[Term]] = {size: [] for size in counts}
    for filling in fillings(task):
        inside = Counter(filling)
        used = [cnf.new() for _ in range(min(counts[size] // times for size, times in inside.items()))]
        for earlier, later in pairwise(used):
            cnf.add(-later, earlier)
        copies += [(filling, literal) for literal in used]
        for size, times in inside.items():
            uses[size] += [(times, literal) for literal in used]
    for size, terms in uses.items():
        cnf.add(*(literal for _, literal in terms))
        cnf.at_most(terms, counts[size])
        if counts[size] > 1:
            cnf.at_least(terms, counts[size])
    cnf.at_most([(task.capacity - sum(filling), literal) for filling, literal in copies], task.slack)
    return Encoded(cnf.clauses, lambda model: packing_of(task, (sizes for sizes, used in copies if used in model)))


def by_assignment(source: BinPacking | ThreePartition, bound: int, hint: Hint) -> Encoded:
    """Give each item a bin, and limit each bin's load.

    Sound: take the items from large to small. Among all packings into bins 0 to `bins` − 1, take the one whose list of
    bins is lexicographically least. Its bins are first used in order, or swapping two would give a lesser one; for the
    same reason, of two items of one size the later is in no earlier bin.
    """
    task = task_of(source, bound)
    if settled := by_counting(task, hint):
        return settled
    within_limit(len(task.sizes) * task.bins, "clauses", limits.CLAUSES)
    order = sorted(range(len(task.sizes)), key=lambda item: -task.sizes[item])
    cnf = Builder()
    has = {item: [cnf.new() if bin_ <= rank else FALSE for bin_ in range(task.bins)] for rank, item in enumerate(order)}
    for item in order:
        cnf.exactly_one(has[item])
    first_uses_in_order(cnf, has.values())
    for earlier, later in pairwise(order):
        if task.sizes[earlier] == task.sizes[later]:
            so_far = TRUE  # Implies that the earlier item is in this bin or before it.
            for bin_ in reversed(range(task.bins)):
                cnf.add(-has[later][bin_], so_far)
                before = cnf.new() if bin_ else FALSE
                cnf.add(-so_far, has[earlier][bin_], before)
                so_far = before
    for bin_ in range(task.bins):
        cnf.at_most([(task.sizes[item], has[item][bin_]) for item in order], task.capacity)
    rows = [has[item] for item in sorted(has)]
    return Encoded(cnf.clauses, lambda model: tuple([used in model for used in row].index(True) for row in rows))


def by_counting(task: Task, hint: Hint) -> Encoded | None:
    """Settle what needs no search. The hint is empty, or one list with a price for each item.

    Sound: the bins hold the total size. They also hold the total price, and none holds more than the dearest filling.
    """
    if hint and (len(hint) > 1 or len(hint[0]) != len(task.sizes) or min(hint[0], default=0) < 0):
        raise Violation("the hint must be one list with a price, 0 or more, for each item")
    if task.slack < 0 or task.bins < min(1, len(task.sizes)) or max(task.sizes, default=0) > task.capacity:
        return impossible()
    if task.bins >= len(task.sizes):
        return met_by(tuple(range(len(task.sizes))))
    if hint and sum(hint[0]) > task.bins * dearest(task, hint[0])[0]:
        return impossible()
    return None


def dearest(task: Task, prices: Sequence[int]) -> tuple[int, int]:
    """The highest price that fits one bin, and its items as a bit mask. Dynamic programming over undominated loads."""
    front, steps = [(0, 0, 0)], 0
    for item, (size, price) in enumerate(zip(task.sizes, prices)):
        if price:
            steps = within_limit(steps + len(front), "steps of pricing", STEPS)
            room, bit = task.capacity - size, 1 << item
            grown = [(load + size, worth + price, items | bit) for load, worth, items in front if load <= room]
            candidates, front = sorted(front + grown), []
            for candidate in candidates:
                if not front or candidate[1] > front[-1][1]:
                    front.append(candidate)
    return front[-1][1:]


def fillings(task: Task, most_steps: int = STEPS) -> list[Filling]:
    """Every non-empty multiset of the items' positive sizes that fits a bin and wastes no more than the slack."""
    counts, slack = Counter(filter(None, task.sizes)), task.slack
    sizes = sorted(counts)
    up_to = list(accumulate(size * counts[size] for size in sizes))
    found, steps = [], 0
    # A filling grows by sizes[:end], which are smaller than those in it.
    stack: list[tuple[Filling, int, int]] = [((), task.capacity, len(sizes))]
    while stack:
        filling, room, end = stack.pop()
        if filling and room <= slack:
            found.append(filling)
        # The next size either leaves room for another item, or must bring the waste within the slack by itself.
        end = min(end, bisect_right(sizes, room))
        leaving_room = min(end, bisect_right(sizes, room - sizes[0])) if end else 0
        enough_left, closing = bisect_left(up_to, room - slack), bisect_left(sizes, room - slack)
        for index in chain(range(enough_left, leaving_room), range(max(leaving_room, closing), end)):
            size = sizes[index]
            for times in range(1, min(counts[size], room // size) + 1):
                steps = within_limit(steps + len(filling) + times, "steps of listing the fillings", most_steps)
                stack.append((filling + (size,) * times, room - size * times, index))
    return found


def packing_of(task: Task, bins: Iterable[Iterable[int]]) -> Packing:
    """Hand out the items to bins that are given by their sizes. Items of size 0 may be left out, and join bin 0."""
    places = defaultdict(list)
    for bin_, filling in enumerate(bins):
        for size in filling:
            places[size].append(bin_)
    return tuple(places[size].pop() if size else 0 for size in task.sizes)
