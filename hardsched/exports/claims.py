"""What solvers write: a status, an objective value and the variables' values. All three are only claims."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from typing import Literal, NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import exact
from hardsched.problems import Number, Schedule

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Entry = tuple[str, str, int | None]
"""A variable's name, its value as written, and the line."""

GENERATED = re.compile(
    r"(?:x|p|d|t|on|part|both|open|blocked|start|done|order|late)\d+(?:_\d+)*|makespan|lateness|nothing"
)
"""The names that some export gives to a variable."""


class Answer(NamedTuple):
    status: Status
    objective: Number | None = None
    values: dict[str, Number] | None = None
    """By name. A variable that is left out is 0."""


class Decoded(NamedTuple):
    """An answer in the instance's terms, still unchecked. Under a bound, `infeasible` means that none is within it."""

    schedule: Schedule | None
    status: Status
    value: Number | None = None
    """The claimed objective, unscaled. Short of the optimum, a model may charge more than the schedule's value."""


def known_values(entries: Sequence[Entry], names: Container[str], start: int | None = None) -> dict[str, Number]:
    """Variables that the user added to the model are passed over, but those of another export are an error.

    With `start`, the line at which a full list of a model's variables begins, some of them must be the export's.
    """
    values = {}
    for name, value, line in entries:
        if name in names:
            values[name] = claimed_number(value, f"the value of {name}", line)
        elif GENERATED.fullmatch(name):
            raise InputError(f"the export has no variable {name}: this solves another instance or format", line=line)
    if start is not None and entries and not values:
        raise InputError("none of these variables is the export's: this solves another model", line=start)
    return values


def claimed_number(text: str, what: str, line: int | None) -> Number:
    try:
        return exact(text, what, limits.DERIVED_DIGITS)
    except InputError as error:
        raise InputError(error.cause, line=line) from None


def settled(status: Status, objective: Number | None, values: dict[str, Number] | None) -> Answer:
    """An answer whose status agrees with its values: a solver that lists values has found something."""
    if status == "infeasible":
        return Answer(status)
    return Answer("feasible" if status == "unknown" and values is not None else status, objective, values)
