"""Q|multipartite,pj=1|Cmax within 2 (Pikies, Turowski and Kubale, Theorem 3).

Theorem. For a time T, deal the machines, fastest first, to the parts, largest first, moving on once half of a part
fits by T. If any schedule ends by T, this serves every part (Lemma 2). So the least such T is a lower bound, and the
machines so dealt end all jobs by 2T.

Time. A binary search of O(log(n·m·smax/smin)) steps, each O(m). Counts are not expanded.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.multipartite import examples
from hardsched.schedulers.papers.multipartite.parts import MAKESPAN, Parts, unit_flaw
from hardsched.schedulers.papers.multipartite.slots import capacities, least_makespan


def _half_cover(sizes: Sequence[int], room: Sequence[int]) -> list[int]:
    """Where the machines of each part end, for as many parts as are served."""
    ends: list[int] = []
    covered = 0
    for end, capacity in enumerate(room, 1):
        covered += capacity
        if len(ends) < len(sizes) and 2 * covered >= sizes[len(ends)]:
            ends.append(end)
            covered = 0
    return ends


def run(parts: Parts) -> Iterator[Progress]:
    parts = parts.largest_first()
    machines, sizes = parts.fastest_machines(), parts.sizes()
    time = least_makespan(machines, sizes[0], lambda room: len(_half_cover(sizes, room)) == len(sizes))
    cuts = [0, *_half_cover(sizes, capacities(machines, time))[:-1], len(machines)]
    schedule = parts.schedule_on(machines[start:stop] for start, stop in pairwise(cuts))
    yield Progress(schedule, lower=time * parts.instance.jobs[0].work(machines[0]), guarantee=2)


ENGINE = MAKESPAN.engine(
    "parts-half-cover",
    "the least time by which greedily dealt machines do half of each part",
    run,
    unit_flaw,
    "Theorem 3",
    class_="Q|multipartite,pj=1|Cmax",
    guarantee="2",
    example=examples.unit_makespan,
)
