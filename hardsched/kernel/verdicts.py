"""What a schedule's value and a lower bound amount to."""

from __future__ import annotations

from hardsched.kernel.numbers import INFINITY, Bound, Number


def status_of(value: Number | None, lower: Bound) -> str:
    if value is None:
        return "infeasible" if lower == INFINITY else "unknown"
    return "optimal" if value == lower else "feasible"


def answer_of(value: Number | None, lower: Bound, threshold: Number | None) -> str | None:
    """Is the optimum at most the threshold?"""
    if threshold is None:
        return None
    return "yes" if value is not None and value <= threshold else "no" if lower > threshold else None
