"""The whole problem over a short horizon, with a variable for each job, machine and start time.

Statement. Let a *step* be the greatest common divisor of all durations and, if machines are in conflict, of all
blocking times. The *horizon* is the time that all jobs take one after another, each on its slowest machine. A variable
says that a copy of a job starts on a machine at a multiple of the step, and ends within the horizon. The clauses say
that every copy is placed, that cliques and parts are kept apart, that in each step a machine or a resource serves at
most one job, that no two machines in conflict block in the same step, and that the value is below the limit. They are
satisfiable if some schedule has a value below the limit.

Evidence. There is no hint.

Proof. Take such a schedule, and change it in three ways, none of which makes a job end later. First, start every job of
duration 0 at time 0, which is allowed because it overlaps nothing. Second, round every start down to a multiple of the
step. If one interval ended before another began, it still does, because both lie a whole number of steps from the
starts of their jobs. Third, wherever no job is running, move all later jobs forward to close the gap. The schedule now
ends within the horizon.

Two copies of a job that last a positive time differ in their machine or in their start, so the copies can share their
variables. The copies that last no time on a machine are counted there in binary. With the variables set in this way,
each clause states a constraint that the schedule meets. For the makespan, the limit shortens the horizon instead of
adding clauses.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.cnf import Builder, Term
from hardsched.kernel.durations import horizon, last_below, tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.placing import Choice, keep_apart
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope

RULE = "time-indexed/1"
SCOPE = Scope(BASIC_OBJECTIVES, "speed times eligible weight count clique part resources blocking conflicts")


class Grid(NamedTuple):
    step: int
    """In units of 1 / time_scale. The other times are in steps."""
    durations: list[dict[int, int]]
    blockings: list[list[int]]
    horizon: int

    def cells(self, instance: Scheduling, steps: int) -> int:
        """About the number of clauses, if the jobs must end within this many steps."""
        per_step = sum(sum(own.values()) * (1 + len(j.resources)) for j, own in zip(instance.jobs, self.durations))
        return steps * (per_step + len(instance.conflicts))


class Start(NamedTuple):
    """If the choice's literal is true, its copies run from step `start` to step `end`."""

    choice: Choice
    start: int
    end: int


def grid_of(instance: Scheduling) -> Grid:
    ticks = tick_table(instance)
    scale = instance.time_scale if instance.conflicts else 0
    blockings = [[int(time * scale) for time in job.blocking] for job in instance.jobs]
    step = gcd(*(time for own in ticks for time in own.values()), *(time for own in blockings for time in own)) or 1
    durations = [{machine: time // step for machine, time in own.items()} for own in ticks]
    return Grid(step, durations, [[time // step for time in own] for own in blockings], horizon(instance) // step)


Meaning = tuple[int, list[Start]]
"""The length of a step, and the starts."""


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded[Meaning]:
    cnf = Builder()
    grid = grid_of(instance)
    bound = None if limit == INFINITY else last_below(instance, limit) // grid.step
    latest = grid.horizon if bound is None or instance.goal.is_sum else min(grid.horizon, bound)
    if grid.cells(instance, latest) > limits.CLAUSES:
        raise TooLargeError("the horizon is too long for a variable at every start")
    if bound is not None and bound < 0:
        cnf.add()
    by_job = [_starts(cnf, instance, j, grid.durations[j], latest) for j in range(len(instance.jobs))]
    starts = [start for own in by_job for start in own]
    keep_apart(cnf, instance, (start.choice for start in starts))
    _one_at_a_time(cnf, instance, starts)
    _block(cnf, instance, grid, starts)
    if bound is not None and instance.goal.is_sum:
        cnf.at_most([term for j, own in enumerate(by_job) for term in _costs(cnf, instance, j, own)], bound)
    return Encoded(cnf.clauses, (grid.step, starts))


def _starts(cnf: Builder, instance: Scheduling, j: int, durations: dict[int, int], latest: int) -> list[Start]:
    job, own = instance.jobs[j], []
    for machine, duration in durations.items():
        if duration:
            times = range(latest - duration + 1)
            own += [Start(Choice(j, machine, 1, cnf.new()), time, time + duration) for time in times]
        else:
            digits = 1 if job.clique is not None else job.count.bit_length()
            cnf.reserve(digits**2)
            own += [Start(Choice(j, machine, 1 << digit, cnf.new()), 0, 0) for digit in range(digits)]
    terms = [(start.choice.copies, start.choice.literal) for start in own]
    cnf.at_least(terms, job.count)
    cnf.at_most(terms, job.count)
    return own


def _one_at_a_time(cnf: Builder, instance: Scheduling, starts: list[Start]) -> None:
    users: dict[tuple[int | str, int], list[int]] = defaultdict(list)
    for choice, start, end in starts:
        resources = [name for name in instance.jobs[choice.job].resources if name in instance.shared_resources]
        held: list[int | str] = [choice.machine, *resources]
        for thing in held:
            for time in range(start, end):
                users[thing, time].append(choice.literal)
    for literals in users.values():
        cnf.at_most_one(literals)


def _block(cnf: Builder, instance: Scheduling, grid: Grid, starts: list[Start]) -> None:
    """A new variable says that a machine blocks in a step, and two machines in conflict never both do."""
    blocked: dict[str, dict[int, int]] = {machine.id: defaultdict(cnf.new) for machine in instance.machines}
    for choice, start, end in starts:
        before, after = grid.blockings[choice.job]
        for time in (*range(start, start + before), *range(end - after, end)):
            cnf.add(-choice.literal, blocked[instance.machines[choice.machine].id][time])
    for first, second in instance.conflicts:
        for time, literal in blocked[first].items():
            if time in blocked[second]:
                cnf.add(-literal, -blocked[second][time])


def _costs(cnf: Builder, instance: Scheduling, j: int, own: list[Start]) -> list[Term]:
    """A job's weighted completion time. A single job pays piece by piece, for each time that its end reaches."""
    weight = whole_weight(instance, instance.jobs[j])
    if instance.jobs[j].count > 1:
        return [(weight * end, choice.literal) for choice, _, end in own]
    reaches = {end: cnf.new() for end in sorted({start.end for start in own})}
    for choice, _, end in own:
        cnf.add(-choice.literal, reaches[end])
    for earlier, later in pairwise(reaches):
        cnf.add(-reaches[later], reaches[earlier])
    return [(weight * (end - earlier), reaches[end]) for earlier, end in pairwise([0, *reaches])]
