"""What these generators share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from hardsched.kernel.errors import InputError
from hardsched.kernel.rulebook import Evidence
from hardsched.problems import Number, Source
from hardsched.reductions.rng import Rng

T = TypeVar("T")
Edge = tuple[int, int]

_DRAWS = 2_000
_SWAPS = 200


class Request(NamedTuple):
    jobs: int
    yes: bool
    rng: Rng
    density: Number | None = None
    scale: int | None = None
    structure: str | None = None
    bins: int | None = None
    kinds: int | None = None


class Planted(NamedTuple):
    source: Source[Any]
    solution: Any
    evidence: tuple[str, Evidence] | None = None


def redrawn(draw: Callable[[], T], yes: bool, is_no: Callable[[T], bool]) -> T:
    for _ in range(_DRAWS):
        drawn = draw()
        if yes or is_no(drawn):
            return drawn
    raise InputError("no-instances are too rare with this size and these parameters: raise the density or the scale")


def core_size(count: int, whole: int, core: int) -> int:
    """Up to `whole`, an instance is all core."""
    return count if count <= whole else min(core, count // 2)


def structure_too_large(structure: str, least: int, jobs: int) -> InputError:
    return InputError(f"structure={structure} needs at least {least} jobs, not {jobs}")


def dealt_edges(
    degrees: Mapping[int, int], allowed: Callable[[int, int], bool], fixed: Iterable[Edge], rng: Rng
) -> list[Edge]:
    """The fixed edges, and random allowed ones up to these degrees. Only a tiny or a crowded graph falls short."""
    kept = list(fixed)
    present = {(min(edge), max(edge)) for edge in kept}
    left = dict(degrees)
    for edge in kept:
        for vertex in edge:
            left[vertex] -= 1
    ends = rng.shuffled(vertex for vertex, count in left.items() for _ in range(count))
    edges: list[Edge] = []

    def is_free(u: int, v: int) -> bool:
        return u != v and ((u, v) if u < v else (v, u)) not in present and allowed(u, v)

    def add(u: int, v: int) -> None:
        edges.append((u, v) if u < v else (v, u))
        present.add(edges[-1])

    clashes = []
    for u, v in zip(ends[::2], ends[1::2]):
        if is_free(u, v):
            add(u, v)
        else:
            clashes.append((u, v))
    for u, v in clashes:
        for _ in range(min(_SWAPS, 4 * len(edges))):
            place, side = divmod(rng.below(2 * len(edges)), 2)
            x, y = edges[place][side], edges[place][1 - side]
            if is_free(u, x) and is_free(v, y) and {u, x} != {v, y}:
                present.remove(edges[place])
                edges[place] = edges[-1]
                edges.pop()
                add(u, x)
                add(v, y)
                break
    return kept + edges
