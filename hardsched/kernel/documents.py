"""Strict, exact JSON: an instance, a schedule, or any other record.

The complaints here say what is wrong, but not in which line. `formats/` finds the line, and need not be trusted.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any, TypeVar

import msgspec

from hardsched.kernel import limits
from hardsched.kernel.bulk import collector_paused
from hardsched.kernel.errors import InputError, ModelError, unknown
from hardsched.kernel.model import Placement, Schedule, Scheduling
from hardsched.kernel.numbers import INFINITY, Number, exact

T = TypeVar("T")

FORMAT = "hardsched/1"
CLAIMS = ("status", "value", "lower")
"""What a solver may say beside its schedule."""
STATUSES = ("optimal", "feasible", "infeasible", "unknown")


class DocumentError(InputError):
    """A fault in a JSON file, with what it takes to find its line."""

    fault: Exception
    data: bytes
    shape: Any


class _Document(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    format: str
    kind: str


class ScheduleRecord(_Document):
    placements: tuple[Placement, ...] | None = None
    status: str | None = None
    value: Any = None
    lower: Any = None


InstanceRecord: Any = msgspec.defstruct(
    "InstanceRecord",
    [(field.name, field.type, field.default) for field in msgspec.structs.fields(Scheduling)],
    bases=(_Document,),
)


def parse_instance(data: bytes, file: str) -> Scheduling:
    return decode(data, file, InstanceRecord, _instance_of)


def parse_schedule(data: bytes, file: str) -> tuple[Schedule, dict[str, Any]]:
    """The schedule, and the claims that come with it."""
    return decode(data, file, ScheduleRecord, _schedule_of)


@collector_paused()
def decode(data: bytes, file: str, shape: Any, build: Callable[[Any], T]) -> T:
    """Decode UTF-8 into a msgspec type, and build something of it. A decimal arrives as an exact number."""
    try:
        record = msgspec.json.Decoder(shape, float_hook=decimal).decode(data)
        if _may_have_lost_keys(record, data):
            json.loads(data.decode(), object_pairs_hook=refuse_duplicate_keys, parse_int=len, parse_float=len)
        return build(record)
    except (msgspec.DecodeError, ValueError, RecursionError) as fault:
        error = DocumentError(str(getattr(fault, "cause", fault)), file)
        error.fault, error.data, error.shape = fault, data, shape
        raise error from None


def decimal(text: str) -> Number:
    return exact(text, "a number", limits.DERIVED_DIGITS)


def refuse_duplicate_keys(pairs: list[tuple[str, Any]]) -> None:
    if len(dict(pairs)) < len(pairs):
        first: dict[str, int] = {}
        key = next(key for index, (key, _) in enumerate(pairs) if first.setdefault(key, index) != index)
        raise InputError(f"duplicate key {key!r}")


def checked_claims(keys: dict[str, Any]) -> dict[str, Any]:
    claims = {key: keys[key] for key in CLAIMS if keys.get(key) not in (None, INFINITY)}
    for key, claim in claims.items():
        if key != "status":
            try:
                claims[key] = exact(claim, repr(key), limits.DERIVED_DIGITS)
            except InputError as error:
                raise ModelError(error.cause, key) from None
        elif claim not in STATUSES:
            raise ModelError(unknown("status", claim, STATUSES), key)
    return claims


def _instance_of(record: Any) -> Scheduling:
    return Scheduling(**_keys_of(record, "scheduling"))


def _schedule_of(record: ScheduleRecord) -> tuple[Schedule, dict[str, Any]]:
    claims = checked_claims(_keys_of(record, "schedule"))
    if record.placements is None and record.status not in ("infeasible", "unknown"):
        raise InputError("the key 'placements' is missing")
    return Schedule(record.placements or ()), claims


def _keys_of(record: _Document, kind: str) -> dict[str, Any]:
    keys = msgspec.structs.asdict(record)
    if (keys.pop("format"), keys.pop("kind")) != (FORMAT, kind):
        raise InputError(f"expected the format {FORMAT!r} and the kind {kind!r}")
    return keys


def _may_have_lost_keys(record: Any, data: bytes) -> bool:
    """msgspec keeps the last of two equal keys. Encoding the record again, which is quick, then shows a colon less.

    An escaped colon could make up for the lost one. So could a default that encoding adds, where a type writes those.
    """
    if not record.__struct_config__.omit_defaults or (b"\\" in data and b"\\u003" in data):
        return True
    colons = data.count(b":")
    if msgspec.json.encode(record, enc_hook=id).count(b":") == colons:
        return False
    # The record also leaves out the keys that spell out a default.
    return msgspec.json.encode(msgspec.json.Decoder(float_hook=len).decode(data)).count(b":") != colons
