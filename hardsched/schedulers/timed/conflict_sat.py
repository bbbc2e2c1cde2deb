"""Identical jobs on machines in conflict, by SAT over a partition of the machines into cliques."""

from __future__ import annotations

from hardsched.kernel.rules.identical_jobs import flaw
from hardsched.schedulers.bisection import engine_of
from hardsched.schedulers.timed.conflict_plan import ConflictPlan
from hardsched.schedulers.timed.planned import Planned

ENGINE = engine_of(
    "conflict-sat",
    "local search, then SAT over cliques of machines; makespan of identical jobs on machines in conflict",
    lambda _: Planned("identical-jobs/1", plan=ConflictPlan),
    flaw=flaw,
    rank=lambda instance: 21 if instance.has_conflicts else None,
)
