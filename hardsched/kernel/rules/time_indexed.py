"""The whole model over a short horizon: a variable for each job, machine and start. Copies share their variables.

Rounding every start down to a multiple of the gcd of all durations and blocking times keeps a schedule feasible. Some
best schedule never leaves all machines idle, so it ends within the sum of the longest durations. A job of duration 0
overlaps nothing and may start at 0. Two copies of any other job differ in their machine or their start.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Set
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.cnf import Builder, Term
from hardsched.kernel.durations import last_below, tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Placement, Schedule, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, ratio
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.placing import Choice, keep_apart
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "time-indexed/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


class Grid(NamedTuple):
    step: int
    """In units of 1 / time_scale. The other times are in steps."""
    durations: list[dict[int, int]]
    blockings: list[list[int]]
    horizon: int

    def cells(self, instance: Scheduling, horizon: int) -> int:
        """About the number of clauses."""
        per_step = sum(sum(own.values()) * (1 + len(j.resources)) for j, own in zip(instance.jobs, self.durations))
        return horizon * (per_step + len(instance.conflicts))


class _Start(NamedTuple):
    choice: Choice
    start: int
    end: int


def grid_of(instance: Scheduling) -> Grid:
    ticks = tick_table(instance)
    scale = instance.time_scale if instance.conflicts else 0
    blockings = [[int(time * scale) for time in job.blocking] for job in instance.jobs]
    step = gcd(*(time for own in ticks for time in own.values()), *(time for own in blockings for time in own)) or 1
    durations = [{machine: time // step for machine, time in own.items()} for own in ticks]
    horizon = sum(job.count * max(own.values(), default=0) for job, own in zip(instance.jobs, durations))
    return Grid(step, durations, [[time // step for time in own] for own in blockings], horizon)


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded:
    cnf = Builder()
    grid = grid_of(instance)
    bound = None if limit == INFINITY else last_below(instance, limit) // grid.step
    horizon = min(grid.horizon, bound) if bound is not None and instance.objective == "makespan" else grid.horizon
    if grid.cells(instance, horizon) > limits.CLAUSES:
        raise TooLargeError("the horizon is too long for a variable at every start")
    if bound is not None and bound < 0:
        cnf.add()
    by_job = [_starts(cnf, instance, j, grid.durations[j], horizon) for j in range(len(instance.jobs))]
    starts = [start for own in by_job for start in own]
    keep_apart(cnf, instance, (start.choice for start in starts))
    _one_at_a_time(cnf, instance, starts)
    _block(cnf, instance, grid, starts)
    if bound is not None and instance.objective != "makespan":
        cnf.at_most([term for j, own in enumerate(by_job) for term in _costs(cnf, instance, j, own)], bound)

    def decode(model: Set[int]) -> Schedule:
        return Schedule(
            [
                Placement(instance.jobs[j].id, instance.machines[m].id, ratio(t * grid.step, instance.time_scale), n)
                for (j, m, n, literal), t, _ in starts
                if literal in model
            ]
        )

    return Encoded(cnf.clauses, decode)


def _starts(cnf: Builder, instance: Scheduling, j: int, durations: dict[int, int], horizon: int) -> list[_Start]:
    job, own = instance.jobs[j], []
    for machine, duration in durations.items():
        if duration:
            times = range(horizon - duration + 1)
            own += [_Start(Choice(j, machine, 1, cnf.new()), time, time + duration) for time in times]
        else:
            digits = 1 if job.clique is not None else job.count.bit_length()
            cnf.reserve(digits**2)
            own += [_Start(Choice(j, machine, 1 << digit, cnf.new()), 0, 0) for digit in range(digits)]
    terms = [(start.choice.copies, start.choice.literal) for start in own]
    cnf.at_least(terms, job.count)
    cnf.at_most(terms, job.count)
    return own


def _one_at_a_time(cnf: Builder, instance: Scheduling, starts: list[_Start]) -> None:
    users: dict[tuple[int | str, int], list[int]] = defaultdict(list)
    for choice, start, end in starts:
        resources = [name for name in instance.jobs[choice.job].resources if name in instance.shared_resources]
        held: list[int | str] = [choice.machine, *resources]
        for thing in held:
            for time in range(start, end):
                users[thing, time].append(choice.literal)
    for literals in users.values():
        cnf.at_most_one(literals)


def _block(cnf: Builder, instance: Scheduling, grid: Grid, starts: list[_Start]) -> None:
    blocked: dict[str, dict[int, int]] = {machine.id: defaultdict(cnf.new) for machine in instance.machines}
    for choice, start, end in starts:
        before, after = grid.blockings[choice.job]
        for time in (*range(start, start + before), *range(end - after, end)):
            cnf.add(-choice.literal, blocked[instance.machines[choice.machine].id][time])
    for first, second in instance.conflicts:
        for time, literal in blocked[first].items():
            if time in blocked[second]:
                cnf.add(-literal, -blocked[second][time])


def _costs(cnf: Builder, instance: Scheduling, j: int, own: list[_Start]) -> list[Term]:
    """A single job pays for each step until its end, which lets the solver reason about "at least this late"."""
    weight = whole_weight(instance, instance.jobs[j])
    if instance.jobs[j].count > 1:
        return [(weight * end, choice.literal) for choice, _, end in own]
    reaches = {end: cnf.new() for end in sorted({start.end for start in own})}
    for choice, _, end in own:
        cnf.add(-choice.literal, reaches[end])
    for earlier, later in pairwise(reaches):
        cnf.add(-reaches[later], reaches[earlier])
    return [(weight * (end - earlier), reaches[end]) for earlier, end in pairwise([0, *reaches])]
