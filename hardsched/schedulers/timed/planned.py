"""A method that looks at the instance, inside its child process, before it picks its encoding and its limits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from hardsched.kernel.rulebook import Hint
from hardsched.problems import Bound, Scheduling
from hardsched.schedulers.bisection import Method
from hardsched.schedulers.engine import Known, Progress


class Plan(Protocol):
    def search(self, known: Known, proofs: Path | None) -> Iterator[Progress]: ...

    def below(self, limit: Bound, proofs: Path | None) -> Progress: ...


@dataclass(frozen=True)
class Planned(Method):
    plan: Callable[[Scheduling], Plan] = field(kw_only=True)

    def search(self, instance: Scheduling, known: Known, proofs: Path | None = None) -> Iterator[Progress]:
        yield from self.plan(instance).search(known, proofs)

    def settle(self, instance: Scheduling, known: Known, proofs: Path | None = None) -> Iterator[Progress]:
        yield self.plan(instance).below(known.upper, proofs)


def ask(encoding: str, instance: Scheduling, limit: Bound, hint: Hint, proofs: Path | None) -> Progress:
    """A schedule of value below the limit, or else the limit as a lower bound."""
    return next(Method(encoding, lambda _: lambda _: hint).settle(instance, Known(upper=limit), proofs))
