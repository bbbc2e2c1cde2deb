"""The command `export`."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import fspath
from typing import TYPE_CHECKING, Any

from hardsched.api.inputs import take
from hardsched.formats.documents import dumps
from hardsched.formats.output import check_writable, write_file
from hardsched.formats.seals import sealed
from hardsched.formats.text import located
from hardsched.kernel import limits
from hardsched.kernel.errors import InputError, InputWarning, Violation, unknown
from hardsched.kernel.numbers import exact
from hardsched.kernel.text import PathLike, name_of, read_utf8
from hardsched.problems import Number, Schedule, Scheduling
from hardsched.problems.results import NOT_IN_JSON, Record, facts

if TYPE_CHECKING:
    from hardsched.exports.claims import Decoded


@dataclass(frozen=True, kw_only=True)
class Export(Record):
    """Of `export`. The keys from `status` to `answer` are there once a solution is decoded."""

    format: str
    scale: int
    """The exported optimum is the instance's optimum times this, plus `offset`."""
    offset: int = 0
    threshold: Number | None = None
    formulation: str | None = None
    variables: int | None = None
    constraints: int | None = None
    largest: int | None = None
    status: str | None = None
    value: Number | None = None
    """Recomputed from the schedule."""
    claimed: Number | None = None
    """The solver's objective, unscaled."""
    basis: str | None = None
    answer: str | None = None
    class_: str
    known_as: str
    jobs: int
    machines: int
    path: str | None = None
    data: bytes | None = field(default=None, repr=False, metadata=NOT_IN_JSON)
    model: Any = field(default=None, repr=False, metadata=NOT_IN_JSON)
    decode: Callable[[Any], Decoded] = field(repr=False, metadata=NOT_IN_JSON)
    instance: Scheduling = field(repr=False, metadata=NOT_IN_JSON)
    schedule: Schedule | None = field(default=None, repr=False, metadata=NOT_IN_JSON)


def export(
    instance: Any,
    to: str,
    *,
    bound: Number | str | float | None = None,
    output: PathLike | None = None,
    decode: PathLike | None = None,
    parameters: Mapping[str, Any] | None = None,
) -> Export:
    """Write an instance for another solver, or with `decode` turn that solver's solution file into a schedule.

    `to` is mps, lp, cnf, wcnf, opb or minizinc; or cp-sat or pyjobshop, for that library's `model`.
    """
    from hardsched.exports.files import FORMATS, exported
    from hardsched.exports.libraries import LIBRARIES, offset_of

    if not isinstance(to, str) or to not in (*FORMATS, *LIBRARIES):
        raise InputError(unknown("format", to, (*FORMATS, *LIBRARIES)))
    threshold = None if bound is None else exact(bound, "the bound", limits.DERIVED_DIGITS)
    given = take(instance, parameters)
    subject = given.subject
    if not isinstance(subject, Scheduling):
        raise InputError("only a scheduling instance can be exported: reduce this source first", given.file)
    given.problem()
    keys: dict[str, Any] = {"format": to, "threshold": threshold, "read_as": given.read_as, **facts(subject)}
    if to in LIBRARIES:
        if output is not None or decode is not None:
            raise InputError(f"{to} gives a Python model, not a file: use the result's model and decode")
        with given.blamed():
            return Export(**keys, **LIBRARIES[to](subject, threshold)._asdict(), offset=offset_of(to, subject))
    if output is not None:
        given.protect(output)
        check_writable(output, "" if decode is None else "schedule")
    with given.blamed():
        built = exported(subject, to, threshold)
    if built.warning:
        warnings.warn(built.warning, InputWarning, stacklevel=2)
    for key in ("scale", "offset", "formulation", "variables", "constraints", "largest", "decode"):
        keys[key] = getattr(built, key)
    keys["data"] = sealed(built.data)
    if decode is not None:
        text = read_utf8(decode).decode()
        with located(name_of(decode), None):
            decoded = built.decode(text)
        return Export(**keys, **_judged(subject, decoded, threshold, output))
    if output is not None:
        write_file(output, keys["data"])
    return Export(**keys, path=None if output is None else fspath(output))


def _judged(instance: Scheduling, decoded: Decoded, bound: Number | None, output: PathLike | None) -> dict[str, Any]:
    """A schedule is verified. That none is better, or that there is none, stays the solver's word."""
    schedule, status, claimed = decoded
    if schedule is None:
        if status in ("optimal", "feasible"):
            raise InputError("the solver says that it has a solution, but its values are not in this file")
        if status == "infeasible" and bound is not None:
            return {"status": "unknown", "answer": "no", "basis": "solver"}
        return {"status": status, "basis": "solver" if status == "infeasible" else None}
    try:
        value = instance.value(schedule)
        if claimed is not None and (claimed < value or (claimed > value and status == "optimal")):
            raise Violation(f"the solver reports {claimed}, but its schedule has the value {value}")
        if bound is not None and value > bound:
            raise Violation(f"the solver's schedule has the value {value}, above the bound {bound}")
    except Violation as violation:
        if output is None:
            raise
        write_file(output, dumps(schedule, status=status, value=claimed))
        raise Violation(f"{violation}; {fspath(output)} holds what the solver gave") from None
    if output is not None:
        write_file(output, dumps(schedule, status=status, value=value))
    return {
        "status": status,
        "value": value,
        "claimed": claimed,
        "basis": "solver" if status == "optimal" else None,
        "answer": None if bound is None else "yes",
        "schedule": schedule,
        "path": None if output is None else fspath(output),
    }
