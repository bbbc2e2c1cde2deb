"""Colouring a graph with α ≤ 3 to unit jobs with resources, on three machines.

Theorem. Give each vertex a unit job that any of three machines may run, and each edge a resource that its two ends
need. If no four vertices are independent, the optimum is the chromatic number.

Proof. A colour has at most three vertices, and they share no resource, so each colour takes one unit of time. The
lemma of `unit_jobs` is the converse.
"""

from collections import Counter

from hardsched.problems import Coloring, Colors, Job, Machine, Placement, Schedule, Scheduling, Size
from hardsched.reductions.claim import Claim
from hardsched.reductions.resources import unit_jobs
from hardsched.reductions.vertex_maps import colors_in_order

NAME = "coloring-to-three-machines"
CITATION = "Dósa, Kellerer and Tuza, Theorem 14"
VERSION = 1
CONSEQUENCE = "APX-hard"
CLASS = "P|res,pj=1|Cmax"
FORMS = {"alpha-3-coloring": "scheduling"}

_MACHINES = ("m0", "m1", "m2")

origins = unit_jobs.origins


def size(source: Size) -> Size:
    return Size(source.items, 3, 3 + 2 * source.items + 2 * source.groups)


def instance(source: Coloring) -> Scheduling:
    needs = zip(unit_jobs.job_ids(source), unit_jobs.resources(source))
    jobs = [Job(id=job, time=1, resources=resources) for job, resources in needs]
    return Scheduling(objective="makespan", machines=[Machine(id=machine) for machine in _MACHINES], jobs=jobs)


def claim(source: Coloring) -> Claim:
    return unit_jobs.claim(source, CONSEQUENCE, machines=3)


def forward(source: Coloring, colors: Colors) -> Schedule:
    busy: Counter[int] = Counter()
    placements = []
    for job, color in zip(unit_jobs.job_ids(source), colors_in_order(source, colors)):
        placements.append(Placement(job=job, machine=_MACHINES[busy[color]], start=color))
        busy[color] += 1
    return Schedule(placements)


def backward(source: Coloring, schedule: Schedule) -> Colors:
    return unit_jobs.colors_of(source, instance(source), schedule)
