"""R||Cmax by n-fold integer programming (Knop and Koutecký, Theorem 1(2) and Section 4.2).

Theorem. R||Cmax is FPT in the longest time pmax and the number K of kinds of machines.

Method. There are at most (pmax + 1)^K types of jobs. Bisect on the makespan, over the n-fold program in which each
machine's brick of counts obeys the load row of its kind, and has no job that the machine may not run.

Running time. f(pmax, K) times a polynomial in the number of machines and the digits of the counts.
"""

from __future__ import annotations

from functools import partial

from hardsched.schedulers.conditions import independent
from hardsched.schedulers.papers.nfold import family
from hardsched.schedulers.papers.nfold.augmentation import solve_nfold

ENGINE = family.MAKESPAN.engine(
    "nfold-unrelated-makespan",
    "n-fold integer program on the counts of job types; makespan on unrelated machines",
    solve_nfold,
    independent,
    "Theorem 1(2)",
    class_="R||Cmax",
    running_time="FPT",
    parameter="the longest time and the number of kinds of machines",
    example=partial(family.unrelated_example, "makespan"),
)
