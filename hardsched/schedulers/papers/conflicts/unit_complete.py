"""Lemma 4.2: n unit jobs on two or more machines that all conflict take 4⌊n/2⌋ + 3(n mod 2) units of time.

At most two jobs ever run at once, so two machines serve, the second one unit behind the first. Time: linear in log n.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import comb

from hardsched.kernel.rules.conflict_stars import RULE
from hardsched.problems import Scheduling
from hardsched.schedulers.conditions import first_of
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.conflicts import examples
from hardsched.schedulers.papers.conflicts.classes import PAPER, shape_of, unit_flaw
from hardsched.schedulers.papers.conflicts.graphs import conflict_graph
from hardsched.schedulers.papers.conflicts.trains import Train, filled


def run(instance: Scheduling) -> Iterator[Progress]:
    pairs, odd = divmod(instance.job_count, 2)
    if len(instance.machines) == 1:
        makespan, trains = 3 * instance.job_count, [Train(0, 0, instance.job_count, 3)]
    else:
        makespan, trains = 4 * pairs + 3 * odd, [Train(0, 0, pairs + odd, 4), Train(1, 1, pairs, 4)]
    unit = shape_of(instance, instance.jobs[0]).middle
    clique = Dual(RULE, [list(instance.machine_by_id)])
    yield Progress(filled(instance, trains, unit), makespan * unit, optimal=True, dual=clique)


def _flaw(instance: Scheduling) -> str | None:
    pairs = comb(len(instance.machines), 2)
    is_complete = len(instance.conflicts) >= pairs and sum(map(len, conflict_graph(instance))) == 2 * pairs
    return None if is_complete else "the conflict graph must be complete"


ENGINE = PAPER.engine(
    "conflicts-complete",
    "pairs of jobs on two machines; makespan of unit jobs on machines that all conflict",
    run,
    first_of(unit_flaw, _flaw),
    "Lemma 4.2",
    class_="P|conflicts,blocking|Cmax, unit jobs, complete graph",
    example=partial(examples.identical, examples.COMPLETE, examples.UNITS),
)
