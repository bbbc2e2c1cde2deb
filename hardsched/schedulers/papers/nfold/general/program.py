"""An n-fold program in which equal bricks are counted, so that its size does not depend on their number."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple


class Option(NamedTuple):
    """One solution of a brick's local rows."""

    cost: int
    entries: tuple[tuple[int, int], ...]
    """Pairs of a global row and the positive amount that the brick adds to it."""


class Brick(NamedTuple):
    copies: int
    options: Sequence[Option]


class Row(NamedTuple):
    """A global row. Its sum must lie from `low` to `high`, and may have a convex cost that never falls."""

    low: int
    high: int
    cost: Callable[[int], int] | None = None


Uses = dict[int, int]
"""How many bricks take each option, by its position in `Program.options`. Unused options may be missing."""


@dataclass(frozen=True)
class Program:
    bricks: Sequence[Brick]
    rows: Sequence[Row]
    grain: int = 1
    """The value of every solution is a multiple of this."""

    @cached_property
    def options(self) -> list[Option]:
        return [option for brick in self.bricks for option in brick.options]

    @cached_property
    def spans(self) -> list[range]:
        """The positions of each brick's options."""
        ends = accumulate((len(brick.options) for brick in self.bricks), initial=0)
        return [range(start, end) for start, end in pairwise(ends)]

    @cached_property
    def ceiling(self) -> int:
        """More than any solution's value."""
        own = sum(brick.copies * max(option.cost for option in brick.options) for brick in self.bricks)
        return own + sum(row.cost(row.high) for row in self.rows if row.cost) + self.grain

    def sums(self, uses: Uses) -> list[int]:
        sums = [0] * len(self.rows)
        for option, count in uses.items():
            for row, amount in self.options[option].entries:
                sums[row] += count * amount
        return sums

    def value(self, uses: Uses) -> int:
        """The ceiling, if this is no solution."""
        sums = self.sums(uses)
        placed = (sum(count for option, count in uses.items() if option in span) for span in self.spans)
        if any(count != brick.copies for count, brick in zip(placed, self.bricks)):
            return self.ceiling
        if min(uses.values(), default=0) < 0 or any(not row.low <= s <= row.high for row, s in zip(self.rows, sums)):
            return self.ceiling
        own = sum(count * self.options[option].cost for option, count in uses.items())
        return own + sum(row.cost(total) for row, total in zip(self.rows, sums) if row.cost)

    def chosen(self, uses: Uses) -> list[list[tuple[int, int]]]:
        """For each brick: pairs of an option's position in its own list and the copies that take it."""
        return [[(o - span.start, count) for o, count in uses.items() if count and o in span] for span in self.spans]
