"""Graph problems with a given answer: k is the optimum or just beyond. `most` limits the vertices."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations
from typing import Any, TypeVar

from hardsched.generators.small.choices import Choices, bound_near
from hardsched.generators.small.solutions import best
from hardsched.problems import CliqueCover, ColorableSubgraph, Coloring, IndependentSet
from hardsched.problems.graphs import GraphProblem, make_graph

G = TypeVar("G", bound=GraphProblem[Any])
Edges = list[tuple[int, int]]


def without_k4(vertices: int, edges: Edges) -> Edges:
    """Skip each edge that would complete a K4."""
    neighbors: list[set[int]] = [set() for _ in range(vertices)]
    kept = []
    for u, v in edges:
        common = neighbors[u] & neighbors[v]
        if not any(neighbors[w] & common for w in common):
            neighbors[u].add(v)
            neighbors[v].add(u)
            kept.append((u, v))
    return kept


def complement(vertices: int, edges: Edges) -> Edges:
    return sorted(set(combinations(range(vertices), 2)).difference(edges))


def _graph(choose: Choices, most: int, least: int = 1) -> tuple[int, Edges]:
    """Some are built round a cycle, since odd holes are what sets the optimum apart from its easy bounds."""
    eighths, cycle = choose.one_of((4, 3, 5, 2, 6, 7)), choose.rarely(4)
    drawn = max(choose.number(least, most), choose.number(least, most))
    hole = drawn - choose.number(0, 2) if cycle else 0
    pairs = [(u, v) for v in range(drawn) for u in range(v)]
    edges = [(u, v) for u, v in pairs if (v - u in (1, hole - 1) if v < hole else choose.number(0, 7) >= 8 - eighths)]
    name = {vertex: index for index, vertex in enumerate(choose.most_of(range(drawn), least))}
    if cycle:
        name = dict(zip(name, choose.shuffled(name.values())))
    pairs = [(name[u], name[v]) for u, v in edges if u in name and v in name]
    return len(name), sorted((min(pair), max(pair)) for pair in pairs)


def _asked(source: G, yes: bool, slack: int) -> G:
    found = best(source)
    assert found, "every graph problem has a solution"
    return replace(source, k=bound_near(type(source), found[1], yes, slack, len(source.vertices)))


def coloring(choose: Choices, most: int, yes: bool, alpha_3: bool = False) -> Coloring:
    slack, (vertices, edges) = choose.slack(), _graph(choose, most, least=1 if yes else 2)
    if alpha_3:
        edges = complement(vertices, without_k4(vertices, complement(vertices, edges)))
    return _asked(Coloring(make_graph(range(vertices), edges if edges or yes else [(0, 1)])), yes, slack)


def clique_cover(choose: Choices, most: int, yes: bool, k4_free: bool = False) -> CliqueCover:
    slack, (vertices, edges) = choose.slack(), _graph(choose, most, least=1 if yes else 2)
    if k4_free:
        edges = without_k4(vertices, edges)
    if not yes and not complement(vertices, edges):
        edges.pop()
    return _asked(CliqueCover(make_graph(range(vertices), edges)), yes, slack)


def independent_set(choose: Choices, most: int, yes: bool) -> IndependentSet:
    slack, (vertices, edges) = choose.slack(), _graph(choose, most)
    return _asked(IndependentSet(make_graph(range(vertices), edges)), yes, slack)


def colorable_subgraph(choose: Choices, most: int, yes: bool) -> ColorableSubgraph:
    slack, colors, (vertices, edges) = choose.slack(), choose.one_of((1, 2, 2, 2, 3, 3, 4)), _graph(choose, most)
    return _asked(ColorableSubgraph(make_graph(range(vertices), edges), c=colors), yes, slack)
