"""The built-in suite `standard`: small instances with dates, precedence and capacities, each made to trip a solver."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from hardsched.generators.shorthand import each, parts_of
from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.problems.fields import changed, retimed
from hardsched.problems.shops import flow_shop, job_shop, open_shop, shop
from hardsched.reductions.shuffle import shuffled

_OBJECTIVES = {
    "cmax": "makespan",
    "sum": "total-completion",
    "wsum": "weighted-completion",
    "lmax": "max-lateness",
    "tsum": "total-tardiness",
    "wtsum": "weighted-tardiness",
    "usum": "tardy-jobs",
    "wusum": "weighted-tardy-jobs",
}
_DUE = "lmax tsum wtsum usum wusum"
_THIRD, _HALF = Fraction(1, 3), Fraction(1, 2)

Case = tuple[str, str, Scheduling]
"""A name, the short names of the objectives under which it is posed, and the instance."""


@cache
def cases() -> dict[str, Scheduling]:
    """A released case keeps its name and its instance. The shuffle lists many a job before its predecessors."""
    return {
        f"{name}-{short}": shuffled(changed(instance, objective=_OBJECTIVES[short]), seed=len(name))
        for group in (_due_dates, _windows, _precedence, _capacities, _shops)
        for name, objectives, instance in group()
        for short in objectives.split()
    }


def _on(speeds: int | list[Number], times: list[Number], crew: int | None = None, **fields: list[Any]) -> Scheduling:
    """`after` lists each job's predecessors as digits, and `needs` its demand for the crew."""
    if "after" in fields:
        fields["predecessors"] = [[f"j{digit}" for digit in digits] for digits in fields.pop("after")]
    if "needs" in fields:
        fields["demands"] = [{"crew": units} for units in fields.pop("needs")]
    capacities = None if crew is None else {"crew": crew}
    return Scheduling("makespan", *parts_of(speeds, each(times, **fields)), capacities)


def _project(capacities: dict[str, int], *activities: tuple[Number, Sequence[int], str]) -> Scheduling:
    """An activity is its time, its demand for each capacity, and its predecessors as digits."""
    jobs = [
        Job(
            f"j{index}",
            time,
            eligible=[f"m{index}"],
            demands={name: units for name, units in zip(capacities, demands) if units},
            predecessors=[f"j{digit}" for digit in after],
        )
        for index, (time, demands, after) in enumerate(activities)
    ]
    return Scheduling("makespan", [Machine(f"m{index}") for index in range(len(jobs))], jobs, (), capacities)


def _dated(instance: Scheduling, **fields: dict[str, Number]) -> Scheduling:
    """Each field maps the ids of some jobs to their dates."""
    own = [{field: dates[job.id] for field, dates in fields.items() if job.id in dates} for job in instance.jobs]
    return changed(instance, jobs=[changed(job, **dates) for job, dates in zip(instance.jobs, own)])


def _due_dates() -> Iterator[Case]:
    yield "ends-on-its-due-date", _DUE, _on(1, [2, 3, 1], due=[2, 5, 6])
    yield "earliest-due-first-fails", "tsum wtsum usum wusum", _on(1, [5, 2, 2, 1], due=[4, 5, 5, 6])
    yield "all-early", "lmax tsum usum", _on(2, [2, 3, 1, 2], due=[9, 7, 12, 6])
    yield "early-by-a-fraction", "lmax", _on(1, [_HALF, _THIRD], due=[1, 1])
    yield "negative-due-dates", "lmax wtsum usum", _on(1, [2, 0, 1], due=[-3, -1, 3])
    yield "some-without-due-date", "lmax tsum wusum", _on(1, [4, 1, 2], due=[None, 3, 4])
    yield "due-at-zero", "lmax tsum usum", _on(1, [0, 2, 1], due=[0, 0, 3])
    yield "common-due-date", "wtsum wusum", _on(2, [3, 3, 2, 2, 3], due=[5] * 5)
    yield "due-in-thirds", "lmax tsum usum", _on([1, 3], [1, 1, 2, _THIRD], due=[_THIRD, 2 * _THIRD, 1, _THIRD])
    yield "copies-partly-late", "lmax tsum wusum", _on(1, [2, 1], count=[3, 1], due=[4, 3])
    yield "light-and-late", "wtsum wusum", _on(1, [3, 2, 2], weight=[0, _HALF, _THIRD], due=[1, 2, 2])
    yield "due-dates-that-do-not-count", "cmax sum", _on(1, [3, 1, 2], due=[1, 9, 0])
    yield "due-past-32-bits", "lmax usum", retimed(_on(1, [2, 1, 2], due=[2, 4, 3]), lambda time: time * 2**31)


def _windows() -> Iterator[Case]:
    yield "waiting-pays", "sum wsum lmax wtsum usum", _on(1, [6, 1, 1], release=[0, 1, 1], due=[9, 2, 3])
    yield "late-releases", "cmax wsum", _on(2, [3, 3, 2, 1], release=[0, 2, 2, 6])
    yield "releases-in-halves", "cmax sum", _on([1, 2], [1, 3, 1], release=[_HALF, 3 * _HALF, _THIRD])
    yield "released-with-no-time", "cmax sum", _on(1, [4, 0, 0], release=[0, 2, 7])
    yield "released-after-its-due-date", "lmax tsum usum", _on(1, [1, 2], release=[5, 0], due=[3, 2])
    yield "release-before-blocking", "cmax", _on(1, [2, 1], release=[3, 4], blocking=[[2, 0], [1, 1]])
    yield "deadline-beats-shortest-first", "sum wsum", _on(1, [4, 1, 2], deadline=[5, None, 7])
    yield "deadline-beats-due-date", "lmax wusum", _on(1, [3, 1], deadline=[3, None], due=[9, 1])
    yield "windows-without-slack", "cmax", _on(1, [2, 1, 3, 2], release=[0, 3, 0, 0], deadline=[9, 4, 3, 8])
    yield "deadline-at-zero", "cmax", _on(1, [0, 2], deadline=[0, 2])
    yield "infeasible-window", "cmax", _on(2, [3, 1], release=[2, 0], deadline=[4, None])
    yield "infeasible-deadlines", "sum lmax", _on(2, [2, 2, 2], deadline=[3, 3, 3], due=[5, 5, 5])
    yield "infeasible-by-a-sixth", "cmax", _on(1, [_HALF, 2 * _THIRD], deadline=[1, 1])
    yield "infeasible-with-no-time", "usum", _on(1, [0, 1], release=[2, 0], deadline=[1, None], due=[2, 1])


def _precedence() -> Iterator[Case]:
    yield "chain-on-idle-machines", "cmax sum", _on(3, [2, 1, 3], after=["", "0", "1"])
    yield "diamond", "cmax wsum", _on(2, [1, 3, 2, 1, 3], after=["", "0", "0", "12", ""])
    yield "urgent-successor", "lmax wtsum usum", _on(1, [2, 1, 2], after=["", "0", ""], due=[None, 3, 4])
    yield "through-a-job-of-no-time", "cmax sum", _on(2, [3, 0, 2], after=["", "0", "1"])
    yield "after-all-copies", "cmax sum", _on(2, [2, 1], count=[3, 2], after=["", "0"])
    yield "unit-jobs-in-a-tree", "cmax", _on(2, [1] * 7, after=["", "", "", "", "012", "4", "35"])
    yield "release-passed-on", "cmax", _on([1, 2], [2, 3, 1], release=[3, 0, 0], after=["", "0", ""])
    yield "infeasible-chain", "cmax", _on(2, [2, 2], after=["", "0"], deadline=[None, 3])


def _capacities() -> Iterator[Case]:
    yield "any-two-but-not-three", "cmax sum", _on(3, [2, 2, 2], crew=2, needs=[1, 1, 1])
    yield "exactly-full", "cmax lmax", _on(3, [3, 2, 1, 3], crew=5, needs=[3, 2, 2, 5], due=[6, 5, 6, 3])
    yield "copies-hold-their-own", "cmax", _on(3, [2], crew=5, needs=[2], count=[3])
    yield "no-time-holds-nothing", "sum", _on(2, [0, 3, 1], crew=2, needs=[9, 2, 1])
    yield "capacity-of-zero", "cmax", _on(2, [2, 1], crew=0, needs=[0, 0])
    yield "named-like-a-resource", "cmax", _on(3, [2, 2, 2], crew=2, needs=[1, 1, 0], resources=[["crew"], [], []])
    yield "infeasible-demand", "cmax", _on(2, [1, 2], crew=2, needs=[3, 1])
    yield "infeasible-crew", "cmax", _on(2, [2, 2], crew=3, needs=[2, 2], deadline=[3, 3])
    middle = (3, [2, 0], "0"), (2, [2, 1], "0"), (2, [1, 2], "0"), (1, [3, 1], "2"), (3, [0, 1], "3")
    yield "project", "cmax sum", _project({"crew": 3, "cranes": 2}, (0, [], ""), *middle, (0, [], "145"))
    idle = _project({"crew": 2}, (1, [], ""), (1, [2], "0"), (4, [], "1"), (3, [1], ""))
    yield "project-that-must-wait", "cmax", idle
    yield "project-in-halves", "cmax", _project({"crew": 3}, (_HALF, [2], ""), (3 * _HALF, [2], ""), (1, [1], "0"))
    mixed = _on(
        [1, 2],
        [2, 1, 0, 3],
        crew=3,
        needs=[2, 2, 1, 1],
        after=["", "", "0", "2"],
        release=[_HALF, 0, 0, 1],
        deadline=[None, 4, None, 8],
        due=[2, 1, None, 3],
        count=[1, 2, 1, 1],
        clique=["x", None, None, "x"],
    )
    yield "all-features", "cmax wsum lmax wtsum wusum", mixed


def _shops() -> Iterator[Case]:
    jobs = job_shop([[(0, 3), (1, 2), (2, 2)], [(0, 2), (2, 1), (1, 4)], [(1, 4), (2, 3)]])
    yield "job-shop", "cmax", jobs
    yield "job-shop-with-due-dates", "lmax tsum usum", _dated(jobs, due={"j1.3": 8, "j2.3": 9, "j3.2": 7})
    yield "job-shop-that-returns", "cmax", job_shop([[(0, 1), (1, 3), (0, 2)], [(1, 2), (0, 2), (1, 1)]])
    yield "job-shop-with-no-time", "cmax", job_shop([[(0, 2), (1, 0), (2, 2)], [(1, 4)]])
    yield "job-shop-by-last-operations", "wsum", shop([[{0: 3}, {1: 1}], [{0: 1}, {1: 2}]], 2, True, "total-completion")
    yield "flexible-job-shop", "cmax", shop([[{0: 2, 1: 3}, {1: 2}], [{0: 2}, {0: 1, 1: 4}], [{0: 3, 1: 1}]], 2)
    yield "flow-shop-of-two", "cmax", flow_shop([[3, 2], [1, 4], [2, 2], [4, 1]])
    yield "flow-shop-with-overtaking", "cmax", flow_shop([[4, 1, 1, 4], [1, 4, 4, 1]])
    yield "flow-shop-in-fractions", "cmax", flow_shop([[_HALF, 0, 1], [_THIRD, 1, _HALF]])
    yield "open-shop", "cmax", open_shop([[2, 2, 2], [3, 1, 0], [1, 3, 2]])
    yield "open-shop-with-releases", "cmax", _dated(open_shop([[2, 3], [3, 1]]), release={"j1.1": 2, "j1.2": 2})
    yield "infeasible-flow-shop", "cmax", _dated(flow_shop([[2, 2], [2, 2]]), deadline={"j1.2": 5, "j2.2": 5})
