"""3-Partition and bin packing without any slack.

The numbers lie so close together that only groups of one width can have the right sum. By default that sum is about
where a random instance stops having a solution: with a smaller one there are many, with a larger one few groups to try.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

from hardsched.generators.sources.planting import Generated, fitted, has_exact_cover, walk_to_no
from hardsched.kernel.numbers import whole
from hardsched.problems import BinPacking, Packing, ThreePartition
from hardsched.reductions.rng import Rng


def three_partition(size: int, yes: bool, rng: Rng, target: int | None = None) -> Generated:
    numbers, witness = _equal_sums(fitted(size, "numbers", least=6, multiple=3), 3, target, yes, rng)
    return Generated(ThreePartition(numbers), witness)


def bin_packing(size: int, yes: bool, rng: Rng, capacity: int | None = None, per_bin: int = 4) -> Generated:
    per_bin = whole(per_bin, "the number of items in a bin", least=3)
    count = fitted(size, "items", least=2 * per_bin, multiple=per_bin)
    sizes, witness = _equal_sums(count, per_bin, capacity, yes, rng)
    return Generated(BinPacking(sum(sizes) * per_bin // count, sizes, count // per_bin), witness)


def _equal_sums(count: int, width: int, target: int | None, yes: bool, rng: Rng) -> tuple[list[int], Packing | None]:
    """A no-instance comes from moving one unit at a time from a number to another."""
    if target is None:
        target = max(10 * width**2, comb(count - 1, width - 1) * 2 * width // 3 ** (width - 1))
    target = whole(target, "the sum of a group", least=4 * width**2)
    least, most = target // (width + 1) + 1, (target - 1) // (width - 1)
    planted: list[tuple[int, int]] = []
    while len(planted) < count:
        drawn = [rng.between(least, most) for _ in range(width - 1)]
        if least <= (last := target - sum(drawn)) <= most:
            planted += [(number, len(planted) // width) for number in (*drawn, last)]
    planted = rng.shuffled(planted)
    numbers = [number for number, _ in planted]
    if yes:
        return numbers, tuple(group for _, group in planted)

    def with_a_unit_moved(old: list[int]) -> list[int]:
        new = list(old)
        giver, taker = rng.distinct(2, count)
        if new[giver] > least and new[taker] < most:
            new[giver] -= 1
            new[taker] += 1
        return new

    return walk_to_no(numbers, with_a_unit_moved, lambda new: has_exact_cover(count, _groups(new, width, target))), None


def _groups(numbers: Sequence[int], width: int, target: int) -> Iterator[tuple[int, ...]]:
    """The positions of every `width` numbers with that sum, joined from their two halves."""
    heads = defaultdict(list)
    for head in combinations(range(len(numbers)), width // 2):
        heads[sum(numbers[index] for index in head)].append(head)
    for tail in combinations(range(len(numbers)), width - width // 2):
        rest = target - sum(numbers[index] for index in tail)
        yield from (head + tail for head in heads.get(rest, ()) if head[-1] < tail[0])
