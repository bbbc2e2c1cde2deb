"""Three machines and three job types: 10^3 against 10^12 jobs, given by `count`."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import partial

from benchmarks.algorithms.common import Row, counts
from hardsched.problems import Job, Machine, Scheduling

_OBJECTIVES: dict[str, str] = {"Cmax": "makespan", "ΣwjCj": "weighted-completion"}


def three_types(environment: str, objective: str, seed: int, jobs: int) -> Scheduling:
    """Times and weights up to 40, speeds up to 7. They depend on the seed alone."""
    rng = random.Random(seed)
    machines = [Machine(f"m{i}", rng.randint(1, 7) if environment == "Q" else 1) for i in range(3)]
    first, second = (jobs * rng.randint(200, 400) // 1009 for _ in range(2))
    made = [
        Job(
            f"j{j}",
            time=rng.randint(1, 40),
            times={machine.id: rng.randint(1, 40) for machine in machines} if environment == "R" else None,
            weight=rng.randint(1, 40),
            count=count,
        )
        for j, count in enumerate((first, second, jobs - first - second))
    ]
    return Scheduling(objective, machines, made)


def rows(quick: bool) -> Iterator[Row]:
    for symbol, objective in _OBJECTIVES.items():
        for environment in "PQR":
            name = f"{environment}3, {symbol}, three types"
            yield counts(name, partial(three_types, environment, objective, 1), quick)
