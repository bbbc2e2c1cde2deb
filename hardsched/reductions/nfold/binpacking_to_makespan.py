"""Bin packing to P||Cmax.

Theorem. With a machine per bin and a job as long as each item, the items fit exactly when the optimum is at most the
capacity B.

Proof. Idle time never helps, so the makespan is the largest load, and a load of at most B fits into a bin.
"""

from hardsched.kernel.numbers import common_denominator, ratio
from hardsched.problems import BinPacking, Job, Packing, Schedule, Scheduling, Size
from hardsched.reductions.claim import Claim
from hardsched.reductions.nfold import bins

NAME = "binpacking-to-makespan"
CITATION = "Knop and Koutecký, Section 3"
VERSION = 1
CONSEQUENCE = bins.CONSEQUENCE
CLASS = "P||Cmax"

origins = bins.origins


def size(source: Size) -> Size:
    return Size(source.items, source.groups, 2 * source.items + source.groups)


def instance(source: BinPacking) -> Scheduling:
    jobs = [Job(id=bins.job_id(item), time=size) for item, size in enumerate(source.sizes)]
    return Scheduling(objective="makespan", machines=bins.machines(source), jobs=jobs)


def claim(source: BinPacking) -> Claim:
    """Every load is a multiple of 1/scale, so one above B is at least the next such multiple."""
    scale = common_denominator(source.sizes)
    return Claim(
        threshold=source.capacity,
        gap=ratio(source.capacity * scale // 1 + 1, scale),
        consequence=CONSEQUENCE,
        parameter="machines",
        at_most={"machines": source.bins},
        unary=(2, 1),
        formula="B",
        symbols={"B": source.capacity},
    )


def forward(source: BinPacking, packing: Packing) -> Schedule:
    return Schedule(bins.placements(source, packing))


def backward(source: BinPacking, schedule: Schedule) -> Packing:
    return bins.packing_of(source, schedule)
