"""Hochbaum and Shmoys' scheme for P||Cmax: a schedule within (1 + 1/k)·T, or a proof that none is within T.

Jobs above T/k are rounded down to multiples of T/k², so a machine has at most k of them and loses at most T/k. An
integer program, whose size depends on k alone, chooses the machines' configurations. The small jobs follow by list.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from hardsched.kernel import limits
from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Job, Number, Scheduling
from hardsched.schedulers.backends import new_highs
from hardsched.schedulers.papers.conflicts.loads import Loads

_MOST_ARCS = 500_000


def within(instance: Scheduling, machines: Sequence[int], limit: Number, k: int) -> Loads | None:
    """The limit is at least the mean load and the longest job."""
    loads = Loads(instance, machines)
    if min(instance.job_count, k * len(machines)) > limits.ITEMS:
        raise TooLargeError("epsilon is too small: too many jobs count as large")
    large: dict[int, list[Job]] = defaultdict(list)
    small = []
    for job in instance.jobs:
        if loads.length(job) * k > limit:
            large[loads.length(job) * k * k // limit] += [job] * job.count
        else:
            small.append(job)
    chosen = configurations({size: len(jobs) for size, jobs in large.items()}, k * k, len(machines))
    if chosen is None:
        return None
    for place, sizes in enumerate(chosen):
        for size in sizes:
            if large[size]:
                loads.put(large[size].pop(), place)
    loads.add_by_list(small)
    return loads


def configurations(demand: Mapping[int, int], capacity: int, machines: int) -> list[list[int]] | None:
    """Lists of sizes that cover the demand. The program holds each as a path through its partial sums."""
    arcs = _arcs(demand, capacity)
    if (flows := _flows(arcs, demand, machines) if arcs else []) is None:
        return None
    next_sizes: dict[int, list[int]] = defaultdict(list)
    for (load, size), flow in zip(arcs, flows):
        next_sizes[load] += [size] * flow
    paths: list[list[int]] = [[] for _ in next_sizes[0]]
    for path in paths:
        while options := next_sizes[sum(path)]:
            path.append(options.pop())
    if len(paths) > machines or Counter(demand) - Counter(size for path in paths for size in path):
        raise TooLargeError("HiGHS gave no exact solution of the configuration program")
    return paths


def _flows(arcs: Sequence[tuple[int, int]], demand: Mapping[int, int], machines: int) -> list[int] | None:
    """All coefficients are ±1, and the right sides count jobs, so the size of the times never reaches the solver."""
    import highspy

    model = new_highs()
    flows = model.addVariables(len(arcs), lb=0, ub=machines, type=highspy.HighsVarType.kInteger)
    entering, leaving, of_size = defaultdict(list), defaultdict(list), defaultdict(list)
    for (load, size), flow in zip(arcs, flows):
        leaving[load].append(flow)
        entering[load + size].append(flow)
        of_size[size].append(flow)
    for load, onward in leaving.items():
        model.addConstr(model.qsum(onward) <= (model.qsum(entering[load]) if load else machines))
    for size, count in demand.items():
        model.addConstr(model.qsum(of_size[size]) >= count)
    model.run()
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    return [round(flow) for flow in model.getSolution().col_value]


def _arcs(demand: Mapping[int, int], capacity: int) -> list[tuple[int, int]]:
    """Pairs of a partial sum and the next size, for sizes taken in falling order."""
    arcs: list[tuple[int, int]] = []
    reached = {0}
    for size in sorted(demand, reverse=True):
        tails: set[int] = set()
        fresh = reached
        for _ in range(min(demand[size], capacity // size)):
            fresh = {load for load in fresh if load + size <= capacity} - tails
            tails |= fresh
            fresh = {load + size for load in fresh}
        reached |= {load + size for load in tails}
        arcs += [(load, size) for load in sorted(tails)]
        if len(arcs) > _MOST_ARCS:
            raise TooLargeError("epsilon is too small: the configuration program has too many variables")
    return arcs
