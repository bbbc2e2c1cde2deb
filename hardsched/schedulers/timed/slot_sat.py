"""Equal jobs with resources, by SAT."""

from __future__ import annotations

from hardsched.kernel.rules.shared.equal_jobs import MOST_JOBS, flaw
from hardsched.problems import Scheduling
from hardsched.schedulers.bisection import engine_of
from hardsched.schedulers.timed.planned import Planned
from hardsched.schedulers.timed.slot_plan import SlotPlan


def rank(instance: Scheduling) -> int | None:
    return 22 if instance.job_count <= MOST_JOBS and instance.shared_resources else None


ENGINE = engine_of(
    "slot-sat",
    "SAT on slots, or on sets of compatible jobs; makespan of equal jobs with resources",
    lambda _: Planned("coloring/1", plan=SlotPlan),
    flaw=flaw,
    rank=rank,
)
