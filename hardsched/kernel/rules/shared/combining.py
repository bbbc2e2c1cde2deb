"""Adds a weighted sum of linear facts to a CNF. An LP's dual finds sums that a SAT solver would take ages to derive."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hardsched.kernel.cnf import TRUE, Builder
from hardsched.kernel.errors import Violation

_SHARES = 24


class Fact(NamedTuple):
    """Σ factor·literal ≤ bound, or = bound, holds in the model that a solution gives. A factor may be negative."""

    terms: Sequence[tuple[int, int]]
    bound: int
    equal: bool = False

    def on_variables(self) -> tuple[dict[int, int], int]:
        """The same with a factor for each variable: a negated one is 1 − x."""
        factors: dict[int, int] = defaultdict(int)
        bound = self.bound
        for factor, literal in self.terms:
            factors[abs(literal)] += factor if literal > 0 else -factor
            bound -= factor if literal < 0 else 0
        return factors, bound - factors.pop(TRUE, 0)


def add_sum(cnf: Builder, facts: Sequence[Fact], multipliers: Sequence[int]) -> None:
    """Rounding the sum's weights down to a few shares of its slack only weakens it, and keeps its clauses few."""
    if len(multipliers) != len(facts) or any(m < 0 and not fact.equal for fact, m in zip(facts, multipliers)):
        raise Violation("the hint must have a multiplier for each row, and none negative for an inequality")
    used = [(fact, m) for fact, m in zip(facts, multipliers) if m]
    terms = [(m * factor, literal) for fact, m in used for factor, literal in fact.terms]
    factors, slack = Fact(terms, sum(m * fact.bound for fact, m in used)).on_variables()
    slack -= sum(factor for factor in factors.values() if factor < 0)
    if slack < 0:
        return cnf.add()
    shares = [(abs(factor) * _SHARES // (slack + 1), v if factor > 0 else -v) for v, factor in factors.items()]
    return cnf.at_most(shares, _SHARES - 1)
