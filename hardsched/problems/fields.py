"""What each field of the model holds, and from that the one way to change, scale, cut down and rename an instance.

Code that lists the fields of a job by hand drops a field that is added later, or leaves it unscaled. So a new field
gets one entry in `HOLDS`, and until it has one, every function here that depends on it raises `LookupError`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, Literal, NamedTuple, TypeVar

from msgspec.structs import asdict

from hardsched.kernel.model import Job, Machine, Scheduling
from hardsched.kernel.numbers import Number

Record = TypeVar("Record", Machine, Job, Scheduling)
MACHINES, JOBS, CAPACITIES = "m", "j", "k"


class Holds(NamedTuple):
    shape: Literal["one", "list", "map", "pairs"]
    """One value or None; a tuple or None; a map from names to numbers, or None; or a tuple of pairs of names."""
    names: str = ""
    """The kind of the names in it, as the letter with which their new names begin. Their order must mean nothing."""
    times: bool = False
    """Whether its numbers are times, which change with the unit of time."""


HOLDS: dict[type, dict[str, Holds | None]] = {
    Machine: {"id": None, "speed": Holds("one")},
    Job: {
        "id": None,
        "time": Holds("one", times=True),
        "times": Holds("map", MACHINES, times=True),
        "eligible": Holds("list", MACHINES),
        "weight": Holds("one"),
        "count": Holds("one"),
        "clique": Holds("one", "c"),
        "part": Holds("one", "p"),
        "resources": Holds("list", "r"),
        "blocking": Holds("list", times=True),
        "release": Holds("one", times=True),
        "deadline": Holds("one", times=True),
        "due": Holds("one", times=True),
        "predecessors": Holds("list", JOBS),
        "demands": Holds("map", CAPACITIES),
    },
    Scheduling: {
        "objective": Holds("one"),
        "machines": None,
        "jobs": None,
        "conflicts": Holds("pairs", MACHINES),
        "capacities": Holds("map", CAPACITIES),
    },
}
"""None marks the frame of an instance, which every caller knows: the lists of machines and jobs, and their own ids."""


def fields_of(kind: Any) -> list[tuple[str, Holds]]:
    """In the model's order, without the frame."""
    if missing := set(kind.__struct_fields__) - HOLDS[kind].keys():
        raise LookupError(f"{__name__}.HOLDS must say what {kind.__name__}.{min(missing)} holds")
    return [(field, holds) for field in kind.__struct_fields__ if (holds := HOLDS[kind][field])]


def changed(record: Record, **changes: Any) -> Record:
    """A copy with other values in some fields. It is checked as a new record is, in every version of msgspec."""
    return type(record)(**asdict(record) | changes)


def retimed(instance: Scheduling, change: Callable[[Number], Number]) -> Scheduling:
    """Every time goes through `change`. So `retimed(instance, lambda time: 60 * time)` turns hours into minutes."""

    def new(value: Any, holds: Holds) -> Any:
        if holds.shape == "map":
            return {name: change(time) for name, time in value.items()}
        return change(value) if holds.shape == "one" else tuple(map(change, value))

    return _rebuilt(instance, lambda holds: holds.times, new, machines=instance.machines, jobs=instance.jobs)


def times_in(instance: Scheduling) -> list[Number]:
    times: list[Number] = []

    def noted(time: Number) -> Number:
        times.append(time)
        return time

    retimed(instance, noted)
    return times


def without(instance: Scheduling, kind: str, gone: set[str]) -> Scheduling:
    """Leaves out some names, and every mention of them. `kind` is `MACHINES`, `JOBS` or `CAPACITIES`."""

    def new(value: Any, holds: Holds) -> Any:
        if holds.shape == "map":
            return {name: number for name, number in value.items() if name not in gone}
        if holds.shape == "one":
            return None if value in gone else value
        return [each for each in value if gone.isdisjoint(each if holds.shape == "pairs" else [each])]

    machines = [machine for machine in instance.machines if kind != MACHINES or machine.id not in gone]
    jobs = [job for job in instance.jobs if kind != JOBS or job.id not in gone]
    return _rebuilt(instance, lambda holds: holds.names == kind, new, machines=machines, jobs=jobs)


def _rebuilt(
    instance: Scheduling, concerns: Callable[[Holds], bool], new: Callable[[Any, Holds], Any], **frame: Any
) -> Scheduling:
    """Gives a `new` value to each field that it `concerns`. `frame` has the machines and the jobs that stay."""
    fields = {kind: [each for each in fields_of(kind) if concerns(each[1])] for kind in HOLDS}

    def rebuilt(record: Record, **frame: Any) -> Record:
        values = ((field, getattr(record, field), holds) for field, holds in fields[type(record)])
        changes = frame | {field: new(value, holds) for field, value, holds in values if value is not None}
        return changed(record, **changes) if changes else record

    return rebuilt(instance, **{field: list(map(rebuilt, records)) for field, records in frame.items()})


def names_in(column: Sequence[Any], holds: Holds) -> Iterable[Any]:
    """The names in a column, which is one field's value for each record. A record without a name may give None."""
    if holds.shape == "one":
        return column
    members = chain.from_iterable(filter(None, column))
    return chain.from_iterable(members) if holds.shape == "pairs" else members


def renamed(column: Sequence[Any], holds: Holds, names: Mapping[str, str]) -> list[Any]:
    """A column under new names. Whatever lists names is sorted, which leaves nothing of their old order."""
    new = names.__getitem__
    if holds.shape == "one":
        return list(map(names.get, column))
    if holds.shape == "map":
        return [value and dict(sorted(zip(map(new, value), value.values()))) for value in column]
    if holds.shape == "list":
        return [value and tuple(sorted(map(new, value))) for value in column]
    return [tuple(sorted([tuple(sorted(map(new, pair))) for pair in value])) for value in column]
