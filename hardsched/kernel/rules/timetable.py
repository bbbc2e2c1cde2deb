"""The whole model as clauses: every feature and every objective, with numbers of any size.

Statement. Times are counted in ticks. Each copy of a job has a variable for each machine that may run it, and variables
for its start. The clauses say the following, and are satisfiable exactly if some schedule has a value below the limit.

- A copy has one machine, and cliques and parts are kept apart.
- It starts at its release or later, and ends by its deadline and by the *horizon*. That is the last release plus the
  time that all jobs take one after another, each on its slowest machine.
- It starts once all copies of its predecessors have ended, and no earlier than the copy of its own job before it.
- Of two copies of positive duration that share a machine or a resource, one ends before the other starts. The same
  holds for any two blocking intervals on machines in conflict.
- At the start of each copy of positive duration, the copies that are running demand no more than each capacity.
- The value is at most the last grid point below the limit.

Evidence. There is no hint.

Proof. Take a schedule below the limit, and round every start down to a whole tick. All durations, blocking times and
releases are whole ticks. So no job now starts before its release, and whatever ended before something else began still
does. Hence jobs that now run at one moment overlapped pairwise before, and so ran at one moment before too, and the
capacities still hold. Next, wherever no job is running after the last release, move everything later forward to close
the gap. The schedule now ends within the horizon. No job ends later than it did, so the deadlines hold and the value
has not risen, and it now lies on the grid. The copies of a job are alike, so they may be numbered by their starts.
With the variables set in this way, each clause states something that the schedule does.

Conversely, a model is a schedule, because the use of a capacity rises only when a copy starts.

A time is written in one of two ways, which the size of the horizon alone decides. Over a short horizon it has a literal
"at least t" for each t, with which a SAT solver reasons best. Over a long one it has binary digits.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise, permutations, product, zip_longest
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.cnf import FALSE, TRUE, Builder, Term, constant, ones, terms_of
from hardsched.kernel.durations import horizon, last_below, tick_table, whole_weight
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, Number, within_limit
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.placing import Choice, keep_apart
from hardsched.kernel.scope import STANDARD_FEATURES, STANDARD_OBJECTIVES, Scope

RULE = "timetable/1"
SCOPE = Scope(STANDARD_OBJECTIVES, STANDARD_FEATURES)

_SHORT_HORIZON, _FEW_COMPARISONS = 1_000, 500_000

Time = Sequence[int]
Span = tuple[Time, Time]


class Binary:
    """Times as binary digits, the lowest first."""

    def __init__(self, cnf: Builder, latest: int) -> None:
        self.cnf, self.latest = cnf, latest

    def new(self) -> Time:
        """It can take every value up to `latest`."""
        return [self.cnf.new() for _ in range(self.latest.bit_length())]

    def plus(self, time: Time, ticks: int) -> Time:
        return self.cnf.sum(terms_of(time) + terms_of(constant(ticks))) if time else constant(ticks)

    def plus_one_of(self, time: Time, ticks: Mapping[int, int]) -> Time:
        """Add the ticks whose literal is true. Exactly one of them is."""
        added = [self.cnf.new() for _ in range(max(ticks.values(), default=0).bit_length())]
        for literal, (place, digit) in product(ticks, enumerate(added)):
            self.cnf.add(-literal, digit if ticks[literal] >> place & 1 else -digit)
        return self.cnf.sum(terms_of(time) + terms_of(added))

    def not_after(self, first: Time, second: Time, condition: int = TRUE) -> None:
        self.cnf.not_above(first, second, condition)

    def terms(self, time: Time) -> list[Term]:
        return terms_of(time)


class Unary(Binary):
    """Times as the literals "at least 1", "at least 2" and so on. Each is cut off just past `latest`."""

    def new(self) -> Time:
        time = [self.cnf.new() for _ in range(self.latest)]
        for smaller, larger in pairwise(time):
            self.cnf.add(-larger, smaller)
        return time

    def plus(self, time: Time, ticks: int) -> Time:
        return ([TRUE] * min(ticks, self.latest + 1) + list(time))[: self.latest + 1]

    def plus_one_of(self, time: Time, ticks: Mapping[int, int]) -> Time:
        result = self.new()
        for literal, added in ticks.items():
            self.not_after(result, self.plus(time, added), literal)
            self.not_after(self.plus(time, added), result, literal)
        return result

    def not_after(self, first: Time, second: Time, condition: int = TRUE) -> None:
        for ours, theirs in zip_longest(first, second, fillvalue=FALSE):
            self.cnf.add(-condition, -ours, theirs)

    def terms(self, time: Time) -> list[Term]:
        return ones(time)


class Copy(NamedTuple):
    job: int
    on: dict[int, int]
    """The literal for each machine."""
    start: Time
    end: Time
    lasts: int
    """It is true if the duration is positive."""
    blocked: list[Span]
    """The blocking intervals that are not empty, if any machines are in conflict."""


class Meaning(NamedTuple):
    copies: list[Copy]
    clock: Binary


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded[Meaning]:
    within_limit(instance.job_count**2, "pairs of jobs", limits.CLAUSES)
    ticks = tick_table(instance)
    options = sum(job.count * len(own) for job, own in zip(instance.jobs, ticks))
    within_limit(options**2, "pairs of a job's machine and another's", 20 * limits.CLAUSES)
    cnf, latest = Builder(), horizon(instance)
    is_short = latest <= _SHORT_HORIZON and latest * instance.job_count**2 <= _FEW_COMPARISONS
    clock = (Unary if is_short else Binary)(cnf, latest)
    copies = [_copy(clock, instance, j, ticks[j]) for j, job in enumerate(instance.jobs) for _ in range(job.count)]
    keep_apart(cnf, instance, (Choice(c.job, machine, 1, literal) for c in copies for machine, literal in c.on.items()))
    for earlier, later in pairwise(copies):
        if earlier.job == later.job:
            clock.not_after(earlier.start, later.start)
    for earlier, later in permutations(copies, 2):
        if instance.jobs[earlier.job].id in instance.jobs[later.job].predecessors:
            clock.not_after(earlier.end, later.start)
    position = {machine.id: index for index, machine in enumerate(instance.machines)}
    adjacent = {(position[a], position[b]) for pair in instance.conflicts for a, b in (pair, pair[::-1])}
    for a, b in combinations(copies, 2):
        share = not set(instance.jobs[a.job].resources).isdisjoint(instance.jobs[b.job].resources)
        together = [()] if share else [(a.on[i], b.on[i]) for i in a.on if i in b.on]
        _separate(clock, [(a.lasts, b.lasts, *each) for each in together], [((a.start, a.end), (b.start, b.end))])
        if a.blocked and b.blocked:
            in_conflict = [(a.on[i], b.on[k]) for i, k in product(a.on, b.on) if (i, k) in adjacent]
            _separate(clock, in_conflict, [*product(a.blocked, b.blocked)])
    _keep_capacities(clock, instance, copies)
    terms, offset = _costs(clock, instance, copies)
    if limit != INFINITY:
        cnf.at_most(terms, last_below(instance, limit) - offset)
    return Encoded(cnf.clauses, Meaning(copies, clock))


def _in_ticks(instance: Scheduling, time: Number) -> int:
    return int(time * instance.time_scale)


def _copy(clock: Binary, instance: Scheduling, index: int, ticks: dict[int, int]) -> Copy:
    cnf, job = clock.cnf, instance.jobs[index]
    on = {machine: cnf.new() for machine in ticks}
    cnf.exactly_one(list(on.values()))
    start, lasts = clock.new(), cnf.new()
    for machine, literal in on.items():
        cnf.add(-literal, lasts if ticks[machine] else -lasts)

    def before_end(early: int) -> Time:
        if len(set(ticks.values())) == 1:
            return clock.plus(start, max(ticks.values()) - early)
        return clock.plus_one_of(start, {on[machine]: time - early for machine, time in ticks.items()})

    end = before_end(0)
    last = clock.latest if job.deadline is None else min(clock.latest, _in_ticks(instance, job.deadline))
    clock.not_after(clock.plus([], _in_ticks(instance, job.release)), start)
    clock.not_after(end, clock.plus([], last))
    before, after = (_in_ticks(instance, time) if instance.conflicts else 0 for time in job.blocking)
    blocked = [(start, clock.plus(start, before))] if before else []
    return Copy(index, on, start, end, lasts, [*blocked, (before_end(after), end)] if after else [*blocked])


def _separate(clock: Binary, triggers: Sequence[Sequence[int]], pairs: list[tuple[Span, Span]]) -> None:
    """If all literals of some trigger are true, then in each pair one span ends before the other starts."""
    if triggers:
        needed = clock.cnf.new()
        for trigger in triggers:
            clock.cnf.add(*(-literal for literal in trigger), needed)
        for a, b in pairs:
            clock.cnf.add(-needed, _implying(clock, a[1], b[0]), _implying(clock, b[1], a[0]))


def _implying(clock: Binary, first: Time, second: Time) -> int:
    """A new literal that can be true exactly if the first time is not after the second."""
    clock.not_after(first, second, literal := clock.cnf.new())
    return literal


def _keep_capacities(clock: Binary, instance: Scheduling, copies: list[Copy]) -> None:
    cnf = clock.cnf
    holders = [(copy, demands) for copy in copies if (demands := instance.jobs[copy.job].demands)]
    for copy, demands in holders:
        just_after, running = clock.plus(copy.start, 1), [(demands, copy.lasts)]
        for other, its_demands in holders:
            if other is not copy and not demands.keys().isdisjoint(its_demands):
                has_ended, is_later = _implying(clock, other.end, copy.start), _implying(clock, just_after, other.start)
                running.append((its_demands, cnf.new()))
                cnf.add(-copy.lasts, -other.lasts, has_ended, is_later, running[-1][1])
        for name in demands:
            cnf.at_most([(held.get(name, 0), literal) for held, literal in running], (instance.capacities or {})[name])


def _costs(clock: Binary, instance: Scheduling, copies: list[Copy]) -> tuple[list[Term], int]:
    """Weighted literals and a constant. In the value's unit, their sum is at least the value, and can equal it.

    Completion times are measured like tardiness against a due date of 0.
    """
    goal, terms, offset = instance.goal, [], 0
    dues = [0 if goal.measure == "end" else instance.jobs[copy.job].due for copy in copies]
    measured = [(copy, _in_ticks(instance, due)) for copy, due in zip(copies, dues) if due is not None]
    if not goal.is_sum:
        excess, offset = clock.new(), _in_ticks(instance, goal.floor(instance))
        for copy, due in measured:
            clock.not_after(copy.end, clock.plus(excess, due + offset))
        return clock.terms(excess), offset
    for copy, due in measured:
        weight = whole_weight(instance, instance.jobs[copy.job])
        if goal.measure == "tardy":
            terms.append((weight, TRUE if due < 0 else -_implying(clock, copy.end, clock.plus([], due))))
            continue
        tardiness = copy.end if due <= 0 else clock.new()
        if due > 0:
            clock.not_after(copy.end, clock.plus(tardiness, due))
        terms += [(weight * ticks, literal) for ticks, literal in clock.terms(tardiness)]
        offset += weight * max(0, -due)
    return terms, offset
