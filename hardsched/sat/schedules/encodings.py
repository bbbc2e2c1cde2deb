"""The trusted encodings of scheduling instances, by name.

A stored proof refers to clauses by position. So a released name keeps its clauses for ever, and a change is a new name.
"""

from __future__ import annotations

from collections.abc import Callable

from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules import (
    assignment,
    coloring,
    configurations,
    identical_jobs,
    levels,
    orders,
    sequencing,
    slot_cover,
    time_indexed,
)
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.problems import Bound, Scheduling

ENCODINGS: dict[str, Callable[[Scheduling, Bound, Hint], Encoded]] = {
    "assignment/1": assignment.encode,
    "levels/1": levels.encode,
    "configurations/1": configurations.encode,
    "coloring/1": coloring.encode,
    "slot-cover/1": slot_cover.encode,
    "identical-jobs/1": identical_jobs.encode,
    "time-indexed/1": time_indexed.encode,
    "orders/1": orders.encode,
    "sequencing/1": sequencing.encode,
}
