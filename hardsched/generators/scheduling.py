"""Random scheduling instances, with any of the features of the model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from hardsched.kernel.numbers import ratio
from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.reductions.rng import Choices

# A seed must give the fuzzer the released instances, so these lists and the order of the choices never change.
OBJECTIVES = ("makespan", "total-completion", "weighted-completion")
FEATURES = ("speeds", "times", "eligible", "count", "clique", "part", "resources", "conflicts", "fractions", "zeros")


def fresh(choose: Choices) -> Scheduling:
    """For the fuzzer: a few jobs with a few features. Large numbers lie so close that tolerances confuse them."""
    base = 10 ** choose.choice((0, 0, 0, 0, 3, 5, 6, 7, 9, 12, 18))
    if base > 1 and choose.below(3) == 0:
        times = planted_triples(base, choose, spread=choose.choice((12, max(12, base // 100))))
        jobs = [Job(f"j{index}", time) for index, time in enumerate(times)]
        return Scheduling("makespan", [Machine(f"m{index}") for index in range(3)], jobs)
    used = {choose.choice(FEATURES) for _ in range(choose.below(4))}

    def time() -> Number:
        if "zeros" in used and choose.below(4) == 0:
            return 0
        whole = choose.between(1, 9) if base == 1 else base * choose.between(1, 3) + choose.below(10)
        return ratio(whole, choose.choice((1, 2, 3, 10))) if "fractions" in used else whole

    def numbers() -> dict[str, Any]:
        blocking = (choose.below(3), choose.below(3)) if "conflicts" in used else (0, 0)
        return {"blocking": blocking, "time": time(), "weight": choose.between(1, 9)}

    machines, most = choose.between(2, 4), 4 if used & {"count", "resources", "conflicts"} else 7
    return with_features(choose, used, machines, choose.between(2, most), time, numbers)


def any_instance(pick: Callable[[Sequence[Any]], Any], jobs: int) -> Scheduling:
    """For validating a general engine: two features at a time and often unit jobs, so that narrow classes are met."""
    choose = Choices(lambda least, most: pick(range(least, most + 1)))
    features = ("none", "speeds", "times", "eligible", "clique", "part", "resources", "conflicts")
    used, unit, machines = {pick(features), pick(features)}, pick((False, True)), pick((2, 1, 3))
    blocking = (pick((1, 2, 0)), pick((1, 0, 2))) if "conflicts" in used else (0, 0)
    times, weights = ((1,), (1,)) if unit else ((1, 2, 3, 5, 0), (1, 2, 3))

    def numbers() -> dict[str, Any]:
        return {"blocking": blocking, "time": pick(times), "weight": pick(weights)}

    return with_features(choose, used, machines, min(jobs, 6), lambda: pick((1, 4)), numbers)


def with_features(
    choose: Choices, used: set[str], machines: int, jobs: int, time: Callable[[], Number], numbers: Callable[[], Any]
) -> Scheduling:
    """`time` draws a job's time on one machine, and `numbers` its fields `time`, `weight` and `blocking`."""
    speeds: Sequence[Number] = (1, 2, 3, Fraction(3, 2)) if "speeds" in used else (1,)
    ids = [f"m{index}" for index in range(machines)]
    fields: dict[str, Callable[[], Any]] = {
        "times": lambda: {id_: time() for id_ in ids if choose.coin()},
        "eligible": lambda: [id_ for id_ in ids if choose.below(3)] or None,
        "count": lambda: choose.between(1, 2),
        "clique": lambda: choose.choice(("a", "b", "c", None)),
        "part": lambda: choose.choice(("p", "q", None)),
        "resources": lambda: [name for name in "xyz" if choose.below(3) == 0],
    }
    made = [Job(f"j{j}", **{key: fields[key]() for key in fields if key in used}, **numbers()) for j in range(jobs)]
    conflicts = [(a, b) for a in ids for b in ids if a < b and "conflicts" in used and choose.below(3)]
    return Scheduling(choose.choice(OBJECTIVES), [Machine(id_, choose.choice(speeds)) for id_ in ids], made, conflicts)


def planted_triples(load: int, choose: Choices, spread: int) -> list[int]:
    """Three triples with that sum. A tolerance of 10^-6 takes many other partitions for as good."""
    least, most = -load // spread // 2, load // spread // 2
    pairs = [[load // 3 + choose.between(least, most) for _ in range(2)] for _ in range(3)]
    return [time for pair in pairs for time in (*pair, load - sum(pair))]
