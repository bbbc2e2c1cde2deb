"""Shops and projects, spelled in the one scheduling model. An operation is a job with `eligible` machines."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hardsched.kernel.errors import InputError
from hardsched.kernel.model import Job, Machine, Scheduling
from hardsched.kernel.numbers import Number, whole, within_limit

Choices = Mapping[int, Number]
"""An operation's time on each machine that may run it. Machines count from 0."""
Routes = list[list[dict[int, Number]]]
"""The choices for each operation of each job."""


def job_shop(routes: Iterable[Iterable[tuple[int, Number]]]) -> Scheduling:
    """Each job is a list of pairs (machine, time), which run in that order. Machines count from 0."""
    try:
        choices = [[{whole(machine, "a machine's number"): time} for machine, time in route] for route in routes]
    except (TypeError, ValueError) as error:
        cause = getattr(error, "cause", "a job shop is a list of jobs, each a list of pairs (machine, time)")
        raise InputError(cause) from None
    return shop(choices, 1 + max((max(each) for route in choices for each in route), default=-1))


def flow_shop(times: Iterable[Iterable[Number]]) -> Scheduling:
    """Each job is a row with its time on every machine, and passes the machines in that order."""
    return shop(*_rows(times))


def open_shop(times: Iterable[Iterable[Number]]) -> Scheduling:
    """Each job is a row with its time on every machine, and passes the machines in any order."""
    return shop(*_rows(times), in_order=False)


def shop(
    routes: Sequence[Sequence[Choices]], machines: int, in_order: bool = True, objective: str = "makespan"
) -> Scheduling:
    """A job's operations follow each other, or without `in_order` share a resource.

    A sum counts each job once, at its last operation. So it is weighted, and all other operations have the weight 0.
    """
    is_sum = objective in ("total-completion", "weighted-completion")
    jobs = []
    for number, route in enumerate(routes, 1):
        ids = [f"j{number}.{step}" for step in range(1, len(route) + 1)]
        for step, choices in enumerate(route):
            times = {f"m{machine}": time for machine, time in choices.items()}
            keys: dict[str, Any] = {"times": times} if len(times) != 1 else {"time": next(iter(times.values()))}
            keys |= {"predecessors": ids[max(step - 1, 0) : step]} if in_order else {"resources": [f"j{number}"]}
            weight = 0 if is_sum and (not in_order or step < len(route) - 1) else 1
            jobs.append(Job(ids[step], eligible=list(times), weight=weight, **keys))
        if is_sum and not in_order and route:  # Any operation may be the last, so a job of no time marks the end.
            jobs.append(Job(f"j{number}.end", 0, eligible=["m0"], predecessors=ids))
    named = [Machine(f"m{index}") for index in range(within_limit(machines, "machines"))]
    return Scheduling("weighted-completion" if is_sum else objective, named, jobs)


def _rows(times: Iterable[Iterable[Number]]) -> tuple[list[list[Choices]], int]:
    try:
        rows: list[list[Choices]] = [[{machine: time} for machine, time in enumerate(row)] for row in times]
    except TypeError:
        raise InputError("the times must be a list of rows, one for each job") from None
    if len(widths := set(map(len, rows))) > 1:
        raise InputError(f"every job needs a time on each machine, but rows have {min(widths)} to {max(widths)} times")
    return rows, max(widths, default=0)
