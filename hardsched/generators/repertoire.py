"""What the fuzzer may use beyond the basic model, and random instances that use it.

A solver that was written for the basic model must not meet a release date. So a feature, an objective or a kind of
shop is used only where the suite has it, or where a class that the user names allows it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from hardsched.generators import scheduling
from hardsched.kernel.numbers import ratio
from hardsched.kernel.objectives import OBJECTIVES
from hardsched.problems import Job, Machine, Number, Scheduling
from hardsched.problems.classes import known_as
from hardsched.problems.fields import changed
from hardsched.problems.shops import shop
from hardsched.reductions.rng import Choices

_SPELLINGS = {
    "release": {"rj", "ri"},
    "deadline": {"d̄j", "dj", "deadlines"},
    "due": set(),
    "predecessors": {"prec", "chains"},
    "demands": {"demands"},
}
"""The features beyond the basic model, with the words that allow them in a class."""
_ENVIRONMENT = re.compile(r"(PS|FJ|[JFO]|)[PQRm]*([0-9]*)")
_MOST_MACHINES = 8


class Shape(NamedTuple):
    kind: str = ""
    """J, F, O, FJ or PS for a shop or a project, and nothing for parallel machines."""
    machines: int = 0
    """0 leaves the number open."""

    @classmethod
    def named(cls, class_: str) -> Shape:
        found = _ENVIRONMENT.match(class_)
        assert found is not None
        return cls(found[1], min(int(found[2] or 0), _MOST_MACHINES))


class Repertoire(NamedTuple):
    features: frozenset[str] = frozenset()
    objectives: frozenset[str] = frozenset()
    shapes: frozenset[Shape] = frozenset()

    @classmethod
    def of_instances(cls, instances: Iterable[Scheduling]) -> Repertoire:
        found = cls()
        for instance in instances:
            own = cls(instance.features.intersection(_SPELLINGS), _beyond_basic([instance.objective]))
            if any(own):
                found = found.joined(own._replace(shapes=frozenset([Shape.named(known_as(instance))]) - {Shape()}))
        return found

    @classmethod
    def of_names(cls, names: Iterable[str]) -> Repertoire:
        """Of classes and objectives that are known to be well spelled."""
        found = cls()
        for name in names:
            fields = re.sub(r"(?i)sum|∑", "Σ", re.sub(r"[\s_]", "", name)).split("|") if "|" in name else ["", "", name]
            features = frozenset(key for key, words in _SPELLINGS.items() if words.intersection(fields[1].split(",")))
            objectives = _beyond_basic(key for key, goal in OBJECTIVES.items() if fields[2] in (key, goal.symbol))
            found = found.joined(cls(features, objectives, frozenset([Shape.named(fields[0])]) - {Shape()}))
        return found

    def joined(self, other: Repertoire) -> Repertoire:
        return Repertoire(
            self.features | other.features, self.objectives | other.objectives, self.shapes | other.shapes
        )

    def fresh(self, choose: Choices) -> Scheduling:
        """With nothing to add, these are the basic fuzzer's instances, seed by seed.

        The others have small numbers, so that their optimum is proved at once. Variants supply the large ones.
        """
        if not any(self) or choose.below(5) == 0:
            return scheduling.fresh(choose)
        used = {feature for feature in sorted(self.features) if choose.coin()}
        unit = ratio(1, choose.choice((1, 1, 1, 1, 2, 3)))
        shortest = choose.choice((1, 1, 0))

        def time() -> Number:
            return choose.between(shortest, 5) * unit

        shape = choose.choice([Shape(), *sorted(self.shapes)])
        if shape.kind == "PS":
            used.add("demands")
        elif shape.kind:
            used -= {"predecessors", "demands"}
        objective = choose.choice([*scheduling.OBJECTIVES, *sorted(self.objectives)])
        return _timed(choose, _frame(choose, shape, time), objective, used, unit)


def _beyond_basic(objectives: Iterable[str]) -> frozenset[str]:
    return frozenset(objectives).difference(scheduling.OBJECTIVES)


def _frame(choose: Choices, shape: Shape, time: Callable[[], Number]) -> Scheduling:
    """The machines, and the jobs with their times."""
    machines = shape.machines or choose.between(2, 3)
    if shape.kind == "PS":
        jobs = [Job(f"j{index}", time(), eligible=[f"m{index}"]) for index in range(choose.between(3, 6))]
        return Scheduling("makespan", [Machine(f"m{index}") for index in range(len(jobs))], jobs)
    if not shape.kind:
        basic = {choose.choice(scheduling.FEATURES) for _ in range(choose.below(3))}

        def numbers() -> dict[str, Any]:
            blocking = (choose.below(2), choose.below(2)) if "conflicts" in basic else (0, 0)
            return {"blocking": blocking, "time": time(), "weight": choose.between(1, 5)}

        count = choose.between(2, 3 if "count" in basic else 5)
        return scheduling.with_features(choose, basic, machines, count, time, numbers)

    def route() -> list[dict[int, Number]]:
        visits = choose.shuffled(range(machines)) if "J" in shape.kind else range(machines)
        spare = [[choose.below(machines)] if shape.kind == "FJ" else [] for _ in visits]
        return [{machine: time() for machine in (first, *others)} for first, others in zip(visits, spare)]

    return shop([route() for _ in range(choose.between(2, 3))], machines, in_order=shape.kind != "O")


def _timed(choose: Choices, frame: Scheduling, objective: str, used: set[str], unit: Number) -> Scheduling:
    """Dates lie on the times' grid and near the likely ends, so ties, early jobs and missed deadlines occur."""
    span = 3 + 3 * frame.job_count // min(2, len(frame.machines))
    capacities = {name: choose.between(2, 4) for name in "uv"[: choose.between(1, 2)]} if "demands" in used else {}
    has_due_dates = "due" in used or OBJECTIVES[objective].measure != "end"
    jobs: list[Job] = []
    for job in frame.jobs:
        own: dict[str, Any] = {"demands": {name: choose.between(0, most) for name, most in capacities.items()}}
        if "release" in used and choose.coin():
            own["release"] = choose.between(1, span // 2) * unit
        if "deadline" in used and choose.below(3) == 0:
            own["deadline"] = choose.between(3, span + 3) * unit
        if has_due_dates and (choose.below(5) or job is frame.jobs[-1]):
            own["due"] = choose.between(-1, span) * unit
        if "predecessors" in used:
            own["predecessors"] = [earlier.id for earlier in jobs if choose.below(3) == 0]
        jobs.append(changed(job, **own))
    return changed(frame, objective=objective, jobs=jobs, capacities=capacities)
