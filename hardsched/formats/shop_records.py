"""A job shop in the JSON form of ScheduleOpt's collection, with a record for each operation."""

from __future__ import annotations

from typing import Any

from msgspec import Struct

from hardsched.formats.strict_json import decode, locate
from hardsched.kernel.errors import InputError, ModelError
from hardsched.kernel.numbers import not_negative, whole
from hardsched.problems import Number
from hardsched.problems.shops import Routes
from hardsched.problems.source import counted


class _Operation(Struct, forbid_unknown_fields=True):
    job: int
    operation: int
    machine: Any
    duration: Any


class _Shop(Struct, forbid_unknown_fields=True):
    jobs: int
    machines: int
    data: list[_Operation]
    instance: Any = None
    family: Any = None
    family_long: Any = None
    year: Any = None


def fits(text: str) -> bool:
    start = text[:2000]
    has_keys = all(f'"{key}"' in start for key in ("data", "operation", "duration"))
    return has_keys and start.lstrip().startswith("{") and '"hardsched/' not in text


def read(text: str, file: str) -> tuple[Routes, int]:
    """The routes, and the number of machines."""
    shop: _Shop = decode(data := text.encode(), file, _Shop)
    jobs: dict[int, dict[int, dict[int, Number]]] = {}
    for index, record in enumerate(shop.data):
        try:
            if (machine := whole(record.machine, "a machine")) >= shop.machines:
                raise InputError(f"there is no machine {machine} among {shop.machines}, which count from 0")
            if record.operation in (steps := jobs.setdefault(record.job, {})):
                raise InputError(f"job {record.job} has operation {record.operation} twice")
            steps[record.operation] = {machine: not_negative(record.duration, "a duration")}
        except InputError as error:
            raise locate(ModelError(error.cause, "data", index), data, file) from None
    if len(jobs) != shop.jobs or not jobs:
        cause = f"the file announces {counted(shop.jobs, 'job')}, but has operations of {len(jobs):,}"
        raise locate(ModelError(cause, "jobs"), data, file)
    return [[jobs[job][step] for step in sorted(jobs[job])] for job in sorted(jobs)], shop.machines
