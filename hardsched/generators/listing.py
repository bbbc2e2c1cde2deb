"""Lists every small source of a form, in rising size, and says in words how far the list has come."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from operator import le
from typing import Any

from hardsched.problems import Source


class Listing:
    """A form has a few *measures*, such as its variables and its clauses, and a list of ever wider limits on them.

    Size s, from 1, holds the sources that are within the s-th limits and within no earlier ones. With the limits
    "1,2 2,2", size 1 has one variable and up to two clauses, and size 2 has two variables and up to two clauses.
    """

    def __init__(
        self, exactly: Callable[..., Iterable[Source[Any]]], limits: str, within: Callable[..., str], words: str = "{}"
    ) -> None:
        """`exactly` lists the sources that have the given measures. `within` puts limits into the gap in `words`."""
        self.exactly, self.within, self.words = exactly, within, words
        self.limits = [tuple(map(int, each.split(","))) for each in limits.split()]

    def __iter__(self) -> Iterator[tuple[int, Source[Any]]]:
        """Each source with its size."""
        done: set[tuple[int, ...]] = set()
        for size, limits in enumerate(self.limits, 1):
            for measures in product(*(range(1, limit + 1) for limit in limits)):
                if measures not in done:
                    done.add(measures)
                    yield from ((size, source) for source in self.exactly(*measures))

    def covered(self, size: int) -> str:
        """What has been exhausted once all sizes up to this one are done."""
        done = self.limits[: max(0, size)]
        widest = [one for one in done if not any(one != other and all(map(le, one, other)) for other in done)]
        return self.words.format(", or ".join(self.within(*one) for one in sorted(widest))) if done else "nothing"
