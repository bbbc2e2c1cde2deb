"""The kernel's encodings of scheduling instances by name, each with the way back from a model to a schedule."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from functools import partial
from typing import Any, NamedTuple

from hardsched.kernel import rulebook
from hardsched.problems import Bound, Schedule, Scheduling
from hardsched.sat.schedules import decoding

_DECODERS: dict[str, Callable[[Scheduling, Any, Set[int]], Schedule]] = {
    "assignment/1": decoding.from_choices,
    "levels/1": decoding.from_levels,
    "configurations/1": decoding.from_configurations,
    "coloring/1": decoding.from_coloring,
    "slot-cover/1": decoding.from_slot_cover,
    "identical-jobs/1": decoding.from_identical_jobs,
    "time-indexed/1": decoding.from_time_indexed,
    "orders/1": decoding.from_orders,
    "sequencing/1": decoding.from_sequencing,
    "start-times/1": decoding.from_start_times,
    "timetable/1": decoding.from_timetable,
}


class Decodable(NamedTuple):
    clauses: Sequence[Sequence[int]]
    """They are satisfiable if the instance has a schedule of value below the limit."""
    decode: Callable[[Set[int]], Schedule]
    """From a model's true literals to a schedule. It is below the limit unless the rule ignored a constraint."""


def _encode(name: str, instance: Scheduling, limit: Bound, hint: rulebook.Hint = ()) -> Decodable:
    encoded = rulebook.encoded(instance, name, limit, hint)
    return Decodable(encoded.clauses, partial(_DECODERS[name], instance, encoded.meaning))


ENCODINGS = {name: partial(_encode, name) for name in _DECODERS}
"""Each takes an instance, a limit and a hint, and raises `Violation` for an instance outside its rule's scope."""
