"""Graph colouring: sparse graphs near the threshold, and dense ones in which a colour takes three vertices at most."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from hardsched.generators.sources.planting import Generated, fitted, has_exact_cover, satisfiable, walk_to_no
from hardsched.kernel.numbers import positive
from hardsched.problems import Coloring, Number
from hardsched.problems.graphs import make_graph
from hardsched.reductions.rng import Rng

Neighbours = list[set[int]]

_COLORS = 5
_MOST_FOR_CLIQUE_SEARCH = 60


def coloring(size: int, yes: bool, rng: Rng, degree: Number = Fraction(27, 2)) -> Generated:
    """Five colours. There is a clique of five vertices, and none of six. A no-instance comes from moving edges."""
    count = fitted(size, "vertices", least=20)
    order = rng.shuffled(range(count))
    colors, clique = {vertex: place % _COLORS for place, vertex in enumerate(order)}, order[:_COLORS]
    planted: Neighbours = [set(clique) - {vertex} if vertex in clique else set() for vertex in range(count)]

    def add_edge(graph: Neighbours, proper: bool) -> None:
        while True:
            u, v = rng.distinct(2, count)
            if v not in graph[u] and (colors[u] != colors[v] if proper else stays_below(graph, u, v, _COLORS + 1)):
                return _toggle(graph, u, v)

    for _ in range(min(count * positive(degree, "the degree") // 2, count**2 // 4) - len(_edges(planted))):
        add_edge(planted, proper=True)

    def with_an_edge_moved(old: Neighbours) -> Neighbours:
        new = [set(others) for others in old]
        u, v = rng.choice(_edges(new))
        if u not in clique or v not in clique:
            _toggle(new, u, v)
            add_edge(new, proper=False)
        return new

    def is_yes(graph: Neighbours) -> bool:
        has = [range(vertex * _COLORS + 1, (vertex + 1) * _COLORS + 1) for vertex in range(count)]
        clauses = [list(own) for own in has] + [[has[vertex][colors[vertex]]] for vertex in clique]
        return satisfiable(clauses + [[-a, -b] for u, v in _edges(graph) for a, b in zip(has[u], has[v])])

    graph = planted if yes else walk_to_no(planted, with_an_edge_moved, is_yes)
    return Generated(Coloring(make_graph(range(count), _edges(graph)), _COLORS), colors if yes else None)


def coloring_in_threes(size: int, yes: bool, rng: Rng, triangles: int = 4) -> Generated:
    """Does a third as many colours as vertices suffice? That is, does the complement split into triangles?

    The complement has no four mutual neighbours, and grows until each vertex is in so many triangles, where it can.
    """
    count = fitted(size, "vertices", least=18, multiple=3)
    triangles = int(positive(triangles, "the number of triangles at a vertex"))

    def topped_up(graph: Neighbours) -> Neighbours:
        for level in range(1, triangles + 1):
            for vertex in rng.shuffled(range(count)):
                for _ in range(20):
                    if sum(len(graph[vertex] & graph[other]) for other in graph[vertex]) >= 2 * level:
                        break
                    _try_triangle(graph, vertex, *rng.distinct(2, count))
        return graph

    def with_an_edge_replaced(old: Neighbours) -> Neighbours:
        new = [set(others) for others in old]
        _toggle(new, *rng.choice(_edges(new)))
        return topped_up(new)

    while True:
        order = rng.shuffled(range(count))
        colors = {vertex: place // 3 for place, vertex in enumerate(order)}
        apart = topped_up([set(order[3 * colors[v] : 3 * colors[v] + 3]) - {v} for v in range(count)])
        if not yes:
            apart = walk_to_no(apart, with_an_edge_replaced, lambda graph: has_exact_cover(count, _triangles(graph)))
        graph = make_graph(range(count), ((u, v) for u, v in combinations(range(count), 2) if v not in apart[u]))
        source = Coloring(graph, count // 3)
        if yes or not _has_telling_clique(source):
            return Generated(source, colors if yes else None)


def _has_telling_clique(source: Coloring) -> bool:
    """Whether a clique has more vertices than there are colours. In a large graph that is rare, and slow to decide."""
    import networkx as nx

    return len(source.graph) <= _MOST_FOR_CLIQUE_SEARCH and nx.max_weight_clique(source.graph, None)[1] > source.k


def _try_triangle(graph: Neighbours, *corners: int) -> None:
    """Join the corners, unless they repeat or that makes four mutual neighbours."""
    added: list[tuple[int, int]] = []
    for u, v in combinations(corners, 2):
        if v not in graph[u]:
            if u == v or not stays_below(graph, u, v, 4):
                for edge in added:
                    _toggle(graph, *edge)
                return
            _toggle(graph, u, v)
            added.append((u, v))


def stays_below(graph: Neighbours, u: int, v: int, size: int) -> bool:
    """Whether the edge uv would be in no clique of that size."""

    def has_clique(among: set[int], left: int) -> bool:
        return left == 0 or (len(among) >= left and any(has_clique(among & graph[w], left - 1) for w in among))

    return not has_clique(graph[u] & graph[v], size - 2)


def _toggle(graph: Neighbours, u: int, v: int) -> None:
    graph[u] ^= {v}
    graph[v] ^= {u}


def _edges(graph: Neighbours) -> list[tuple[int, int]]:
    return [(u, v) for u, others in enumerate(graph) for v in sorted(others) if u < v]


def _triangles(graph: Neighbours) -> Iterator[tuple[int, int, int]]:
    return ((u, v, w) for u, v in _edges(graph) for w in sorted(graph[u] & graph[v]) if v < w)
