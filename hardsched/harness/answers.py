"""What a solver hands back, as an `Answer`."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from hardsched.exports.claims import Decoded
from hardsched.formats.documents import dumps, parse
from hardsched.harness.verdicts import Answer
from hardsched.kernel.documents import FORMAT
from hardsched.kernel.errors import InputError, Violation
from hardsched.kernel.text import to_utf8
from hardsched.problems import Schedule, Scheduling
from hardsched.problems.results import Result

_DOCUMENT_START = re.compile(r'^[ \t]*(?=\{\s*"(?:format|kind|status|value|lower|placements)")', re.MULTILINE)
_NAME = "its answer"


def read_json(data: bytes) -> Answer:
    """The last schedule counts, and may stand among the lines of a log."""
    try:
        schedule, claims = parse(to_utf8(data, _NAME), _NAME, ("schedule",))
    except InputError:
        text = data.decode(errors="replace")
        if not (starts := [match.end() for match in _DOCUMENT_START.finditer(text)]):
            raise
        end = len(text)
        with suppress(ValueError, RecursionError):
            end = json.JSONDecoder(parse_int=str).raw_decode(text, starts[-1])[1]
        schedule, claims = parse(text[starts[-1] : end].encode(), _NAME, ("schedule",))
    assert isinstance(schedule, Schedule)
    gave_none = not schedule.placements and claims.get("status") in ("unknown", "infeasible")
    return Answer(None if gave_none else schedule, claims.get("status"), claims.get("value"), claims.get("lower"))


def written(returned: Any) -> bytes:
    if returned is None:
        returned = Answer(None, "infeasible")
    if isinstance(returned, Schedule):
        return dumps(returned)
    if isinstance(returned, Answer | Result):
        schedule = returned.schedule or Schedule([])
        return dumps(schedule, status=returned.status, value=returned.value, lower=returned.lower)
    keys = {"format": FORMAT, "kind": "schedule", **returned} if isinstance(returned, Mapping) else returned
    return json.dumps(keys, default=str).encode()


def answer_of(instance: Scheduling, decoded: Decoded) -> Answer:
    """A model may charge a schedule more than its value, which is no misreport. Called optimal, that sum is a bound."""
    schedule, status, claimed = decoded
    with suppress(Violation):
        if schedule is not None and claimed is not None and claimed > instance.value(schedule):
            return Answer(schedule, status, lower=claimed if status == "optimal" else None)
    return Answer(schedule, status, claimed)
