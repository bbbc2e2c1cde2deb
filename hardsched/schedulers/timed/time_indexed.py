"""Any instance with a short horizon, by SAT with a variable for each job, machine and start."""

from __future__ import annotations

from hardsched.kernel import limits
from hardsched.kernel.rules.time_indexed import grid_of
from hardsched.problems import Scheduling
from hardsched.schedulers.bisection import Method, engine_of
from hardsched.schedulers.engine import BASIC


def cells(instance: Scheduling) -> int:
    grid = grid_of(instance)
    return grid.cells(instance, grid.horizon)


def _flaw(instance: Scheduling) -> str | None:
    return "its horizon has too many steps" if cells(instance) > limits.CLAUSES else None


ENGINE = engine_of(
    "time-indexed",
    "SAT with a variable for each job, machine and start; any instance with a short horizon",
    lambda _: Method("time-indexed/1"),
    BASIC,
    flaw=_flaw,
)
