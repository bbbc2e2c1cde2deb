"""An instance as a file for another solver, with the way back from that solver's answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hardsched.exports import clauses as exporting
from hardsched.exports import writers
from hardsched.exports.answers import read_answer
from hardsched.exports.decoded import Decoded
from hardsched.exports.formulations import formulate
from hardsched.exports.linear import LinearModel, in_binary
from hardsched.kernel.errors import InputError, unknown
from hardsched.kernel.numbers import within_digits
from hardsched.problems import Number, Scheduling
from hardsched.schedulers import greedy
from hardsched.schedulers.engine import Known


class Format(NamedTuple):
    suffix: str
    writer: Callable[[LinearModel, Sequence[str]], Iterable[str]] | None
    capacities: Sequence[tuple[int, str]]
    """The largest numbers that its readers hold, in descending order, each with what holds them."""


_DOUBLES = [(2**53, "doubles")]
_LONGS = [(2**63 - 1, "64-bit integers")]
FORMATS = {
    "mps": Format(".mps", writers.mps, _DOUBLES),
    "lp": Format(".lp", writers.lp, _DOUBLES),
    "cnf": Format(".cnf", None, []),
    "wcnf": Format(".wcnf", None, _LONGS),
    "opb": Format(".opb", writers.opb, [*_LONGS, *_DOUBLES]),
    "minizinc": Format(
        ".mzn", writers.minizinc, [(2**63 - 1, "MiniZinc's 64-bit integers"), (2**31 - 2, "Gecode's 32-bit integers")]
    ),
}


@dataclass(frozen=True, kw_only=True)
class Exported:
    to: str
    data: bytes = field(repr=False)
    formulation: str
    variables: int
    constraints: int
    scale: int
    """The file's optimum is the instance's optimum times this."""
    largest: int
    """The largest magnitude among the file's numbers and its possible optimum. A CNF has no numbers, and so 1."""
    decode: Callable[[str], Decoded] = field(repr=False)
    """Reads a solution file or a solver's output. Raises `InputError` for text that is neither."""

    @property
    def suffix(self) -> str:
        return FORMATS[self.to].suffix

    @property
    def warning(self) -> str | None:
        for capacity, holders in FORMATS[self.to].capacities:
            if self.largest > capacity:
                reach = f"the model's numbers reach {len(str(self.largest)):,} digits, which {holders} cannot hold"
                return f"{reach}: they are written in full, but a solver may refuse them or answer wrongly"
        return None


def linear_model(instance: Scheduling, bound: Number | None = None) -> LinearModel:
    """The model behind every format but CNF. A bound adds a row and changes no variable."""
    reached = None
    if instance.machines_interact and instance.objective == "makespan":
        found = [progress.schedule for progress in greedy.run(instance, Known())]
        reached = min((instance.value(schedule) for schedule in found if schedule is not None), default=None)
    model = formulate(instance, reached)
    return model if bound is None else model.at_most(bound)


def exported(instance: Scheduling, to: str, bound: Number | None = None) -> Exported:
    if to not in FORMATS:
        raise InputError(unknown("format", to, FORMATS))
    if to == "cnf":
        return _cnf(instance, bound)
    model = linear_model(instance, bound)
    if to in ("opb", "wcnf"):
        model = in_binary(model)
    remarks = [
        f"{instance.objective}, {model.formulation} model",
        f"scale {model.scale}: the optimum here is the instance's optimum times this",
        *([] if bound is None else [f"bound {bound}: the instance's value is at most this"]),
    ]
    if writer := FORMATS[to].writer:
        names, variables, constraints, largest = model.names, len(model.names), len(model.rows), model.largest
        lines = writer(model, remarks)
    else:
        cnf, costs = exporting.weighted(model)
        names = [f"x{exporting.FIRST_DIGIT + variable}" for variable in range(len(model.names))]
        variables, constraints = cnf.variables, len(cnf.clauses) + len(costs)
        largest = int(within_digits(max(1, sum(weight for weight, _ in costs)), "the sum of the weights"))
        lines = exporting.wcnf_lines(cnf.clauses, costs, remarks)

    def decode(text: str) -> Decoded:
        status, objective, values = read_answer(text, set(names), writers.columns_of(model, to))
        if values and values.keys().isdisjoint(names) and to not in ("opb", "wcnf"):
            raise InputError(f"these are the values of a SAT solver, not a solution of the {to} export")
        schedule = None if values is None else model.decode([values.get(name, 0) for name in names])
        return Decoded(schedule, status, None if objective is None else model.unscaled(objective))

    return Exported(
        to=to,
        data=writers.as_bytes(lines),
        formulation=model.formulation,
        variables=variables,
        constraints=constraints,
        scale=model.scale,
        largest=largest,
        decode=decode,
    )


def _cnf(instance: Scheduling, bound: Number | None) -> Exported:
    if bound is None:
        raise InputError("a CNF asks whether the optimum is at most T: give that bound (--bound T), or export wcnf")
    formulation, (clauses, to_schedule) = exporting.within(instance, bound)
    variables = exporting.variables_in(clauses)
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

    return Exported(
        to="cnf",
        data=writers.as_bytes(exporting.cnf_lines(clauses, remarks)),
        formulation=formulation,
        variables=variables,
        constraints=len(clauses),
        scale=1,
        largest=1,
        decode=decode,
    )
