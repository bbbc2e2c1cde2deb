"""Random choices that stay the same in every Python: `random` keeps only its bit stream fixed, not its methods."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from typing import TypeVar

from hardsched.kernel.errors import InputError

T = TypeVar("T")


class Rng:
    def __init__(self, seed: int) -> None:
        # `random` drops a seed's sign, so that two seeds would give one stream.
        if type(seed) is not int or seed < 0:
            raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")
        self._bits = random.Random(seed).getrandbits

    def below(self, limit: int) -> int:
        if limit <= 0:
            raise ValueError("there is nothing to choose from")
        width = limit.bit_length()
        while (drawn := self._bits(width)) >= limit:
            pass
        return drawn

    def between(self, least: int, most: int) -> int:
        return least + self.below(most - least + 1)

    def coin(self) -> bool:
        return bool(self._bits(1))

    def choice(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def distinct(self, count: int, limit: int) -> list[int]:
        """A few different numbers below the limit."""
        if count > limit:
            raise ValueError("there is too little to choose from")
        drawn: dict[int, None] = {}
        while len(drawn) < count:
            drawn[self.below(limit)] = None
        return list(drawn)

    def shuffled(self, items: Iterable[T]) -> list[T]:
        order, bits = list(items), self._bits
        for last in range(len(order) - 1, 0, -1):
            width = (last + 1).bit_length()
            while (other := bits(width)) > last:  # As `below` does, without a million calls.
                pass
            order[last], order[other] = order[other], order[last]
        return order
