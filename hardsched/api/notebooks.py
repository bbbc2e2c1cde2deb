"""Importing this lets notebooks draw our types. Those lie in layers that cannot import the charts themselves."""

from __future__ import annotations

from typing import Any

from hardsched.problems import Schedule, Scheduling
from hardsched.problems.results import Reduced, Result


def _repr_html_(self: Any) -> str | None:
    from hardsched.report.notebook import html_of

    return html_of(self)


for _type in (Scheduling, Schedule, Result, Reduced):
    _type._repr_html_ = _repr_html_  # type: ignore[union-attr]
