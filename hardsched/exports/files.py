"""An instance as a file for another solver, with the way back from that solver's answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hardsched.exports import clauses, formulations, writers
from hardsched.exports.answers import read_answer
from hardsched.exports.claims import Decoded
from hardsched.exports.formulations import linear_model
from hardsched.exports.linear import LinearModel, in_binary
from hardsched.kernel.errors import InputError
from hardsched.kernel.numbers import within_digits
from hardsched.kernel.scope import STANDARD_FEATURES, STANDARD_OBJECTIVES, Scope
from hardsched.problems import Number, Scheduling


class Format(NamedTuple):
    suffix: str
    scope: Scope
    capacities: Sequence[tuple[int, str]]
    """The largest numbers that its readers hold, in descending order, each with what holds them."""
    writer: Callable[[LinearModel, Sequence[str]], Iterable[str]] | None = None
    """None for the formats that consist of clauses."""


_DOUBLES = [(2**53, "doubles")]
_LONGS = [(2**63 - 1, "64-bit integers")]
_MINIZINC = [(2**63 - 1, "MiniZinc's 64-bit integers"), (2**31 - 2, "Gecode's 32-bit integers")]
FORMATS = {
    "mps": Format(".mps", formulations.SCOPE, _DOUBLES, writers.mps),
    "lp": Format(".lp", formulations.SCOPE, _DOUBLES, writers.lp),
    "cnf": Format(".cnf", Scope(STANDARD_OBJECTIVES, STANDARD_FEATURES), []),
    "wcnf": Format(".wcnf", formulations.SCOPE, _LONGS),
    "opb": Format(".opb", formulations.SCOPE, [*_LONGS, *_DOUBLES], writers.opb),
    "minizinc": Format(".mzn", formulations.SCOPE, _MINIZINC, writers.minizinc),
}


@dataclass(frozen=True)
class Exported:
    to: str
    data: bytes = field(repr=False)
    formulation: str
    variables: int
    constraints: int
    decode: Callable[[str], Decoded] = field(repr=False)
    """Reads a solution file or a solver's output. Raises `InputError` for text that is neither."""
    scale: int = 1
    """The file's optimum is the instance's optimum times this, plus `offset`."""
    largest: int = 1
    """The largest magnitude among the file's numbers and its possible optimum. A CNF has no numbers."""
    offset: int = 0

    @property
    def warning(self) -> str | None:
        for capacity, holders in FORMATS[self.to].capacities:
            if self.largest > capacity:
                reach = f"the model's numbers reach {len(str(self.largest)):,} digits, which {holders} cannot hold"
                return f"{reach}: they are written in full, but a solver may refuse them or answer wrongly"
        return None


def exported(instance: Scheduling, to: str, bound: Number | None = None) -> Exported:
    """`to` is a key of `FORMATS`."""
    FORMATS[to].scope.require(instance, f"the {to} export")
    if to == "cnf":
        return _cnf(instance, bound)
    model = linear_model(instance, bound)
    if to in ("opb", "wcnf"):
        model = in_binary(model)
    remarks = [
        f"{instance.objective}, {model.formulation} model",
        f"scale {model.scale}: the optimum here is the instance's optimum times this",
        *([f"offset {model.offset}: and then this is added"] if model.offset else []),
        *([] if bound is None else [f"bound {bound}: the instance's value is at most this"]),
    ]
    if writer := FORMATS[to].writer:
        names, variables, constraints, largest = model.names, len(model.names), len(model.rows), model.largest
        lines = writer(model, remarks)
    else:
        cnf, costs = clauses.weighted(model)
        names = [f"x{clauses.FIRST_DIGIT + variable}" for variable in range(len(model.names))]
        variables, constraints = cnf.variables, len(cnf.clauses) + len(costs)
        largest = int(within_digits(max(1, sum(weight for weight, _ in costs)), "the sum of the weights"))
        lines = clauses.wcnf_lines(cnf.clauses, costs, remarks)

    def decode(text: str) -> Decoded:
        status, objective, values = read_answer(text, set(names), writers.columns_of(model, to))
        if values and values.keys().isdisjoint(names) and to not in ("opb", "wcnf"):
            raise InputError(f"these are the values of a SAT solver, not a solution of the {to} export")
        schedule = None if values is None else model.decode([values.get(name, 0) for name in names])
        return Decoded(schedule, status, None if objective is None else model.unscaled(objective))

    data = writers.as_bytes(lines)
    return Exported(to, data, model.formulation, variables, constraints, decode, model.scale, largest, model.offset)


def _cnf(instance: Scheduling, bound: Number | None) -> Exported:
    if bound is None:
        raise InputError("a CNF asks whether the optimum is at most T: give that bound (--bound T), or export wcnf")
    formulation, (cnf, to_schedule) = clauses.within(instance, bound)
    variables = clauses.variables_in(cnf)
    remarks = [
        f"{instance.objective}, {formulation} model",
        "scale 1",
        f"bound {bound}: satisfiable exactly when the instance's optimum is at most this",
    ]

    def decode(text: str) -> Decoded:
        names = {f"x{variable}": variable for variable in range(1, variables + 1)}
        status, _, values = read_answer(text, names)
        status = "feasible" if status == "optimal" else status
        if values is None:
            return Decoded(None, status)
        if not values.keys() <= names.keys():
            raise InputError(f"the export has only {variables:,} variables: this solves another instance or bound")
        model = {variable if values.get(name) else -variable for name, variable in names.items()}
        try:
            return Decoded(to_schedule(model), status)
        except StopIteration:
            raise InputError("the values give some job no machine") from None

    return Exported("cnf", writers.as_bytes(clauses.cnf_lines(cnf, remarks)), formulation, variables, len(cnf), decode)
