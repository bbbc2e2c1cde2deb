"""An instance as a model of a Python library: CP-SAT or PyJobShop."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from hardsched.exports.answers import Status
from hardsched.exports.cpsat_model import Model, largest_value
from hardsched.exports.decoded import Decoded
from hardsched.exports.jobshop import JobShop
from hardsched.kernel.durations import value_unit
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import ratio
from hardsched.problems import Number, Scheduling

_STATUS: dict[str, Status] = {"OPTIMAL": "optimal", "FEASIBLE": "feasible", "INFEASIBLE": "infeasible"}


class Adapted(NamedTuple):
    model: Any
    scale: int
    """The model's optimum is the instance's optimum times this."""
    decode: Callable[[Any], Decoded]
    """Takes the `CpSolver` that has solved the model, or PyJobShop's `Result`."""


def cp_sat(instance: Scheduling, bound: Number | None = None) -> Adapted:
    built = Model(instance)
    scale = built.factor * value_unit(instance)
    if bound is not None and bound * value_unit(instance) < largest_value(instance):
        built.model.add(built.objective <= max(-1, math.floor(bound * scale)))

    def decode(solver: Any) -> Decoded:
        try:
            status = _STATUS.get(solver.response_proto.status.name, "unknown")
        except (AttributeError, RuntimeError):
            raise InputError("decode takes the CpSolver that has solved the model") from None
        if status not in ("optimal", "feasible"):
            return Decoded(None, status)
        return Decoded(built.schedule(solver.value), status, ratio(round(solver.objective_value), scale))

    return Adapted(built.model, scale, decode)


def pyjobshop(instance: Scheduling, bound: Number | None = None) -> Adapted:
    built, scale = JobShop(instance, bound), value_unit(instance)

    def decode(result: Any) -> Decoded:
        if not hasattr(result, "best"):
            raise InputError("decode takes the Result of the model's solve()")
        status = _STATUS.get(result.status.name, "unknown")
        if status not in ("optimal", "feasible"):
            return Decoded(None, status)
        return Decoded(built.schedule(result.best), status, ratio(round(result.objective), scale))

    return Adapted(built.model, scale, decode)


LIBRARIES = {"cp-sat": cp_sat, "pyjobshop": pyjobshop}
