"""The whole problem, with start times as binary numbers, so that long times cost only their digits.

Statement. Times are counted in ticks, the unit in which every duration and blocking time is a whole number. The
*horizon* is the time that all jobs take one after another, each on its slowest machine. Each copy of a job has a
variable for each machine that may run it, and the binary digits of its start. The clauses say that it has one machine
and ends within the horizon, and that cliques and parts are kept apart. Of two jobs of positive duration that share a
machine or a resource, one ends before the other starts. The same holds for any two blocking intervals on machines in
conflict. The copies of a job start in the order of their numbers, and the value is below the limit. The clauses are
satisfiable if some schedule has a value below the limit.

Evidence. There is no hint.

Proof. Take such a schedule, and change it in three ways, none of which makes a job end later. First, start every job of
duration 0 at time 0, which is allowed because it overlaps nothing. Second, round every start down to a whole tick. If
one interval ended before another began, it still does, because both lie a whole number of ticks from the starts of
their jobs. Third, wherever no job is running, move all later jobs forward to close the gap. The schedule now ends
within the horizon. The copies of a job are alike, so they may be numbered by their starts. With the variables set in
this way, each clause states a constraint that the schedule meets. For the makespan, the limit shortens the horizon
instead of adding clauses.
"""

from __future__ import annotations

from itertools import combinations, pairwise, product
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.cnf import Bits, Builder, constant, terms_of
from hardsched.kernel.durations import horizon, last_below, tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.placing import Choice, keep_apart
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope

RULE = "sequencing/1"
SCOPE = Scope(BASIC_OBJECTIVES, "speed times eligible weight count clique part resources blocking conflicts")

Span = tuple[Bits, Bits]
"""The start and the end of an interval, as binary numbers."""


class Copy(NamedTuple):
    job: int
    on: dict[int, int]
    """The literal for each machine."""
    whole: Span
    blocked: list[Span]
    """The blocking intervals that are not empty, if any machines are in conflict."""


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded[list[Copy]]:
    if instance.job_count**2 > limits.CLAUSES:
        raise TooLargeError("too many jobs to order every pair of them")
    cnf = Builder()
    ticks = tick_table(instance)
    if max(map(len, ticks), default=0) ** 2 > limits.CLAUSES and instance.job_count > 1:
        raise TooLargeError("too many machines to go through every pair of them")
    if sum(job.count * len(own) for job, own in zip(instance.jobs, ticks)) ** 2 > 20 * limits.CLAUSES:
        raise TooLargeError("too many jobs and machines to go through every pair of them")
    latest = horizon(instance)
    bound = None if limit == INFINITY else last_below(instance, limit)
    if bound is not None and bound < 0:
        cnf.add()
    elif bound is not None and not instance.goal.is_sum:
        latest = min(latest, bound)

    copies = [
        _copy(cnf, instance, j, ticks[j], latest) for j, job in enumerate(instance.jobs) for _ in range(job.count)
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
    if bound is not None and instance.goal.is_sum:
        ends = [terms_of(c.whole[1], whole_weight(instance, instance.jobs[c.job])) for c in copies]
        cnf.at_most([term for terms in ends for term in terms], bound)
    return Encoded(cnf.clauses, copies)


def _copy(cnf: Builder, instance: Scheduling, job: int, ticks: dict[int, int], latest: int) -> Copy:
    on = {machine: cnf.new() for machine in ticks}
    cnf.exactly_one(list(on.values()))
    start = [cnf.new() for _ in range(latest.bit_length())]

    def after_start(offsets: dict[int, int]) -> Bits:
        """The start plus the offset that belongs to the chosen machine."""
        offset = [cnf.new() for _ in range(max(offsets.values(), default=0).bit_length())]
        for machine, (place, bit) in product(on, enumerate(offset)):
            cnf.add(-on[machine], bit if offsets[machine] >> place & 1 else -bit)
        return cnf.sum(terms_of(start) + terms_of(offset))

    end = after_start(ticks)
    cnf.not_above(end, constant(latest))
    before, after = (int(time * instance.time_scale) for time in instance.jobs[job].blocking)
    blocked: list[Span] = []
    if before and instance.conflicts:
        blocked.append((start, after_start(dict.fromkeys(ticks, before))))
    if after and instance.conflicts:
        blocked.append((after_start({machine: time - after for machine, time in ticks.items()}), end))
    return Copy(job, on, (start, end), blocked)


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
