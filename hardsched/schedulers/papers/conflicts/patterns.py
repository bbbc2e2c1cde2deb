"""Section 3: identical jobs with short blocking, in patterns. The k-th independent set starts k·b after the first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from hardsched.kernel.numbers import ceil_div
from hardsched.problems import Number, Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.conflicts.classes import Shape, shape_of
from hardsched.schedulers.papers.conflicts.given import Given, pattern_sets, sets_of
from hardsched.schedulers.papers.conflicts.graphs import Graph, conflict_graph
from hardsched.schedulers.papers.conflicts.sets import Sets
from hardsched.schedulers.papers.conflicts.trains import Train, filled


@dataclass(frozen=True)
class Patterns:
    find: Callable[[Graph, int], Sets]
    guarantee: Callable[[Shape, int, Sets, Sets], Number]
    """Of the job, the number of jobs, the sets in use, and the ⌈p/b⌉ + 1 sets that the theorem starts from."""

    def run(self, instance: Scheduling, sets: Given | None = None, as_printed: bool = False) -> Iterator[Progress]:
        jobs, shape = instance.job_count, shape_of(instance, instance.jobs[0])
        fitting = shape.middle // shape.blocking + 1
        used = wide = sets_of(instance, pattern_sets(instance), sets, self.find)
        if not as_printed and len(wide.groups) > fitting:
            # One set does not fit. The smallest goes, unless a search for fewer sets covers more machines.
            used = wide._replace(groups=wide.groups[:fitting])
            if sets is None:
                used = max(self.find(conflict_graph(instance), fitting), used, key=lambda each: each.size)
        period = shape.length + (min(fitting, len(used.groups)) - 1) * shape.blocking
        rounds, extra = divmod(jobs, used.size)
        starts = [(machine, k * shape.blocking) for k, group in enumerate(used.groups) for machine in group]
        trains = (Train(*start, rounds + (index < extra), period) for index, start in enumerate(starts))
        guarantee = self.guarantee(shape, jobs, used, wide)
        yield Progress(filled(instance, trains), shape.length * ceil_div(jobs, wide.most), guarantee=guarantee)
