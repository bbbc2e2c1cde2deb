"""Unit jobs that need at most one resource (Dósa, Kellerer and Tuza, Theorem 2).

Theorem. The optimum is the larger of the busiest resource's load and the optimum without resources.

Method. A flow assigns the jobs to machines. Each job is then an edge from its resource to its machine, and by Kőnig's
theorem these edges have a colouring with as many colours as the largest degree. A colour is a time slot.
The time is that of at most m flows on the different sets of eligible machines, and of one colouring. Jobs with large
counts are coloured in blocks, in time that does not depend on the counts.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from hardsched.kernel.rules.exclusive_groups import RULE
from hardsched.schedulers.conditions import first_of
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.edge_coloring import edge_coloring
from hardsched.schedulers.papers.resources.examples import ONE_RESOURCE, example
from hardsched.schedulers.papers.resources.model import (
    PAPER,
    Model,
    Task,
    Timetable,
    degree_flaw,
    take_units,
    unit_flaw,
)
from hardsched.schedulers.papers.resources.open_shop import Operation, open_shop, operation_of
from hardsched.schedulers.papers.resources.spreading import IMPORTS, poured, spread


def _solve(model: Model) -> Iterator[Progress]:
    load, shares, cut = spread(model, model.tasks)
    slots = max(load, model.busiest_resource)
    assignment, _ = poured(model.tasks, shares)
    waiting: dict[Operation, list[Task]] = defaultdict(list)
    for task, machine in assignment:
        waiting[operation_of(task, machine)].append(task)
    amounts = {edge: sum([task.copies for task in tasks]) for edge, tasks in waiting.items()}
    if sum(amounts.values()) >= 2 * len(amounts):
        blocks = open_shop(amounts)
    else:
        edges = [edge for edge, amount in amounts.items() for _ in range(amount)]
        blocks = ((edge, color, 1) for edge, color in zip(edges, edge_coloring(edges, slots)))
    timetable: Timetable = []
    for edge, start, length in blocks:
        take_units(waiting[edge], length, edge[1], start, timetable)
    tight = set(cut)
    crowd = [task.id for task in model.tasks if (task.pool in tight if load == slots else task.resources == (0,))]
    yield Progress(model.schedule(timetable), slots * model.unit, optimal=True, dual=Dual(RULE, [crowd]))


ENGINE = PAPER.engine(
    "resources-flow-coloring",
    "a flow to the machines, then an edge colouring for the time slots; unit jobs with at most one resource",
    _solve,
    first_of(unit_flaw, degree_flaw),
    "Theorem 2",
    class_="P|M(j),res,B=1,pj=1|Cmax",
    example=partial(example, times=(1,), resources=ONE_RESOURCE),
    imports=IMPORTS,
)
