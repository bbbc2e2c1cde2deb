"""Any instance with a short horizon, by SAT with a variable for each job, machine and start."""

from __future__ import annotations

from hardsched.kernel import limits
from hardsched.kernel.rules import identical_jobs
from hardsched.kernel.rules.shared import equal_jobs
from hardsched.kernel.rules.time_indexed import grid_of
from hardsched.problems import Scheduling
from hardsched.schedulers.bisection import Method, engine_of

_QUICK_PAIRS = 20_000
_QUICK_CELLS = 1_000_000


def _cells(instance: Scheduling) -> int:
    grid = grid_of(instance)
    return grid.cells(instance, grid.horizon)


def _flaw(instance: Scheduling) -> str | None:
    return "its horizon has too many steps" if _cells(instance) > limits.CLAUSES else None


def _rank(instance: Scheduling) -> int | None:
    pairs = len(instance.jobs) * len(instance.machines)
    if pairs > _QUICK_PAIRS or not instance.machines_interact or _cells(instance) > _QUICK_CELLS:
        return None
    has_own_methods = not equal_jobs.flaw(instance) or not identical_jobs.flaw(instance)
    return 55 if has_own_methods else 39


ENGINE = engine_of(
    "time-indexed",
    "SAT with a variable for each job, machine and start; any instance with a short horizon",
    lambda _: Method("time-indexed/1"),
    flaw=_flaw,
    rank=_rank,
)
