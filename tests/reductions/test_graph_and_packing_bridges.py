import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from reduction_contract import cheapest_model, check_link, coloring_with, graphs, predicted, solutions

from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Cnf, Coloring, IndependentSet, MaxSat, ThreePartition
from hardsched.reductions.catalogue import named

LITERALS = st.sampled_from([1, -1, 2, -2, 3, -3])


def clause_lists(longest, most):
    lengths = st.sampled_from([1, 2, 1, 2, *range(longest, -1, -1)])
    return st.lists(lengths.flatmap(lambda length: st.lists(LITERALS, min_size=length, max_size=length)), max_size=most)


@given(clause_lists(longest=3, most=4), st.integers(0, 5))
@example([(1,), (-1,)], 2)
@example([(1, -1), (1, 1), ()], 2)
def test_independence_number_is_the_most_clauses_satisfied(clauses, k):
    step = named("maxsat-to-independent-set").apply(MaxSat(3, clauses, k))
    check_link(step, [chosen for _, chosen in solutions(step.target)])
    twice = sum(clause.count(v) * clause.count(-v) for clause in clauses for v in (1, 2, 3))
    items, edges, _, _ = predicted(step)
    assert step.target.size == (items, edges - twice, 2 * (edges - twice), 0)


def test_too_many_contradictions_are_refused():
    with pytest.raises(TooLargeError, match="edges"):
        _ = named("maxsat-to-independent-set").apply(MaxSat(1, [(1,), (-1,)] * 2000)).target


@given(graphs(most=6), st.integers(0, 7), st.lists(st.integers(0, 2**31), max_size=8))
@example(nx.empty_graph(3), 2, [])
@example(nx.empty_graph(3), 4, [])
@example(nx.cycle_graph(5), 3, [0, 2**31 - 1])
def test_unsatisfied_clauses_are_the_vertices_left_out(graph, k, masks):
    step = named("independent-set-to-max2sat3").apply(IndependentSet(graph, k))
    variables = range(1, step.target.variables + 1)
    true = cheapest_model([], [list(clause) for clause in step.target.clauses])
    check_link(
        step, [{v: v in true for v in variables}, *({v: mask >> v & 1 == 1 for v in variables} for mask in masks)]
    )
    assert nx.number_of_isolates(graph) or predicted(step) == step.target.size


@settings(max_examples=200)
@given(clause_lists(longest=5, most=9))
@example([()])
@example([(1,), (1,), (-1, -1)])
@example([(a, 2 * b, 3 * c) for a in (1, -1) for b in (1, -1) for c in (1, -1)])
@example([(1, 1, 2, 2, 3), (-1,), (-2,)])
def test_three_colors_suffice_exactly_when_the_formula_is_satisfiable(clauses):
    step = named("cnf-to-3-coloring").apply(Cnf(3, clauses))
    colors = coloring_with(step.target.graph, 3)
    shifted = [{vertex: (color + by) % 3 for vertex, color in colors.items()} for by in range(3)] if colors else []
    check_link(step, shifted)
    units = [clause[0] for clause in clauses if len(clause) == 1]
    if all(clauses) and len(set(units)) == len(units):
        assert predicted(step) == step.target.size


@given(graphs(most=4), st.integers(0, 3))
@example(nx.Graph(), 0)
@example(nx.empty_graph(1), 0)
@example(nx.cycle_graph(5), 2)
def test_a_graph_is_colorable_exactly_when_all_its_vertices_are(graph, k):
    step = named("coloring-to-colorable-subgraph").apply(Coloring(graph, k))
    check_link(step, [colors for _, colors in solutions(step.target)])
    assert predicted(step) == step.target.size


@given(st.lists(st.integers(0, 9), min_size=6, max_size=6).filter(lambda numbers: sum(numbers) % 2 == 0))
@example([])
@example([0, 0, 0])
@example([4, 4, 4, 4, 4, 6])
@example([3, 3, 1, 1, 1, 3])
def test_triples_are_the_bins(numbers):
    step = named("3partition-to-binpacking").apply(ThreePartition(numbers))
    check_link(step, [packing for _, packing in solutions(step.target)])
    assert predicted(step) == step.target.size
