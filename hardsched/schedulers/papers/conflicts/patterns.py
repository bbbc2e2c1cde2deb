"""Section 3: identical jobs with short blocking, in patterns. The k-th independent set starts k·b after the first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import Number, Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.conflicts.classes import shape_of
from hardsched.schedulers.papers.conflicts.graphs import Graph, conflict_graph
from hardsched.schedulers.papers.conflicts.sets import Sets
from hardsched.schedulers.papers.conflicts.trains import Train, filled


@dataclass(frozen=True)
class Patterns:
    find: Callable[[Graph, int], Sets]
    loss: Callable[[int, int, int], Number]
    """The guarantee's factor for using too few machines: of the jobs, the machines used, and Lemma 3.4's number."""

    def run(self, instance: Scheduling, as_printed: bool = False) -> Iterator[Progress]:
        graph, jobs, shape = conflict_graph(instance), instance.job_count, shape_of(instance, instance.jobs[0])
        fitting = shape.middle // shape.blocking + 1
        bounding = ceil_div(shape.middle, shape.blocking) + 1
        wide = self.find(graph, bounding)
        used = wide if as_printed or len(wide.groups) <= fitting else self.find(graph, fitting)
        period = shape.length + (min(fitting, len(used.groups)) - 1) * shape.blocking
        rounds, extra = divmod(jobs, used.size)
        starts = [(machine, k * shape.blocking) for k, group in enumerate(used.groups) for machine in group]
        trains = (Train(*start, rounds + (index < extra), period) for index, start in enumerate(starts))
        stretch = shape.length + (fitting - 1) * shape.blocking
        guarantee = ratio(stretch * self.loss(jobs, used.size, wide.most), shape.length)
        yield Progress(filled(instance, trains), shape.length * ceil_div(jobs, wide.most), guarantee=guarantee)
