"""Closes the gap between the bounds by asking a SAT solver for schedules below one limit after another."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from hardsched.kernel.durations import last_below, value_unit
from hardsched.kernel.numbers import ratio
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.scope import Scope
from hardsched.problems import INFINITY, Bound, Scheduling
from hardsched.sat import cadical
from hardsched.sat.schedules.encodings import ENCODINGS
from hardsched.schedulers.engine import BASIC, Engine, Known, Progress, Refuted

_FINEST_STEP_BITS = 24

Hints = Callable[[Bound], Hint]
"""For each limit, the hint that an encoding needs."""


@dataclass(frozen=True)
class Method:
    """A trusted encoding and the way to use it. The same search solves an instance and proves its optimum."""

    encoding: str
    hints: Callable[[Scheduling], Hints] | None = None
    climbs: bool = False
    """Go up from the lower bound in growing steps: right where that is nearly met, and slack costs much."""
    options: Mapping[str, int] | None = None
    """For CaDiCaL."""
    pursues: bool = False
    """Its proofs take about as long as a solver's bare answer, so `certify` tries them on each best value in turn."""

    def search(self, instance: Scheduling, known: Known, proofs: Path | None = None) -> Iterator[Progress]:
        """With a folder for `proofs`, each lower bound comes with one."""
        ask = _Asker(self, instance, proofs)
        upper = known.upper
        if upper == INFINITY and not self.climbs:
            yield (progress := _Asker(self._for_feasibility(instance), instance, proofs).below(INFINITY))
            if progress.schedule is None:
                return
            upper = instance.value(progress.schedule)
        unit = value_unit(instance)
        first = low = last_below(instance, known.lower) + 1
        refuted = False
        while ratio(low, unit) < upper:
            targets = [low + (low - first) // 2] if self.climbs else []
            if upper != INFINITY:
                # After a refutation, ask for any better schedule: if there is none, that one call ends the search.
                high = last_below(instance, upper)
                # With numbers of many digits, a climb from a step of 1 would take thousands.
                targets = [max(target, low + (high - low >> _FINEST_STEP_BITS)) for target in targets]
                targets.append(high if refuted else (low + high) // 2)
            yield (progress := ask.below(ratio(min(targets) + 1, unit)))
            if progress.schedule is None:
                low, refuted = min(targets) + 1, True
            else:
                upper, refuted = instance.value(progress.schedule), False

    def settle(self, instance: Scheduling, known: Known, proofs: Path | None = None) -> Iterator[Progress]:
        """Go straight for the best value known, which is taken to be the optimum."""
        yield _Asker(self._for_feasibility(instance) if known.upper == INFINITY else self, instance, proofs).below(
            known.upper
        )

    def _for_feasibility(self, instance: Scheduling) -> Method:
        """With only the basic features, every assignment can be sequenced, so an assignment is all that is needed."""
        return self if BASIC.refusal(instance) else FEASIBILITY


FEASIBILITY = Method("assignment/1")


def engine_of(name: str, summary: str, method: Callable[[Scheduling], Method], scope: Scope, **fields: Any) -> Engine:
    """The engine that runs a method without proofs."""
    fields.setdefault("imports", ("pysolvers",))
    return Engine(name, summary, partial(_search, method), scope, method=method, **fields)


def _search(method: Callable[[Scheduling], Method], instance: Scheduling, known: Known) -> Iterator[Progress]:
    return method(instance).search(instance, known)


class _Asker:
    def __init__(self, method: Method, instance: Scheduling, proofs: Path | None) -> None:
        self.encoding, self.instance, self.proofs = method.encoding, instance, proofs
        self.options = method.options
        self.hints = method.hints(instance) if method.hints else None

    def below(self, limit: Bound) -> Progress:
        """A schedule of value below the limit, or else the limit as a lower bound."""
        hint = self.hints(limit) if self.hints else []
        encoded = ENCODINGS[self.encoding](self.instance, limit, hint)
        file = self.proofs / uuid4().hex if self.proofs else None
        model = cadical.solve(encoded.clauses, file, options=self.options)
        if isinstance(model, set):
            return Progress(encoded.decode(model))
        return Progress(lower=limit, refuted=Refuted(self.encoding, hint, file) if file else None)
