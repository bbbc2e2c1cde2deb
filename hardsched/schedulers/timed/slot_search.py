"""Equal jobs with resources, without proofs: MaxSAT where few sets of jobs are compatible, and else tabu search."""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.rules.shared.equal_jobs import flaw
from hardsched.problems import Scheduling
from hardsched.schedulers.engine import Engine, Known, Progress
from hardsched.schedulers.timed import slot_sat
from hardsched.schedulers.timed.slot_plan import SlotPlan


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    return SlotPlan(instance).search_without_proofs(known)


ENGINE = Engine(
    "slot-search",
    "MaxSAT on sets of compatible jobs, or tabu search and then SAT; makespan of equal jobs with resources",
    run,
    flaw,
    rank=lambda instance: None if slot_sat.rank(instance) is None else 23,
    imports=("pysolvers",),
)
