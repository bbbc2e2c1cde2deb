"""The whole model, with start times as binary numbers, so that times of any size cost only their digits.

Some best schedule has its starts on the grid and never leaves all machines idle, so it ends within the sum of the
longest durations. Copies of a job can be numbered in the order of their starts.
"""

from __future__ import annotations

from collections.abc import Set
from itertools import combinations, pairwise, product
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.cnf import Bits, Builder, constant, terms_of
from hardsched.kernel.durations import last_below, tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Placement, Schedule, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, ratio
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.placing import Choice, keep_apart
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "sequencing/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


Span = tuple[Bits, Bits]


class _Copy(NamedTuple):
    job: int
    on: dict[int, int]
    """The literal for each machine."""
    whole: Span
    blocked: list[Span]


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded:
    if instance.job_count**2 > limits.CLAUSES:
        raise TooLargeError("too many jobs to order every pair of them")
    cnf = Builder()
    ticks = tick_table(instance)
    if max(map(len, ticks), default=0) ** 2 > limits.CLAUSES and instance.job_count > 1:
        raise TooLargeError("too many machines to go through every pair of them")
    if sum(job.count * len(own) for job, own in zip(instance.jobs, ticks)) ** 2 > 20 * limits.CLAUSES:
        raise TooLargeError("too many jobs and machines to go through every pair of them")
    horizon = sum(job.count * max(own.values(), default=0) for job, own in zip(instance.jobs, ticks))
    bound = None if limit == INFINITY else last_below(instance, limit)
    if bound is not None and bound < 0:
        cnf.add()
    elif bound is not None and instance.objective == "makespan":
        horizon = min(horizon, bound)

    copies = [
        _copy(cnf, instance, j, ticks[j], horizon) for j, job in enumerate(instance.jobs) for _ in range(job.count)
    ]
    keep_apart(cnf, instance, (Choice(c.job, machine, 1, literal) for c in copies for machine, literal in c.on.items()))
    for earlier, later in pairwise(copies):
        if earlier.job == later.job:
            cnf.not_above(earlier.whole[0], later.whole[0])
    position = {machine.id: index for index, machine in enumerate(instance.machines)}
    adjacent = {(position[a], position[b]) for pair in instance.conflicts for a, b in (pair, pair[::-1])}
    for a, b in combinations(copies, 2):
        share = not set(instance.jobs[a.job].resources).isdisjoint(instance.jobs[b.job].resources)
        lasting = [(i, k) for i, k in product(a.on, b.on) if ticks[a.job][i] and ticks[b.job][k]]
        _separate(cnf, [(a.on[i], b.on[k]) for i, k in lasting if share or i == k], [(a.whole, b.whole)])
        _separate(cnf, [(a.on[i], b.on[k]) for i, k in lasting if (i, k) in adjacent], [*product(a.blocked, b.blocked)])
    if bound is not None and instance.objective != "makespan":
        ends = [terms_of(c.whole[1], whole_weight(instance, instance.jobs[c.job])) for c in copies]
        cnf.at_most([term for terms in ends for term in terms], bound)

    def decode(model: Set[int]) -> Schedule:
        placements = []
        for copy in copies:
            start = ratio(sum(value for value, bit in terms_of(copy.whole[0]) if bit in model), instance.time_scale)
            machine = next(index for index, literal in copy.on.items() if literal in model)
            placements.append(Placement(instance.jobs[copy.job].id, instance.machines[machine].id, start))
        return Schedule(placements)

    return Encoded(cnf.clauses, decode)


def _copy(cnf: Builder, instance: Scheduling, job: int, ticks: dict[int, int], horizon: int) -> _Copy:
    on = {machine: cnf.new() for machine in ticks}
    cnf.exactly_one(list(on.values()))
    start = [cnf.new() for _ in range(horizon.bit_length())]

    def after_start(offsets: dict[int, int]) -> Bits:
        offset = [cnf.new() for _ in range(max(offsets.values(), default=0).bit_length())]
        for machine, (place, bit) in product(on, enumerate(offset)):
            cnf.add(-on[machine], bit if offsets[machine] >> place & 1 else -bit)
        return cnf.sum(terms_of(start) + terms_of(offset))

    end = after_start(ticks)
    cnf.not_above(end, constant(horizon))
    before, after = (int(time * instance.time_scale) for time in instance.jobs[job].blocking)
    blocked: list[Span] = []
    if before and instance.conflicts:
        blocked.append((start, after_start(dict.fromkeys(ticks, before))))
    if after and instance.conflicts:
        blocked.append((after_start({machine: time - after for machine, time in ticks.items()}), end))
    return _Copy(job, on, (start, end), blocked)


def _separate(cnf: Builder, triggers: list[tuple[int, int]], pairs: list[tuple[Span, Span]]) -> None:
    """If both literals of some trigger are true, then in each pair one span ends before the other starts."""
    if not triggers or not pairs:
        return
    needed = cnf.new()
    for first, second in triggers:
        cnf.add(-first, -second, needed)
    for a, b in pairs:
        a_first, b_first = cnf.new(), cnf.new()
        cnf.add(-needed, a_first, b_first)
        cnf.not_above(a[1], b[0], a_first)
        cnf.not_above(b[1], a[0], b_first)
