"""Plain random sources of a given size, for measuring how a construction grows. Their answers are unknown."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import TYPE_CHECKING, Any

from hardsched.generators.small.choices import for_form
from hardsched.generators.small.draw_formulas import in_threes
from hardsched.generators.small.draw_graphs import Edges, complement, without_k4
from hardsched.generators.small.orderly import literals
from hardsched.kernel.numbers import whole
from hardsched.problems import (
    BinPacking,
    CliqueCover,
    Cnf,
    ColorableSubgraph,
    Coloring,
    IndependentSet,
    MaxSat,
    OneInThree,
    Source,
    ThreePartition,
    ThreeSatStar,
    WeightedMaxSat,
)
from hardsched.problems.graphs import make_graph

if TYPE_CHECKING:
    import networkx as nx


def sample(form: str, size: int, rng: Random) -> Source[Any]:
    """About `size` variables, vertices, items or numbers, with clauses and edges in proportion.

    Only a graph with α ≤ 3 cannot be sparse: it is the complement of a sparse one. The numbers do not grow with `size`.
    """
    return for_form(_SAMPLERS, form)(max(3, whole(size, "the size", least=1)), rng)


def _clauses(variables: int, count: int, widths: tuple[int, ...], rng: Random) -> list[list[int]]:
    chosen = (rng.sample(range(1, variables + 1), min(variables, widths[i % len(widths)])) for i in range(count))
    return [[variable * rng.choice((1, -1)) for variable in clause] for clause in chosen]


def _shuffled(items: list[int], rng: Random) -> list[int]:
    return rng.sample(items, len(items))


def _weighted_max_sat(variables: int, rng: Random) -> WeightedMaxSat:
    soft = _clauses(variables, 2 * variables, (1, 2, 3), rng)
    return WeightedMaxSat(variables, soft, [rng.randint(1, 9) for _ in soft], _clauses(variables, variables, (3,), rng))


def _max_2sat_3(variables: int, rng: Random) -> MaxSat:
    slots = [variable * rng.choice((1, -1)) for variable in _shuffled([*range(1, variables + 1)] * 3, rng)]
    return MaxSat(variables, [clause for three in in_threes(slots) for clause in (three[:1], three[1:])])


def _star(size: int, rng: Random) -> ThreeSatStar:
    variables = size - size % 3
    clauses = in_threes(_shuffled(literals(variables) * 2, rng))
    return ThreeSatStar(variables, clauses[::2], clauses[1::2])


def _edges(vertices: int, rng: Random) -> Edges:
    edges: set[tuple[int, int]] = set()
    while len(edges) < min(2 * vertices, vertices * (vertices - 1) // 2):
        u, v = sorted(rng.sample(range(vertices), 2))
        edges.add((u, v))
    return without_k4(vertices, sorted(edges))


def _graph(vertices: int, rng: Random) -> nx.Graph[Any]:
    return make_graph(range(vertices), _edges(vertices, rng))


def _three_partition(size: int, rng: Random) -> ThreePartition:
    """Around 100, in pairs that cancel, so that a triple's sum is 300."""
    count = size - size % 3
    offsets = [rng.randint(0, 24) for _ in range(count // 2)]
    numbers = [100 + sign * offset for offset in offsets for sign in (1, -1)] + [100] * (count % 2)
    return ThreePartition(_shuffled(numbers, rng))


_SAMPLERS: dict[str, Callable[[int, Random], Source[Any]]] = {
    "cnf": lambda n, rng: Cnf(n, _clauses(n, 3 * n, (2, 3, 4), rng)),
    "3-sat": lambda n, rng: Cnf(n, _clauses(n, 4 * n, (3,), rng)),
    "max-sat": lambda n, rng: MaxSat(n, _clauses(n, 3 * n, (1, 2, 3, 4), rng)),
    "weighted-max-sat": _weighted_max_sat,
    "max-3sat-6": lambda n, rng: MaxSat(n, in_threes(_shuffled(literals(n) * 3, rng))),
    "max-2-sat-3": _max_2sat_3,
    "1-in-3-sat": lambda n, rng: OneInThree(n, _clauses(n, n, (3,), rng)),
    "3sat-star": _star,
    "coloring": lambda n, rng: Coloring(_graph(n, rng), 3),
    "alpha-3-coloring": lambda n, rng: Coloring(make_graph(range(n), complement(n, _edges(n, rng))), (n + 1) // 2),
    "clique-cover": lambda n, rng: CliqueCover(_graph(n, rng), (n + 1) // 2),
    "k4-free-clique-cover": lambda n, rng: CliqueCover(_graph(n, rng), (n + 1) // 2),
    "independent-set": lambda n, rng: IndependentSet(_graph(n, rng), n // 2),
    "colorable-subgraph": lambda n, rng: ColorableSubgraph(_graph(n, rng), 3 * n // 4, 2),
    "bin-packing": lambda n, rng: BinPacking(100, [rng.randint(10, 60) for _ in range(n)]),
    "3-partition": _three_partition,
}
