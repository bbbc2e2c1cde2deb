"""Turns a model of an encoding into a schedule. Nothing here is trusted, since every schedule is checked.

Each function `from_…` takes the instance, the `meaning` that a rule's `encode` gave, and the model's true literals.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set

from hardsched.kernel.cnf import TRUE, terms_of
from hardsched.kernel.model import Job, Machine, Placement, Schedule, Scheduling
from hardsched.kernel.numbers import Number, ratio
from hardsched.kernel.rules import (
    coloring,
    configurations,
    identical_jobs,
    levels,
    orders,
    sequencing,
    slot_cover,
    start_times,
    time_indexed,
    timetable,
)
from hardsched.kernel.rules.shared.equal_jobs import EqualJobs
from hardsched.kernel.rules.shared.placing import Choice
from hardsched.problems.assignments import Batch, sequenced


def from_choices(instance: Scheduling, choices: Iterable[Choice], model: Set[int]) -> Schedule:
    copies: dict[tuple[int, int], int] = defaultdict(int)
    for choice in choices:
        if choice.literal in model:
            copies[choice.job, choice.machine] += choice.copies
    return sequenced(instance, (Batch(instance.jobs[j], instance.machines[i], n) for (j, i), n in copies.items()))


def from_levels(instance: Scheduling, meaning: levels.Meaning, model: Set[int]) -> Schedule:
    """Any job that is away may take any guest's seat of its pool, since it is nowhere slower than when away."""
    own, pools = meaning
    choices = [choice for choice, _ in own if choice.machine >= 0]
    for away, guests in pools:
        hosts = (guest.machine for guest, _ in guests if guest.literal in model)
        choices += [Choice(choice.job, next(hosts), 1, TRUE) for choice in away if choice.literal in model]
    return from_choices(instance, choices, model)


def from_configurations(instance: Scheduling, meaning: configurations.Meaning, model: Set[int]) -> Schedule:
    kinds, used = meaning
    machines, waiting = [list(own) for own in kinds.machines], [list(jobs) for jobs in kinds.jobs]
    left = {job.id: job.count for job in instance.jobs}
    batches = []
    for column in (column for column, literal in used if literal in model):
        machine = machines[column.kind].pop()
        for type_, copies in column.configuration:
            while copies:
                job = waiting[type_][-1]
                batches.append(Batch(job, machine, taken := min(copies, left[job.id])))
                copies, left[job.id] = copies - taken, left[job.id] - taken
                if not left[job.id]:
                    waiting[type_].pop()
    return sequenced(instance, batches)


def from_coloring(instance: Scheduling, meaning: coloring.Meaning, model: Set[int]) -> Schedule:
    equal, has, on = meaning
    chosen = {j: machine for j in on for machine, literal in zip(equal.machines[j], on[j]) if literal in model}
    return in_slots(equal, ([j for j, literal in enumerate(slot) if literal in model] for slot in zip(*has)), chosen)


def from_slot_cover(instance: Scheduling, meaning: slot_cover.Meaning, model: Set[int]) -> Schedule:
    equal, sets, used = meaning
    return in_slots(equal, (sets[index].jobs for index, literal in used.items() if literal in model))


def from_identical_jobs(instance: Scheduling, meaning: identical_jobs.Meaning, model: Set[int]) -> Schedule:
    same, has = meaning
    return at_pairs(same, ((m, start) for m, row in enumerate(has) for start in row if row[start] in model))


def from_time_indexed(instance: Scheduling, meaning: time_indexed.Meaning, model: Set[int]) -> Schedule:
    step, starts = meaning
    taken = ((choice, start * step) for choice, start, _ in starts if choice.literal in model)
    return Schedule([_placed(instance, instance.jobs[c.job], c.machine, start, c.copies) for c, start in taken])


def from_orders(instance: Scheduling, meaning: orders.Meaning, model: Set[int]) -> Schedule:
    jobs, branch = meaning
    assert branch is not None
    return Schedule([_placed(instance, *each) for each in zip(jobs, branch.machines, branch.starts)])


def from_sequencing(instance: Scheduling, copies: Iterable[sequencing.Copy], model: Set[int]) -> Schedule:
    placements = []
    for copy in copies:
        start = sum(value for value, bit in terms_of(copy.whole[0]) if bit in model)
        machine = next(index for index, literal in copy.on.items() if literal in model)
        placements.append(_placed(instance, instance.jobs[copy.job], machine, start))
    return Schedule(placements)


def from_start_times(instance: Scheduling, meaning: start_times.Meaning, model: Set[int]) -> Schedule:
    unit, tasks = meaning
    placements = []
    for job, on, start, _ in tasks:
        machine = next(index for index, literal in on.items() if literal in model)
        time = start.first + sum(literal in model for literal in start.literals)
        placements.append(_placed(instance, job, machine, time * unit))
    return Schedule(placements)


def from_timetable(instance: Scheduling, meaning: timetable.Meaning, model: Set[int]) -> Schedule:
    placements = []
    for copy in meaning.copies:
        start = sum(ticks for ticks, literal in meaning.clock.terms(copy.start) if literal in model)
        machine = next(index for index, literal in copy.on.items() if literal in model)
        placements.append(_placed(instance, instance.jobs[copy.job], machine, start))
    return Schedule(placements)


def in_slots(equal: EqualJobs, slots: Iterable[Iterable[int]], chosen: Mapping[int, Machine] | None = None) -> Schedule:
    """Run each job in the first slot that lists it. One that is neither pinned nor `chosen` takes any free machine."""
    fixed = {**equal.pinned, **(chosen or {})}
    placements: dict[int, Placement] = {}
    start: Number = 0
    for slot in slots:
        jobs = [j for j in slot if j not in placements]
        taken = {fixed[j].id for j in jobs if j in fixed}
        left = (machine for machine in equal.instance.machines if machine.id not in taken)
        for j in jobs:
            placements[j] = Placement(equal.jobs[j].id, (fixed[j] if j in fixed else next(left)).id, start)
        start += equal.length if jobs else 0
    return Schedule(list(placements.values()))


def at_pairs(same: identical_jobs.IdenticalJobs, pairs: Iterable[tuple[int, int]]) -> Schedule:
    """Run the jobs at pairs of a machine and a start that do not clash. Too few pairs all start at 0, and repeat."""
    pairs = sorted(pairs, key=lambda pair: pair[1])
    share, fuller = divmod(same.instance.job_count, len(pairs))
    jobs, counts = list(same.instance.jobs), [job.count for job in same.instance.jobs]
    placements = []
    for index, (machine, start) in enumerate(pairs):
        room = share + (index < fuller)
        while room:
            placements.append(_placed(same.instance, jobs[-1], machine, start, copies := min(room, counts[-1])))
            room, start, counts[-1] = room - copies, start + copies * same.length, counts[-1] - copies
            if not counts[-1]:
                del jobs[-1], counts[-1]
    return Schedule(placements)


def _placed(instance: Scheduling, job: Job, machine: int, ticks: int, copies: int = 1) -> Placement:
    return Placement(job.id, instance.machines[machine].id, ratio(ticks, instance.time_scale), copies)
