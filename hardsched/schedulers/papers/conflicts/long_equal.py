"""Theorem 2.3(i) and (ii): jobs of one system time with long blocking are best spread over a maximum independent set.

By Lemma 2.1 the machines that are busy at one moment are independent, so the optimum is q·⌈n/α⌉. Time: that of finding
the set, which is polynomial for a bipartite graph and exponential in the machines otherwise.
"""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.numbers import ratio
from hardsched.problems import Scheduling
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.conflicts import examples
from hardsched.schedulers.papers.conflicts.classes import PAPER, have_one_length, long_flaw, shapes_of
from hardsched.schedulers.papers.conflicts.given import Given, one_set, sets_of, taking_sets
from hardsched.schedulers.papers.conflicts.graphs import ids_of
from hardsched.schedulers.papers.conflicts.loads import Loads, least_makespan
from hardsched.schedulers.papers.conflicts.sets import IMPORTS, maximum_sets


def run(instance: Scheduling, sets: Given | None = None) -> Iterator[Progress]:
    found = sets_of(instance, 1, sets, maximum_sets)
    loads = Loads(instance, found.groups[0])
    loads.add_by_list(instance.jobs)
    dual = None if found.matching is None else Dual("conflict-cliques/1", ids_of(instance, found.matching))
    lower = least_makespan(instance, found.most)
    guarantee = ratio(loads.makespan, lower)
    yield Progress(loads.schedule, lower, optimal=guarantee == 1, guarantee=guarantee, dual=dual)


def flaw(instance: Scheduling) -> str | None:
    return long_flaw(instance) or (None if have_one_length(shapes_of(instance)) else "the system times must be equal")


ENGINE = PAPER.engine(
    "conflicts-independent-set",
    "equal shares on a maximum independent set; makespan with long blocking and equal system times",
    run,
    flaw,
    "Theorem 2.3(i) and (ii)",
    class_="P|conflicts,blocking|Cmax, long blocking, equal system times",
    running_time="FPT",
    parameter="the number of machines",
    example=examples.long_equal,
    as_printed=run,
    printed_example=examples.long_as_printed,
    imports=IMPORTS,
    **taking_sets(one_set),
)
