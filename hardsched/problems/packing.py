"""Number problems."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import TypeAlias

from hardsched.kernel.errors import InputError, ModelError, Violation
from hardsched.kernel.numbers import Number, ceil_div, not_negative, positive, total, whole, within_limit
from hardsched.kernel.size import Size
from hardsched.problems.source import Source, counted

Packing: TypeAlias = Sequence[int]
"""For each item, the number of its bin or triple, from 0."""

LOAD_BOUND = -1
"""As `bins`: the total size over the capacity, rounded up."""


@dataclass(frozen=True)
class BinPacking(Source[Packing]):
    """Do the items fit into `bins` bins? By default, into as few as their total size allows."""

    capacity: Number
    sizes: Sequence[Number]
    bins: int = LOAD_BOUND

    kind = "bin-packing"
    quantity = "fewest bins"

    def __post_init__(self) -> None:
        self._set("capacity", positive(self.capacity, "the capacity"))
        self._set("sizes", _checked(self.sizes, "sizes", lambda size: not_negative(size, "an item's size")))
        bins = max(1, ceil_div(total(self.sizes), self.capacity)) if self.bins == LOAD_BOUND else self.bins
        self._set("bins", within_limit(whole(bins, "bins", least=1), "bins"))

    def value(self, solution: Packing) -> int:
        bins = _groups(self.sizes, solution)
        for bin_, sizes in bins.items():
            if sum(sizes) > self.capacity:
                raise Violation(f"bin {bin_} holds {sum(sizes)}, but the capacity is {self.capacity}")
        return len(bins)

    @property
    def bound(self) -> int:
        return self.bins

    @property
    def size(self) -> Size:
        return Size(len(self.sizes), self.bins, len(self.sizes))

    @property
    def summary(self) -> str:
        return f"{counted(len(self.sizes), 'item')} for bins of capacity {self.capacity}"

    @property
    def question(self) -> str:
        return f"do they fit into {counted(self.bins, 'bin')}?"


@dataclass(frozen=True)
class ThreePartition(Source[Packing]):
    """Do the 3m numbers split into m triples of equal sum?

    Every number lies strictly between a quarter and a half of that sum, so only triples can have it. A list that does
    not is shifted: one amount is added to every number, which changes no answer about triples.
    """

    numbers: Sequence[int]

    kind = "3-partition"

    def __post_init__(self) -> None:
        numbers = _checked(self.numbers, "numbers", lambda number: whole(number, "a number of 3-Partition"))
        if len(numbers) % 3:
            raise ModelError(f"3-Partition needs a multiple of three numbers, not {len(numbers)}", "numbers")
        if numbers:
            target, rest = divmod(sum(numbers), len(numbers) // 3)
            if rest:
                cause = f"the numbers sum to {sum(numbers)}, which {len(numbers) // 3} triples cannot share equally"
                raise ModelError(cause, "numbers")
            least_shift = max(target - 4 * min(numbers), 2 * max(numbers) - target) + 1
            if least_shift > 0:
                numbers = tuple(number + max(target, least_shift) for number in numbers)
        self._set("numbers", numbers)

    @property
    def triples(self) -> int:
        return len(self.numbers) // 3

    @cached_property
    def target(self) -> int:
        """The sum that each triple must have."""
        return int(sum(self.numbers) // max(1, self.triples))

    def value(self, solution: Packing) -> int:
        groups = _groups(self.numbers, solution)
        for group, numbers in groups.items():
            if len(numbers) != 3:
                raise Violation(f"group {group} has {len(numbers)} numbers, not three")
        return sum(sum(numbers) != self.target for numbers in groups.values())

    @property
    def size(self) -> Size:
        return Size(len(self.numbers), self.triples, len(self.numbers))

    @property
    def summary(self) -> str:
        return counted(len(self.numbers), "number")

    @property
    def question(self) -> str:
        return f"do they split into triples of sum {self.target}?"


def renumbered(packing: Packing) -> tuple[int, ...]:
    """The same packing with its bins numbered 0, 1, 2, … in order of first use."""
    number = dict(zip(dict.fromkeys(packing), count()))
    return tuple(map(number.__getitem__, packing))


def _checked(values: Sequence[Number], key: str, check: Callable[[object], Number]) -> tuple[Number, ...]:
    """Each check accepts a range, so the extremes speak for a list of integers."""
    if isinstance(values, list | tuple) and set(map(type, values)) == {int}:
        with suppress(InputError):
            check(min(values))
            check(max(values))
            within_limit(len(values), key)
            return tuple(values)
    checked = []
    for index, value in enumerate(values):
        try:
            checked.append(check(value))
        except InputError as error:
            raise ModelError(error.cause, key, index) from None
    within_limit(len(checked), key)
    return tuple(checked)


def _groups(sizes: Sequence[Number], packing: Packing) -> dict[int, list[Number]]:
    if not isinstance(packing, Sequence) or len(packing) != len(sizes):
        raise Violation(f"the solution must list a group for each of the {len(sizes)} items")
    groups = defaultdict(list)
    for size, group in zip(sizes, packing):
        if not isinstance(group, int) or group < 0:
            raise Violation(f"groups are numbered from 0, so {group!r} is none")
        groups[group].append(size)
    return groups
