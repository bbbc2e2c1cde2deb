"""Clique cover to graph colouring.

Theorem. The clique cover number of a graph is the chromatic number of its complement. If the graph has no K4, its
complement has α ≤ 3.

Proof. The cliques of a graph are the independent sets of its complement.
"""

from itertools import combinations

from hardsched.kernel import limits
from hardsched.kernel.numbers import within_limit
from hardsched.problems import CliqueCover, Coloring, Colors, Size
from hardsched.problems.graphs import make_graph
from hardsched.reductions.claim import Claim
from hardsched.reductions.elements import same_elements
from hardsched.reductions.vertex_maps import colors_by_vertex, colors_in_order

NAME = "clique-cover-to-coloring"
CITATION = "Dósa, Kellerer and Tuza, Theorem 13"
VERSION = 1
CONSEQUENCE = "APX-hard"
FORMS = {"clique-cover": "coloring", "k4-free-clique-cover": "alpha-3-coloring"}

origins = same_elements


def size(source: Size) -> Size:
    edges = max(0, source.items * (source.items - 1) // 2 - source.groups)
    return Size(source.items, edges, 2 * edges)


def instance(source: CliqueCover) -> Coloring:
    within_limit(size(source.size).groups, "edges", limits.EDGES)
    names, present = source.names, set(source.edges)
    missing = (pair for pair in combinations(range(len(names)), 2) if pair not in present)
    return Coloring(make_graph(names, ((names[i], names[j]) for i, j in missing)), source.k)


def claim(source: CliqueCover) -> Claim:
    return Claim(optimum=lambda cliques: cliques, consequence=CONSEQUENCE, alpha=1, beta=1, optimum_formula="OPT")


def forward(source: CliqueCover, cover: Colors) -> Colors:
    return dict(zip(source.names, colors_in_order(source, cover)))


def backward(source: CliqueCover, colors: Colors) -> Colors:
    return colors_by_vertex(source, colors)
