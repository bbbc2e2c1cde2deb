"""The number problems that `validate` tries: drawn with a given answer, sampled at a given size, and listed.

Most drawn ones start from a solution, and a no-instance then has units moved from one number to another.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement, pairwise

from hardsched.generators.listing import Listing
from hardsched.generators.numbers.planted import filling
from hardsched.generators.solutions import optimum
from hardsched.generators.threshold import bound_near, draw_pairs, draw_scale, draw_slack
from hardsched.problems import BinPacking, ThreePartition
from hardsched.reductions.rng import Choices


def _pieces(choose: Choices, whole: int, most: int) -> list[int]:
    """Up to `most` positive numbers with that sum."""
    cuts = {choose.between(0, whole - 1) for _ in range(most - 1)}
    return [end - start for start, end in pairwise(sorted({0, whole, *cuts}))]


def _move_one(numbers: list[int], giver: int, taker: int, least: int, most: int) -> None:
    if numbers[giver] > least and numbers[taker] < most:
        numbers[giver] -= 1
        numbers[taker] += 1


def bin_packing(choose: Choices, most: int, yes: bool) -> BinPacking:
    slack, scale, items = draw_slack(choose), draw_scale(choose), choose.between(1, most)
    capacity = choose.between(1, scale) + choose.between(0, scale)
    if choose.rarely(3):
        sizes = choose.most_of([choose.between(1, capacity) for _ in range(items)])
    elif choose.rarely(3):
        # Items of just over a third or a half waste room, so the total size says little.
        sizes = choose.most_of([choose.between(capacity // 3 + 1, capacity // 2 + 1) for _ in range(items)])
    else:
        bins = choose.between(min(2, (items + 1) // 2), (items + 1) // 2)
        sizes = choose.shuffled([size for b in range(bins) for size in _pieces(choose, capacity, (items + b) // bins)])
        for giver, taker in draw_pairs(choose, len(sizes)):
            if yes or optimum(BinPacking(capacity, sizes)) > bins:
                break
            _move_one(sizes, giver, taker, 1, capacity)
    fewest = optimum(BinPacking(capacity, sizes))
    if not yes and (fewest == 1 or choose.rarely(16)):
        oversized = fewest > 1 or len(sizes) == 1
        return BinPacking(capacity, [capacity + oversized, *sizes[1:]], fewest)
    return BinPacking(capacity, sizes, bound_near(BinPacking(capacity, sizes), yes, slack, len(sizes) + 1))


def _least_shifted(numbers: list[int]) -> ThreePartition:
    """Add as little to every number as puts it strictly between a quarter and a half of a triple's sum."""
    target = 3 * sum(numbers) // len(numbers)
    shift = max(target - 4 * min(numbers), 2 * max(numbers) - target) + 1
    return ThreePartition([number + shift for number in numbers])


def three_partition(choose: Choices, most: int, yes: bool) -> ThreePartition:
    scale, triples = draw_scale(choose), choose.between(1 if yes else 2, most // 3)
    total = choose.between(0, scale) + choose.between(0, scale)
    cuts = [sorted((0, choose.between(0, total), choose.between(0, total), total)) for _ in range(triples)]
    numbers = choose.shuffled(end - start for points in cuts for start, end in pairwise(points))
    moves = draw_pairs(choose, len(numbers))
    if yes:
        return _least_shifted(numbers)
    for giver, taker in moves:
        _move_one(numbers, giver, taker, -total - 1, 2 * total + 2)
        if optimum(source := _least_shifted(numbers)) > 0:
            return source
    # A triple's sum must now be odd, but all numbers except the first are even.
    return _least_shifted([2 * numbers[0] + triples, *(2 * number for number in numbers[1:])])


def packing_sample(choose: Choices, items: int) -> BinPacking:
    return BinPacking(100, [choose.between(10, 60) for _ in range(items)])


def partition_sample(choose: Choices, numbers: int) -> ThreePartition:
    return ThreePartition(choose.shuffled(number for _ in range(numbers // 3) for number in filling(3, 300, choose)))


def _bin_packings(items: int, capacity: int, bins: int) -> Iterator[BinPacking]:
    return (BinPacking(capacity, sizes, bins) for sizes in combinations_with_replacement(range(1, capacity + 2), items))


def _three_partitions(triples: int, target: int) -> Iterator[ThreePartition]:
    for numbers in combinations_with_replacement(range(target // 4 + 1, (target + 1) // 2), 3 * triples):
        if sum(numbers) == triples * target:
            yield ThreePartition(numbers)


PACKINGS = Listing(
    _bin_packings,
    "2,2,2 3,2,2 3,3,2 4,3,3 4,4,2 4,4,5 5,5,3 5,6,3 6,6,4 6,8,4 7,8,4 8,10,4",
    "up to {} items, capacity up to {} and up to {} bins".format,
    "{}, with whole sizes up to one past the capacity",
)
PARTITIONS = Listing(
    _three_partitions,
    "1,7 2,13 2,17 2,21 3,17 2,25 3,21 2,29 4,21 3,29 2,41 4,29 3,41",
    lambda triples, target: f"up to {3 * triples} numbers with a triple's sum up to {target}",
)
