"""Q||Cmax by n-fold integer programming (Knop and Koutecký, Theorem 1(1) and Section 4.1).

Theorem. Q||Cmax is FPT in the longest time pmax, also with the numbers of jobs given in binary.

Method. A makespan T can be met exactly when the n-fold program with a brick of counts for each machine, and a load of
at most speed × T on it, is feasible. Bisect on T over the values (whole load) / speed; the paper takes whole T only.

Running time. f(pmax) times a polynomial in the number of machines and the digits of the counts.
"""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.classes import has_eligibility, machine_environment
from hardsched.kernel.numbers import ceil_div
from hardsched.problems import Job, Machine, Scheduling
from hardsched.schedulers.conditions import independent
from hardsched.schedulers.engine import Pick, Progress
from hardsched.schedulers.papers.nfold import family
from hardsched.schedulers.papers.nfold.augmentation import solve_nfold, sufficient_radius, within
from hardsched.schedulers.papers.nfold.program import Program
from hardsched.schedulers.papers.nfold.relaxation import even_split


def flaw(instance: Scheduling) -> str | None:
    if machine_environment(instance) == "R" or has_eligibility(instance):
        return "every job must have the same work on all machines, and be eligible for all"
    return "it takes no blocking times" if "blocking" in instance.features else independent(instance)


def _whole_makespans(program: Program) -> Iterator[Progress]:
    unit, bricks, low = program.instance.time_scale, even_split(program), 0
    while low < (high := ceil_div(program.value(bricks), unit)):
        limit = (low + high) // 2
        found = within(program, bricks, limit * unit, sufficient_radius(program))
        bricks, low = (found, low) if program.value(found) <= limit * unit else (bricks, limit + 1)
    yield Progress(program.schedule(bricks), optimal=True)


def _example(pick: Pick, jobs: int) -> Scheduling:
    speeds = pick(((1, 1), (2, 3), (1, 2), (2, 2, 2), (1, 2, 3), (2,)))
    made = [Job(f"j{j}", pick((1, 2, 3, 7, 0)), count=count) for j, count in enumerate(family.counts_of(pick, jobs))]
    return Scheduling("makespan", [Machine(f"m{i}", speed) for i, speed in enumerate(speeds)], made)


ENGINE = family.MAKESPAN.engine(
    "nfold-speeds-makespan",
    "n-fold integer program on the counts of job types; makespan on machines with speeds",
    solve_nfold,
    flaw,
    "Theorem 1(1)",
    class_="Q||Cmax",
    running_time="FPT",
    parameter="the longest time",
    example=_example,
    as_printed=_whole_makespans,
)
