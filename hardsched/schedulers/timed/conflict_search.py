"""Identical jobs on machines in conflict, by branch and bound on bit sets."""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.rules.identical_jobs import flaw
from hardsched.problems import Scheduling
from hardsched.schedulers.engine import Engine, Known, Progress
from hardsched.schedulers.timed.conflict_plan import ConflictPlan


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    return ConflictPlan(instance).search_by_branching(known)


ENGINE = Engine(
    "conflict-search",
    "local search, then branch and bound; makespan of identical jobs on machines in conflict",
    run,
    flaw,
    rank=lambda instance: 20 if instance.has_conflicts else None,
)
