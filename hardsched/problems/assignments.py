"""From "which job on which machine" to a schedule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from hardsched.kernel.model import Job, Machine, Placement, Schedule, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, Number, ratio


class Batch(NamedTuple):
    job: Job
    machine: Machine
    copies: int = 1


def sequenced(instance: Scheduling, batches: Iterable[Batch]) -> Schedule:
    """A feasible schedule of a valid assignment. Where machines do not interact it is the best one: Smith's rule."""

    def delay_per_weight(batch: Batch) -> Bound:
        duration, weight = batch.job.duration(batch.machine), instance.weight(batch.job)
        return ratio(duration, weight) if weight else INFINITY if duration else 0

    ordered = [batch for batch in batches if batch.copies]
    if instance.goal.is_sum:
        ordered.sort(key=delay_per_weight)
    if instance.machines_interact:
        return in_order(instance, ordered)
    return Schedule([Placement(job.id, machine.id, count=copies) for job, machine, copies in ordered])


def in_order(instance: Scheduling, batches: Iterable[Batch]) -> Schedule:
    """Start each batch once every earlier one that it could clash with has ended."""
    neighbours = defaultdict(list)
    for first, second in instance.conflicts:
        neighbours[first].append(second)
        neighbours[second].append(first)
    machine_free: dict[str, Number] = defaultdict(int)
    resource_free: dict[str, Number] = defaultdict(int)
    placements = []
    for job, machine, copies in batches:
        rivals = [machine.id, *neighbours[machine.id]] if any(job.blocking) else [machine.id]
        start = max([machine_free[id_] for id_ in rivals] + [resource_free[name] for name in job.resources])
        placements.append(Placement(job.id, machine.id, start, copies))
        machine_free[machine.id] = end = start + copies * job.duration(machine)
        resource_free.update(dict.fromkeys(job.resources, end))
    return Schedule(placements)
