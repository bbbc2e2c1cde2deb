"""Q|multipartite,pj=1|ΣCj within 4 (Pikies, Turowski and Kubale, Theorem 4).

Theorem. Call an assignment ordered if the parts, largest first, get consecutive runs of the machines, fastest first.
By Lemma 2 one of them needs at most twice an optimal schedule's jobs on each machine, which costs at most four times
as much. A dynamic program over (parts served, machines used) finds the best.

Time. O(k·m²·log² m) for k parts. A machine helps a part the less, the more others it has, so the best start of a run
never moves back as its end moves on, and each row is filled by halving. Counts are not expanded.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.multipartite import examples
from hardsched.schedulers.papers.multipartite.parts import SUMS, Parts, unit_flaw
from hardsched.schedulers.papers.multipartite.slots import UnitCosts


def _best_cuts(sizes: Sequence[int], costs: UnitCosts) -> list[int]:
    """Where to cut the machines into a run for each part. A row maps a stop to its least cost and its start."""
    machines = len(costs.speeds)
    rows = [{0: (0, 0)}]
    for served, jobs in enumerate(sizes, 1):
        before, row = rows[-1], {}
        last_stop = machines - (len(sizes) - served)
        ranges = [(machines if served == len(sizes) else served, last_stop, min(before), max(before))]
        while ranges:
            low, high, first, last = ranges.pop()
            if low <= high:
                stop = (low + high) // 2
                starts = range(first, min(last + 1, stop))
                row[stop] = min((before[start][0] + costs.on_range(jobs, start, stop), start) for start in starts)
                ranges += [(low, stop - 1, first, row[stop][1]), (stop + 1, high, row[stop][1], last)]
        rows.append(row)
    cuts = [machines]
    for row in reversed(rows[1:]):
        cuts.append(row[cuts[-1]][1])
    return cuts[::-1]


def run(parts: Parts) -> Iterator[Progress]:
    parts = parts.largest_first()
    machines = parts.fastest_machines()
    cuts = _best_cuts(parts.sizes(), UnitCosts(machines))
    yield Progress(parts.schedule_on(machines[start:stop] for start, stop in pairwise(cuts)), guarantee=4)


ENGINE = SUMS.engine(
    "parts-ordered",
    "the best way to give larger parts faster machines, by dynamic programming",
    run,
    unit_flaw,
    "Theorem 4",
    class_="Q|multipartite,pj=1|ΣCj",
    guarantee="4",
    example=examples.unit_sum,
)
