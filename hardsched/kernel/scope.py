"""Refusal by default. Whatever works on instances declares the features and objectives that it handles.

A *feature* is an optional field of `Scheduling`, `Machine` or `Job`, and an instance has it if that field differs from
its default anywhere. So a field that is added to the model is a new feature at once, and everything refuses it until
its own scope lists it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat
from operator import attrgetter, ne
from typing import TYPE_CHECKING, NamedTuple

from msgspec import Struct

from hardsched.kernel.errors import InputError

if TYPE_CHECKING:
    from hardsched.kernel.model import Scheduling

# Scopes use these lists as abbreviations, so they never grow: a new name is added to each scope that has earned it.
COMPLETION_SUMS = "total-completion weighted-completion"
BASIC_OBJECTIVES = f"makespan {COMPLETION_SUMS}"
BASIC_FEATURES = "speed times eligible weight count clique part resources blocking conflicts"
DUE_SUMS = "total-tardiness weighted-tardiness tardy-jobs weighted-tardy-jobs"
STANDARD_OBJECTIVES = f"{BASIC_OBJECTIVES} max-lateness {DUE_SUMS}"
TIMING_FEATURES = "release deadline due predecessors demands capacities"
STANDARD_FEATURES = f"{BASIC_FEATURES} {TIMING_FEATURES}"


class Scope(NamedTuple):
    """Each field lists names with spaces between them."""

    objectives: str
    handles: str
    """The features that are taken into account."""
    ignores: str = ""
    """Only for a lower bound: features that it leaves out, which is sound because they can only remove schedules."""

    def refusal(self, instance: Scheduling) -> str | None:
        """Why the instance lies outside the scope, or None if it lies inside."""
        if instance.objective not in self.objectives.split():
            return f"its objective must be {' or '.join(self.objectives.split())}, not {instance.objective}"
        if strange := instance.features.difference(self.handles.split(), self.ignores.split()):
            return f"it does not handle {', '.join(map(repr, sorted(strange)))}"
        return None

    def require(self, instance: Scheduling, owner: str) -> None:
        if refusal := self.refusal(instance):
            raise InputError(f"{owner} does not apply: {refusal}")


def features_of(instance: Scheduling) -> frozenset[str]:
    """The field `time` is no feature, though it is optional: every job has a time, there or in `times`."""
    used = (name for records in ([instance], instance.machines, instance.jobs) for name in _fields_in_use(records))
    return frozenset(used) - {"time"}


def _fields_in_use(records: Sequence[Struct]) -> Iterator[str]:
    """Most fields are either set in the first record or in none, so one pass over a million records usually does."""
    for first in records[:1]:
        defaults = dict(zip(reversed(first.__struct_fields__), reversed(first.__struct_defaults__)))
        unset = [name for name, default in defaults.items() if getattr(first, name) == default]
        yield from defaults.keys() - unset
        if unset and not _are_alike(records, *unset):
            yield from (name for name in unset if not _are_alike(records, name))


def _are_alike(records: Sequence[Struct], *fields: str) -> bool:
    values = attrgetter(*fields)
    return not any(map(ne, map(values, records), repeat(values(records[0]))))
