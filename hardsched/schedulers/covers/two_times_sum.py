"""The sum of completion times with two durations: MaxSAT finds the fewest slow jobs, and the rest is balancing.

CP-SAT does that where there are not two parts, or where a further slow job may pay.
A machine with n fast and t slow jobs costs fast × (n(n + 1)/2 + nt) + slow × t(t + 1)/2.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from hardsched.kernel.errors import TooLargeError
from hardsched.problems import Number, Schedule
from hardsched.schedulers.backends import new_cp_solver
from hardsched.schedulers.covers.two_parts import completions, improvements
from hardsched.schedulers.covers.two_times_task import TwoTimes, fewest_slow, spread
from hardsched.schedulers.engine import Progress

_LARGEST = 2**50


def least_sum(task: TwoTimes) -> Iterator[Progress]:
    fewest, part_of = fewest_slow(task)
    weight, jobs = task.instance.weight(task.instance.jobs[0]), len(task.copies)
    best = spread(task, part_of)
    yield Progress(best, weight * (fewest * task.slow + (jobs - fewest) * task.fast))
    if not weight:
        return
    upper = task.instance.value(best)
    if task.parts == 2 and task.slow > jobs * task.fast:
        for schedule in improvements(task, fewest, completions):
            upper = min(upper, task.instance.value(schedule))
            yield Progress(schedule)
        # Every other schedule has a further slow job, or two on one machine.
        yield Progress(lower=min(upper, weight * (fewest + 1) * task.slow))
        if upper <= weight * (fewest + 1) * task.slow:
            return
    yield Progress(by_cp_sat(task, fewest, Fraction(upper) / weight), optimal=True)


def by_cp_sat(task: TwoTimes, fewest: int, upper: Number) -> Schedule:
    from ortools.sat.python import cp_model

    model, jobs = cp_model.CpModel(), len(task.copies)
    most = min(jobs, upper // task.slow)
    # Where one slow job outweighs all fast ones, only the order of the two terms matters.
    rate = min(Fraction(task.slow) / task.fast, Fraction(jobs * (jobs + 1) + 1))
    if rate.numerator * jobs**2 > _LARGEST:
        raise TooLargeError("the ratio of the two times is too fine for CP-SAT's integers")
    serves = [[model.new_bool_var("") for _ in range(task.parts)] for _ in range(task.machines)]
    at = [{machine: model.new_bool_var("") for machine in copy.homes} for copy in task.copies]
    away = [model.new_bool_var("") for _ in at]
    for copy, row, slow in zip(task.copies, at, away):
        model.add_exactly_one([slow, *row.values()])
        model.add_bool_or([slow, *(serves[machine][copy.part] for machine in copy.homes)])
        for machine, literal in row.items():
            model.add_implication(literal, serves[machine][copy.part])
    model.add_linear_constraint(sum(away), fewest, most)
    room, fast_cost, slow_cost = {}, [], []
    for machine in range(task.machines):
        model.add_exactly_one(serves[machine])
        for part in range(task.parts):
            guests = [at[index][machine] for index in task.guests.get((machine, part), ())]
            deepest = max(t for t in range(most + 1) if (t * (t - 1) // 2 + max(t, fewest)) * task.slow <= upper)
            states = {(n, t): model.new_bool_var("") for n in range(len(guests) + 1) for t in range(deepest + 1)}
            model.add_exactly_one([~serves[machine][part], *states.values()])
            model.add(sum(guests) == sum(n * state for (n, _), state in states.items()))
            room[machine, part] = sum(t * state for (_, t), state in states.items())
            fast_cost += [(n * (n + 1) // 2 + n * t) * state for (n, t), state in states.items()]
            slow_cost += [t * (t - 1) // 2 * state for (_, t), state in states.items()]
    for part in range(task.parts):
        slow_jobs = sum(slow for slow, copy in zip(away, task.copies) if copy.part == part)
        model.add(sum(room[machine, part] for machine in range(task.machines)) == slow_jobs)
    model.minimize(rate.denominator * sum(fast_cost) + rate.numerator * (sum(slow_cost) + sum(away)))
    solver = new_cp_solver()
    if solver.solve(model) != cp_model.OPTIMAL:
        raise TooLargeError("CP-SAT gave up")
    home = {index: machine for index, row in enumerate(at) for machine, literal in row.items() if solver.value(literal)}
    return task.schedule(home, ((machine, part, solver.value(count)) for (machine, part), count in room.items()))
