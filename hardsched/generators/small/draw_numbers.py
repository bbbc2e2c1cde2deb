"""Number problems with a given answer: a planted solution, perturbed. `most` limits the items or numbers."""

from __future__ import annotations

from itertools import pairwise

from hardsched.generators.small.choices import Choices, bound_near
from hardsched.generators.small.solutions import best
from hardsched.problems import BinPacking, ThreePartition

_ATTEMPTS = 8


def _pieces(choose: Choices, whole: int, most: int) -> list[int]:
    """Up to `most` positive numbers with that sum."""
    cuts = {choose.number(0, whole - 1) for _ in range(most - 1)}
    return [end - start for start, end in pairwise(sorted({0, whole, *cuts}))]


def _move_one(numbers: list[int], giver: int, taker: int, least: int, most: int) -> None:
    if numbers[giver] > least and numbers[taker] < most:
        numbers[giver] -= 1
        numbers[taker] += 1


def _fewest_bins(capacity: int, sizes: list[int]) -> int:
    found = best(BinPacking(capacity, sizes))
    assert found, "no item is larger than the capacity"
    return found[1]


def bin_packing(choose: Choices, most: int, yes: bool) -> BinPacking:
    slack, scale, items = choose.slack(), choose.scale(), choose.number(1, most)
    capacity = choose.number(1, scale) + choose.number(0, scale)
    if choose.rarely(3):
        sizes = choose.most_of([choose.number(1, capacity) for _ in range(items)])
    elif choose.rarely(3):
        # Items of just over a third or a half waste room, so the total size says little.
        sizes = choose.most_of([choose.number(capacity // 3 + 1, capacity // 2 + 1) for _ in range(items)])
    else:
        bins = choose.number(min(2, (items + 1) // 2), (items + 1) // 2)
        sizes = choose.shuffled([size for b in range(bins) for size in _pieces(choose, capacity, (items + b) // bins)])
        for giver, taker in choose.pairs(_ATTEMPTS, len(sizes)):
            if yes or _fewest_bins(capacity, sizes) > bins:
                break
            _move_one(sizes, giver, taker, 1, capacity)
    fewest = _fewest_bins(capacity, sizes)
    if not yes and (fewest == 1 or choose.rarely(16)):
        oversized = fewest > 1 or len(sizes) == 1
        return BinPacking(capacity, [capacity + oversized, *sizes[1:]], fewest)
    return BinPacking(capacity, sizes, bound_near(BinPacking, fewest, yes, slack, len(sizes) + 1))


def least_shifted(numbers: list[int]) -> ThreePartition:
    """Add as little to every number as puts it strictly between a quarter and a half of a triple's sum."""
    target = 3 * sum(numbers) // len(numbers)
    shift = max(target - 4 * min(numbers), 2 * max(numbers) - target) + 1
    return ThreePartition([number + shift for number in numbers])


def three_partition(choose: Choices, most: int, yes: bool) -> ThreePartition:
    scale, triples = choose.scale(), choose.number(1 if yes else 2, most // 3)
    total = choose.number(0, scale) + choose.number(0, scale)
    cuts = [sorted((0, choose.number(0, total), choose.number(0, total), total)) for _ in range(triples)]
    numbers = choose.shuffled(end - start for points in cuts for start, end in pairwise(points))
    moves = choose.pairs(_ATTEMPTS, len(numbers))
    if yes:
        return least_shifted(numbers)
    for giver, taker in moves:
        _move_one(numbers, giver, taker, -total - 1, 2 * total + 2)
        source = least_shifted(numbers)
        if (found := best(source)) and found[1] > 0:
            return source
    # A triple's sum must now be odd, but all numbers except the first are even.
    return least_shifted([2 * numbers[0] + triples, *(2 * number for number in numbers[1:])])
