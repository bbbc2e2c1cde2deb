"""Theorem 2.3(iii): with long blocking, a PTAS for P||Cmax on a maximum independent set is a PTAS.

The scheme is Hochbaum and Shmoys' bisection, from a list schedule down. Half of ε pays for the rounding, and the
bisection ends once the schedule is within 1 + ε of a proved bound. Time: that of finding the set, and O(log 1/ε)
integer programs with O(1/ε⁴) variables.
"""

from __future__ import annotations

from collections.abc import Iterator

from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import Number, Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.conflicts import examples
from hardsched.schedulers.papers.conflicts.classes import PAPER, long_flaw
from hardsched.schedulers.papers.conflicts.dual_approximation import within
from hardsched.schedulers.papers.conflicts.given import Given, one_set, sets_of, taking_sets
from hardsched.schedulers.papers.conflicts.loads import Loads, least_makespan
from hardsched.schedulers.papers.conflicts.sets import IMPORTS, maximum_sets


def run(instance: Scheduling, epsilon: Number, sets: Given | None = None) -> Iterator[Progress]:
    chosen = sets_of(instance, 1, sets, maximum_sets)
    (machines,) = chosen.groups
    # A bound on these machines holds for the instance only if no independent set is larger.
    is_maximum, floor = chosen.size == chosen.most, least_makespan(instance, chosen.most)
    best = Loads(instance, machines)
    best.add_by_list(instance.jobs)
    lower, upper = least_makespan(instance, len(machines)), best.makespan
    while best.makespan > (1 + epsilon) * lower:
        yield Progress(best.schedule, lower if is_maximum else floor)
        limit = ratio(lower + upper, 2)
        if (found := within(instance, machines, limit, ceil_div(2, epsilon))) is None:
            lower = limit
        else:
            upper, best = limit, min(best, found, key=lambda loads: loads.makespan)
    guarantee = 1 + epsilon if is_maximum else ratio(best.makespan, floor)
    yield Progress(best.schedule, lower if is_maximum else floor, guarantee=guarantee)


ENGINE = PAPER.engine(
    "conflicts-ptas",
    "rounding and a configuration program on a maximum independent set; makespan with long blocking",
    run,
    long_flaw,
    "Theorem 2.3(iii)",
    class_="P|conflicts,blocking|Cmax, long blocking",
    guarantee="1 + ε",
    running_time="FPT",
    parameter="the number of machines and 1/ε",
    example=examples.long_mixed,
    imports=(*IMPORTS, "highspy"),
    **taking_sets(one_set, epsilon=ratio(1, 10)),
)
