"""R|cliques, p ∈ {1, ∞}|ΣCj is polynomial (Jansen, Lassota, Maack and Pikies, Theorem 5).

A minimum-cost flow sends each job through its clique's single place on an eligible machine. The k-th job of a machine
costs k. The network has O(nm) arcs.
"""

from __future__ import annotations

from hardsched.problems import Scheduling
from hardsched.schedulers.conditions import first_of
from hardsched.schedulers.papers.cliques import conditions, examples, flows
from hardsched.schedulers.papers.cliques.network import best_flow


def _flaw(instance: Scheduling) -> str | None:
    return "all jobs must have the same duration" if conditions.has_more_durations(instance, 1) else None


ENGINE = conditions.PAPER.engine(
    "cliques-unit-flow",
    "a minimum-cost flow with rising position costs; equal jobs with eligible machines",
    best_flow,
    first_of(conditions.plain_sum, _flaw),
    "Theorem 5",
    class_="P|cliques,M(j),pj=1|ΣCj",
    example=examples.unit,
    imports=flows.IMPORTS,
)
