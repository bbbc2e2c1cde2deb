"""An instance in PyJobShop's terms: a task for each copy of a job, with a mode for each machine that may run it."""

from __future__ import annotations

import importlib
import math
from collections import defaultdict
from itertools import combinations, pairwise
from typing import Any

from hardsched.exports.cliques import clique_cover, conflict_graph
from hardsched.exports.placing import ceiling, farthest_due, shift
from hardsched.kernel.durations import horizon, tick_table, value_unit, whole_weight
from hardsched.kernel.errors import InputError, TooLargeError
from hardsched.kernel.numbers import ratio
from hardsched.kernel.scope import STANDARD_FEATURES, STANDARD_OBJECTIVES, Scope
from hardsched.problems import Job, Number, Placement, Schedule, Scheduling

SCOPE = Scope(STANDARD_OBJECTIVES, STANDARD_FEATURES)

_MOST_MODES = 500_000
_MOST_PAIRS = 2_000_000
_LARGEST_OBJECTIVE = 2**53
"""It comes back as a double."""
_SUMS = {"end": "weight_total_flow_time", "tardiness": "weight_total_tardiness", "tardy": "weight_tardy_jobs"}
_MAXIMA = {"end": "weight_makespan", "lateness": "weight_max_tardiness"}
"""A lateness is a tardiness once the due dates are so early that some job is late."""


class JobShop:
    def __init__(self, instance: Scheduling, bound: Number | None) -> None:
        SCOPE.require(instance, "the PyJobShop model")
        try:
            library = importlib.import_module("pyjobshop")
        except ModuleNotFoundError:
            raise InputError("PyJobShop is not installed: pip install pyjobshop") from None
        self.instance, self.ticks, self.horizon = instance, tick_table(instance), horizon(instance)
        demanded = {name for job in instance.jobs for name, units in (job.demands or {}).items() if units}
        self.wanted = {name: units for name, units in (instance.capacities or {}).items() if name in demanded}
        self._check_expressible(library.MAX_VALUE)
        if bound is not None:
            self._shorten(bound)
        self.model = model = library.Model()
        self.machines = [model.add_machine() for _ in instance.machines]
        self.resources = {name: model.add_renewable(1) for name in sorted(instance.shared_resources)}
        self.capacities = {name: model.add_renewable(units) for name, units in self.wanted.items()}
        self.shift = shift(instance)
        self.seats: dict[tuple[str, int], Any] = defaultdict(lambda: model.add_consumable(1))
        """For a clique of jobs and a machine, a stock of one unit, which the first such job on it uses up."""
        self.guards: dict[int, list[Any]] = defaultdict(list)
        """For each machine, the resources that it holds while it blocks. Machines in conflict share one."""
        for clique in clique_cover(conflict_graph(instance)) if instance.has_conflicts else ():
            guard = model.add_renewable(1)
            for member in clique:
                self.guards[member].append(guard)
        self.placed: list[tuple[int, int, str, int]] = []
        """For each mode: its task's number, its own number, the job's id and the machine's position."""
        of_part, of_job = [], {}
        for job, own in zip(instance.jobs, self.ticks):
            tasks = of_job[job.id] = [self._task(job, own) for _ in range(job.count)]
            for earlier, later in pairwise(tasks):
                model.add_start_before_start(earlier, later)
            of_part += [(job.part, task) for task in tasks if job.part is not None]
        for job in instance.jobs:
            for earlier in (task for id_ in job.predecessors for task in of_job[id_]):
                model.add_end_before_start(earlier, of_job[job.id][0])
        for (part, one), (other_part, other) in combinations(of_part, 2):
            if part != other_part:
                model.add_different_resources(one, other)
        model.set_objective(**{(_SUMS if instance.goal.is_sum else _MAXIMA)[instance.goal.measure]: 1})

    def schedule(self, solution: Any) -> Schedule:
        tasks, machines = solution.tasks, self.instance.machines
        return Schedule(
            [
                Placement(job, machines[i].id, ratio(tasks[task].start, self.instance.time_scale))
                for task, mode, job, i in self.placed
                if tasks[task].mode == mode
            ]
        )

    def _check_expressible(self, largest_time: int) -> None:
        instance, jobs = self.instance, self.instance.jobs
        if not jobs or not all(self.ticks):
            raise InputError("PyJobShop needs a job, and for each job a machine")
        for job, own in zip(jobs, self.ticks):
            demands = {name: units for name, units in (job.demands or {}).items() if units}
            if job.part is not None and (demands or not all(own.values())):
                raise InputError("PyJobShop cannot express a job that has a part and also demands or a duration of 0")
            if any(units > self.wanted[name] for name, units in demands.items()) and any(own.values()):
                raise InputError(f"PyJobShop cannot express job {job.id!r}, whose demands exceed a capacity")
        with_part = [job for job in jobs if job.part is not None]
        if any(job.clique is not None or not instance.shared_resources.isdisjoint(job.resources) for job in with_part):
            raise InputError("PyJobShop cannot express a job that has a part and also a clique or a shared resource")
        largest = max([self.horizon + 2 * farthest_due(instance), *self.wanted.values()])
        if largest >= largest_time or ceiling(instance, self.horizon) * value_unit(instance) > _LARGEST_OBJECTIVE:
            raise TooLargeError("the numbers are too large for PyJobShop")
        modes = sum(job.count * len(own) for job, own in zip(jobs, self.ticks))
        if modes > _MOST_MODES or math.comb(sum(job.count for job in with_part), 2) > _MOST_PAIRS:
            raise TooLargeError("too many jobs to give each a task in PyJobShop")

    def _shorten(self, bound: Number) -> None:
        if self.instance.objective != "makespan" or bound < 0:
            raise InputError("PyJobShop can bound only the makespan, and not below 0")
        self.horizon = min(self.horizon, math.floor(bound * self.instance.time_scale))

    def _task(self, job: Job, ticks: dict[int, int]) -> Any:
        model, instance = self.model, self.instance
        scale, due = instance.time_scale, None
        if instance.goal.measure != "end":
            due = self.horizon if job.due is None else int((job.due - self.shift) * scale)
        owner = model.add_job(weight=whole_weight(instance, job), due_date=due)
        last = self.horizon if job.deadline is None else min(self.horizon, int(job.deadline * scale))
        # A release date of the job would be taken off its flow time, so the task has it.
        task = model.add_task(owner, earliest_start=int(job.release * scale), latest_end=last)
        needs = [(self.resources[name], 1) for name in job.resources if name in self.resources]
        needs += [(self.capacities[name], units) for name, units in (job.demands or {}).items() if units]
        modes = {}
        for i, duration in ticks.items():
            held = [(self.machines[i], 0), *needs] if duration else []
            held += [] if job.clique is None else [(self.seats[job.clique, i], 1)]
            modes[i] = model.add_mode(task, [each for each, _ in held], duration, [units for _, units in held])
            self.placed.append((len(model.tasks) - 1, len(model.modes) - 1, job.id, i))
        for time, not_later in zip(job.blocking, (model.add_start_before_start, model.add_end_before_end)):
            if time and self.guards:
                blocking = model.add_task(owner, latest_end=self.horizon)
                not_later(task, blocking)
                not_later(blocking, task)
                for i, mode in modes.items():
                    guards = self.guards[i]
                    twin = model.add_mode(blocking, guards, int(time * instance.time_scale), [1] * len(guards))
                    model.add_mode_dependency(mode, [twin])
        return task
