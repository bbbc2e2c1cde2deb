"""Bounds from easier instances. A wrong construction often lacks the structure that the exact methods need."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from hardsched.kernel.errors import Violation
from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import Job, Machine, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.processes.deadline import Deadline
from hardsched.schedulers.engine import BASIC, Engine, Known, Progress
from hardsched.schedulers.running import solve_instance

_MOST_ARCS = 300_000
_MOST_COST = 2**40


def spread(instance: Scheduling) -> Progress:
    """The copies of a job in a clique run on different machines, so only one of them gets the job's best time."""
    jobs: list[Job] = []
    for job in instance.jobs:
        times = sorted(job.duration(machine) for machine in instance.machines_of(job))
        counts = Counter(times[: job.count]) if job.clique is not None else dict.fromkeys(times[:1], job.count)
        for time, count in counts.items():
            jobs.append(Job(id=str(len(jobs)), time=time, weight=job.weight, count=count))
    identical = [Machine(id=machine.id) for machine in instance.machines]
    return Progress(lower=solve_instance(Scheduling(instance.objective, identical, jobs), Deadline(0)).lower)


def matched(instance: Scheduling) -> Progress:
    """Without cliques, parts and waits, ΣCj is a matching: the k-th job from a machine's end pays k times its time."""
    jobs, machines, count = instance.jobs, instance.machines, instance.job_count
    if not instance.goal.is_sum or instance.goal.is_weighted or not machines:
        return Progress()
    depth = min(count, 2 * ceil_div(count, len(machines)) + 2)
    if depth * len(jobs) * len(machines) > _MOST_ARCS:
        return Progress()
    first = {machine.id: len(jobs) + index * depth for index, machine in enumerate(machines)}
    options = [
        (index, machine, int(job.duration(machine) * instance.time_scale))
        for index, job in enumerate(jobs)
        for machine in instance.machines_of(job)
    ]
    if any(time * depth * count > _MOST_COST for _, _, time in options):
        return Progress()
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    flow, sink = SimpleMinCostFlow(), len(jobs) + depth * len(machines)
    arcs = [(index, machine, k, (k + 1) * time) for index, machine, time in options for k in range(depth)]
    for index, machine, k, cost in arcs:
        flow.add_arc_with_capacity_and_unit_cost(index, first[machine.id] + k, 1, cost)
    for position in range(len(jobs), sink):
        flow.add_arc_with_capacity_and_unit_cost(position, sink, 1, 0)
    for node, supply in [*enumerate(job.count for job in jobs), (sink, -count)]:
        flow.set_node_supply(node, supply)
    if flow.solve() != flow.OPTIMAL:
        return Progress()
    used = [arc for number, arc in enumerate(arcs) if flow.flow(number)]
    # Where each machine has its deepest position free, deeper ones would not help.
    complete = depth == count or all(k < depth - 1 for _, _, k, _ in used)
    lower = ratio(flow.optimal_cost(), instance.time_scale) if complete else 0
    with suppress(Violation):
        instance.value(schedule := sequenced(instance, [Batch(jobs[index], machine) for index, machine, _, _ in used]))
        return Progress(schedule, lower)
    return Progress(lower=lower)


def _run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    yield spread(instance)
    yield matched(instance)


RELAXATIONS = Engine("relaxations", "lower bounds from easier instances", _run, BASIC, heuristic=True)
