"""The method that takes every instance, with numbers of any size: a SAT solver on binary arithmetic."""

from __future__ import annotations

from hardsched.problems import Scheduling
from hardsched.schedulers.bisection import Method, engine_of
from hardsched.schedulers.engine import BASIC


def _method(instance: Scheduling) -> Method:
    return Method("sequencing/1" if instance.machines_interact else "assignment/1")


ENGINE = engine_of("sat", "SAT on binary arithmetic; any instance, numbers of any size", _method, BASIC)
