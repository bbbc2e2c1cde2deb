"""The built-in suites whose instances are written out. No two of their cases share a name."""

from __future__ import annotations

from hardsched.generators import regression, standard
from hardsched.problems import Scheduling

SUITES = {"regression": regression.cases, "standard": standard.cases}


def case_named(name: str | None) -> Scheduling | None:
    return next((cases()[name] for cases in SUITES.values() if name in cases()), None) if name else None
