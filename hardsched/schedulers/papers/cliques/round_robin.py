"""P|cliques|ΣCj is polynomial (Jansen, Lassota, Maack and Pikies, Theorem 3).

Round robin by falling time is optimal without cliques. It forms layers of m jobs, which may be dealt to the machines
in any order. A job is an edge between its layer and its clique, no degree exceeds m, and so an edge colouring with the
machines as colours separates every clique. It takes log m rounds of O(n log n) steps and a matching.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from hardsched.kernel import limits
from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Placement, Schedule, Scheduling
from hardsched.schedulers.conditions import first_of, unrestricted
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.cliques import conditions, examples
from hardsched.schedulers.papers.edge_coloring import IMPORTS, edge_coloring


def run(instance: Scheduling) -> Iterator[Progress]:
    ids, any_machine = list(instance.machine_by_id), instance.machines[0]
    if sum(min(job.count, len(ids)) for job in instance.jobs) > limits.ENTRIES:
        raise TooLargeError(f"a schedule would list more than {limits.ENTRIES:,} placements")
    edges: list[tuple[int, Hashable]] = []
    # A job and its number of whole layers, where 0 stands for the next edge.
    dealt: list[tuple[str, int]] = []
    for job in sorted(instance.jobs, key=lambda job: job.duration(any_machine), reverse=True):
        single = job.count
        if job.clique is None and single >= len(ids):
            layers, single = divmod(single, len(ids))
            dealt.append((job.id, layers))
        for _ in range(single):
            edges.append((len(edges) // len(ids), len(edges) if job.clique is None else job.clique))
            dealt.append((job.id, 0))
    colors = edge_coloring(edges, len(ids))
    placements = []
    for id_, layers in reversed(dealt):
        if layers:
            placements += [Placement(id_, machine, count=layers) for machine in ids]
        else:
            placements.append(Placement(id_, ids[colors.pop()]))
    yield Progress(Schedule(placements), optimal=True, dual=Dual("positions/1"))


ENGINE = conditions.PAPER.engine(
    "cliques-round-robin",
    "round robin, then an edge colouring of layers and cliques; identical machines",
    run,
    first_of(conditions.plain_sum, conditions.identical, unrestricted),
    "Theorem 3",
    class_="P|cliques|ΣCj",
    example=examples.identical,
    imports=IMPORTS,
)
