"""A few jobs that wait for each other, with numbers too large for anything indexed by time."""

from __future__ import annotations

from hardsched.kernel.rules.orders import MOST_JOBS, SCOPE
from hardsched.schedulers.bisection import Method, engine_of

ENGINE = engine_of(
    "orders",
    f"branch and bound on machines and orders; any instance of at most {MOST_JOBS} jobs, numbers of any size",
    lambda _: Method("orders/1"),
    SCOPE,
    flaw=lambda instance: f"it takes at most {MOST_JOBS} jobs" if instance.job_count > MOST_JOBS else None,
)
