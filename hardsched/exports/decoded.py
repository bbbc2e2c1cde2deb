"""A solver's answer in the instance's terms."""

from __future__ import annotations

from typing import NamedTuple

from hardsched.exports.answers import Status
from hardsched.problems import Number, Schedule


class Decoded(NamedTuple):
    """Nothing here is checked. Under a bound, `infeasible` means that no schedule is within it."""

    schedule: Schedule | None
    status: Status
    value: Number | None = None
    """The claimed objective, unscaled. Short of the optimum, a model may charge more than the schedule's value."""
