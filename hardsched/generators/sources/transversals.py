"""Independent sets and 2-colourable subgraphs, in graphs that split into hidden cliques of five vertices.

A witness needs a vertex of each colour from every clique, so the cliques bound the optimum and decide nothing: this is
the model RB of Xu and Li. By default the edges between them are as many as leave about one witness by chance.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import chain, combinations
from typing import TYPE_CHECKING

from hardsched.generators.sources.planting import Generated, fitted, satisfiable, walk_to_no
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import positive
from hardsched.problems import ColorableSubgraph, IndependentSet, Number
from hardsched.problems.graphs import make_graph
from hardsched.reductions.rng import Rng

if TYPE_CHECKING:
    import networkx as nx

Edges = dict[tuple[int, int], None]

_CLIQUE = 5


def independent_set(size: int, yes: bool, rng: Rng, density: Number = 1) -> Generated:
    graph, colors = _transversal(size, 1, density, yes, rng)
    return Generated(IndependentSet(graph, len(colors)), frozenset(colors) if yes else None)


def colorable_subgraph(size: int, yes: bool, rng: Rng, density: Number = 1) -> Generated:
    graph, colors = _transversal(size, 2, density, yes, rng)
    return Generated(ColorableSubgraph(graph, len(colors), 2), colors if yes else None)


def _transversal(size: int, c: int, density: Number, yes: bool, rng: Rng) -> tuple[nx.Graph[int], dict[int, int]]:
    """The graph, and the planted colours. Until the end, five consecutive vertices are a clique."""
    count = fitted(size, "vertices", least=4 * _CLIQUE, multiple=_CLIQUE)
    cliques = [range(first, first + _CLIQUE) for first in range(0, count, _CLIQUE)]
    colors = {clique[color]: color for clique in cliques for color in range(c)}
    # With one colour, 5^g (1 − p)^(g(g − 1)/2) witnesses are expected among g cliques; with two, about its square.
    rate = Fraction(16, 5) * positive(density, "the density") / (len(cliques) - 1)
    if (probability := rate / (1 + rate / 2)) > Fraction(3, 4):
        raise InputError(f"the density {density} is too high for {count} vertices")
    wanted = int(probability * count * (count - _CLIQUE) / 2)

    def filled(edges: Edges, allowed: Callable[[int, int], bool]) -> Edges:
        """Low degrees are preferred, so that the planted vertices do not stand out by theirs."""
        degree = Counter(chain.from_iterable(edges))
        while len(edges) < wanted:
            u, v = sorted(min(rng.distinct(3, count), key=degree.__getitem__) for _ in range(2))
            if u // _CLIQUE != v // _CLIQUE and (u, v) not in edges and allowed(u, v):
                edges[u, v] = None
                degree.update((u, v))
        return edges

    def with_an_edge_moved(old: Edges) -> Edges:
        new = dict(old)
        if new:
            del new[rng.choice(list(new))]
        return filled(new, lambda u, v: True)

    inner = [pair for clique in cliques for pair in combinations(clique, 2)]

    def is_yes(edges: Edges) -> bool:
        has = [[vertex * c + color + 1 for color in range(c)] for vertex in range(count)]
        clauses = [[has[vertex][color] for vertex in clique] for clique in cliques for color in range(c)]
        clauses += [[-a, -b] for own in has for a, b in combinations(own, 2)]
        return satisfiable(clauses + [[-a, -b] for u, v in chain(inner, edges) for a, b in zip(has[u], has[v])])

    between = filled({}, lambda u, v: colors.get(u, -1) != colors.get(v, -2))
    if not yes:
        between = walk_to_no(between, with_an_edge_moved, is_yes)
    name = rng.shuffled(range(count))
    graph = make_graph(range(count), rng.shuffled((name[u], name[v]) for u, v in chain(inner, between)))
    return graph, dict(sorted((name[vertex], color) for vertex, color in colors.items()))
