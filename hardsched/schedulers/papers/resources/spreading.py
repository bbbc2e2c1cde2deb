"""The best assignment of divisible work, which for restricted assignment is a flow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ceil_div
from hardsched.schedulers.papers.resources.model import Assignment, Model, Task

IMPORTS = ("numpy", "ortools.graph.python.max_flow")
_NATIVE = 2**61
_SOURCE, _SINK = 0, 1

Arc = tuple[int, int, int]


class Spread(NamedTuple):
    load: int
    """The least whole number that no machine's work has to exceed."""
    shares: dict[int, dict[int, int]]
    """The work of each pool's tasks on each machine."""
    cut: Sequence[int]
    """Pools whose work, shared evenly by their machines, comes to `load`."""


def by_pool(tasks: Iterable[Task]) -> dict[int, list[Task]]:
    members = defaultdict(list)
    for task in tasks:
        members[task.pool].append(task)
    return members


def spread(model: Model, tasks: Iterable[Task]) -> Spread:
    """A load that is too small has a cut, which names the next load to try. The cuts' sets of machines shrink."""
    work = {pool: sum([task.work for task in members]) for pool, members in by_pool(tasks).items()}
    if sum(len(model.pools[pool]) for pool in work) > limits.PAIRS:
        raise TooLargeError(f"the flow has more than {limits.PAIRS:,} arcs")
    first_pool = 2 + model.machines
    inner = [(first_pool + pool, 2 + machine, amount) for pool, amount in work.items() for machine in model.pools[pool]]
    supply = [(_SOURCE, first_pool + pool, amount) for pool, amount in work.items()]
    cut, everything = list(work), sum(work.values())
    while True:
        machines = {machine for pool in cut for machine in model.pools[pool]}
        load = ceil_div(sum(work[pool] for pool in cut), len(machines))
        arcs = [*inner, *supply, *((2 + machine, _SINK, load) for machine in range(model.machines))]
        flows, reached = (_native_flow if everything * (1 + model.machines) < _NATIVE else _long_flow)(arcs)
        if sum(flows[: len(inner)]) == everything:
            break
        cut = [pool for pool in work if all(2 + machine in reached for machine in model.pools[pool])]
    shares: dict[int, dict[int, int]] = {pool: {} for pool in work}
    for (tail, head, _), flow in zip(inner, flows):
        if flow:
            shares[tail - first_pool][head - 2] = flow
    return Spread(load, shares, cut)


def _native_flow(arcs: Sequence[Arc]) -> tuple[list[int], set[int]]:
    """A maximum flow, and the source's side of a minimum cut."""
    import numpy
    from ortools.graph.python.max_flow import SimpleMaxFlow

    network = SimpleMaxFlow()
    added = network.add_arcs_with_capacity(*numpy.array(arcs, dtype=numpy.int64).T)
    if network.solve(_SOURCE, _SINK) != network.OPTIMAL:
        raise TooLargeError("the flow does not fit 64 bits")
    return network.flows(added).tolist(), set(network.get_source_side_min_cut())


def _long_flow(arcs: Sequence[Arc]) -> tuple[list[int], set[int]]:
    import networkx as nx

    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_weighted_edges_from(arcs, weight="capacity")
    flow = nx.maximum_flow(network, _SOURCE, _SINK)[1]
    residual = nx.DiGraph([(tail, head) for tail, head, capacity in arcs if flow[tail][head] < capacity])
    residual.add_edges_from((head, tail) for tail, head, _ in arcs if flow[tail][head])
    residual.add_node(_SOURCE)
    return [flow[tail][head] for tail, head, _ in arcs], nx.descendants(residual, _SOURCE)


def poured(
    tasks: Iterable[Task], shares: Mapping[int, Mapping[int, int]]
) -> tuple[Assignment, list[tuple[Task, dict[int, int]]]]:
    """Fill each pool's shares one after another. Gives the whole jobs, and the split ones with their pieces."""
    whole: Assignment = []
    split = []
    for pool, members in by_pool(tasks).items():
        vessels = iter(shares[pool].items())
        machine = room = 0
        for task in members:
            left = task.copies
            while left:
                if not room:
                    machine, room = next(vessels)
                if copies := min(left, room // task.time):
                    whole.append((task if copies == task.copies else task.times(copies), machine))
                    left, room = left - copies, room - copies * task.time
                    continue
                pieces, rest = {}, task.time
                while rest > room:
                    pieces[machine], rest = room, rest - room
                    machine, room = next(vessels)
                split.append((task.times(1), {**pieces, machine: rest}))
                left, room = left - 1, room - rest
    return whole, split
