"""What an encoding takes and gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from typing import NamedTuple

from hardsched.kernel.model import Schedule


class Encoded(NamedTuple):
    """If the instance has a schedule of value below the limit, the clauses are satisfiable."""

    clauses: Sequence[Sequence[int]]
    decode: Callable[[Set[int]], Schedule]
    """From the true literals of a model to such a schedule."""
