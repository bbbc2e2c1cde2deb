"""The makespan or the maximum lateness of shops and projects, in the terms of the rule `start-times/1`.

Where orders are all there is to decide, a search tree in the hint settles the question, and leaves no clauses. Choices
of machines and capacities are left to SAT, in windows that have been shaved first.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from hardsched.kernel.cnf import FALSE, TRUE
from hardsched.kernel.durations import horizon, last_below, value_unit
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ratio
from hardsched.kernel.rules.start_times import RULE, SCOPE, Tasks, size
from hardsched.problems import INFINITY, Bound, Placement, Schedule, Scheduling
from hardsched.sat import cadical
from hardsched.sat.schedules.encodings import ENCODINGS
from hardsched.schedulers.bisection import Method, engine_of
from hardsched.schedulers.engine import Known, Progress, Refuted

_MOST_JOBS = 1_000
_MOST_CLAUSES = 3_000_000
_RUNGS = 100
"""A climb raises the bound by one of this many parts of the schedule's length at a time."""
_OPTIONS = {"inprocessing": 0, "lucky": 0, "preprocesslight": 0, "stabilize": 0}
"""The clauses are many and the conflicts few, so simplifying the formula does not pay."""


@dataclass(frozen=True)
class _StartTimes(Method):
    def search(self, instance: Scheduling, known: Known, proofs: Path | None = None) -> Iterator[Progress]:
        """Climbs in small steps, because a refutation gets much dearer as its limit nears the optimum."""
        upper = known.upper
        if upper == INFINITY:
            yield (progress := _below(instance, INFINITY, proofs))
            if progress.schedule is None:
                return
            upper = instance.value(progress.schedule)
        unit = value_unit(instance)
        low, high = last_below(instance, known.lower) + 1, last_below(instance, upper) + 1
        if (cheap := _by_narrowing(instance, low, high)) > low:
            yield _refuted(ratio(low := cheap, unit), [], proofs)
        step = max(1, min(horizon(instance), high - int(instance.goal.floor(instance) * unit)) // _RUNGS)
        while low < high:
            target = low + min(step, (high - low + 1) // 2)
            yield (progress := _below(instance, ratio(target, unit), proofs))
            if progress.schedule is None:
                low = target
            else:
                high = last_below(instance, instance.value(progress.schedule)) + 1

    def settle(self, instance: Scheduling, known: Known, proofs: Path | None = None) -> Iterator[Progress]:
        yield _below(instance, known.upper, proofs)


def _by_narrowing(instance: Scheduling, low: int, high: int) -> int:
    """The highest limit up to `high`, on the grid, that needs neither a step nor a clause; or else `low`."""
    while low < high:
        middle = (low + high + 1) // 2
        if Tasks(instance, ratio(middle, value_unit(instance))).windows() is None:
            low = middle
        else:
            high = middle - 1
    return low


def _below(instance: Scheduling, limit: Bound, proofs: Path | None) -> Progress:
    """A schedule of value below the limit, or else the limit as a lower bound."""
    from hardsched.schedulers.timed._branching import branch
    from hardsched.schedulers.timed._probing import can_probe
    from hardsched.schedulers.timed._shaving import shave

    tasks = Tasks(instance, limit)
    steps: list[list[int]] = []
    windows = tasks.windows()
    if windows is None or (can_probe(tasks) and not shave(tasks, windows, steps)):
        return _refuted(limit, steps, proofs)
    if "demands" not in instance.features and all(len(own) == 1 for own in tasks.durations):
        if not tasks.groups:
            return Progress(_schedule(tasks, windows.margins[0]))
        if can_probe(tasks):
            starts = branch(tasks, windows, steps)
            return _refuted(limit, steps, proofs) if starts is None else Progress(_schedule(tasks, starts))
    if size(tasks, windows) > _MOST_CLAUSES:
        raise TooLargeError("the windows are too long for a variable at every start")
    encoded = ENCODINGS[RULE](instance, limit, steps)
    file = proofs / uuid4().hex if proofs else None
    model = cadical.solve(encoded.clauses, file, options=_OPTIONS)
    if isinstance(model, set):
        return Progress(encoded.decode(model))
    return Progress(lower=limit, refuted=Refuted(RULE, steps, file) if file else None)


def _refuted(limit: Bound, steps: Sequence[Sequence[int]], proofs: Path | None) -> Progress:
    """The steps leave a window too short, so the rule gives just these two clauses."""
    if proofs is None:
        return Progress(lower=limit)
    cadical.solve([[TRUE], [FALSE]], file := proofs / uuid4().hex)
    return Progress(lower=limit, refuted=Refuted(RULE, steps, file))


def _schedule(tasks: Tasks, starts: Iterable[int]) -> Schedule:
    machines, scale = tasks.instance.machines, tasks.instance.time_scale
    return Schedule(
        [
            Placement(job.id, machines[min(own)].id, ratio(start * tasks.unit, scale))
            for job, own, start in zip(tasks.jobs, tasks.durations, starts)
        ]
    )


def _flaw(instance: Scheduling) -> str | None:
    return f"it takes at most {_MOST_JOBS:,} jobs" if instance.job_count > _MOST_JOBS else None


ENGINE = engine_of(
    "start-times",
    "edge finding, a tree of orders, and SAT with a variable for each job and start; shops and projects",
    lambda _: _StartTimes(RULE, climbs=True, pursues=True),
    SCOPE._replace(ignores=""),
    flaw=_flaw,
    imports=("pysolvers", "numpy"),
)
