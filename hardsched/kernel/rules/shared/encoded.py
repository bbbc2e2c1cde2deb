"""What an encoding gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

Meaning = TypeVar("Meaning")


@dataclass(frozen=True)
class Encoded(Generic[Meaning]):
    clauses: Sequence[Sequence[int]]
    """They are satisfiable if the instance has a schedule of value below the limit.

    A stored proof refers to them by position. So a released rule keeps its clauses and their order for ever.
    """
    meaning: Meaning
    """What the variables stand for. The checker never reads it; a search needs it to turn a model into a schedule."""
