"""Small instances of the paper's classes, for `validate`."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.schedulers.engine import Pick

_SPEEDS: Sequence[Sequence[Number]] = (
    (1, 2),
    (1, Fraction(1, 16)),
    (2, 3, Fraction(3, 2)),
    (1, 1, 5),
    (1, 4, 1, 3),
    (3, 3),
    (2,),
)
_COMMON_TIMES: Sequence[Number] = (1, Fraction(3, 2))


def identical(pick: Pick, jobs: int) -> Scheduling:
    return _instance(pick, jobs, "total-completion", pick(((1, 1, 1), (Fraction(3, 2),) * 4, (1, 1), (2,))), (1, 3, 0))


def uniform(pick: Pick, jobs: int) -> Scheduling:
    return _instance(pick, jobs, "total-completion", pick(_SPEEDS), (1, Fraction(7, 2), 0))


def unit_sum(pick: Pick, jobs: int) -> Scheduling:
    return _instance(pick, jobs, "total-completion", pick(_SPEEDS), None)


def unit_makespan(pick: Pick, jobs: int) -> Scheduling:
    return _instance(pick, jobs, "makespan", pick(_SPEEDS), None)


def _instance(
    pick: Pick, jobs: int, objective: str, speeds: Sequence[Number], times: Sequence[Number] | None
) -> Scheduling:
    """Without `times`, a part is one job with a count."""
    made: list[Job] = []
    common = 0 if times else pick(_COMMON_TIMES)
    part = 0
    while jobs:
        count = pick(range(jobs, 0, -1))
        made.append(Job(f"j{len(made)}", pick(times) if times else common, count=count, part=f"p{part}"))
        jobs -= count
        if not times or (jobs and part < 2 and pick((True, False))):
            part += 1
    return Scheduling(objective, [Machine(f"m{place}", speed) for place, speed in enumerate(speeds)], made)
