"""Verifies a schedule on its own, with the claims that come with it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hardsched.kernel.bundle import checked_value
from hardsched.problems import Schedule, Scheduling
from hardsched.problems.results import Result, facts


def check_schedule(instance: Scheduling, schedule: Schedule, claims: Mapping[str, Any]) -> Result:
    """A schedule alone proves no optimum, so the status is `feasible` whatever it claims."""
    return Result(
        status="feasible", value=checked_value(instance, schedule, claims), schedule=schedule, **facts(instance)
    )
