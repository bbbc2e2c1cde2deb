"""The makespan of equal jobs that wait for each other, because their machines conflict or they share resources.

Each of the two cases has an engine that can prove its bounds, and a quicker one that cannot.
"""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.rules import identical_jobs
from hardsched.kernel.rules.shared import equal_jobs
from hardsched.problems import Scheduling
from hardsched.schedulers.bisection import engine_of
from hardsched.schedulers.engine import Engine, Known, Progress
from hardsched.schedulers.timed.conflict_plan import ConflictPlan
from hardsched.schedulers.timed.planned import Planned
from hardsched.schedulers.timed.slot_plan import SlotPlan


def _branch(instance: Scheduling, known: Known) -> Iterator[Progress]:
    return ConflictPlan(instance).search_by_branching(known)


def _fill_slots(instance: Scheduling, known: Known) -> Iterator[Progress]:
    return SlotPlan(instance).search_without_proofs(known)


CONFLICT_SAT = engine_of(
    "conflict-sat",
    "local search, then SAT over cliques of machines; makespan of identical jobs on machines in conflict",
    lambda _: Planned("identical-jobs/1", plan=ConflictPlan),
    identical_jobs.SCOPE,
    flaw=identical_jobs.flaw,
)
CONFLICT_SEARCH = Engine(
    "conflict-search",
    "local search, then branch and bound; makespan of identical jobs on machines in conflict",
    _branch,
    identical_jobs.SCOPE,
    identical_jobs.flaw,
)
SLOT_SAT = engine_of(
    "slot-sat",
    "SAT on slots, or on sets of compatible jobs; makespan of equal jobs with resources",
    lambda _: Planned("coloring/1", plan=SlotPlan),
    equal_jobs.SCOPE,
    flaw=equal_jobs.flaw,
)
SLOT_SEARCH = Engine(
    "slot-search",
    "MaxSAT on sets of compatible jobs, or tabu search and then SAT; makespan of equal jobs with resources",
    _fill_slots,
    equal_jobs.SCOPE,
    equal_jobs.flaw,
    imports=("pysolvers",),
)
