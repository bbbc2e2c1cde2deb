"""R||ΣwjCj by convex n-fold integer programming (Knop and Koutecký, Theorem 1(3) and Section 4.3).

Theorem. R||ΣwjCj is FPT in the longest time, the largest weight and the number K of kinds of machines.

Method. By Smith's rule a machine's cost is separable convex in its counts and in the work of its densest types
(Corollary 1, repaired). Solve the continuous relaxation, round it, and augment along Graver steps (Theorem 7).

Running time. f(pmax, wmax, K) times a polynomial in the number of machines and the digits of the counts.
"""

from __future__ import annotations

from functools import partial

from hardsched.schedulers.conditions import independent
from hardsched.schedulers.papers.nfold import family
from hardsched.schedulers.papers.nfold.augmentation import solve_nfold

ENGINE = family.SUMS.engine(
    "nfold-weighted",
    "convex n-fold integer program on the counts of job types; weighted completion time on unrelated machines",
    solve_nfold,
    independent,
    "Theorem 1(3)",
    class_="R||ΣwjCj",
    running_time="FPT",
    parameter="the longest time, the largest weight and the number of kinds of machines",
    example=partial(family.unrelated_example, "weighted-completion"),
)
