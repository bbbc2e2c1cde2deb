from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from reduction_contract import check_backward, check_scheduling, delayed, graphs, optimum_of, predicted

from hardsched.kernel.classes import three_field
from hardsched.kernel.errors import InputError, Violation
from hardsched.problems import ColorableSubgraph, IndependentSet, Placement, Schedule
from hardsched.reductions.catalogue import named

LONG, SHORT = "independent-set-to-conflicts", "colorable-subgraph-to-conflicts"
HALF = Fraction(1, 2)
C5 = nx.cycle_graph(5)
TIMES = st.sampled_from([1, 2, 3, HALF, Fraction(3, 2)])


def job(before, p, after):
    return {"before": before, "p": p, "after": after}


@st.composite
def long_jobs(draw):
    before, after = draw(TIMES), draw(TIMES)
    return job(before, max(before, after) * draw(st.sampled_from([HALF, 0, Fraction(3, 4)])), after)


@given(graphs(), st.integers(0, 6), long_jobs())
@example(nx.Graph(), 0, {})
@example(nx.Graph(), 1, {})
@example(C5, 3, job(1, 1, 2))
def test_long_blocking_gives_rounds_on_a_largest_independent_set(graph, k, parameters):
    step, schedule = check_scheduling(LONG, IndependentSet(graph, k), **parameters)
    assert k == 0 or predicted(step) == step.target.size
    if schedule is not None:
        check_backward(step, delayed(step.target, schedule, Fraction(9, 8), Fraction(5, 3)))


@given(graphs(), st.integers(0, 5), st.integers(1, 3), TIMES, TIMES, st.sampled_from([0, HALF, 1]))
@example(nx.Graph(), 0, 1, 1, 1, 0)
@example(nx.Graph(), 1, 2, 1, 1, 0)
@example(nx.complete_graph(4), 4, 3, 1, 2, 1)
@example(nx.complete_graph(3), 3, 2, 2, 1, HALF)
@example(nx.empty_graph(2), 3, 2, 2, HALF, 0)
def test_short_blocking_fits_one_pattern_exactly_when_k_vertices_are_colorable(graph, k, c, before, after, slack):
    p = (max(1, c - 1) + slack) * max(before, after)
    step, schedule = check_scheduling(SHORT, ColorableSubgraph(graph, k, c), **job(before, p, after))
    assert k == 0 or predicted(step) == step.target.size
    if schedule is not None:
        check_backward(step, delayed(step.target, schedule, 1, Fraction(1, 7)))


def test_short_blocking_reads_colors_off_fractional_starts():
    step = named(SHORT).apply(ColorableSubgraph(nx.path_graph(3), 3, 3), job(1, 4, 2))
    schedule = Schedule(
        [Placement("job", "m2", Fraction(7, 2)), Placement("job", "m1", HALF), Placement("job", "m0", 4)]
    )
    assert step.target.value(schedule) == step.claim.threshold == 11
    assert step.backward(schedule) == {0: 2, 1: 0, 2: 1}


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 9), st.integers(1, 4), st.integers(0, 12)), max_size=12))
def test_long_blocking_loses_nothing_on_any_schedule(tries):
    placements = []
    for vertex, start, count, pause in tries:
        more = [*placements, Placement("job", f"m{vertex}", start * Fraction(7, 3), count, 5 + pause * HALF)]
        step = named(LONG).apply(IndependentSet(C5, sum(placement.count for placement in more)))
        try:
            step.target.value(Schedule(more))
        except Violation:
            continue
        placements = more
        check_backward(step, Schedule(placements))


def test_long_blocking_finds_the_one_crowded_window_among_many():
    k = 10**12
    step = named(LONG).apply(IndependentSet(C5, k))
    schedule = Schedule([Placement("job", "m2", 5 * 123_456_789 + HALF, every=0), Placement("job", "m0", count=k - 1)])
    assert step.target.value(schedule) == 5 * (k - 1)
    assert step.backward(schedule) == {0, 2}


@pytest.mark.parametrize(
    ("name", "source", "solution", "makespan"),
    [
        (LONG, IndependentSet(C5, 10**12 + 1), {0, 2}, 5 * (10**12 // 2 + 1)),
        (SHORT, ColorableSubgraph(C5, 10**12), {0: 0, 1: 1, 2: 0, 3: 1}, 10**12),
    ],
)
def test_forward_never_expands_the_count(name, source, solution, makespan):
    step = named(name).apply(source)
    schedule = step.forward(solution)
    assert len(schedule.placements) == len(solution)
    assert step.target.value(schedule) == makespan
    assert three_field(step.target).replace(",pj=1", "") == step.reduction.module.CLASS


@pytest.mark.parametrize(
    ("name", "source", "optimum"),
    [
        (LONG, IndependentSet(C5, 2), 5),
        (LONG, IndependentSet(C5, 3), 10),
        (LONG, IndependentSet(C5), 15),
        (SHORT, ColorableSubgraph(C5, 4), 4),
        (SHORT, ColorableSubgraph(C5), 7),
        (SHORT, ColorableSubgraph(nx.Graph([(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (5, 6)]), 22), 12),
        *[
            (SHORT, ColorableSubgraph(nx.complete_graph(m), n), 4 * (n // 2) + 3 * (n % 2))
            for m in (2, 3, 4)
            for n in range(1, 6)
        ],
    ],
)
def test_worked_optima(name, source, optimum):
    assert optimum_of(named(name).apply(source).target) == optimum


@given(st.sampled_from(["before", "p", "after"]), TIMES, st.integers(1, 6))
def test_one_parameter_alone_gets_sound_companions(key, value, c):
    long = named(LONG).apply(IndependentSet(C5), {key: str(value)}).parameters
    short = named(SHORT).apply(ColorableSubgraph(C5, c=c), {key: str(value)}).parameters
    assert long[key] == short[key] == value
    assert min(*long.values(), *short.values()) > 0
    assert max(long["before"], long["after"]) > long["p"]
    assert max(1, c - 1) * max(short["before"], short["after"]) <= short["p"]


def test_defaults():
    assert named(LONG).apply(IndependentSet(C5)).parameters == job(2, 1, 2)
    assert named(SHORT).apply(ColorableSubgraph(C5)).parameters == job(1, 1, 1)
    assert named(SHORT).apply(ColorableSubgraph(C5, c=3)).parameters == job(1, 2, 1)


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        (LONG, job(2, 1, 0), "after > 0"),
        (LONG, {"before": -1}, "before > 0"),
        (LONG, job(2, 2, 1), "p < max"),
        (LONG, {"p": -1}, "0 ≤ p"),
        (LONG, {"p": "long"}, "p must be a number"),
        (SHORT, {"after": 0}, "after > 0"),
        (SHORT, {"p": 0}, "p > 0"),
        (SHORT, job(1, 1, 2), "≤ p"),
        (SHORT, job(2, 3, 1), "c = 3"),
        (SHORT, job(1, 3, 2), "c = 3"),
    ],
)
def test_parameters_that_break_the_theorem_are_refused(name, parameters, cause):
    source = IndependentSet(C5) if name == LONG else ColorableSubgraph(C5, c=3)
    with pytest.raises(InputError, match=cause):
        named(name).apply(source, parameters)
