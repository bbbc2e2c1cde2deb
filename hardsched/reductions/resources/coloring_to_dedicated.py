"""Graph colouring to unit jobs with resources, on dedicated machines.

Theorem. Give each vertex a unit job with a machine of its own, and each edge a resource that its two ends need. The
optimum is the chromatic number.

Proof. The jobs of one colour share neither a machine nor a resource, so each colour takes one unit of time. The lemma
of `unit_jobs` is the converse.
"""

from hardsched.problems import Coloring, Colors, Job, Machine, Placement, Schedule, Scheduling, Size
from hardsched.reductions.claim import Claim
from hardsched.reductions.resources import unit_jobs
from hardsched.reductions.vertex_maps import colors_in_order

NAME = "coloring-to-dedicated"
CITATION = "Dósa, Kellerer and Tuza, Theorem 11"
VERSION = 1
CONSEQUENCE = "no ratio O(n^(1−ε)) for n jobs"
CLASS = "P|M(j),res,pj=1|Cmax"

origins = unit_jobs.origins


def size(source: Size) -> Size:
    return Size(source.items, source.items, 4 * source.items + 2 * source.groups)


def instance(source: Coloring) -> Scheduling:
    machines = _machine_ids(source)
    jobs = [
        Job(id=job, time=1, eligible=(machine,), resources=needs)
        for job, machine, needs in zip(unit_jobs.job_ids(source), machines, unit_jobs.resources(source))
    ]
    return Scheduling(objective="makespan", machines=[Machine(id=machine) for machine in machines], jobs=jobs)


def claim(source: Coloring) -> Claim:
    return unit_jobs.claim(source, CONSEQUENCE)


def forward(source: Coloring, colors: Colors) -> Schedule:
    placed = zip(unit_jobs.job_ids(source), _machine_ids(source), colors_in_order(source, colors))
    return Schedule([Placement(job=job, machine=machine, start=color) for job, machine, color in placed])


def backward(source: Coloring, schedule: Schedule) -> Colors:
    return unit_jobs.colors_of(source, instance(source), schedule)


def in_class(source: Coloring, target: Scheduling) -> bool:
    """as many jobs as vertices, and each has one machine, which no other job may use"""
    homes = [machine.id for job in target.jobs for machine in target.machines_of(job)]
    return len(source.vertices) == target.job_count == len(homes) == len(set(homes))


def _machine_ids(source: Coloring) -> list[str]:
    return [f"m{name}" for name in source.names]
