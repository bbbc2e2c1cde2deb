"""The network of Theorems 5 and 10: from a job, through its clique's place on a machine, to a position there.

The k-th position from the end costs k times the job's duration. In place of an arc from every clique to every
position, a machine has a chain of its durations t1 < t2 < …, which a job enters at its own and follows down to the
sink. The k-th unit that leaves t_l costs k(t_l − t_{l−1}), so both networks charge a set of jobs the same. With one
duration the chain is the paper's own set of position arcs. Cliques that are alike share their nodes.

Positions far from a link's present flow share an arc at their mean cost, and the flow is recomputed until it stops
improving. The costs are convex, never too low, and exact next to that flow, so it is then optimal.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.durations import tick_table
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.rules import position_prices
from hardsched.problems import Job, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.cliques.flows import Arc, cheapest_flow, potentials
from hardsched.schedulers.papers.cliques.twins import dealt, grouped

_FEW_POSITIONS = 8


class _Source(NamedTuple):
    """A job without a clique, or one entry of a group of cliques that are alike."""

    jobs: Sequence[Job]
    group: int | None
    times: dict[int, int]


class _Link(NamedTuple):
    tail: int
    head: int
    step: int
    most: int


def best_flow(instance: Scheduling) -> Iterator[Progress]:
    """The jobs of a clique must have the same duration on each machine that they share."""
    network = _Network(instance)
    flows, loads = network.solve()
    yield Progress(sequenced(instance, network.batches(flows)), optimal=True)
    yield Progress(dual=Dual(position_prices.RULE, hint=network.prices(flows, loads)))


class _Network:
    """Its nodes are the sources, the sink, the chains and the places. Its first arcs lead out of the sources."""

    def __init__(self, instance: Scheduling) -> None:
        self.instance, self.amount = instance, instance.job_count
        row_of = dict(zip(instance.job_by_id, tick_table(instance)))
        kinds: dict[tuple[tuple[int, int], ...], int] = {}
        kind_of = {id_: kinds.setdefault(tuple(sorted(row.items())), len(kinds)) for id_, row in row_of.items()}
        self.groups = grouped(instance, lambda job: kind_of[job.id])
        self.sources = [_Source((job,), None, row_of[job.id]) for job in instance.jobs if job.clique is None]
        for index, group in enumerate(self.groups):
            self.sources += [_Source(jobs, index, row_of[jobs[0].id]) for jobs in zip(*group)]
        self.sink = len(self.sources)
        self.supplies = [*(source.jobs[0].count * len(source.jobs) for source in self.sources), -self.amount]
        self.links: list[_Link] = []
        self.first_loads: list[int] = []
        self.chains = [self._chain(counts, shares) for counts, shares in self._offers()]
        self.arcs: list[Arc] = []
        place_of: dict[tuple[int, int], int] = {}
        exits = []
        for node, (jobs, twins, row) in enumerate(self.sources):
            for machine, time in row.items():
                head = self.chains[machine].get(time, self.sink)
                if twins is not None:
                    if (twins, machine) not in place_of:
                        place_of[twins, machine] = self._node()
                        exits.append((place_of[twins, machine], head, len(jobs), 0))
                    head = place_of[twins, machine]
                # Never full, so that the potentials price every pair.
                self.arcs.append((node, head, self.supplies[node] + 1, 0))
        self.arcs += exits

    def _offers(self) -> list[tuple[dict[int, int], dict[int, float]]]:
        """For each machine and duration: the copies that may come, and a guess of the share of all jobs that do."""
        offers: list[tuple[dict[int, int], dict[int, float]]] = [({}, {}) for _ in self.instance.machines]
        for source, supply in zip(self.sources, self.supplies):
            share = supply / (len(source.times) * self.amount)
            for machine, time in source.times.items():
                counts, shares = offers[machine]
                counts[time], shares[time] = counts.get(time, 0) + supply, shares.get(time, 0) + share
        return offers

    def _node(self) -> int:
        self.supplies.append(0)
        return len(self.supplies) - 1

    def _chain(self, counts: dict[int, int], shares: dict[int, float]) -> dict[int, int]:
        times = sorted(counts.keys() - {0})
        nodes = {time: self._node() for time in times}
        most, share = 0, 0.0
        for time, lower in pairwise([*reversed(times), 0]):
            most, share = most + counts[time], share + shares[time]
            self.links.append(_Link(nodes[time], nodes.get(lower, self.sink), time - lower, most))
            self.first_loads.append(min(most, self.amount * int(share * 2**50) >> 50))
        return nodes

    def solve(self) -> tuple[list[int], list[int]]:
        """The flows on `arcs` and on `links`."""
        loads, best = self.first_loads, None
        while True:
            arcs, ends = list(self.arcs), [len(self.arcs)]
            for (tail, head, step, most), load in zip(self.links, loads):
                # Twice the mean cost of the positions from low + 1 to high.
                arcs += [(tail, head, high - low, step * (low + high + 1)) for low, high in pairwise(_cuts(load, most))]
                ends.append(len(arcs))
                if len(arcs) > 2 * limits.PAIRS:
                    raise TooLargeError(f"the flow network has more than {2 * limits.PAIRS:,} arcs")
            flows = cheapest_flow(arcs, self.supplies)
            before, loads = loads, [sum(flows[start:end]) for start, end in pairwise(ends)]
            cost = sum(link.step * load * (load + 1) for link, load in zip(self.links, loads))
            if best and cost == best[0]:
                return best[1], before
            best = cost, flows[: len(self.arcs)]
            if all(abs(a - b) <= 1 or link.most <= _FEW_POSITIONS for link, a, b in zip(self.links, before, loads)):
                return best[1], loads

    def batches(self, flows: Sequence[int]) -> Iterator[Batch]:
        used: list[list[int]] = [[] for _ in self.groups]
        pairs = ((source, machine) for source in self.sources for machine in source.times)
        for (source, machine), flow in zip(pairs, flows):
            if source.group is None:
                yield Batch(source.jobs[0], self.instance.machines[machine], flow)
            else:
                used[source.group] += [machine] * flow
        yield from dealt(self.instance, self.groups, used)

    def prices(self, flows: Sequence[int], loads: Sequence[int]) -> list[list[int]]:
        residual = [(tail, head, 0) for (tail, head, capacity, _), flow in zip(self.arcs, flows) if flow < capacity]
        residual += [(head, tail, 0) for (tail, head, _, _), flow in zip(self.arcs, flows) if flow]
        for (tail, head, step, _), load in zip(self.links, loads):
            residual += [(tail, head, step * (load + 1)), (head, tail, -step * load)]
        potential = potentials(len(self.supplies), residual)
        price_of = {job.id: price for source, price in zip(self.sources, potential) for job in source.jobs}
        rows = [[price_of[job.id] - potential[self.sink] for job in self.instance.jobs]]
        for chain in self.chains:
            rises = (potential[node] - potential[lower] for lower, node in pairwise([self.sink, *chain.values()]))
            rows.append([number for pair in zip(chain, rises) for number in pair])
        return rows


def _cuts(load: int, most: int) -> Sequence[int]:
    """Every position within two of the load, and ever fewer beyond."""
    if most <= _FEW_POSITIONS:
        return range(most + 1)
    cuts, reach = {0, most, *range(max(0, load - 2), min(most, load + 2) + 1)}, 4
    while reach < most:
        cuts |= {max(0, load - reach), min(most, load + reach)}
        reach *= 2
    return sorted(cuts)
