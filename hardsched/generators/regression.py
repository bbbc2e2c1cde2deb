"""The built-in suite `regression`: small instances, each made to trip a solver in one way."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from hardsched.generators.scheduling import planted_triples
from hardsched.generators.shorthand import Parts, each, parts_of
from hardsched.problems import Scheduling
from hardsched.reductions.rng import Rng
from hardsched.reductions.shuffle import shuffled

_OBJECTIVES: dict[str, str] = {"cmax": "makespan", "sum": "total-completion", "wsum": "weighted-completion"}
_THIRD, _HALF = Fraction(1, 3), Fraction(1, 2)


@cache
def cases() -> dict[str, Scheduling]:
    """A released case keeps its name and its instance."""
    found = {
        f"{name}-{short}": Scheduling(objective, *parts)
        for name, parts in _for_every_objective()
        for short, objective in _OBJECTIVES.items()
    }
    found |= {name: Scheduling(objective, *parts) for name, objective, parts in _for_one_objective()}
    return {name: shuffled(instance, seed=len(name)) for name, instance in found.items()}


def _for_every_objective() -> Iterator[tuple[str, Parts]]:
    yield "longest-first-fails", parts_of(2, [3, 3, 2, 2, 2])
    yield "ties", parts_of(3, [4] * 7)
    yield "zero-times", parts_of(2, [0, 3, 0, 2, 2])
    yield "idle-machines", parts_of(4, [5, 1])
    yield "speeds", parts_of([1, 2, 3], [7, 5, 4, 4, 3, 1])
    yield "fractions", parts_of([Fraction(3, 2), Fraction(7, 10)], [_THIRD, _THIRD, _THIRD, _HALF, Fraction(1, 10), 2])
    yield (
        "unrelated",
        parts_of(3, each([4, 6, 3, 5, 7], times=[{"a": 1}, {"a": 2, "b": 9}, {"c": 8}, {"a": 1}, {"b": 2}])),
    )
    yield "eligibility", parts_of(3, each([4, 4, 3, 2, 1], eligible=[["a"], ["a", "b"], ["a", "b"], None, ["c"]]))
    yield "counts", parts_of([1, 2], each([3, 2, 5], count=[3, 2, 1]))
    yield "cliques", parts_of(3, each([6, 1, 1, 5, 1, 4], clique=["x", "x", "x", "y", "y", None]))
    yield "clique-of-copies", parts_of(3, each([1, 6], clique=["x", None], count=[3, 1]))
    yield "parts", parts_of([1, 1, 2], each([4, 3, 3, 1, 2], part=["p", "p", "p", "q", None]))
    yield "resources", parts_of(3, each([3, 2, 2, 4, 1], resources=[["r"], ["r", "s"], ["s"], ["s", "t"], ["t", "r"]]))
    yield "resource-of-copies", parts_of(3, each([2, 3], resources=[["r"], []], count=[3, 1]))
    yield "conflicts", parts_of(3, each([1, 3, 2, 1], blocking=[[1, 1], [2, 0], [0, 1], [1, 2]]), "ab bc ac")
    yield "blocking-without-conflicts", parts_of([1, 2], each([2, 4, 0], blocking=[[1, 2], [3, 0], [1, 1]]))
    yield "zero-time-inside", parts_of(2, each([5, 0, 4], resources=[["r"], ["r"], []], clique=["x", None, "x"]))
    yield "huge", parts_of(2, [10**18 + 3, 10**18 + 1, 10**18 + 1, 10**18, 1])
    everything = each(
        [3, 1, _HALF, 2],
        times=[{"b": 6}, None, None, {"a": 1}],
        eligible=[None, ["a", "c"], None, None],
        count=[1, 2, 1, 1],
        clique=["x", None, "x", None],
        part=["p", None, "q", None],
        resources=[["r"], [], ["r"], ["r"]],
        blocking=[[1, 0], [_HALF, 1], [0, 0], [1, 1]],
    )
    yield "everything", parts_of([1, Fraction(3, 2), 1], everything, "ab bc")


def _for_one_objective() -> Iterator[tuple[str, str, Parts]]:
    yield "no-jobs", "makespan", parts_of(1, [])
    yield "one-job", "total-completion", parts_of(1, [7])
    yield "all-zero", "weighted-completion", parts_of(2, [0, 0, 0])
    yield "zero-weights", "weighted-completion", parts_of(2, each([5, 4, 1, 2], weight=[0, 3, 0, _HALF]))
    yield "smith-beats-shortest-first", "weighted-completion", parts_of(1, each([1, 4, 3], weight=[1, 9, 2]))
    yield "infeasible-clique", "total-completion", parts_of(2, each([1, 2, 3], clique=["x"] * 3))
    yield "infeasible-copies", "makespan", parts_of(2, each([1], clique=["x"], count=[3]))
    yield "infeasible-parts", "makespan", parts_of(2, each([1, 1, 1], part=["p", "q", "r"]))
    yield "infeasible-zero-times", "makespan", parts_of(1, each([0, 0], clique=["x", "x"]))
    yield (
        "infeasible-eligibility",
        "weighted-completion",
        parts_of(3, each([1, 2], clique=["x", "x"], eligible=[["a"], ["a"]])),
    )
    chained = each([1, 1, 1], clique=["x", "x", None], part=["p", "p", "q"], eligible=[None, None, None])
    yield "infeasible-clique-and-parts", "total-completion", parts_of(2, chained)
    yield (
        "odd-cycle-of-resources",
        "makespan",
        parts_of(5, each([1] * 5, resources=[[f"e{i}", f"e{(i + 1) % 5}"] for i in range(5)])),
    )
    yield "staggered-starts", "makespan", parts_of(5, each([1], count=[5], blocking=[[1, 1]]), "ab bc cd de ea")
    yield "long-blocking", "makespan", parts_of(5, each([1], count=[3], blocking=[[2, 2]]), "ab bc cd de ea")
    yield "one-sided-blocking", "makespan", parts_of(2, each([1], count=[2], blocking=[[2, 0]]), "ab")
    yield "nested-in-the-middle", "makespan", parts_of(2, each([5, 1], blocking=[[1, 1], [2, 2]]), "ab")
    yield "past-32-bits", "makespan", parts_of(2, [2**31, 2**31 - 1, 2**30 + 1, 2**30, 3])
    yield "past-doubles", "makespan", parts_of(2, [2**53 + 2, 2**53 + 1, 2**53 + 1, 2**53, 1, 1])
    yield "past-64-bits", "total-completion", parts_of(2, [2**64 + 1, 2**64, 2**63, 3])
    yield (
        "overflowing-products",
        "weighted-completion",
        parts_of(2, each([10**10 + 1, 10**10, 10**10 - 1], weight=[10**10, 10**10 + 2, 10**10 - 5])),
    )
    yield (
        "tiny-beside-huge",
        "makespan",
        parts_of(2, [10**9, 10**9, Fraction(1, 1000), Fraction(2, 1000), Fraction(3, 1000)]),
    )
    # What is left of real solvers' faults after shrinking.
    yield "two-jobs-far-apart", "makespan", parts_of(2, [311_759_135, 1801])
    yield "one-beside-a-billion", "makespan", parts_of(2, [10**9, 1])
    yield "a-millionth-of-a-job", "makespan", parts_of(2, [2**20 + 1, 2**21, 2**20 + 1])
    yield "four-jobs-of-billions", "makespan", parts_of(3, [2_000_000_005, 3_000_000_003, 100_000_000, 1_000_000_002])
    long_jobs = each([123_456_789, 123_456_791, 123_456_797], resources=[["r"]] * 3)
    yield "long-jobs-on-one-resource", "makespan", parts_of(2, long_jobs)
    yield "many-copies", "makespan", parts_of([1, 2], each([3, 5], count=[40, 25]))
    for power, seed in ((9, 0), (9, 1), (9, 2), (9, 3), (7, 0), (8, 0), (12, 0)):
        yield (
            f"planted-triples-1e{power}-{seed}",
            "makespan",
            parts_of(3, planted_triples(10**power, Rng(seed), spread=12)),
        )
    for power in (7, 9, 12):
        yield (
            f"close-triples-1e{power}",
            "makespan",
            parts_of(3, planted_triples(10**power, Rng(power), spread=10 ** (power - 2))),
        )
