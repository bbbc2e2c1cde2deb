"""Small instances of the paper's classes, for `validate`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from hardsched.kernel.numbers import ratio
from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.schedulers.engine import Pick

Times = tuple[Number, Number, Number]

# A graph is its edges and lone vertices, with a digit for each vertex.
COMPLETE = ("01", "01 02 12", "0", "01 02 03 12 13 23")
STARS = ("01", "01 02", "01 12 13", "04 14 24 34")
BIPARTITE = ("01", "01 12", "0", "01 2", "01 12 23", "01 02 03", "01 12 23 03", "02 03 04 12")
ANY = ("01", "01 02 12", "01 12", "0", "01 2", "01 02 12 23", "01 12 23 34 04")
UNITS = ((1, 1, 1), (ratio(3, 2),) * 3)
SHORT = ((1, 1, 1), (2, 3, 1), (1, 2, 1), (1, 3, 2), (1, 2, 2), (1, ratio(3, 2), 1))
_LONG_ALONE = ((2, 1, 2), (1, 1, 2), (2, 0, ratio(1, 2)))
_LONG_EQUAL = ((3, 2, 3), (1, 0, 7), (4, 1, 3))
_LONG_MIXED = ((2, 0, 2), (2, 1, 3), (2, 1, 2), (4, 1, 4), (2, 0, ratio(1, 2)))
_MOST_PLACES = 16
"""Jobs times machines, past which the brute force is slow."""


def example(pick: Pick, graphs: Sequence[str], jobs: Sequence[Times]) -> Scheduling:
    """More jobs bring more graphs, so that the search soon leaves the trivial sizes."""
    parts, speed = pick(graphs[: 2 * len(jobs) - 1]).split(), 2 - len(jobs) % 2
    machines = [Machine(f"m{digit}", speed) for digit in sorted(set("".join(parts)))]
    counts = Counter(jobs[: _MOST_PLACES // max(3, len(machines))])
    made = [
        Job(f"j{index}", time=middle * speed, blocking=(before, after), count=count)
        for index, ((before, middle, after), count) in enumerate(counts.items())
    ]
    return Scheduling("makespan", machines, made, [(f"m{part[0]}", f"m{part[1]}") for part in parts if part[1:]])


def identical(graphs: Sequence[str], options: Sequence[Times], pick: Pick, jobs: int) -> Scheduling:
    return example(pick, graphs, [pick(options)] * jobs)


def long_equal(pick: Pick, jobs: int) -> Scheduling:
    if pick((True, False)):
        return identical(ANY, _LONG_ALONE, pick, jobs)
    return example(pick, ANY, [pick(_LONG_EQUAL) for _ in range(min(jobs, 5))])


def long_as_printed(pick: Pick, jobs: int) -> Scheduling:
    """Identical jobs whose longer blocking time exceeds p. The paper lets the other one be 0."""
    return identical(ANY, [(2, 1, 2), (2, 1, 1), (2, 1, 0), (0, 1, 2), (3, 2, 0)], pick, jobs)


def long_mixed(pick: Pick, jobs: int) -> Scheduling:
    if pick((True, False)):
        return example(pick, ANY, [pick(_LONG_MIXED) for _ in range(min(jobs, 5))])
    return long_equal(pick, jobs)
