"""Corollary 4.5: unit jobs on a star of machines are scheduled optimally by A- and B-patterns, at most two of one kind.

An A-pattern runs a job on each leaf in 3 units of time, and a B-pattern one on each machine in 4. The best of the six
mixes is taken. Time: linear in the star and in log n.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from hardsched.kernel.numbers import ceil_div
from hardsched.kernel.rules.conflict_stars import RULE
from hardsched.problems import Scheduling
from hardsched.schedulers.conditions import first_of
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.conflicts import examples
from hardsched.schedulers.papers.conflicts.classes import PAPER, shape_of, unit_flaw
from hardsched.schedulers.papers.conflicts.graphs import conflict_graph, ids_of
from hardsched.schedulers.papers.conflicts.trains import Train, filled


def run(instance: Scheduling) -> Iterator[Progress]:
    graph, jobs = conflict_graph(instance), instance.job_count
    centre = max(range(len(graph)), key=lambda vertex: len(graph[vertex]))
    leaves = graph[centre]
    in_a, in_b = len(leaves), len(leaves) + 1
    mixes = [(few, max(0, ceil_div(jobs - few * in_a, in_b))) for few in range(3)]
    mixes += [(max(0, ceil_div(jobs - few * in_b, in_a)), few) for few in range(3)]
    a, b = min(mixes, key=lambda mix: 3 * mix[0] + 4 * mix[1])
    trains = [train for leaf in leaves for train in (Train(leaf, 0, a, 3), Train(leaf, 3 * a, b, 4))]
    unit = shape_of(instance, instance.jobs[0]).middle
    schedule = filled(instance, [*trains, Train(centre, 3 * a + 1, b, 4)], unit)
    star = ids_of(instance, [[centre, *leaves]])
    yield Progress(schedule, (3 * a + 4 * b) * unit, optimal=True, dual=Dual(RULE, star))


def _flaw(instance: Scheduling) -> str | None:
    degrees = [len(others) for others in conflict_graph(instance)]
    leaves = len(degrees) - 1
    is_star = leaves > 0 and max(degrees) == leaves and sum(degrees) == 2 * leaves
    return None if is_star else "the conflict graph must be a star"


ENGINE = PAPER.engine(
    "conflicts-star",
    "the best of six mixes of patterns; makespan of unit jobs on a star of machines",
    run,
    first_of(unit_flaw, _flaw),
    "Corollary 4.5",
    class_="P|conflicts,blocking|Cmax, unit jobs, star",
    example=partial(examples.identical, examples.STARS, examples.UNITS),
)
