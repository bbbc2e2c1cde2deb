"""Whether the jobs that run at one moment ever demand more than there is. No run overlaps itself."""

from __future__ import annotations

from collections import defaultdict

from hardsched.kernel import limits
from hardsched.kernel.errors import Violation
from hardsched.kernel.intervals import Run
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Number, ratio, within_limit


def check_capacities(instance: Scheduling, runs: list[Run], scale: int) -> None:
    """A run first counts from its first start to its last end. Only if that overloads are the gaps in it looked at."""
    holders: dict[str, list[tuple[Run, int]]] = defaultdict(list)
    for run in runs:
        for name, units in (run.job.demands or {}).items():
            if run.length and units:
                holders[name].append((run, units))
    for name, held in holders.items():
        capacity = (instance.capacities or {})[name]
        if _overload([(run.start, run.end, units, run) for run, units in held], capacity) is None:
            continue
        listed = sum(run.copies for run, _ in held if run.every > run.length)
        within_limit(listed, f"copies that demand {name!r} with gaps between them", limits.ITEMS)
        spans = [(run.start, run.end, units, run) for run, units in held if run.every <= run.length]
        for run, units in (each for each in held if each[0].every > each[0].length):
            starts = (run.start + copy * run.every for copy in range(run.copies))
            spans += [(start, start + run.length, units, run) for start in starts]
        if (moment := _overload(spans, capacity)) is not None:
            at = {(run.job.id, run.machine): units for start, end, units, run in spans if start <= moment < end}
            jobs = ", ".join(repr(job) for job, _ in list(at)[:10])
            cause = f"{sum(at.values())} of {name!r} are in use, but its capacity is {capacity} (jobs {jobs})"
            raise Violation(f"at time {ratio(moment, scale)}, {cause}", at)


def _overload(spans: list[tuple[Number, Number, int, Run]], capacity: int) -> Number | None:
    """The first moment with too many units in use. At equal times, units are given back before others are taken."""
    used = 0
    for moment, change in sorted(each for start, end, units, _ in spans for each in ((start, units), (end, -units))):
        if (used := used + change) > capacity:
            return moment
    return None
