"""R||ΣwjCj by convex minimisation in fixed dimension (Knop and Koutecký, Theorem 2 and Section 4.4).

Theorem. R||ΣwjCj is FPT in the number m of machines and the number θ of distinct times and weights.

Method. The counts of each type on each machine are few variables, and the cost is a convex quadratic in them.
Minimise it over the integers by Lenstra's recursion on thin directions, from the rounded continuous optimum.

Running time. f(m, θ) times a polynomial in the digits of the counts, times and weights.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.rules.count_tree import MOST_PAIRS
from hardsched.schedulers.conditions import independent
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.nfold import family
from hardsched.schedulers.papers.nfold.branching import close_gap
from hardsched.schedulers.papers.nfold.program import Program
from hardsched.schedulers.papers.nfold.relaxation import rounded_relaxation


def _minimise(program: Program) -> Iterator[Progress]:
    bricks, lower = rounded_relaxation(program)
    yield Progress(program.schedule(bricks), program.unscaled(lower))
    if len(program.pairs) > 3 * MOST_PAIRS:
        raise TooLargeError(f"more than {3 * MOST_PAIRS} pairs of a job type and a machine")
    yield from close_gap(program, bricks, lower)


ENGINE = family.SUMS.engine(
    "convex-counts-weighted",
    "convex integer program in fixed dimension; weighted completion time with few machines and job types",
    _minimise,
    independent,
    "Theorem 2",
    class_="R||ΣwjCj",
    running_time="FPT",
    parameter="the number of machines and the number of distinct times and weights",
    example=partial(family.unrelated_example, "weighted-completion"),
)
