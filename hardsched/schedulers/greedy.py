"""List scheduling as an engine: a first schedule in near-linear time. It can fail where cliques and parts are tight."""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.problems import Scheduling
from hardsched.problems.list_scheduling import list_schedule
from hardsched.schedulers.engine import BASIC, Engine, Known, Progress


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    if (found := list_schedule(instance)) is not None:
        yield Progress(found)


ENGINE = Engine("greedy", "list scheduling; any instance, no guarantee", run, BASIC, heuristic=True)
