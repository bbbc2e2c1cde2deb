"""The built-in suite `regression`: small instances, each made to trip a solver in one way."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any

from hardsched.generators.scheduling import planted_triples
from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.reductions.rng import Rng
from hardsched.reductions.shuffle import shuffled

_OBJECTIVES: dict[str, str] = {"cmax": "makespan", "sum": "total-completion", "wsum": "weighted-completion"}
_THIRD, _HALF = Fraction(1, 3), Fraction(1, 2)

Parts = tuple[list[Machine], list[Job], list[tuple[str, str]]]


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


def _parts(speeds: int | list[Number], jobs: list[Any], conflicts: str = "") -> Parts:
    """A job is its time, or a dict of its fields. Machines are a, b, c, …, and conflicts are written "ab bc"."""
    machines = [
        Machine(id_, speed) for id_, speed in zip("abcdefgh", [1] * speeds if isinstance(speeds, int) else speeds)
    ]
    fields = [job if isinstance(job, dict) else {"time": job} for job in jobs]
    made = [Job(f"j{index}", **{"weight": 1 + index * 2 % 5} | own) for index, own in enumerate(fields)]
    return machines, made, [(pair[0], pair[1]) for pair in conflicts.split()]


def _each(times: list[Number], /, **fields: list[Any]) -> list[dict[str, Any]]:
    return [
        {"time": time, **{key: values[index] for key, values in fields.items()}} for index, time in enumerate(times)
    ]


def _for_every_objective() -> Iterator[tuple[str, Parts]]:
    yield "longest-first-fails", _parts(2, [3, 3, 2, 2, 2])
    yield "ties", _parts(3, [4] * 7)
    yield "zero-times", _parts(2, [0, 3, 0, 2, 2])
    yield "idle-machines", _parts(4, [5, 1])
    yield "speeds", _parts([1, 2, 3], [7, 5, 4, 4, 3, 1])
    yield "fractions", _parts([Fraction(3, 2), Fraction(7, 10)], [_THIRD, _THIRD, _THIRD, _HALF, Fraction(1, 10), 2])
    yield (
        "unrelated",
        _parts(3, _each([4, 6, 3, 5, 7], times=[{"a": 1}, {"a": 2, "b": 9}, {"c": 8}, {"a": 1}, {"b": 2}])),
    )
    yield "eligibility", _parts(3, _each([4, 4, 3, 2, 1], eligible=[["a"], ["a", "b"], ["a", "b"], None, ["c"]]))
    yield "counts", _parts([1, 2], _each([3, 2, 5], count=[3, 2, 1]))
    yield "cliques", _parts(3, _each([6, 1, 1, 5, 1, 4], clique=["x", "x", "x", "y", "y", None]))
    yield "clique-of-copies", _parts(3, _each([1, 6], clique=["x", None], count=[3, 1]))
    yield "parts", _parts([1, 1, 2], _each([4, 3, 3, 1, 2], part=["p", "p", "p", "q", None]))
    yield "resources", _parts(3, _each([3, 2, 2, 4, 1], resources=[["r"], ["r", "s"], ["s"], ["s", "t"], ["t", "r"]]))
    yield "resource-of-copies", _parts(3, _each([2, 3], resources=[["r"], []], count=[3, 1]))
    yield "conflicts", _parts(3, _each([1, 3, 2, 1], blocking=[[1, 1], [2, 0], [0, 1], [1, 2]]), "ab bc ac")
    yield "blocking-without-conflicts", _parts([1, 2], _each([2, 4, 0], blocking=[[1, 2], [3, 0], [1, 1]]))
    yield "zero-time-inside", _parts(2, _each([5, 0, 4], resources=[["r"], ["r"], []], clique=["x", None, "x"]))
    yield "huge", _parts(2, [10**18 + 3, 10**18 + 1, 10**18 + 1, 10**18, 1])
    everything = _each(
        [3, 1, _HALF, 2],
        times=[{"b": 6}, None, None, {"a": 1}],
        eligible=[None, ["a", "c"], None, None],
        count=[1, 2, 1, 1],
        clique=["x", None, "x", None],
        part=["p", None, "q", None],
        resources=[["r"], [], ["r"], ["r"]],
        blocking=[[1, 0], [_HALF, 1], [0, 0], [1, 1]],
    )
    yield "everything", _parts([1, Fraction(3, 2), 1], everything, "ab bc")


def _for_one_objective() -> Iterator[tuple[str, str, Parts]]:
    yield "no-jobs", "makespan", _parts(1, [])
    yield "one-job", "total-completion", _parts(1, [7])
    yield "all-zero", "weighted-completion", _parts(2, [0, 0, 0])
    yield "zero-weights", "weighted-completion", _parts(2, _each([5, 4, 1, 2], weight=[0, 3, 0, _HALF]))
    yield "smith-beats-shortest-first", "weighted-completion", _parts(1, _each([1, 4, 3], weight=[1, 9, 2]))
    yield "infeasible-clique", "total-completion", _parts(2, _each([1, 2, 3], clique=["x"] * 3))
    yield "infeasible-copies", "makespan", _parts(2, _each([1], clique=["x"], count=[3]))
    yield "infeasible-parts", "makespan", _parts(2, _each([1, 1, 1], part=["p", "q", "r"]))
    yield "infeasible-zero-times", "makespan", _parts(1, _each([0, 0], clique=["x", "x"]))
    yield (
        "infeasible-eligibility",
        "weighted-completion",
        _parts(3, _each([1, 2], clique=["x", "x"], eligible=[["a"], ["a"]])),
    )
    chained = _each([1, 1, 1], clique=["x", "x", None], part=["p", "p", "q"], eligible=[None, None, None])
    yield "infeasible-clique-and-parts", "total-completion", _parts(2, chained)
    yield (
        "odd-cycle-of-resources",
        "makespan",
        _parts(5, _each([1] * 5, resources=[[f"e{i}", f"e{(i + 1) % 5}"] for i in range(5)])),
    )
    yield "staggered-starts", "makespan", _parts(5, _each([1], count=[5], blocking=[[1, 1]]), "ab bc cd de ea")
    yield "long-blocking", "makespan", _parts(5, _each([1], count=[3], blocking=[[2, 2]]), "ab bc cd de ea")
    yield "one-sided-blocking", "makespan", _parts(2, _each([1], count=[2], blocking=[[2, 0]]), "ab")
    yield "nested-in-the-middle", "makespan", _parts(2, _each([5, 1], blocking=[[1, 1], [2, 2]]), "ab")
    yield "past-32-bits", "makespan", _parts(2, [2**31, 2**31 - 1, 2**30 + 1, 2**30, 3])
    yield "past-doubles", "makespan", _parts(2, [2**53 + 2, 2**53 + 1, 2**53 + 1, 2**53, 1, 1])
    yield "past-64-bits", "total-completion", _parts(2, [2**64 + 1, 2**64, 2**63, 3])
    yield (
        "overflowing-products",
        "weighted-completion",
        _parts(2, _each([10**10 + 1, 10**10, 10**10 - 1], weight=[10**10, 10**10 + 2, 10**10 - 5])),
    )
    yield (
        "tiny-beside-huge",
        "makespan",
        _parts(2, [10**9, 10**9, Fraction(1, 1000), Fraction(2, 1000), Fraction(3, 1000)]),
    )
    # What is left of real solvers' faults after shrinking.
    yield "two-jobs-far-apart", "makespan", _parts(2, [311_759_135, 1801])
    yield "one-beside-a-billion", "makespan", _parts(2, [10**9, 1])
    yield "a-millionth-of-a-job", "makespan", _parts(2, [2**20 + 1, 2**21, 2**20 + 1])
    yield "four-jobs-of-billions", "makespan", _parts(3, [2_000_000_005, 3_000_000_003, 100_000_000, 1_000_000_002])
    long_jobs = _each([123_456_789, 123_456_791, 123_456_797], resources=[["r"]] * 3)
    yield "long-jobs-on-one-resource", "makespan", _parts(2, long_jobs)
    yield "many-copies", "makespan", _parts([1, 2], _each([3, 5], count=[40, 25]))
    for power, seed in ((9, 0), (9, 1), (9, 2), (9, 3), (7, 0), (8, 0), (12, 0)):
        yield (
            f"planted-triples-1e{power}-{seed}",
            "makespan",
            _parts(3, planted_triples(10**power, Rng(seed), spread=12)),
        )
    for power in (7, 9, 12):
        yield (
            f"close-triples-1e{power}",
            "makespan",
            _parts(3, planted_triples(10**power, Rng(power), spread=10 ** (power - 2))),
        )
