"""Unit jobs and any resources (Dósa, Kellerer and Tuza, Corollary 7).

Theorem. The best assignment of unit jobs, followed by Algorithm G, is within 1 + B of the optimum.

Method. The bipartite matching of jobs to the machines' slots is a flow. The time is that of at most m flows and of
Algorithm G.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.resources.examples import example
from hardsched.schedulers.papers.resources.model import PAPER, Model, unit_flaw
from hardsched.schedulers.papers.resources.sequencing import two_stages
from hardsched.schedulers.papers.resources.spreading import IMPORTS, poured, spread


def _solve(model: Model) -> Iterator[Progress]:
    load, shares, _ = spread(model, model.tasks)
    assignment, _ = poured(model.tasks, shares)
    yield two_stages(model, assignment, load, 1)


ENGINE = PAPER.engine(
    "resources-unit-assignment",
    "the best assignment by a flow, then greedy sequencing; unit jobs, any resources",
    _solve,
    unit_flaw,
    "Corollary 7",
    class_="P|M(j),res,pj=1|Cmax",
    guarantee="1 + B",
    example=partial(example, times=(1,)),
    imports=IMPORTS,
)
