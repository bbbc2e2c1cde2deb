"""MaxSAT to independent set.

Theorem. Take a vertex per occurrence of a literal, and join two that share a clause or contradict each other. The
independence number is the most clauses that can be satisfied at once.

Proof. One true occurrence from each satisfied clause makes an independent set. The literals of an independent set can
all be made true, and they lie in different clauses.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product

from hardsched.kernel import limits
from hardsched.kernel.numbers import within_limit
from hardsched.problems import Assignment, IndependentSet, MaxSat, Size, Vertices
from hardsched.problems.formulas import is_true
from hardsched.problems.graphs import make_graph
from hardsched.reductions.claim import Claim
from hardsched.reductions.elements import Origins

NAME = "maxsat-to-independent-set"
VERSION = 1


def size(source: Size) -> Size:
    """Exact, but for counting twice the edge between opposite literals of one clause."""
    return Size(source.entries, source.pairs, 2 * source.pairs)


def instance(source: MaxSat) -> IndependentSet:
    within_limit(source.size.pairs, "edges", limits.EDGES)
    edges: list[tuple[int, int]] = []
    vertices_of = defaultdict(list)
    for clause in _numbered(source):
        edges += combinations(clause, 2)
        for vertex, literal in clause.items():
            vertices_of[literal].append(vertex)
    for literal, vertices in vertices_of.items():
        if literal > 0:
            edges += product(vertices, vertices_of.get(-literal, ()))
    return IndependentSet(make_graph(range(1, source.size.entries + 1), edges), source.k)


def claim(source: MaxSat) -> Claim:
    return Claim(optimum=lambda satisfied: satisfied, beta=1)


def forward(source: MaxSat, assignment: Assignment) -> Vertices:
    true = ([v for v, literal in clause.items() if is_true(literal, assignment)] for clause in _numbered(source))
    return frozenset(vertices[0] for vertices in true if vertices)


def backward(source: MaxSat, chosen: Vertices) -> Assignment:
    chosen = frozenset(chosen)
    true = {literal for clause in _numbered(source) for vertex, literal in clause.items() if vertex in chosen}
    return {variable: variable in true for variable in range(1, source.variables + 1)}


def origins(source: MaxSat) -> Origins:
    for number, clause in enumerate(_numbered(source), 1):
        for vertex, literal in clause.items():
            yield ("vertex", str(vertex)), ("variable", abs(literal))
            yield ("vertex", str(vertex)), ("clause", number)


def _numbered(source: MaxSat) -> Iterator[dict[int, int]]:
    """For each clause, the literal at each of its vertices. The vertices count from 1."""
    first = 1
    for clause in source.clauses:
        yield dict(enumerate(clause, first))
        first += len(clause)
