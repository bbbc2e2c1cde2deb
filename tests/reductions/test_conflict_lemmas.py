"""Lemmas 3.1 to 3.4 and Theorem 3.5 of Buchem, Kleist and Schmidt genannt Waldschmidt, on every small schedule."""

from fractions import Fraction
from itertools import combinations, product
from math import ceil

import networkx as nx
import pytest

from hardsched.problems import ColorableSubgraph, Placement, Schedule
from hardsched.reductions.catalogue import named
from hardsched.reductions.conflicts.instants import best_instants

SHORT = named("colorable-subgraph-to-conflicts")


def blocked(start, job):
    """The unit intervals, by their left ends, in which a job with a whole start blocks."""
    before, _, after = job
    return {*range(start, start + before), *range(start + sum(job) - after, start + sum(job))}


def schedules(graph, job, latest, most):
    """Every feasible set of up to `most` pairs (start, vertex) with whole starts, the first at 0."""
    slots = list(product(range(latest + 1), graph))

    def clash(one, other):
        if one[1] == other[1]:
            return abs(one[0] - other[0]) < sum(job)
        return graph.has_edge(one[1], other[1]) and blocked(one[0], job) & blocked(other[0], job)

    def extended(chosen, rest):
        yield chosen
        for index, slot in enumerate(rest if len(chosen) < most else []):
            yield from extended([*chosen, slot], [each for each in rest[index + 1 :] if not clash(slot, each)])

    for index, first in enumerate(slots[: len(graph)]):
        yield from extended([first], [each for each in slots[index + 1 :] if not clash(first, each)])


def beta(starts, job, count):
    times = set().union(*(blocked(start, job) for start, _ in starts))
    sets = {frozenset(vertex for start, vertex in starts if time in blocked(start, job)) for time in times}
    return max(len(frozenset().union(*some)) for some in combinations(sets, min(count, len(sets))))


@pytest.mark.parametrize(
    ("graph", "job", "latest", "coverable"),
    [
        (nx.complete_graph(3), (1, 1, 1), 6, 2),
        (nx.path_graph(4), (1, 1, 1), 4, 4),
        (nx.complete_graph(4), (1, 2, 1), 5, 3),
        (nx.complete_graph(3), (2, 3, 1), 9, 3),
        (nx.path_graph(3), (1, 3, 2), 7, 3),
    ],
)
def test_the_lemmas_and_the_theorem_hold_on_every_schedule(graph, job, latest, coverable):
    q, b = sum(job), max(job[0], job[2])
    k = ceil(Fraction(job[1], b))
    every = list(schedules(graph, job, latest, most=4))
    optimum = {n: q + min(each[-1][0] for each in every if len(each) == n) for n in set(map(len, every))}
    parameters = dict(zip(("before", "p", "after"), job))
    steps = {n: SHORT.apply(ColorableSubgraph(graph, n, 2), parameters) for n in optimum}
    assert max(optimum) >= coverable
    for starts in every:
        n, makespan, most = len(starts), starts[-1][0] + q, beta(starts, job, k + 1)
        step, schedule = steps[n], Schedule([Placement("job", f"m{vertex}", start) for start, vertex in starts])
        assert step.claim.share_of.value(step.extract(schedule)) == most, "Lemma 3.1"
        for length in range(1, q + 1):
            crowd = max(sum(first <= start < first + length for start, _ in starts) for first, _ in starts)
            assert crowd <= most, "Lemma 3.2"
            assert makespan >= length * (n // crowd) + (q if n % crowd else 0), "Lemma 3.3"
        assert makespan >= q * ceil(Fraction(n, most)), "Lemma 3.4"
        assert step.claim.share == Fraction(q, 2 * (q + k * b))
        assert n < coverable or most * Fraction(makespan, optimum[n]) >= step.claim.share * coverable, "Theorem 3.5"


def test_a_late_schedule_on_the_20_cycle_maps_back_to_all_of_it():
    step = SHORT.apply(source := ColorableSubgraph(nx.cycle_graph(20), 20, 2))
    schedule = Schedule([Placement("job", f"m{vertex}", 2 + vertex % 2) for vertex in range(20)])
    assert step.target.value(schedule) == 6
    assert source.value(step.backward(schedule)) == source.value(step.extract(schedule)) == 20


def test_the_best_instants_are_not_the_greedy_ones():
    rounds = [(1, 2, 4, 5), (0, 1, 2), (3, 4, 5)]
    schedule = Schedule([Placement("job", f"m{v}", 10 * index) for index, each in enumerate(rounds) for v in each])
    target = SHORT.apply(ColorableSubgraph(nx.empty_graph(6), 10, 2)).target
    assert sorted(map(sorted, best_instants(target, schedule, 2))) == [["m0", "m1", "m2"], ["m3", "m4", "m5"]]
