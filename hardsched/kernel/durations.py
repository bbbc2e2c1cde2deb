"""Durations on the instance's grid, and least durations, without a table of every job on every machine."""

from __future__ import annotations

from hardsched.kernel import limits
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Job, Machine, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, Number, ceil_div, ratio


def ticks(instance: Scheduling, job: Job, machine: Machine) -> int:
    """The duration in units of 1 / time_scale."""
    return int(job.duration(machine) * instance.time_scale)


def whole_weight(instance: Scheduling, job: Job) -> int:
    """The weight, scaled so that weight × ticks, or a tardy job's weight, is in units of 1 / value_unit."""
    return int(instance.weight(job) * (instance.value_scale // instance.time_scale))


def value_unit(instance: Scheduling) -> int:
    """The optimum is a multiple of one over this."""
    return instance.goal.unit(instance)


def last_below(instance: Scheduling, limit: Bound) -> int:
    """The largest value below a finite limit, in units of 1 / value_unit."""
    assert not isinstance(limit, float)
    return ceil_div(limit * value_unit(instance), 1) - 1


def rounded_up(instance: Scheduling, bound: Bound) -> Bound:
    """The least value at or above a bound that the optimum can have, as far as the grid can be written down."""
    try:
        return bound if isinstance(bound, float) else ratio(last_below(instance, bound) + 1, value_unit(instance))
    except TooLargeError:
        return bound


def tick_table(instance: Scheduling) -> list[dict[int, int]]:
    """For each job, its ticks on each machine that may run it, by the machine's position."""
    machines = len(instance.machines)
    if sum(machines if job.eligible is None else len(job.eligible) for job in instance.jobs) > limits.PAIRS:
        raise TooLargeError(f"more than {limits.PAIRS:,} pairs of a job and a machine")
    position = {machine.id: index for index, machine in enumerate(instance.machines)}
    speeds = {machine.speed for machine in instance.machines}
    table = []
    for job in instance.jobs:
        if job.eligible is None and job.time is not None and len(speeds) == 1:
            usual = int((ratio(job.time, instance.machines[0].speed) + sum(job.blocking)) * instance.time_scale)
            own, named = dict.fromkeys(range(machines), usual), [instance.machine_by_id[id_] for id_ in job.times or ()]
        else:
            own, named = {}, list(instance.machines_of(job))
        table.append(own | {position[machine.id]: ticks(instance, job, machine) for machine in named})
    return table


def horizon(instance: Scheduling) -> int:
    """A time, in ticks, by which some best schedule has ended: the last release, and then each job at its slowest.

    From that release on, a best schedule need never idle all machines at once, since closing such a gap harms nothing.
    """
    longest = zip(instance.jobs, _extreme_durations(instance, longest=True))
    released = int(max([job.release for job in instance.jobs], default=0) * instance.time_scale)
    return released + sum(job.count * int(time * instance.time_scale) for job, time in longest if time != INFINITY)


def least_durations(instance: Scheduling) -> list[Bound]:
    """Each job's duration on its best machine; infinite if it has none."""
    return _extreme_durations(instance, longest=False)


def _extreme_durations(instance: Scheduling, longest: bool) -> list[Bound]:
    by_speed = sorted(instance.machines, key=lambda machine: machine.speed if longest else -machine.speed)
    one_speed = bool(by_speed) and by_speed[0].speed == by_speed[-1].speed
    extremes: list[Bound] = []
    for job in instance.jobs:
        if one_speed and job.times is None and job.eligible != ():
            extremes.append(job.duration(by_speed[0]))
            continue
        machines = instance.machines_of(job)
        if job.eligible is None:
            named = job.times or {}
            # Among the machines on which the job has its usual work, only the first by speed matters.
            machines = [*(instance.machine_by_id[id_] for id_ in named), *by_speed[: len(named) + 1]]
        extremes.append((max if longest else min)(map(job.duration, machines), default=INFINITY))
    return extremes


def least_work(job: Job) -> Number:
    if job.times is None and job.time is not None:
        return job.time
    return min(work for work in (job.time, *(job.times or {}).values()) if work is not None)
