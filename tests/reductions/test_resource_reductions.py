from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from reduction_contract import (
    check_backward,
    check_link,
    check_scheduling,
    delayed,
    graphs,
    optimum_of,
    predicted,
    smallest_cover,
    solutions,
)

from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import InputError, TooLargeError
from hardsched.problems import CliqueCover, Coloring, MaxSat, Placement, Schedule
from hardsched.problems.graphs import make_graph
from hardsched.reductions.catalogue import named

DEDICATED, THREE = "coloring-to-dedicated", "coloring-to-three-machines"
GADGETS, COMPLEMENT = "max2sat3-to-clique-cover", "clique-cover-to-coloring"


@st.composite
def max2sat3(draw):
    """Most variables get both signs, so that the normal form is seldom empty."""
    variables = draw(st.integers(1, 5))
    signs = st.sampled_from([(1, 1, -1), (1, -1, -1), (1, -1), (1, 1, -1), (1, -1, -1), (1, 1), (-1,), ()])
    literals = list(draw(st.permutations([sign * v for v in range(1, variables + 1) for sign in draw(signs)])))
    clauses = []
    while literals:
        clauses.append([literals.pop() for _ in range(min(len(literals), draw(st.sampled_from([2, 1, 2]))))])
    return MaxSat(variables, clauses, max(0, len(clauses) + draw(st.sampled_from([0, -1, 1, -2, 99]))))


def random_cover(graph, random):
    """Greedy over a random order of the edges and triangles, so most covers are near the optimum but irregular."""
    cliques = [clique for clique in nx.enumerate_all_cliques(graph) if len(clique) > 1]
    random.shuffle(cliques)
    cover = {}
    for number, clique in enumerate([*cliques, *([vertex] for vertex in graph)]):
        if not any(vertex in cover for vertex in clique):
            cover.update(dict.fromkeys(clique, number))
    return cover


@pytest.mark.parametrize("name", [DEDICATED, THREE])
@given(graph=graphs(most=6), k=st.integers(0, 4))
@example(graph=nx.Graph(), k=0)
@example(graph=nx.cycle_graph(5), k=2)
@example(graph=nx.cycle_graph(5), k=9)
def test_makespan_is_the_chromatic_number(name, graph, k):
    if name == THREE:
        assume(all(graph.subgraph(four).number_of_edges() for four in combinations(graph, 4)))
    step, schedule = check_scheduling(name, Coloring(graph, k))
    assert predicted(step) == step.target.size
    check_backward(step, delayed(step.target, schedule, Fraction(5, 4), Fraction(2, 3)))


def test_backward_follows_a_schedule_without_starts():
    step = named(THREE).apply(Coloring(nx.path_graph(3), 2))
    schedule = Schedule([Placement("v2", "m1"), Placement("v1", "m1"), Placement("v0", "m2")])
    assert step.target.value(schedule) == 2
    assert step.backward(schedule) == {0: 0, 1: 1, 2: 0}


@pytest.mark.parametrize("name", [DEDICATED, THREE])
def test_instance_has_its_class_whatever_the_order_of_the_edges(name):
    edges = list(nx.cycle_graph(5).edges)
    first = named(name).apply(Coloring(make_graph(range(5), edges)))
    second = named(name).apply(Coloring(make_graph(range(5), [(v, u) for u, v in reversed(edges)])))
    assert first.target == second.target
    assert three_field(first.target) == first.reduction.module.CLASS


@given(graphs(), st.integers(0, 4))
def test_cliques_are_the_colors_of_the_complement(graph, k):
    step = named(COMPLEMENT).apply(CliqueCover(graph, k))
    check_link(step, [colors for _, colors in solutions(step.target)])
    assert predicted(step) == step.target.size


@settings(max_examples=150)
@given(max2sat3(), st.randoms(use_true_random=True))
@example(MaxSat(0, []), None)
@example(MaxSat(0, [], 1), None)
@example(MaxSat(2, [(1, 2), (-2,)], 3), None)
@example(MaxSat(1, [(1, -1)]), None)
@example(MaxSat(1, [(1, 1), (1, 1), (-1, -1)]), None)
@example(MaxSat(1, [(1, -1), (1,), (-1,)], 2), None)
@example(MaxSat(1, [(1,), (-1,)], 7), None)
def test_cover_counts_the_unsatisfied_clauses_and_backward_loses_nothing(source, random):
    step = named(GADGETS).apply(source)
    graph = step.target.graph
    check_link(step, [smallest_cover(graph), *(random_cover(graph, random) for _ in range(10) if random)])
    assert all(degree <= 4 for _, degree in graph.degree)
    assert step.target.size.groups <= predicted(step).groups


@pytest.mark.parametrize("clauses", [[(1,), (1,), (-1,)], [(-1,), (1,), (-1,)], [(1,), (-1,)]])
def test_backward_loses_nothing_on_every_cover_of_one_gadget(clauses):
    step = named(GADGETS).apply(MaxSat(1, clauses))
    graph = step.target.graph
    covers = [{}]
    for vertex in graph:
        covers = [
            {**cover, vertex: clique}
            for cover in covers
            for clique in range(max(cover.values(), default=-1) + 2)
            if all(graph.has_edge(vertex, other) for other in cover if cover[other] == clique)
        ]
    check_link(step, covers)
    assert predicted(step) == step.target.size


def test_pure_variables_are_set_again_and_again():
    length = 3000
    source = MaxSat(length, [(-v, v + 1) for v in range(1, length)] + [(1,)])
    step = named(GADGETS).apply(source)
    assert len(step.target.graph) == 0
    assert source.value(step.backward({})) == length


@pytest.mark.parametrize(
    ("variables", "clauses", "jobs", "optimum"),
    [(1, [(1,), (-1,)], 10, 5), (2, [(1, 2), (-1, -2)], 18, 8), (2, [(1, 2), (-1,), (-2,)], 19, 9)],
)
def test_worked_formulas_reach_three_machines(variables, clauses, jobs, optimum):
    target = MaxSat(variables, clauses)
    for name in (GADGETS, COMPLEMENT, THREE):
        target = named(name).apply(target).target
    assert target.job_count == jobs
    assert optimum_of(target) == optimum


@pytest.mark.parametrize(
    ("name", "source", "cause"),
    [
        (THREE, Coloring(nx.star_graph(4)), "α ≤ 3"),
        (GADGETS, MaxSat(3, [(1, 2, 3)]), "one or two literals"),
        (GADGETS, MaxSat(1, [()]), "one or two literals"),
        (GADGETS, MaxSat(1, [(1,), (1,), (-1,), (-1,)]), "at most three clauses"),
    ],
)
def test_sources_outside_the_theorem_are_refused(name, source, cause):
    with pytest.raises(InputError, match=cause):
        named(name).apply(source)


def test_a_complement_past_the_limit_is_refused():
    with pytest.raises(TooLargeError, match="edges"):
        _ = named(COMPLEMENT).apply(CliqueCover(nx.empty_graph(3000))).target
