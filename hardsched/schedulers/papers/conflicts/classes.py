"""The paper's classes of jobs. In each, the machines differ only in their conflicts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from hardsched.kernel.classes import machine_environment
from hardsched.kernel.numbers import ratio
from hardsched.kernel.scope import Scope
from hardsched.problems import Job, Number, Scheduling
from hardsched.schedulers.conditions import degenerate_answer, has_more, unrestricted
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.paper import Paper


def _prepared(instance: Scheduling) -> Scheduling | Progress:
    return degenerate_answer(instance) or instance


PAPER = Paper(
    "Buchem, Kleist and Schmidt genannt Waldschmidt",
    Scope("makespan", "speed times eligible weight count resources blocking conflicts"),
    _prepared,
)


class Shape(NamedTuple):
    before: Number
    middle: Number
    after: Number

    @property
    def length(self) -> Number:
        return self.before + self.middle + self.after

    @property
    def blocking(self) -> Number:
        return max(self.before, self.after)


def shape_of(instance: Scheduling, job: Job) -> Shape:
    machine = instance.machines[0]
    return Shape(job.blocking[0], ratio(job.work(machine), machine.speed), job.blocking[1])


def shapes_of(instance: Scheduling) -> Iterator[Shape]:
    """One for each job, made only when it is read: most conditions fail at the first few."""
    return (shape_of(instance, job) for job in instance.jobs if instance.machines)


def have_one_length(shapes: Iterable[Shape]) -> bool:
    return not has_more(1, (shape.length for shape in shapes))


def model_flaw(instance: Scheduling) -> str | None:
    if not all(all(job.blocking) for job in instance.jobs):
        return "both blocking times of every job must be positive"
    if instance.shared_resources:
        return "it takes no shared resources"
    return unrestricted(instance) if machine_environment(instance) == "P" else "the machines must be identical"


def unit_flaw(instance: Scheduling) -> str | None:
    if flaw := model_flaw(instance):
        return flaw
    if has_more(1, (time for shape in shapes_of(instance) for time in shape)):
        return "the jobs must be unit jobs: all blocking and processing times equal"
    return None


def short_flaw(instance: Scheduling) -> str | None:
    if flaw := model_flaw(instance):
        return flaw
    if has_more(1, shapes_of(instance)):
        return "the jobs must be identical"
    if any(shape.blocking > shape.middle for shape in islice(shapes_of(instance), 1)):
        return "the blocking times must be short: at most the processing time"
    return None


def long_flaw(instance: Scheduling) -> str | None:
    """Lemma 2.1: jobs on adjacent machines never run at once. Its proof of (iii) needs only one long side."""
    if (flaw := model_flaw(instance)) or not (shapes := set(shapes_of(instance))):
        return flaw
    befores, middles, afters = zip(*shapes)
    if max(min(befores), min(afters)) > max(middles):
        return None
    if have_one_length(shapes) and all(min(shape.before, shape.after) > shape.middle for shape in shapes):
        return None
    return (
        "the blocking times must be long: all first or all second ones above every processing time, "
        "or both above the job's own where the system times are equal"
    )
