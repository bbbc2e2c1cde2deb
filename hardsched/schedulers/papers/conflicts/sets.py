"""The disjoint independent sets that the theorems take as given, each time with a bound on how much such sets cover."""

from __future__ import annotations

from collections import defaultdict
from math import inf
from typing import Any, NamedTuple

from hardsched.kernel.errors import TooLargeError
from hardsched.problems import ColorableSubgraph, IndependentSet
from hardsched.problems.graphs import make_graph
from hardsched.processes.deadline import Deadline
from hardsched.sat.deciding import solve_source
from hardsched.sat.graph_search import GraphTactics
from hardsched.schedulers.papers.conflicts.graphs import MAX_FLOW, Graph, matched_cover, two_colouring

IMPORTS = (MAX_FLOW, "networkx")


class Sets(NamedTuple):
    groups: list[list[int]]
    """The largest first; none is empty."""
    most: int
    """No sets, as many as were asked for, cover more vertices."""
    matching: list[tuple[int, int]] | None = None
    """The proof of `most` for one set in a bipartite graph."""

    @property
    def size(self) -> int:
        return sum(map(len, self.groups))


def large_sets(graph: Graph, count: int) -> Sets:
    """Maximum in a bipartite graph. Else greedy by least degree, bounded by a partition into cliques."""
    if (side := two_colouring(graph)) is None:
        tactics = GraphTactics(_problem(graph, count))
        return Sets(_groups(tactics.greedy()), tactics.counting_bound() - 1)
    if count > 1:
        return Sets(_groups(dict(enumerate(side))), len(graph))
    cover = matched_cover(graph, side)
    others = [vertex for vertex in range(len(graph)) if vertex not in cover]
    return Sets([others], len(others), list(cover.items()))


def maximum_sets(graph: Graph, count: int) -> Sets:
    found = large_sets(graph, count)
    if found.size == found.most:
        return found
    # The caller is a search that is killed at its own deadline, and these children die with it.
    outcome = solve_source(_problem(graph, count), Deadline(inf))
    if outcome.optimum is None:
        raise TooLargeError("the conflict graph is too large for an exact search of independent sets")
    return Sets(_groups(outcome.solution), outcome.optimum)


def _problem(graph: Graph, count: int) -> IndependentSet | ColorableSubgraph:
    edges = ((vertex, other) for vertex, others in enumerate(graph) for other in others if vertex < other)
    made = make_graph(range(len(graph)), edges)
    return IndependentSet(made) if count == 1 else ColorableSubgraph(made, c=min(count, len(graph)))


def _groups(solution: Any) -> list[list[int]]:
    groups = defaultdict(list)
    for vertex in sorted(solution):
        groups[solution[vertex] if isinstance(solution, dict) else 0].append(vertex)
    return sorted(groups.values(), key=len, reverse=True)
