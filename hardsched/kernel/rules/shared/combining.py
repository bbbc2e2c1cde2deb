"""Linear facts about the literals of a CNF, which an encoding states and a search combines into a hint."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hardsched.kernel.cnf import TRUE


class Fact(NamedTuple):
    """Σ factor·literal ≤ bound, or = bound, holds in the model that a solution gives. A factor may be negative."""

    terms: Sequence[tuple[int, int]]
    bound: int
    equal: bool = False

    def on_variables(self) -> tuple[dict[int, int], int]:
        """The same fact as a factor for each variable, and a bound. The negation of x counts as 1 − x."""
        factors: dict[int, int] = defaultdict(int)
        bound = self.bound
        for factor, literal in self.terms:
            factors[abs(literal)] += factor if literal > 0 else -factor
            bound -= factor if literal < 0 else 0
        return factors, bound - factors.pop(TRUE, 0)
