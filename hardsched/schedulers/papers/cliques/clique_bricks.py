"""R|cliques|ΣwjCj is FPT in the machines, the job kinds and the largest time (Jansen et al., Theorem 19).

The n-fold program has a brick for each clique. Cliques that have the same kinds of jobs share one brick, and an edge
colouring deals its solution out to them. So the number of variables depends on the parameters alone.
"""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.problems import Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.cliques import conditions, examples, programs
from hardsched.schedulers.papers.cliques.twins import grouped
from hardsched.schedulers.papers.cliques.weighted_program import Program, kinds_of


def run(instance: Scheduling) -> Iterator[Progress]:
    kinds = kinds_of(instance)
    yield from Program(instance, kinds, grouped(instance, lambda job: kinds[job.id])).solve()


ENGINE = conditions.PAPER.engine(
    "cliques-n-fold-few-machines",
    "an n-fold program with a brick per clique; weights, few unrelated machines and few kinds of jobs",
    run,
    conditions.weighted_sum,
    "Theorem 19",
    class_="R|cliques|ΣwjCj",
    running_time="FPT",
    parameter="the numbers of machines and of job kinds, and the largest time",
    example=examples.weighted,
    imports=programs.IMPORTS,
)
