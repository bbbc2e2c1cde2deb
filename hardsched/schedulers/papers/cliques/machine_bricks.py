"""R|cliques|ΣwjCj is FPT in the cliques, machine kinds, job kinds and largest time (Jansen et al., Theorem 21).

The n-fold program has a brick for each machine, whose size depends on the parameters alone. The bricks of one kind of
machine are interchangeable, so they are taken in the order of their loads.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from hardsched.problems import Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.cliques import conditions, examples, programs
from hardsched.schedulers.papers.cliques.twins import grouped
from hardsched.schedulers.papers.cliques.weighted_program import Program, kinds_of


def run(instance: Scheduling) -> Iterator[Progress]:
    kinds = kinds_of(instance)
    groups = grouped(instance, lambda job: kinds[job.id])
    program = Program(instance, kinds, [[clique] for group in groups for clique in group])
    rows = [dict(kind.times) for kind in set(kinds.values())]
    alike = defaultdict(list)
    for machine, load in program.loads.items():
        alike[tuple(row.get(machine) for row in rows)].append(load)
    for loads in alike.values():
        for first, second in pairwise(loads):
            program.model.add(first >= second)
    yield from program.solve()


ENGINE = conditions.PAPER.engine(
    "cliques-n-fold-few-cliques",
    "an n-fold program with a brick per machine; weights, few cliques and few kinds of machines and jobs",
    run,
    conditions.weighted_sum,
    "Theorem 21",
    class_="R|cliques|ΣwjCj",
    running_time="FPT",
    parameter="the numbers of cliques, of machine kinds and of job kinds, and the largest time",
    example=examples.weighted,
    imports=programs.IMPORTS,
)
