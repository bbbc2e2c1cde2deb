"""List scheduling as an engine: a first schedule in near-linear time. It can fail where the constraints are tight."""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.scope import STANDARD_FEATURES, STANDARD_OBJECTIVES, Scope
from hardsched.problems import Scheduling
from hardsched.problems.list_scheduling import list_schedule
from hardsched.schedulers.engine import Engine, Known, Progress

SCOPE = Scope(STANDARD_OBJECTIVES, STANDARD_FEATURES)


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    if (found := list_schedule(instance)) is not None:
        yield Progress(found)


ENGINE = Engine("greedy", "list scheduling; any instance, no guarantee", run, SCOPE, heuristic=True)
