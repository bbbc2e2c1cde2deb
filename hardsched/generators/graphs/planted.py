"""The graphs of the families. Their degrees say nothing about the planted solution."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from hardsched.generators.graphs.edges import Edge, Neighbours, dealt_edges, neighbours, stays_below
from hardsched.generators.planting import Planted, Request, core_size, has_witness, redrawn, satisfiable
from hardsched.kernel import limits
from hardsched.kernel.cnf import Builder
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import whole, within_limit
from hardsched.problems import CliqueCover, ColorableSubgraph, Coloring, IndependentSet
from hardsched.problems.graphs import make_graph
from hardsched.reductions.conflicts.identical_jobs import vertex_by_machine
from hardsched.reductions.resources.unit_jobs import job_ids

_CLIQUE = 5
_IDLE_EDGES = 6
"""How often each vertex of one side is offered an edge that lies in no triangle."""
_MOST_FOR_COVER_SEARCH = 6
_MOST_MYCIELSKI = 23
_DEGREES = {2: 2, 3: 5, 4: 9, 5: 14}
"""By colours: the highest degree at which a large random regular graph has a colouring."""


def independent_set(request: Request) -> Planted:
    return _transversal(request.jobs, 1, core_size(request.jobs, whole=50, core=40), request)


def colorable_subgraph(request: Request) -> Planted:
    return _transversal(request.jobs // 2, 2, core_size(request.jobs // 2, whole=30, core=20), request)


def _transversal(count: int, colors: int, in_core: int, request: Request) -> Planted:
    """Five consecutive vertices are a clique, and a witness needs each colour in each clique: model RB of Xu and Li.

    The vertices of a clique have one degree, so a greedy search by degree and position finds the cliques again.
    """
    rng = request.rng
    within_limit(count * _CLIQUE * (_CLIQUE + _outer_degree(count - in_core, request)) // 2, "edges", limits.EDGES)
    cliques = [range(first, first + _CLIQUE) for first in range(0, count * _CLIQUE, _CLIQUE)]
    chosen = [[clique[place] for place in rng.distinct(colors, _CLIQUE)] for clique in cliques]
    color_of = {vertex: color for vertices in chosen for color, vertex in enumerate(vertices)}
    filler, core = cliques[: count - in_core], cliques[count - in_core :]
    defect = [] if request.yes else [(chosen[-2][0], chosen[-1][0])]

    def allowed(u: int, v: int) -> bool:
        return u // _CLIQUE != v // _CLIQUE and color_of.get(u, -1) != color_of.get(v, -2)

    def edges_of(part: Sequence[range], fixed: list[Edge]) -> list[Edge]:
        degree = _outer_degree(len(part), request)
        degrees = {vertex: degree for clique in part for vertex in clique}
        if len(part) * degree % 2:
            degrees.update(dict.fromkeys(part[-1], degree + 1))
        return [pair for clique in part for pair in combinations(clique, 2)] + dealt_edges(degrees, allowed, fixed, rng)

    def is_no(edges: list[Edge]) -> bool:
        graph = make_graph(range(core[0].start, core[-1].stop), edges)
        hint = [list(clique) for clique in cliques[:in_core]]  # Positions in this graph count from 0.
        if has_witness(ColorableSubgraph(graph, colors * in_core, colors), hint):
            return False
        # Fewer cliques that cover the graph would give the answer away.
        return in_core > _MOST_FOR_COVER_SEARCH or not has_witness(CliqueCover(graph, in_core - 1))

    edges = edges_of(filler, []) + redrawn(lambda: edges_of(core, defect), request.yes, is_no)
    for one, other in zip(filler, core):
        while not all(map(allowed, one, matched := rng.shuffled(other))):
            pass
        edges += zip(one, matched)
    graph = make_graph(range(count * _CLIQUE), edges)
    source = IndependentSet(graph, count) if colors == 1 else ColorableSubgraph(graph, colors * count, colors)
    if not request.yes:
        del color_of[chosen[-1][0]]
    machines = list(vertex_by_machine(source))
    evidence = "conflict-cliques/1", [machines[clique.start : clique.stop] for clique in cliques]
    return Planted(source, frozenset(color_of) if colors == 1 else color_of, evidence)


def _outer_degree(cliques: int, request: Request) -> int:
    """At density 1, about one witness is left by chance: 5^g (1 − p)^(g(g − 1)/2) = 1 for g cliques."""
    others = _CLIQUE * max(0, cliques - 1)
    rate = 16 * Fraction(request.density or 1)
    return min(others * rate // (others + rate / 2), 3 * others // 4)


def coloring(request: Request) -> Planted:
    """A planted clique has every colour, and no clique is larger."""
    count, rng = request.jobs, request.rng
    if request.structure:
        core_edges, core_colors = _mycielski(count)
        colors, filling = max(core_colors), count - len(core_colors)
    else:
        colors = 2 + (count >= 10) + (count >= 20) + (count >= 40)
        filling = count - core_size(count, whole=80, core=64)
    degree = whole(request.density or _DEGREES[colors], "the density", least=1)
    within_limit(count * degree // 2, "edges", limits.EDGES)
    if request.density and degree >= count:
        raise InputError(f"the density is a degree, so it must be below {count} for {count} jobs")
    color_of = [vertex % colors for vertex in range(count)]
    clique = range(filling, filling + colors)

    def edges_among(vertices: range, fixed: list[Edge]) -> list[Edge]:
        degrees = dict.fromkeys(vertices, min(degree, max(2, 2 * len(vertices) // 3)))
        return dealt_edges(degrees, lambda u, v: color_of[u] != color_of[v], fixed, rng)

    def draw() -> list[Edge]:
        defect = [] if request.yes else [(count - 1 - colors, count - 1)]
        return edges_among(range(filling, count), [*defect, *combinations(clique, 2)])

    def is_no(edges: list[Edge]) -> bool:
        graph = make_graph(range(filling, count), edges)
        # The first edge is the defect. A clique through it with more vertices than colours would give the answer away.
        is_hidden = stays_below(neighbours(edges), *edges[0], colors + 1)
        return is_hidden and not has_witness(Coloring(graph, colors), [[*range(colors)]])

    if request.structure:
        edges = [(u + filling, v + filling) for u, v in core_edges]
        color_of[filling:] = core_colors
        edges += [(u, v) for u, v in zip(range(filling), range(filling, count)) if color_of[u] != color_of[v]]
    else:
        edges = redrawn(draw, request.yes, is_no)
        if not request.yes:
            color_of[-1] = colors
        # These links also lead a search for a large clique to the core, whose proof that clique shortens.
        edges += [(u, v) for u in range(min(filling, 2 * colors)) for v in clique if color_of[u] != color_of[v]]
    source = Coloring(make_graph(range(count), edges_among(range(filling), []) + edges), colors)
    evidence = None if request.structure else ("exclusive-jobs/1", [job_ids(source)[clique.start : clique.stop]])
    return Planted(source, dict(enumerate(color_of)), evidence)


def _mycielski(jobs: int) -> tuple[list[Edge], list[int]]:
    """A graph without triangles, and a best colouring, in which the last vertex has a colour of its own."""
    edges, colors = [(0, 1)], [0, 1]
    while 2 * (count := len(colors)) + 1 <= min(jobs, _MOST_MYCIELSKI):
        edges += [shadow for u, v in edges for shadow in ((u, count + v), (v, count + u))]
        edges += [(count + vertex, 2 * count) for vertex in range(count)]
        colors = [*colors, *colors, max(colors) + 1]
    return edges, colors


def coloring_in_threes(request: Request) -> Planted:
    """The complement has three sides, and a colouring with a third as many colours is a 3-dimensional matching in it.

    Vertex v is on side v mod 3, and in the planted triangle v div 3. The defect is that the last one lacks an edge.
    """
    rng, triples = request.rng, request.jobs // 3
    count, filling = 3 * triples, triples - core_size(triples, whole=20, core=14)
    within_limit(count * (count - 1) // 2, "edges", limits.EDGES)
    missing = None if request.yes else (count - 2, count - 1)

    def triangles_among(part: range) -> Neighbours:
        apart = neighbours(())

        def added(corners: Sequence[int]) -> int:
            new = 0
            for u, v in combinations(corners, 2):
                if v not in apart[u] and (u, v) != missing:
                    new += len(apart[u] & apart[v])
                    apart[u].add(v)
                    apart[v].add(u)
            return new

        triangles = sum(added(range(3 * triple, 3 * triple + 3)) for triple in part)
        if part.stop == triples:
            # A clique with more vertices than colours would have both ends of the missing edge, and a vertex of each
            # other triple. These edges keep it out of one.
            triangles += added((count - 6, count - 4, count - 2)) + added((count - 5, count - 1))
        usual = Fraction(min(10, len(part) + 1), 2)
        density = min(Fraction(request.density or usual), Fraction(len(part) ** 2, 2))
        while triangles < density * len(part):
            offered = [[3 * rng.choice(part) + side for _ in range(3)] for side in range(3)]
            triangles += added([min(some, key=lambda vertex: len(apart[vertex])) for some in offered])
        return apart

    def is_no(apart: Neighbours) -> bool:
        builder = Builder()
        chosen = {(u, v, w): builder.new() for u in apart for v in apart[u] for w in apart[u] & apart[v] if u < v < w}
        for vertex in range(3 * filling, count):
            builder.exactly_one([variable for triangle, variable in chosen.items() if vertex in triangle])
        return not satisfiable(builder.clauses)

    apart = triangles_among(range(filling)) | redrawn(
        lambda: triangles_among(range(filling, triples)), request.yes, is_no
    )
    # Edges in no triangle tie the parts together. They avoid the first side, which a greedy search then finds as a
    # clique with every colour: without one the proof is long.
    for u in [*range(1, count, 3)] * _IDLE_EDGES:
        if (u, v := 3 * rng.below(triples) + 2) != missing and apart[u].isdisjoint(apart[v]):
            apart[u].add(v)
            apart[v].add(u)
    graph = make_graph(range(count), ((u, v) for u, v in combinations(range(count), 2) if v not in apart[u]))
    color_of = {vertex: vertex // 3 for vertex in range(count)}
    return Planted(Coloring(graph, triples), color_of if request.yes else color_of | {count - 1: triples})
