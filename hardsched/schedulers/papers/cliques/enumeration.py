"""P|b cliques, M(k)|ΣCj is polynomial for fixed b (Jansen, Lassota, Maack and Pikies, Theorem 8).

Try every multiset of configurations that has as many places for each clique as it has jobs. One matching gives the
configurations to machines that may run them, and another gives the jobs to the places. With f(b) configurations there
are O(m^f(b)) multisets.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from hardsched.problems import INFINITY, Bound, Machine, Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.cliques import conditions, examples, flows
from hardsched.schedulers.papers.cliques.layers import Configuration, Layers, configurations


def run(instance: Scheduling) -> Iterator[Progress]:
    layers = Layers(instance)
    least: Bound = INFINITY
    best = None
    for multiset in _multisets(layers):
        if (cost := _cost(layers, multiset)) < least and (chosen := _matched(layers, multiset)):
            least, best = cost, layers.schedule(chosen)
            yield Progress(best)
    yield Progress(best, optimal=True)


def _multisets(layers: Layers) -> Iterator[list[Configuration]]:
    """Each once, in the order of `usable`, which begins with all the configurations that have the first clique."""
    usable = sorted(
        {each for kind in layers.kinds for each in configurations(kind)}, key=lambda c: (min(c), -len(c), c)
    )
    machines = sum(map(len, layers.kinds.values()))
    missing = list(map(len, layers.cliques))
    chosen: list[int] = []
    index = 0
    while True:
        first = next((clique for clique, count in enumerate(missing) if count), None)
        if first is None:
            yield [usable[each] for each in chosen]
        elif max(missing) <= machines - len(chosen):
            while index < len(usable) and min(usable[index]) <= first and not all(missing[c] for c in usable[index]):
                index += 1
            if index < len(usable) and min(usable[index]) == first:
                chosen.append(index)
                for clique in usable[index]:
                    missing[clique] -= 1
                continue
        if not chosen:
            return
        for clique in usable[chosen[-1]]:
            missing[clique] += 1
        index = chosen.pop() + 1


def _cost(layers: Layers, multiset: Sequence[Configuration]) -> int:
    positions: list[list[int]] = [[] for _ in layers.cliques]
    for configuration in multiset:
        for position, clique in enumerate(configuration, 1):
            positions[clique].append(position)
    return sum(
        time * position
        for times, own in zip(layers.times, positions)
        for time, position in zip(times, sorted(own, reverse=True))
    )


def _matched(layers: Layers, multiset: Sequence[Configuration]) -> list[tuple[Machine, Configuration]] | None:
    import networkx as nx

    graph: Any = nx.Graph()
    graph.add_nodes_from(indices := range(len(multiset)))
    for kind, machines in layers.kinds.items():
        graph.add_edges_from((i, machine.id) for i in indices if kind.issuperset(multiset[i]) for machine in machines)
    matching = nx.bipartite.hopcroft_karp_matching(graph, indices)
    if len(matching) < 2 * len(multiset):
        return None
    return [(layers.instance.machine_by_id[matching[i]], multiset[i]) for i in indices]


ENGINE = conditions.PAPER.engine(
    "cliques-configurations",
    "every multiset of machine configurations, with two matchings; few cliques, each with its eligible machines",
    run,
    conditions.restricted_by_clique,
    "Theorem 8",
    class_="P|b cliques,M(k)|ΣCj",
    running_time="XP",
    parameter="number of cliques",
    example=examples.restricted_by_clique,
    imports=(*flows.IMPORTS, "networkx"),
)
