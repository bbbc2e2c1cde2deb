"""A CP-SAT model of any instance whose numbers are small enough to be exact in it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from hardsched.kernel.classes import works_of
from hardsched.kernel.durations import tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ceil_div, common_denominator, ratio
from hardsched.problems import Placement, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced

LARGEST = 2**44
"""CP-SAT overflows silently near 2^63, and its bounds and linear relaxation are doubles. Stay well clear of both."""

_MOST_INTERVALS = 200_000
_MOST_TANGENTS = 200


def largest_value(instance: Scheduling) -> int:
    """No number in the model is larger."""
    slowest = min((machine.speed for machine in instance.machines), default=1)
    longest = (ratio(max(works_of(instance, job), default=0), slowest) + sum(job.blocking) for job in instance.jobs)
    horizon = sum(job.count * ceil_div(time * instance.time_scale, 1) for job, time in zip(instance.jobs, longest))
    if instance.objective == "makespan":
        return max(horizon, instance.job_count)
    return max(1, horizon) * max(1, sum(job.count * max(1, whole_weight(instance, job)) for job in instance.jobs))


class Model:
    """`objective` is the value in units of 1 / value_unit, times `factor`."""

    def __init__(self, instance: Scheduling) -> None:
        from ortools.sat.python import cp_model

        if largest_value(instance) > LARGEST:
            raise TooLargeError("the numbers are too large for CP-SAT")
        self.instance, self.ticks = instance, tick_table(instance)
        self.model: Any = cp_model.CpModel()
        self.factor = 1
        self.horizon = sum(job.count * max(own.values(), default=0) for job, own in zip(instance.jobs, self.ticks))
        self.on: list[dict[int, Any]] = [{} for _ in instance.machines]
        """For each machine, how many copies of each job it runs."""
        self.timed: list[tuple[int, Any, dict[int, Any]]] = []
        self._assign()
        if instance.machines_interact:
            self.objective = self._with_intervals()
        elif instance.objective == "makespan":
            self.objective = self._largest_load()
        else:
            squares = self._sum_of_squares()
            self.objective = self._with_intervals() if squares is None else squares
        self.model.minimize(self.objective)

    def schedule(self, value: Callable[[Any], int]) -> Schedule:
        jobs, machines = self.instance.jobs, self.instance.machines
        if not self.timed:
            batches = (Batch(jobs[j], m, value(x)) for m, own in zip(machines, self.on) for j, x in own.items())
            return sequenced(self.instance, batches)
        return Schedule(
            [
                Placement(jobs[j].id, machines[i].id, ratio(value(start), self.instance.time_scale))
                for j, start, present in self.timed
                for i, literal in present.items()
                if value(literal)
            ]
        )

    def _most(self, job: int) -> int:
        return 1 if self.instance.jobs[job].clique is not None else self.instance.jobs[job].count

    def _assign(self) -> None:
        model, jobs = self.model, self.instance.jobs
        for j, job in enumerate(jobs):
            for i in self.ticks[j]:
                self.on[i][j] = model.new_bool_var("") if self._most(j) == 1 else model.new_int_var(0, job.count, "")
            model.add(sum(self.on[i][j] for i in self.ticks[j]) == job.count)
        for own in self.on:
            cliques, serves = defaultdict(list), defaultdict(lambda: model.new_bool_var(""))  # type: ignore[var-annotated]
            for j, copies in own.items():
                if jobs[j].clique is not None:
                    cliques[jobs[j].clique].append(copies)
                if jobs[j].part is not None:
                    model.add(copies <= self._most(j) * serves[jobs[j].part])
            for literals in (*cliques.values(), list(serves.values())):
                if len(literals) > 1:
                    model.add_at_most_one(literals)

    def _largest_load(self) -> Any:
        makespan = self.model.new_int_var(0, self.horizon, "makespan")
        for i, own in enumerate(self.on):
            self.model.add(sum(self.ticks[j][i] * copies for j, copies in own.items()) <= makespan)
        return makespan

    def _sum_of_squares(self) -> Any:
        """With W the weight of the jobs from some duration per weight up, twice the cost is Σ step·W² + Σ w·p."""
        weights = [whole_weight(self.instance, job) for job in self.instance.jobs]
        levels: list[dict[Fraction, list[int]]] = [defaultdict(list) for _ in self.on]
        for i, own in enumerate(self.on):
            for j in own:
                if weights[j] and self.ticks[j][i]:
                    levels[i][Fraction(self.ticks[j][i], weights[j])].append(j)
        try:
            scale = common_denominator(key for own in levels for key in own)
        except TooLargeError:
            return None
        squared = (
            max(own) * sum(weights[j] * self._most(j) for j in on) ** 2 for own, on in zip(levels, self.on) if own
        )
        if scale * max(sum(squared), largest_value(self.instance)) > LARGEST:
            return None
        self.factor = 2 * scale
        terms = []
        for i, own_levels in enumerate(levels):
            keys = sorted(own_levels, reverse=True)
            weight, most = 0, 0
            for key, lower in zip(keys, [*keys[1:], Fraction(0)]):
                most += sum(weights[j] * self._most(j) for j in own_levels[key])
                previous, weight = weight, self.model.new_int_var(0, most, "")
                self.model.add(weight == previous + sum(weights[j] * self.on[i][j] for j in own_levels[key]))
                terms.append(int(scale * (key - lower)) * self._square(weight, most))
                terms += [scale * weights[j] * self.ticks[j][i] * self.on[i][j] for j in own_levels[key]]
        return sum(terms)

    def _square(self, number: Any, most: int) -> Any:
        square = self.model.new_int_var(0, most * most, "")
        for point in range(0, most, 1 + most // _MOST_TANGENTS):
            self.model.add(square >= (2 * point + 1) * number - point * (point + 1))
        if most >= _MOST_TANGENTS:
            self.model.add_multiplication_equality(square, [number, number])
        return square

    def _with_intervals(self) -> Any:
        model, instance = self.model, self.instance
        if sum(job.count * len(own) for job, own in zip(instance.jobs, self.ticks)) > _MOST_INTERVALS:
            raise TooLargeError("too many jobs to give each an interval")
        exclusive: dict[object, list[Any]] = defaultdict(list)
        blocked: dict[str, list[Any]] = defaultdict(list)
        ends = []
        for j, job in enumerate(instance.jobs):
            before, after = (int(time * instance.time_scale) for time in job.blocking)
            first = len(self.timed)
            for copy in range(job.count):
                start = model.new_int_var(0, self.horizon, "")
                if copy:
                    model.add(self.timed[-1][1] <= start)
                present = {i: model.new_bool_var("") for i in self.ticks[j]}
                model.add_exactly_one(present.values())
                self.timed.append((j, start, present))
                ends.append((job, start + sum(time * present[i] for i, time in self.ticks[j].items())))
                # CP-SAT keeps even an empty interval out of the inside of another, so empty ones are left out.
                for i, time in self.ticks[j].items():
                    if time:
                        interval = model.new_optional_fixed_size_interval_var(start, time, present[i], "")
                        for key in (i, *job.resources):
                            exclusive[key].append(interval)
                    for offset, length in ((0, before), (time - after, after)):
                        if length and instance.conflicts:
                            part = model.new_optional_fixed_size_interval_var(start + offset, length, present[i], "")
                            blocked[instance.machines[i].id].append(part)
            for i in self.ticks[j]:
                model.add(self.on[i][j] == sum(present[i] for _, _, present in self.timed[first:]))
        for intervals in (*exclusive.values(), *(blocked[a] + blocked[b] for a, b in instance.conflicts)):
            model.add_no_overlap(intervals)
        if instance.objective != "makespan":
            return sum(whole_weight(instance, job) * end for job, end in ends)
        makespan = self._largest_load()
        for _, end in ends:
            model.add(end <= makespan)
        return makespan
