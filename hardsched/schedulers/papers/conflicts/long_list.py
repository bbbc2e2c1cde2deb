"""Theorem 2.4: with long blocking, list scheduling on an independent set of α/γ machines is within γ + 1 − 1/m.

With equal system times it is within ⌈γ⌉. Here γ is a proved bound on α over the size of the set in use. Time:
polynomial, and logarithmic in the counts.
"""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.conflicts import examples
from hardsched.schedulers.papers.conflicts.classes import PAPER, have_one_length, long_flaw, shapes_of
from hardsched.schedulers.papers.conflicts.given import Given, one_set, sets_of, taking_sets
from hardsched.schedulers.papers.conflicts.loads import Loads, least_makespan
from hardsched.schedulers.papers.conflicts.sets import IMPORTS, large_sets


def run(instance: Scheduling, sets: Given | None = None) -> Iterator[Progress]:
    found = sets_of(instance, 1, sets, large_sets)
    loads = Loads(instance, found.groups[0])
    loads.add_by_list(instance.jobs)
    gamma = ratio(found.most, found.size)
    equal = have_one_length(shapes_of(instance))
    guarantee = ceil_div(gamma, 1) if equal else ratio(gamma + 1 - ratio(1, len(instance.machines)), 1)
    yield Progress(loads.schedule, least_makespan(instance, found.most), guarantee=guarantee)


ENGINE = PAPER.engine(
    "conflicts-list",
    "list scheduling on a large independent set; makespan with long blocking",
    run,
    long_flaw,
    "Theorem 2.4",
    class_="P|conflicts,blocking|Cmax, long blocking",
    guarantee="γ + 1 − 1/m; ⌈γ⌉ for equal system times",
    example=examples.long_mixed,
    imports=IMPORTS,
    **taking_sets(one_set),
)
