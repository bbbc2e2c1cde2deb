"""What the generators share: their result, and the walk from a yes-instance to a no-instance next to one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from hardsched.kernel.cnf import Builder
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import whole, within_limit
from hardsched.problems import Source
from hardsched.sat import cadical

S = TypeVar("S")

_PROBES = 300
_LONGEST_STRIDE = 256


class Generated(NamedTuple):
    source: Source[Any]
    witness: Any | None = None
    """None for a no-instance."""


def fitted(size: int, what: str, least: int, multiple: int = 1) -> int:
    size = within_limit(whole(size, f"the number of {what}", least=least), what)
    return size - size % multiple


def walk_to_no(start: S, step: Callable[[S], S], is_yes: Callable[[S], bool]) -> S:
    """A no-instance one step after a yes-instance, found in growing strides and then by halving the last one."""
    path, stride = [start], 1
    for _ in range(_PROBES):
        path = path[-1:]
        for _ in range(stride):
            path.append(step(path[-1]))
        if not is_yes(path[-1]):
            yes, no = 0, stride
            while no - yes > 1:
                middle = (yes + no) // 2
                yes, no = (middle, no) if is_yes(path[middle]) else (yes, middle)
            return path[no]
        stride = min(2 * stride, _LONGEST_STRIDE)
    raise InputError("no-instances are too rare with this size and these parameters")


def satisfiable(clauses: Sequence[Sequence[int]]) -> bool:
    return isinstance(cadical.solve(clauses), set)


def has_exact_cover(elements: int, sets: Iterable[Sequence[int]]) -> bool:
    builder = Builder()
    covering: list[list[int]] = [[] for _ in range(elements)]
    for members in sets:
        chosen = builder.new()
        for element in members:
            covering[element].append(chosen)
    for options in covering:
        builder.exactly_one(options)
    return satisfiable(builder.clauses)


def all_differ(items: Sequence[Hashable]) -> bool:
    return len(set(items)) == len(items)
