"""Building blocks for graphs of every size. The vertices are 0, 1, 2, …."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import combinations

from hardsched.reductions.rng import Choices

Edge = tuple[int, int]
Neighbours = defaultdict[int, set[int]]

_SWAPS = 200


def neighbours(edges: Iterable[Edge]) -> Neighbours:
    near: Neighbours = defaultdict(set)
    for u, v in edges:
        near[u].add(v)
        near[v].add(u)
    return near


def complement(count: int, edges: Iterable[Edge]) -> list[Edge]:
    return sorted(set(combinations(range(count), 2)).difference(edges))


def stays_below(graph: Neighbours, u: int, v: int, size: int) -> bool:
    """Whether the edge uv would be in no clique of that size."""

    def has_clique(among: set[int], left: int) -> bool:
        return left == 0 or (len(among) >= left and any(has_clique(among & graph[w], left - 1) for w in among))

    return not has_clique(graph[u] & graph[v], size - 2)


def without_k4(edges: Iterable[Edge]) -> list[Edge]:
    """Skip each edge that would complete a clique of four vertices."""
    near, kept = neighbours(()), []
    for u, v in edges:
        if stays_below(near, u, v, 4):
            near[u].add(v)
            near[v].add(u)
            kept.append((u, v))
    return kept


def dealt_edges(
    degrees: Mapping[int, int], allowed: Callable[[int, int], bool], fixed: Iterable[Edge], choose: Choices
) -> list[Edge]:
    """The fixed edges, and random allowed ones up to these degrees. Only a tiny or a crowded graph falls short."""
    kept = list(fixed)
    present = {(min(edge), max(edge)) for edge in kept}
    left = Counter(degrees)
    left.subtract(vertex for edge in kept for vertex in edge)
    ends = choose.shuffled(left.elements())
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
            place, side = divmod(choose.below(2 * len(edges)), 2)
            x, y = edges[place][side], edges[place][1 - side]
            if is_free(u, x) and is_free(v, y) and {u, x} != {v, y}:
                present.remove(edges[place])
                edges[place] = edges[-1]
                edges.pop()
                add(u, x)
                add(v, y)
                break
    return kept + edges
