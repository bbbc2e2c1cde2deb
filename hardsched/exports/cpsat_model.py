"""A CP-SAT model of any instance whose numbers are small enough to be exact in it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from hardsched.exports.placing import Placing
from hardsched.kernel.bulk import collector_paused
from hardsched.kernel.durations import horizon, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import common_denominator
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope
from hardsched.problems import Job, Schedule, Scheduling

SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)

LARGEST = 2**44
"""CP-SAT overflows silently near 2^63, and its bounds and linear relaxation are doubles. Stay well clear of both."""

_MOST_INTERVALS = 200_000
_MOST_TANGENTS = 200


def largest_value(instance: Scheduling, end: int | None = None) -> int:
    """No number in the model is larger. `end` is the horizon, if the caller has it already."""
    end = horizon(instance) if end is None else end
    if not instance.goal.is_sum:
        return max(end, instance.job_count)
    weight = sum(job.count * max(1, whole_weight(instance, job)) for job in instance.jobs)
    return max(1, end) * max(1, weight)


class Model:
    """`objective` is the value in units of 1 / value_unit, times `factor`."""

    @collector_paused()
    def __init__(self, instance: Scheduling) -> None:
        from ortools.sat.python import cp_model

        SCOPE.require(instance, "the CP-SAT model")
        self.instance, self.placing = instance, Placing(instance)
        self.largest = largest_value(instance, self.placing.horizon)
        if self.largest > LARGEST:
            raise TooLargeError("the numbers are too large for CP-SAT")
        self.model: Any = cp_model.CpModel()
        self.factor = 1
        makespan = None if instance.goal.is_sum else self.placing.makespan(1, self.placing.horizon)
        domains = {upper: cp_model.Domain(0, upper) for upper in set(self.placing.draft.upper)}
        self.variables = [self.model.new_int_var_from_domain(domains[upper], "") for upper in self.placing.draft.upper]
        for terms, sense, right in self.placing.draft.rows:
            row = self.model.proto.constraints.add().linear
            row.vars.extend([x for _, x in terms])
            row.coeffs.extend([factor for factor, _ in terms])
            row.domain.extend([right if sense == "=" else cp_model.INT_MIN, right])
        self.on = [{j: self.variables[x] for j, x in own.items()} for own in self.placing.on]
        """For each machine, how many copies of each job it runs."""
        self.timed: list[tuple[int, Any, dict[int, Any]]] = []
        """For each copy that has an interval: its job, its start, and for each machine whether it runs there."""
        if makespan is not None:
            self.objective = self.variables[makespan]
            for _, end in self._intervals() if instance.machines_interact else ():
                self.model.add(end <= self.objective)
        elif instance.machines_interact or (squares := self._sum_of_squares()) is None:
            self.objective = sum(whole_weight(instance, job) * end for job, end in self._intervals())
        else:
            self.objective = squares
        self.model.minimize(self.objective)

    def schedule(self, value: Callable[[Any], int]) -> Schedule:
        if not self.timed:
            return self.placing.back_to_back(lambda x: value(self.variables[x]))
        taken = ((j, i, start) for j, start, present in self.timed for i, literal in present.items() if value(literal))
        return self.placing.with_starts((j, i, value(start), 1) for j, i, start in taken)

    def _sum_of_squares(self) -> Any:
        """With W the weight of the jobs from some duration per weight up, twice the cost is Σ step·W² + Σ w·p.

        A step is the difference between one such ratio and the next lower. None if the numbers grow too large.
        """
        ticks = self.placing.ticks
        weights = [whole_weight(self.instance, job) for job in self.instance.jobs]
        levels: list[dict[Fraction, list[int]]] = [defaultdict(list) for _ in self.on]
        for i, own in enumerate(self.on):
            for j in own:
                if weights[j] and ticks[j][i]:
                    levels[i][Fraction(ticks[j][i], weights[j])].append(j)
        try:
            scale = common_denominator(key for own in levels for key in own)
        except TooLargeError:
            return None
        heaviest = [sum(weights[j] * self.placing.most(j) for j in own) for own in self.on]
        squared = (max(own) * weight**2 for own, weight in zip(levels, heaviest) if own)
        if scale * max(sum(squared), self.largest) > LARGEST:
            return None
        self.factor = 2 * scale
        terms = []
        for i, own_levels in enumerate(levels):
            keys = sorted(own_levels, reverse=True)
            weight, most = 0, 0
            for key, lower in zip(keys, [*keys[1:], Fraction(0)]):
                most += sum(weights[j] * self.placing.most(j) for j in own_levels[key])
                previous, weight = weight, self.model.new_int_var(0, most, "")
                self.model.add(weight == previous + sum(weights[j] * self.on[i][j] for j in own_levels[key]))
                terms.append(int(scale * (key - lower)) * self._square(weight, most))
                terms += [scale * weights[j] * ticks[j][i] * self.on[i][j] for j in own_levels[key]]
        return sum(terms)

    def _square(self, number: Any, most: int) -> Any:
        square = self.model.new_int_var(0, most * most, "")
        for point in range(0, most, 1 + most // _MOST_TANGENTS):
            self.model.add(square >= (2 * point + 1) * number - point * (point + 1))
        if most >= _MOST_TANGENTS:
            self.model.add_multiplication_equality(square, [number, number])
        return square

    def _intervals(self) -> list[tuple[Job, Any]]:
        """Gives each copy of a job a start, keeps apart what may not overlap, and returns each copy's end."""
        model, instance, ticks = self.model, self.instance, self.placing.ticks
        if sum(job.count * len(own) for job, own in zip(instance.jobs, ticks)) > _MOST_INTERVALS:
            raise TooLargeError("too many jobs to give each an interval")
        exclusive: dict[object, list[Any]] = defaultdict(list)
        blocked: dict[str, list[Any]] = defaultdict(list)
        ends = []
        for j, job in enumerate(instance.jobs):
            before, after = (int(time * instance.time_scale) for time in job.blocking)
            first = len(self.timed)
            for copy in range(job.count):
                start = model.new_int_var(0, self.placing.horizon, "")
                if copy:
                    model.add(self.timed[-1][1] <= start)
                present = {i: model.new_bool_var("") for i in ticks[j]}
                model.add_exactly_one(present.values())
                self.timed.append((j, start, present))
                ends.append((job, start + sum(time * present[i] for i, time in ticks[j].items())))
                # CP-SAT keeps even an empty interval out of the inside of another, so empty ones are left out.
                for i, time in ticks[j].items():
                    if time:
                        interval = model.new_optional_fixed_size_interval_var(start, time, present[i], "")
                        for key in (i, *job.resources):
                            exclusive[key].append(interval)
                    for offset, length in ((0, before), (time - after, after)):
                        if length and instance.conflicts:
                            part = model.new_optional_fixed_size_interval_var(start + offset, length, present[i], "")
                            blocked[instance.machines[i].id].append(part)
            for i in ticks[j]:
                model.add(self.on[i][j] == sum(present[i] for _, _, present in self.timed[first:]))
        for intervals in (*exclusive.values(), *(blocked[a] + blocked[b] for a, b in instance.conflicts)):
            model.add_no_overlap(intervals)
        return ends
