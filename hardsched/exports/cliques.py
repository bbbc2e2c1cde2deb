"""A graph of things that exclude each other, and a few cliques that cover it, for models that can say "at most one".

A graph is a list with the set of each vertex's neighbours.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from hardsched.problems import Scheduling


def conflict_graph(instance: Scheduling) -> list[set[int]]:
    position = {machine.id: index for index, machine in enumerate(instance.machines)}
    return neighbours(len(position), ([position[id_] for id_ in pair] for pair in instance.conflicts))


def clique_cover(rivals: Sequence[set[int]]) -> list[list[int]]:
    """Maximal cliques that hold every edge and every vertex. Their rows are fewer and stronger than the edges'."""
    uncovered = [set(others) for others in rivals]
    cliques = [[vertex] for vertex, others in enumerate(rivals) if not others]
    for vertex, open_ in enumerate(uncovered):
        while open_:
            clique, candidates, wanted = [vertex], rivals[vertex], open_
            while candidates:
                pool = wanted & candidates or candidates
                degrees = {other: len(rivals[other] & candidates) for other in pool}
                clique.append(max(degrees, key=degrees.__getitem__))
                candidates = candidates & rivals[clique[-1]]
                wanted = wanted & uncovered[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            cliques.append(clique)
    return cliques


def neighbours(vertices: int, groups: Iterable[Sequence[int]]) -> list[set[int]]:
    rivals: list[set[int]] = [set() for _ in range(vertices)]
    for group in groups:
        for vertex in group:
            rivals[vertex].update(group)
    return [others - {vertex} for vertex, others in enumerate(rivals)]
