"""An instance as a model of a Python library: CP-SAT or PyJobShop."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from hardsched.exports.claims import Decoded, Status
from hardsched.exports.cpsat_model import Model
from hardsched.exports.jobshop import JobShop
from hardsched.exports.placing import shift
from hardsched.kernel.durations import value_unit
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import ratio
from hardsched.problems import Number, Schedule, Scheduling

_STATUS: dict[str, Status] = {"OPTIMAL": "optimal", "FEASIBLE": "feasible"}


class Adapted(NamedTuple):
    model: Any
    scale: int
    """The model's optimum is the instance's optimum times this, plus what `offset_of` gives."""
    decode: Callable[[Any], Decoded]
    """Takes the `CpSolver` that has solved the model, or PyJobShop's `Result`."""


def offset_of(library: str, instance: Scheduling) -> int:
    """CP-SAT's objective may be negative, but PyJobShop's may not."""
    return int(shift(instance) * value_unit(instance)) if library == "pyjobshop" else 0


def cp_sat(instance: Scheduling, bound: Number | None = None) -> Adapted:
    built = Model(instance)
    scale = built.factor * value_unit(instance)
    if bound is not None and bound * value_unit(instance) < built.largest:
        built.model.add(built.objective <= max(-built.largest - 1, math.floor(bound * scale)))

    def decode(solver: Any) -> Decoded:
        try:
            ending = solver.response_proto.status.name
        except (AttributeError, RuntimeError):
            raise InputError("decode takes the CpSolver that has solved the model") from None
        return _decoded(ending, lambda: built.schedule(solver.value), solver.objective_value, scale)

    return Adapted(built.model, scale, decode)


def pyjobshop(instance: Scheduling, bound: Number | None = None) -> Adapted:
    built, scale = JobShop(instance, bound), value_unit(instance)
    offset = offset_of("pyjobshop", instance)

    def decode(result: Any) -> Decoded:
        if not hasattr(result, "best"):
            raise InputError("decode takes the Result of the model's solve()")
        return _decoded(result.status.name, lambda: built.schedule(result.best), result.objective - offset, scale)

    return Adapted(built.model, scale, decode)


def _decoded(ending: str, schedule: Callable[[], Schedule], objective: float, scale: int) -> Decoded:
    """Both libraries use CP-SAT's names for how a search ends."""
    if ending not in _STATUS:
        return Decoded(None, "infeasible" if ending == "INFEASIBLE" else "unknown")
    return Decoded(schedule(), _STATUS[ending], ratio(round(objective), scale))


LIBRARIES = {"cp-sat": cp_sat, "pyjobshop": pyjobshop}
