"""R|cliques, M(j), p per clique and machine|ΣCj is polynomial (Jansen, Lassota, Maack and Pikies, Theorem 10).

The jobs of a clique are copies of one job, so the cost of a position depends only on the clique and the machine. A
minimum-cost flow sends each job through its clique's single place on an eligible machine to a position. The network
has O(nm log n) arcs.
"""

from __future__ import annotations

from hardsched.kernel import limits
from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Number, Scheduling
from hardsched.schedulers.conditions import first_of
from hardsched.schedulers.papers.cliques import conditions, examples, flows
from hardsched.schedulers.papers.cliques.feasibility import named_cliques
from hardsched.schedulers.papers.cliques.network import best_flow


def _flaw(instance: Scheduling) -> str | None:
    pairs = 0
    for clique in named_cliques(instance):
        first = clique[0]
        if all((job.time, job.times, job.blocking) == (first.time, first.times, first.blocking) for job in clique):
            continue
        duration_on: dict[str, Number] = {}
        for job in clique:
            for machine in instance.machines_of(job):
                if duration_on.setdefault(machine.id, duration := job.duration(machine)) != duration:
                    return f"the jobs of clique {job.clique!r} must have the same time on machine {machine.id!r}"
                if (pairs := pairs + 1) > limits.PAIRS:
                    raise TooLargeError(f"more than {limits.PAIRS:,} pairs of a job and a machine")
    return None


ENGINE = conditions.PAPER.engine(
    "cliques-copies-flow",
    "a minimum-cost flow to positions; unrelated machines, where a clique's jobs have the same times",
    best_flow,
    first_of(conditions.plain_sum, _flaw),
    "Theorem 10",
    class_="R|cliques,M(j),times per clique|ΣCj",
    example=examples.copies,
    imports=flows.IMPORTS,
)
