"""A short way to write down the small instances of the built-in suites."""

from __future__ import annotations

from typing import Any

from hardsched.problems import Job, Machine, Number

Parts = tuple[list[Machine], list[Job], list[tuple[str, str]]]


def parts_of(speeds: int | list[Number], jobs: list[Any], conflicts: str = "") -> Parts:
    """A job is its time, or a dict of its fields. Machines are a, b, c, …, and conflicts are written "ab bc"."""
    machines = [
        Machine(id_, speed) for id_, speed in zip("abcdefgh", [1] * speeds if isinstance(speeds, int) else speeds)
    ]
    fields = [job if isinstance(job, dict) else {"time": job} for job in jobs]
    made = [Job(f"j{index}", **{"weight": 1 + index * 2 % 5} | own) for index, own in enumerate(fields)]
    return machines, made, [(pair[0], pair[1]) for pair in conflicts.split()]


def each(times: list[Number], /, **fields: list[Any]) -> list[dict[str, Any]]:
    return [
        {"time": time, **{key: values[index] for key, values in fields.items()}} for index, time in enumerate(times)
    ]
