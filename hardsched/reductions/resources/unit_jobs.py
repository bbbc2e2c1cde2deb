"""What both reductions from colouring share: a unit job per vertex, and a resource per edge.

Lemma. A schedule of makespan T gives a colouring with at most ⌊T⌋ colours.

Proof. Adjacent jobs share a resource, so their starts differ by at least 1. Hence ⌊start⌋ is a proper colouring, and
no start is above T − 1.
"""

from hardsched.kernel.feasibility import timeline
from hardsched.problems import Coloring, Colors, Schedule, Scheduling
from hardsched.reductions.claim import Claim
from hardsched.reductions.elements import Origins


def job_ids(source: Coloring) -> list[str]:
    return [f"v{name}" for name in source.names]


def resources(source: Coloring) -> list[list[str]]:
    """For each vertex, by position, the resources of its edges."""
    needs: list[list[str]] = [[] for _ in source.vertices]
    for index, (i, j) in enumerate(source.edges):
        resource = f"e{index}"
        needs[i].append(resource)
        needs[j].append(resource)
    return needs


def claim(source: Coloring, consequence: str, **at_most: int) -> Claim:
    return Claim(
        threshold=source.k,
        gap=source.k + 1,
        optimum=lambda chromatic_number: chromatic_number,
        consequence=consequence,
        alpha=1,
        beta=1,
        at_most={"jobs per resource": 2, **at_most},
        formula="k",
        optimum_formula="OPT",
        symbols={"k": source.k},
    )


def colors_of(source: Coloring, target: Scheduling, schedule: Schedule) -> Colors:
    start_of = {run.job.id: run.start for run in timeline(target, schedule)}
    return {vertex: start_of[job] // 1 for vertex, job in zip(source.vertices, job_ids(source))}


def origins(source: Coloring) -> Origins:
    return ((("job", job), ("vertex", name)) for job, name in zip(job_ids(source), source.names))
