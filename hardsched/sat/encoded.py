"""What every encoding of a source returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from typing import Any, NoReturn

from hardsched.kernel.cnf import FALSE, TRUE
from hardsched.kernel.errors import Violation

Hint = Sequence[Sequence[int]]
"""Advice that shortens a proof. The encoder verifies it, so no hint can make a false refutation possible."""


@dataclass(frozen=True)
class Encoded:
    clauses: Sequence[Sequence[int]]
    """Satisfiable exactly when some solution meets the bound."""
    decode: Callable[[Set[int]], Any]
    """Turns a model's true literals into such a solution. A variable that is missing is false."""


def impossible() -> Encoded:
    """For a bound that counting alone rules out."""

    def decode(model: Set[int]) -> NoReturn:
        raise Violation("a contradiction has no model")

    return Encoded([[TRUE], [FALSE]], decode)


def met_by(solution: object) -> Encoded:
    """For a bound so loose that an obvious solution meets it."""
    return Encoded([[TRUE]], lambda model: solution)


def refuse_hint(hint: Hint) -> None:
    if hint:
        raise Violation("this encoding takes no hint")
