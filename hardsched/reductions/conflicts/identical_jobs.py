"""What both reductions share: the graph is the conflict graph, and there are k identical jobs (before, p, after).

Lemma. Let both blockings be positive, let b be the longer one, and let q = before + p + after. Two jobs on adjacent
machines whose starts differ by d are compatible exactly when b ≤ d ≤ p or d ≥ q.

Proof. Let d < q. The two first blockings are apart iff d ≥ before, and the two last ones iff d ≥ after. The later
job's first blocking begins before the earlier job ends, so it avoids that job's last blocking iff d ≤ p.

The condition is the same with before and after exchanged, so a schedule also serves the job mirrored in time.
"""

from collections.abc import Mapping
from typing import Any

from hardsched.problems import Job, Machine, Number, Placement, Schedule, Scheduling, Size
from hardsched.problems.graphs import GraphProblem, Vertex
from hardsched.reductions.elements import Origins

CONSEQUENCE = "no ratio O(m^(1−ε)) for m machines"

_JOB = "job"


def size(source: Size) -> Size:
    return Size(1, source.items, source.items + 2 * source.groups + 2)


def vertex_by_machine(source: GraphProblem[Any]) -> dict[str, Vertex]:
    return {f"m{name}": vertex for name, vertex in zip(source.names, source.vertices)}


def instance(source: GraphProblem[Any], before: Number, p: Number, after: Number) -> Scheduling:
    ids = list(vertex_by_machine(source))
    return Scheduling(
        objective="makespan",
        machines=[Machine(id=id_) for id_ in ids],
        jobs=[Job(id=_JOB, time=p, blocking=(before, after), count=source.k)] if source.k else [],
        conflicts=[(ids[i], ids[j]) for i, j in source.edges],
    )


def in_class(source: GraphProblem[Any], target: Scheduling) -> bool:
    """as many machines as vertices, and identical jobs"""
    return len(target.machines) == len(source.vertices) and len(target.jobs) <= 1


def repeated(source: GraphProblem[Any], starts: Mapping[Vertex, Number], period: Number) -> Schedule:
    """Repeat a pattern, which starts a job on some of the vertices, until all k jobs are placed.

    An empty pattern is replaced by the first vertex alone. Without any vertex, nothing can be placed.
    """
    starts = starts or dict.fromkeys(source.vertices[:1], 0)
    pattern = [(machine, starts[vertex]) for machine, vertex in vertex_by_machine(source).items() if vertex in starts]
    placements = []
    for index, (machine, start) in enumerate(pattern[: source.k]):
        count = source.k // len(pattern) + (index < source.k % len(pattern))
        every = period if count > 1 else None
        placements.append(Placement(job=_JOB, machine=machine, start=start, count=count, every=every))
    return Schedule(placements)


def origins(source: GraphProblem[Any]) -> Origins:
    return ((("machine", id_), ("vertex", name)) for id_, name in zip(vertex_by_machine(source), source.names))
