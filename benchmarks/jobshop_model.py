"""Runs PyJobShop on hardsched's export."""

from __future__ import annotations

from collections.abc import Callable

from benchmarks.linear import THREADS, Inexpressible
from hardsched.exports.libraries import pyjobshop
from hardsched.kernel.errors import InputError
from hardsched.problems import Schedule, Scheduling


def solve(instance: Scheduling, seconds_left: Callable[[], float]) -> tuple[str, Schedule | None]:
    try:
        model, _, decode = pyjobshop(instance)
    except InputError as error:
        raise Inexpressible(error.cause) from None
    schedule, status, _ = decode(model.solve(time_limit=seconds_left(), display=False, num_workers=THREADS))
    return status, schedule
