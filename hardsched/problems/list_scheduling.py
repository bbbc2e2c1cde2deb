"""List scheduling: a first schedule in near-linear time. It can fail on tight cliques, parts or deadlines.

The exports take their horizon from this schedule, and a solution is decoded by building its export again. So a change
in what this module returns changes exported files, and makes their earlier solutions unreadable.
"""

from __future__ import annotations

from collections import deque
from contextlib import suppress

from hardsched.kernel.durations import least_work
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.problems import INFINITY, Bound, Job, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.problems.machine_loads import Loads
from hardsched.problems.serial_generation import serial_schedules


def list_schedule(instance: Scheduling) -> Schedule | None:
    """None if some job finds no machine or misses its deadline. It handles the standard features and objectives."""
    if not instance.jobs or not instance.machines:
        return None if instance.jobs else Schedule([])
    if instance.goal.measure == "end" and not instance.features & {"release", "deadline", "predecessors", "demands"}:
        batches = _assignment(instance)
        return None if batches is None else sequenced(instance, batches)
    found = list(serial_schedules(instance))
    # Cliques and parts are easier to satisfy when the choosiest job goes first, whatever its dates.
    if not found and instance.features & {"clique", "part"} and (batches := _assignment(instance)):
        found = list(serial_schedules(instance, batches))
    if len(found) > 1:
        with suppress(TooLargeError):
            return min(found, key=instance.value)
    return found[0] if found else None


def _assignment(instance: Scheduling) -> list[Batch] | None:
    def urgency(job: Job) -> tuple[int, Bound]:
        """The choosiest first; then the longest for the makespan, and Smith's rule for a sum."""
        work, weight = least_work(job), instance.weight(job)
        by_smith = ratio(work, weight) if weight else INFINITY
        return len(instance.machines_of(job)), by_smith if instance.goal.is_sum else -work

    queue = deque((job, job.count) for job in sorted(instance.jobs, key=urgency))
    loads = Loads(instance)
    while queue:
        job, left = queue.popleft()
        if not (machines := loads.candidates(job)):
            return None
        # Shrinking batches, taken in turns, share out a huge count in logarithmically many steps.
        copies = 1 if job.clique is not None else ceil_div(left, 2 * len(instance.machines_of(job)))
        loads.put(job, machines, copies)
        if left > copies:
            queue.append((job, left - copies))
    return [Batch(instance.job_by_id[j], instance.machine_by_id[m], n) for (j, m), n in loads.copies.items()]
