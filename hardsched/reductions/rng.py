"""The one interface through which generators and the shuffle make random choices, and its seeded stream."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from hardsched.kernel.errors import InputError

T = TypeVar("T")


class Choices:
    """All choices are made from one function, `between(least, most)`, which returns a whole number in that range.

    The least numbers give the simplest result, and no method repeats a draw until it fits. So hypothesis can supply
    the numbers, and shrink them.
    """

    def __init__(self, between: Callable[[int, int], int]) -> None:
        self.between = between

    def below(self, limit: int) -> int:
        return self.between(0, limit - 1)

    def coin(self) -> bool:
        return self.below(2) == 0

    def rarely(self, one_in: int) -> bool:
        return self.between(1, one_in) == one_in

    def choice(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def distinct(self, count: int, limit: int) -> list[int]:
        """A few different numbers below the limit."""
        rest = list(range(limit))
        return [rest.pop(self.below(len(rest))) for _ in range(count)]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        order = list(items)
        return [order[index] for index in self.distinct(len(order), len(order))]

    def most_of(self, items: Iterable[T], least: int = 1) -> list[T]:
        """Each item has its own choice, which lets hypothesis drop it and change nothing else."""
        marked = [(item, self.below(16) > 0) for item in items]
        missing = least - sum(kept for _, kept in marked)
        return [item for item, kept in marked if kept or (missing := missing - 1) >= 0]


class Rng(Choices):
    """The choices that a seed stands for. Released instances depend on every bit that these methods consume.

    They are the same in every Python, because they use only the bit stream of `random`, whose methods may change.
    """

    def __init__(self, seed: int) -> None:
        # `random` drops a seed's sign, so that two seeds would give one stream.
        if type(seed) is not int or seed < 0:
            raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")
        self._bits = random.Random(seed).getrandbits
        super().__init__(lambda least, most: least + self.below(most - least + 1))

    def below(self, limit: int) -> int:
        if limit <= 0:
            raise ValueError("there is nothing to choose from")
        width = limit.bit_length()
        while (drawn := self._bits(width)) >= limit:
            pass
        return drawn

    def coin(self) -> bool:
        return bool(self._bits(1))

    def distinct(self, count: int, limit: int) -> list[int]:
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
