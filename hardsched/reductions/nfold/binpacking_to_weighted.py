"""Bin packing to P||ΣwjCj.

Theorem. Scale the sizes o to integers, and round the capacity down to an integer B. Take a machine for each of the k
bins, a job with time = weight = o for each item, and pad = max(0, kB − Σo) unit jobs. The optimum is at least
(kB² + Σo² + pad)/2, with equality exactly when the items fit.

Proof. Where each weight equals its time p, a machine with load L and no idle time costs (L² + Σp²)/2 in any order. The
loads sum to at least kB, so ΣL² ≥ kB², with equality only if every load is B. Then the items fit; and where they fit,
the unit jobs fill every machine to exactly B.

The paper's threshold has kB in place of Σo²/2, which accepts some no-instances and rejects some yes-instances.
"""

from collections import Counter
from typing import NamedTuple

from hardsched.kernel.numbers import common_denominator, ratio
from hardsched.problems import BinPacking, Job, Packing, Placement, Schedule, Scheduling, Size
from hardsched.reductions.claim import Claim
from hardsched.reductions.nfold import bins

NAME = "binpacking-to-weighted"
CITATION = "Knop and Koutecký, Theorem 3"
VERSION = 1
CONSEQUENCE = bins.CONSEQUENCE
CLASS = "P||ΣwjCj"

_PAD = "pad"


class _Scaled(NamedTuple):
    sizes: list[int]
    capacity: int
    pad: int


origins = bins.origins


def _scaled(source: BinPacking) -> _Scaled:
    scale = common_denominator(source.sizes)
    sizes = [int(size * scale) for size in source.sizes]
    capacity = source.capacity * scale // 1
    return _Scaled(sizes, capacity, max(0, source.bins * capacity - sum(sizes)))


def size(source: Size) -> Size:
    """One job too many where the items need no padding."""
    return Size(source.items + 1, source.groups, 2 * (source.items + 1) + source.groups)


def instance(source: BinPacking) -> Scheduling:
    sizes, _, pad = _scaled(source)
    jobs = [Job(id=bins.job_id(item), time=size, weight=size) for item, size in enumerate(sizes)]
    if pad:
        jobs.append(Job(id=_PAD, time=1, count=pad))
    return Scheduling(objective="weighted-completion", machines=bins.machines(source), jobs=jobs)


def claim(source: BinPacking) -> Claim:
    """The optimum is an integer. The threshold need not be one where the items exceed kB."""
    sizes, capacity, pad = _scaled(source)
    squares = sum(size**2 for size in sizes)
    doubled = source.bins * capacity**2 + squares + pad
    return Claim(
        threshold=ratio(doubled, 2),
        gap=doubled // 2 + 1,
        tight=True,
        consequence=CONSEQUENCE,
        parameter="machines",
        at_most={"machines": source.bins},
        unary=(2, 2),
        formula="(k·B² + squares + pad)/2",
        symbols={"k": source.bins, "B": capacity, "squares": squares, "pad": pad},
    )


def forward(source: BinPacking, packing: Packing) -> Schedule:
    sizes, capacity, pad = _scaled(source)
    placements = bins.placements(source, packing)
    load: Counter[str] = Counter()
    for placement, size in zip(placements, sizes):
        load[placement.machine] += size
    for machine in bins.machines(source):
        if (count := min(pad, capacity - load[machine.id])) > 0:
            placements.append(Placement(job=_PAD, machine=machine.id, count=count))
            pad -= count
    return Schedule(placements)


def backward(source: BinPacking, schedule: Schedule) -> Packing:
    return bins.packing_of(source, schedule)
