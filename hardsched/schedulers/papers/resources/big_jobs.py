"""A fixed number of machines, and at most one resource for a job (Dósa, Kellerer and Tuza, Theorem 10).

Theorem. Algorithm RARm is a PTAS.

Method. With a lower bound C, jobs above δC are big, those up to δ²C small, and the others medium. Try every schedule of
the big jobs with starts on a grid of δ²C, and let a linear program spread the small ones over its gaps. For the best,
a preemptive open shop in each interval gives slots, which first fit fills. Whatever is left runs at the end.
There are (m/δ²)^O(m/δ) schedules to try. The δ that the proof needs is at most (ε/74m³)², so δ is a parameter here, and
the guarantee is the schedule's value over C. Given ε, δ is halved until that is within 1 + ε, or until all jobs are big
and the grid is their common unit, where the enumeration is exact.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from math import log10
from typing import Any

from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import Number, Scheduling
from hardsched.schedulers.conditions import first_of
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.resources.examples import ONE_RESOURCE, example
from hardsched.schedulers.papers.resources.model import (
    PAPER,
    Model,
    Task,
    Timetable,
    degree_flaw,
    general_flaw,
    makespan,
)
from hardsched.schedulers.papers.resources.sequencing import listed, sequenced_greedily, simple_bound
from hardsched.schedulers.papers.resources.small_jobs import TOLERANCE, Interval, SmallJobs, intervals_of
from hardsched.schedulers.papers.resources.spreading import IMPORTS, spread

_MOST_BIG = 300
_MOST_REMEMBERED = 100_000


class _Enumeration:
    """The schedules of the big jobs that end by `horizon`, which may fall meanwhile."""

    def __init__(self, model: Model, big: Sequence[Task], grid: int, horizon: int) -> None:
        if sum(task.copies for task in big) > _MOST_BIG:
            raise TooLargeError(f"there are more than {_MOST_BIG} big jobs: take a larger delta")
        self.jobs = [task.times(1) for task in sorted(big, key=lambda task: -task.time) for _ in range(task.copies)]
        self.pools, self.grid, self.horizon = model.pools, grid, horizon

    def extensions(self, placed: Timetable) -> Iterator[Timetable]:
        if len(placed) == len(self.jobs):
            yield placed
            return
        task, end = self.jobs[len(placed)], makespan(placed)
        # Copies of a job are interchangeable, so they start in order.
        start = placed[-1][2] if placed and placed[-1][0].id == task.id else 0
        while start + task.time <= self.horizon:
            running = [each for each in placed if start - each[0].time < each[2] < start + task.time]
            blocked = any(other.resources == task.resources != () for other, _, _ in running)
            free = set() if blocked else set(self.pools[task.pool]) - {machine for _, machine, _ in running}
            for machine in sorted(free):
                if max(end, start + task.time) > self.horizon:
                    return
                yield from self.extensions([*placed, (task, machine, start)])
            following = start + 1 if free else min(since + other.time for other, _, since in running)
            start = ceil_div(following, self.grid) * self.grid


def _solve(model: Model, delta: Number, epsilon: Number | None = None) -> Iterator[Progress]:
    lower = max(simple_bound(model), spread(model, model.tasks).load)
    best: Timetable = []
    while True:
        for timetable in _schedules(model, lower, delta):
            if not best or makespan(timetable) < makespan(best):
                best = timetable
                yield Progress(model.schedule(best), lower * model.unit, guarantee=ratio(makespan(best), lower))
                if epsilon and makespan(best) <= (1 + epsilon) * lower:
                    return
        if epsilon is None:
            return
        if delta * lower < min(task.time for task in model.tasks) and delta * delta * lower < 2:
            # The enumeration compares ends as floats, which must tell two whole numbers apart.
            if 2 * TOLERANCE * lower < 1:
                yield Progress(model.schedule(best), optimal=True)
            return
        delta = ratio(delta, 2)
        if sum(task.copies for task in model.tasks if task.time > delta * lower) > _MOST_BIG:
            return


def _schedules(model: Model, lower: int, delta: Number) -> Iterator[Timetable]:
    """Algorithm RARm for one δ. Each schedule of the big jobs that improves the program's value is completed."""
    largest_medium, largest_small = delta * lower // 1, min(delta, 1) * delta * lower // 1
    big = [task for task in model.tasks if task.time > largest_medium]
    medium = [task for task in model.tasks if largest_small < task.time <= largest_medium]
    small = [task for task in model.tasks if task.time <= largest_small]
    small_jobs = SmallJobs(model, small, lower)
    search = _Enumeration(model, big, max(1, largest_small), 3 * lower * (1 + model.machines * delta) // 1)
    floor = _fluid_bound(model, big + small)
    tried: set[Hashable] = set()
    least_end = float("inf")
    for placed in search.extensions([]):
        intervals = intervals_of(placed)
        if (shape := _shape(intervals)) in tried:
            continue
        if len(tried) < _MOST_REMEMBERED:
            tried.add(shape)
        overhang, shares = small_jobs.program(intervals)
        end = intervals[-1].start + Fraction(overhang) * lower
        if float(end / lower) > least_end - TOLERANCE:
            continue
        least_end = float(end / lower)
        timetable, left_over = small_jobs.placed(intervals, shares)
        timetable += placed
        timetable += sequenced_greedily(model, listed(model, medium + left_over), makespan(timetable))
        yield timetable
        if makespan(timetable) == lower or least_end <= floor / lower + TOLERANCE:
            return
        search.horizon = min(search.horizon, ceil_div(end, 1) - 1)


def _fluid_bound(model: Model, tasks: Sequence[Task]) -> int:
    """No schedule of the big jobs lets these tasks end sooner, in whole numbers."""
    if not tasks:
        return 0
    loads: Counter[int] = Counter()
    for task in tasks:
        loads.update(dict.fromkeys(task.resources, task.work))
    return max(spread(model, tasks).load, *loads.values(), *(task.time for task in tasks))


def _shape(intervals: Sequence[Interval]) -> Hashable:
    """All that the program's value depends on: for how long the big jobs hold what."""
    lengths: Counter[tuple[frozenset[int], frozenset[int]]] = Counter()
    for interval in intervals[:-1]:
        lengths[interval.machines, interval.resources] += interval.length or 0
    return frozenset(lengths.items())


def _remark(instance: Scheduling, settings: Mapping[str, Any], guarantee: Number | None) -> str | None:
    """How far the proof's constants are, if ε was asked for and not reached."""
    if (epsilon := settings.get("epsilon")) is None or (guarantee is not None and guarantee <= 1 + epsilon):
        return None
    root = Fraction(74 * len(instance.machines) ** 3) / epsilon
    digits = max(0, int(2 * (log10(root.numerator) - log10(root.denominator))))
    reached = f"the guarantee is {guarantee}" if guarantee else "there is no guarantee"
    return (
        f"not proved within {1 + epsilon} here: {reached}. The proof takes δ ≤ (ε/74m³)² ≤ 10^-{digits}, which allows "
        f"10^{digits} big jobs on a machine or more; this run ends at {_MOST_BIG} big jobs or at the time limit"
    )


ENGINE = PAPER.engine(
    "resources-big-jobs",
    "every schedule of the big jobs, and a linear program for the small ones; few machines, at most one resource a job",
    _solve,
    first_of(general_flaw, degree_flaw),
    "Theorem 10",
    class_="Pm|M(j),res,B=1|Cmax",
    guarantee="1 + ε for the paper's δ; here the value over the lower bound",
    running_time="XP",
    parameter="the number of machines and 1/δ",
    example=partial(example, times=(1, 9, 2, 4, 14, 0), resources=ONE_RESOURCE),
    parameters={"delta": Fraction(1, 3), "epsilon": None},
    remark=_remark,
    imports=(*IMPORTS, "highspy"),
)
