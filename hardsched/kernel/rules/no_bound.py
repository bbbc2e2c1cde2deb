"""The bound that needs no evidence, for a certificate that proves nothing more.

Statement. No schedule has a value below the objective's *floor*. That is minus the earliest due date for the maximum
lateness, and 0 for every other objective.

Proof. No job ends before time 0, so the job with the earliest due date d is late by at least −d. The other objectives
are maxima or weighted sums of completion times, tardinesses or counts, none of which is negative. This holds for any
placement of the jobs, whatever constraints it meets.
"""

from __future__ import annotations

from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.scope import STANDARD_OBJECTIVES, Scope

RULE = "no-bound/1"
SCOPE = Scope(
    STANDARD_OBJECTIVES,
    "speed times weight count blocking due",
    ignores="eligible clique part resources conflicts release deadline predecessors demands capacities",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    return instance.goal.floor(instance)
