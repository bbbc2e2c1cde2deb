"""Random choices that hypothesis can shrink: the least number always gives the simplest source."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from hardsched.kernel.errors import InputError
from hardsched.problems import Source

T = TypeVar("T")


def for_form(table: Mapping[str, T], form: str) -> T:
    if form not in table:
        raise InputError(f"there is no source form {form!r}; the forms are {', '.join(sorted(table))}")
    return table[form]


@dataclass(frozen=True)
class Choices:
    number: Callable[[int, int], int]
    """From the first argument to the second, both included."""

    def one_of(self, options: Sequence[T]) -> T:
        return options[self.number(0, len(options) - 1)]

    def rarely(self, one_in: int) -> bool:
        return self.number(1, one_in) == one_in

    def most_of(self, items: Iterable[T], least: int = 1) -> list[T]:
        """Each item has its own choice, which lets the shrinker drop it and change nothing else."""
        marked = [(item, self.number(0, 15) > 0) for item in items]
        missing = least - sum(kept for _, kept in marked)
        return [item for item, kept in marked if kept or (missing := missing - 1) >= 0]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        rest = list(items)
        return [rest.pop(self.number(0, len(rest) - 1)) for _ in range(len(rest))]

    def pairs(self, count: int, places: int) -> list[tuple[int, int]]:
        """Places to perturb. Draw them for both answers: hypothesis favours the branch with fewer draws."""
        return [(self.number(0, places - 1), self.number(0, places - 1)) for _ in range(count)]

    def scale(self) -> int:
        """A limit for numbers: mostly small, sometimes large."""
        return self.one_of((3, 5, 7, 10, 10, 15, 30, 100, 10**6))

    def slack(self) -> int:
        """How far a question is from the threshold."""
        return self.one_of((0, 0, 0, 0, 0, 0, 1, 2))


def bound_near(problem: type[Source[Any]], optimum: int, yes: bool, slack: int, largest: int) -> int:
    """The tightest bound with that answer, loosened by `slack` as far as 1 to `largest` allows."""
    step = 1 if problem.maximises else -1
    tightest = optimum if yes else optimum + step
    return max(1, min(tightest + slack * (-step if yes else step), max(largest, tightest)))
