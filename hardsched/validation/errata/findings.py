"""An erratum, and the means to recompute its counterexample."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from hardsched.problems import Number, Scheduling, Source
from hardsched.problems.results import NOT_IN_JSON, Record
from hardsched.processes.deadline import Deadline
from hardsched.reductions.catalogue import named
from hardsched.reductions.printed import as_printed
from hardsched.reductions.reduction import Step
from hardsched.sat.deciding import SourceOutcome, solve_source
from hardsched.schedulers.running import solve_instance


class Example(NamedTuple):
    words: str
    as_printed: Number
    repaired: Number
    reproduced: bool


class _Unsettled(Exception):
    pass


@dataclass(frozen=True, kw_only=True)
class Erratum(Record):
    id: str
    paper: str
    statement: str
    kind: Literal["false as printed", "misprint", "gap filled", "doubt about our copy"]
    printed: str
    repair: str
    survives: str
    name: str | None = None
    """Of the reduction concerned."""
    counterexample: str | None = None
    as_printed: Number | None = None
    repaired: Number | None = None
    """One quantity, without and with the repair. The counterexample says which."""
    reproduced: bool | None = None
    """Whether the printed version fails on the counterexample, and the repaired one does not."""
    example: Callable[[Deadline], Example] | None = field(default=None, repr=False, metadata=NOT_IN_JSON)

    def replayed(self, deadline: Deadline) -> Erratum:
        if self.example is None:
            return self
        try:
            words, printed, repaired, reproduced = self.example(deadline)
        except _Unsettled:
            return replace(self, counterexample="Not recomputed: the solver did not settle it.", reproduced=False)
        return replace(self, counterexample=words, as_printed=printed, repaired=repaired, reproduced=reproduced)


@dataclass(frozen=True, kw_only=True)
class Errata(Record):
    """Of `errata`."""

    holds: bool
    """Every counterexample is reproduced."""
    errata: list[Erratum]


def both_versions(name: str, source: Source[Any], **parameters: Number) -> tuple[Step, Step]:
    """As printed, and repaired."""
    return as_printed(name).apply(source, parameters), named(name).apply(source, parameters)


def threshold(step: Step) -> Number:
    assert step.claim.threshold is not None
    return step.claim.threshold


def optimum(instance: Scheduling, deadline: Deadline) -> Number:
    outcome = solve_instance(instance, deadline)
    if not outcome.settled or outcome.value is None:
        raise _Unsettled
    return outcome.value


def decided(source: Source[Any], deadline: Deadline) -> SourceOutcome:
    outcome = solve_source(source, deadline)
    if outcome.answer is None:
        raise _Unsettled
    return outcome
