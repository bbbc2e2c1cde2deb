"""Plain random formulas of n variables, with clauses in proportion. Nothing is solved, so n may be large."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from hardsched.generators.formulas.clauses import (
    in_threes,
    literals,
    signed,
)
from hardsched.problems import MaxSat, ThreeSatStar, WeightedMaxSat
from hardsched.reductions.rng import Choices


def plain(problem: Callable[..., Any], per_variable: int, widths: tuple[int, ...], choose: Choices, n: int) -> Any:
    """The clauses take the widths in turn."""
    chosen = (choose.distinct(min(n, widths[i % len(widths)]), n) for i in range(per_variable * n))
    return problem(n, [signed([index + 1 for index in clause], choose) for clause in chosen])


def weighted_max_sat(choose: Choices, n: int) -> WeightedMaxSat:
    soft, hard = plain(MaxSat, 2, (1, 2, 3), choose, n).clauses, plain(MaxSat, 1, (3,), choose, n).clauses
    return WeightedMaxSat(n, soft, [choose.between(1, 9) for _ in soft], hard)


def max_2sat_3(choose: Choices, n: int) -> MaxSat:
    threes = in_threes(signed(choose.shuffled([*range(1, n + 1)] * 3), choose))
    return MaxSat(n, [clause for three in threes for clause in (three[:1], three[1:])])


def max_3sat_6(choose: Choices, n: int) -> MaxSat:
    return MaxSat(n, in_threes(choose.shuffled(literals(n) * 3)))


def three_sat_star(choose: Choices, n: int) -> ThreeSatStar:
    clauses = in_threes(choose.shuffled(literals(n - n % 3) * 2))
    return ThreeSatStar(n - n % 3, clauses[::2], clauses[1::2])
