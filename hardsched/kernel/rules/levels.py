"""Total completion time on machines of one speed, with few different durations, by counting jobs level by level.

Statement. Let all machines have one speed and all jobs one positive weight, and let there be at most 12 different
durations. The clauses say which job runs on which machine, with cliques and parts kept apart, and that the excesses
defined below fit into the slack. They are satisfiable if some schedule has a value below the limit, which must be
finite.

Evidence. `hint` is empty, or its first list has a whole multiplier for each linear fact that `build` gives, in that
order. The multiplier of an inequality may not be negative.

Proof. Take a schedule below the limit, and let T be the largest total completion time that the limit allows. Call each
positive duration d a *level*, and its distance to the next shorter duration, or to 0, its *step*. Let N be the number
of a machine's jobs that last d or longer. Each job delays itself and all later jobs of its machine, so these jobs add
at least N(N + 1)/2 times the step to the total.

Pick a *slope* for each level, the same on all machines, and take the highest line of that slope that stays on or below
N(N + 1)/2 at every whole N ≥ 0. Times their steps, all these lines add up to a constant plus a *charge* for each job,
which depends only on how long the job lasts where it runs. Charging each job its least gives a lower bound on the
total. The schedule costs more than that in two ways: a machine may lie above its lines, and a job may pay more than its
least charge. We call these amounts *excesses*. None is negative, and together they are at most the *slack*, which is T
less the lower bound. This holds for any slopes, and the clauses state it for a few choices of them.

The schedule satisfies the other clauses too, for these reasons.

1. No single excess is above the slack. So a job has no variable for a machine where it would pay more, and each N is
   held to the *window* of counts that cost no more.
2. If a job of a clique needs all the machines that are left to it, no other job of that clique runs on them.
3. Take a job with one copy and no part, which is slowest on the machines that it does not name and quicker somewhere
   else. It has one variable for being *away* on any of those. The machines have variables for nameless *guests* of each
   such clique and duration, and there are as many guests as jobs away. Each job that the schedule runs away is a guest
   of its machine. It has a positive excess, so the slack limits how many seats for guests a machine needs.
4. The linear facts hold for the variables as the schedule sets them. So does their sum with the hint's multipliers, and
   `_add_sum` only weakens it.

Resources and machine conflicts can only forbid schedules, and the clauses leave them out. Release dates, deadlines,
precedence and capacities can only forbid schedules too, and due dates play no part in these objectives.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import accumulate, product
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.classes import works_of
from hardsched.kernel.cnf import FALSE, TRUE, Builder, Term, ones
from hardsched.kernel.durations import last_below, ticks, whole_weight
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, ceil_div, ratio
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.combining import Fact
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.placing import Choice, keep_apart, spread
from hardsched.kernel.scope import COMPLETION_SUMS, Scope

RULE = "levels/1"
SCOPE = Scope(
    COMPLETION_SUMS,
    "speed times eligible weight count clique part blocking due",
    ignores="resources conflicts release deadline predecessors demands capacities",
)
MOST_LEVELS = 12
_MOST_COPIES = 2_000_000
_MOST_PRICINGS = 9
_SHARES = 24

Timed = tuple[Choice, int]
"""A choice, and the job's duration there in ticks. A negative machine stands for "away"."""
Pool = tuple[list[Choice], list[Timed]]
"""The choices that send jobs of one clique and duration away, and the seats that the machines have for such guests."""
Meaning = tuple[list[Timed], list[Pool]]
"""The choices of all jobs, and the pools."""
Count = dict[int, int]
"""For some consecutive k, a literal that is true exactly when there are at least k."""


class _Counted(NamedTuple):
    """The N of one machine and level, and the literals that it counts."""

    level: int
    at_least: Count
    members: list[int]


def flaw(instance: Scheduling) -> str | None:
    """Why the encoding does not apply to the instance, or None if it does."""
    if refusal := SCOPE.refusal(instance):
        return refusal
    weights = {instance.weight(job) for job in instance.jobs}
    if len(weights) != 1 or 0 in weights:
        return "it needs total completion time, or equal positive weights"
    if len(speeds := {machine.speed for machine in instance.machines}) != 1:
        return "it needs machines of one speed"
    (speed,) = speeds
    if (
        len({work + sum(job.blocking) * speed for job in instance.jobs for work in works_of(instance, job)})
        > MOST_LEVELS
    ):
        return f"it needs at most {MOST_LEVELS} different durations"
    return None


class _Levels:
    """The levels in `times`, and in `least` how many jobs have each duration as their least."""

    def __init__(self, instance: Scheduling, options: Sequence[Collection[int]], bound: int) -> None:
        """`options` has each job's durations, and `bound` is the largest total completion time allowed, in ticks."""
        self.machines, self.bound = len(instance.machines), bound
        self.times = sorted({time for own in options for time in own} - {0})
        self.least: dict[int, int] = defaultdict(int)
        for job, own in zip(instance.jobs, options):
            self.least[min(own, default=0)] += job.count
        self.best_slopes = []
        """For each level, twice the slopes that give the highest lower bound. They belong to the average N."""
        for time in self.times:
            jobs = sum(count for least, count in self.least.items() if least >= time)
            share = ceil_div(jobs, self.machines)
            self.best_slopes.append(
                [2 * share, 2 * share + 2] if jobs and jobs % self.machines == 0 else [2 * max(1, share)]
            )


class _Pricing:
    """The charges, in `price`, and the slack for one choice of slopes. All are doubled, to allow half slopes."""

    def __init__(self, levels: _Levels, slopes: Sequence[int]) -> None:
        self.slopes = slopes
        self.steps = [time - lower for time, lower in zip(levels.times, [0, *levels.times])]
        self.price = {0: 0} | dict(
            zip(levels.times, accumulate(step * slope for step, slope in zip(self.steps, slopes)))
        )
        cheapest_counts = sum(self.cost(level, slope // 2) for level, slope in enumerate(slopes))
        cheapest_jobs = sum(self.price[time] * count for time, count in levels.least.items())
        self.slack = 2 * levels.bound - levels.machines * cheapest_counts - cheapest_jobs

    def cost(self, level: int, count: int) -> int:
        """What a count adds to the total beyond its jobs' charges. It is convex, and least at `slopes[level] // 2`."""
        return self.steps[level] * count * (count + 1 - self.slopes[level])

    def excess(self, options: Collection[int], time: int) -> int:
        """What a job with these durations pays above its least charge, where it lasts `time`."""
        return self.price[time] - self.price[min(options)]

    def window(self, level: int, most: int) -> tuple[int, int]:
        """The least and the largest count whose excess fits the slack, as far as counts up to `most` go."""
        low = high = best = self.slopes[level] // 2
        while low > 0 and self.cost(level, low - 1) - self.cost(level, best) <= self.slack:
            low -= 1
        while high < most and self.cost(level, high + 1) - self.cost(level, best) <= self.slack:
            high += 1
        return low, high

    def terms(self, level: int, count: Count) -> list[Term]:
        """A count's excess, as what each move by one away from the cheapest count adds, where that has a literal."""
        rises = ((self.cost(level, k) - self.cost(level, k - 1), literal) for k, literal in count.items() if k > 0)
        return [(rise, literal) if rise > 0 else (-rise, -literal) for rise, literal in rises]


class Built(NamedTuple):
    cnf: Builder
    meaning: Meaning
    facts: Callable[[], list[Fact]]
    """Linear facts that a schedule below the limit obeys. The first says that the excesses fit into the slack."""


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded[Meaning]:
    cnf, meaning, facts = build(instance, limit)
    for multipliers in hint[:1]:
        _add_sum(cnf, facts(), multipliers)
    return Encoded(cnf.clauses, meaning)


def build(instance: Scheduling, limit: Bound) -> Built:
    """All clauses but those of the hint."""
    if cause := flaw(instance) or (limit == INFINITY and "it needs a finite limit"):
        raise Violation(f"the encoding by levels does not apply: {cause}")
    machines = len(instance.machines)
    if sum(job.count for job in instance.jobs if job.clique is None or job.count > machines) * machines > _MOST_COPIES:
        raise TooLargeError("too many copies to count them one by one")
    position = {machine.id: index for index, machine in enumerate(instance.machines)}
    jobs = [_Durations(instance, job, position) for job in instance.jobs]
    bound = last_below(instance, limit) // whole_weight(instance, instance.jobs[0])
    levels = _Levels(instance, [job.all for job in jobs], bound)
    middle = _Pricing(levels, [sum(slopes) // len(slopes) for slopes in levels.best_slopes])

    cnf = Builder()
    allowed = _allowed(instance, jobs, middle)
    own = [(choice, allowed[choice.job][choice.machine]) for choice in spread(cnf, instance, allowed, unary=True)]
    pools = _pools(cnf, instance, own, jobs, middle)
    placed = [timed for timed in own if timed[0].machine >= 0] + [guest for _, guests in pools for guest in guests]
    keep_apart(cnf, instance, (choice for choice, _ in placed))
    counts = _counts(cnf, instance, placed, levels.times, middle)
    dearer = [(jobs[choice.job].all, time, choice.literal) for choice, time in own if time > jobs[choice.job].least]
    # The middle slopes alone say all that there is to say. What the other best slopes say follows from that, but only
    # by sums over all machines, which a SAT solver does not find. With a tiny slack they cost more than they save.
    corners = [slopes for slopes in product(*levels.best_slopes) if list(slopes) != middle.slopes and middle.slack > 2]
    budgets = []
    for pricing in [middle, *(_Pricing(levels, slopes) for slopes in corners)][:_MOST_PRICINGS]:
        terms = [(pricing.excess(durations, time), literal) for durations, time, literal in dearer]
        terms += [term for level, count, _ in counts for term in pricing.terms(level, count)]
        budgets.append(Fact(terms, pricing.slack))
        cnf.at_most(terms, pricing.slack)

    return Built(cnf, (own, pools), lambda: [budgets[0], *_facts(instance, own, placed, pools, counts)])


class _Durations:
    """A job's ticks on the machines that it names, and its `usual` ticks on all others, if it may run on any."""

    def __init__(self, instance: Scheduling, job: Job, position: dict[str, int]) -> None:
        ids = (job.times or ()) if job.eligible is None else job.eligible
        self.named = {position[id_]: ticks(instance, job, instance.machine_by_id[id_]) for id_ in ids}
        self.usual = None
        if job.eligible is None and len(self.named) < len(position):
            duration = ratio(job.time or 0, instance.machines[0].speed) + sum(job.blocking)
            self.usual = int(duration * instance.time_scale)
        self.all = {*self.named.values(), *([] if self.usual is None else [self.usual])}
        self.least = min(self.all, default=0)


def _allowed(instance: Scheduling, jobs: list[_Durations], pricing: _Pricing) -> list[dict[int, int]]:
    """Each job's ticks on the machines whose excess fits the slack. A negative machine stands for "away"."""
    allowed, pairs = [], 0
    for index, (job, own) in enumerate(zip(instance.jobs, jobs)):
        fitting = {time for time in own.all if pricing.excess(own.all, time) <= pricing.slack}
        machines = {machine: time for machine, time in own.named.items() if time in fitting}
        if own.usual is not None and own.usual in fitting:
            if job.count == 1 and job.part is None and own.least < own.usual == max(own.all):
                machines[-1 - index] = own.usual
            else:
                machines |= {i: own.usual for i in range(len(instance.machines)) if i not in own.named}
        if (pairs := pairs + len(machines)) > limits.ENTRIES:
            raise TooLargeError(f"more than {limits.ENTRIES:,} pairs of a job and a machine")
        allowed.append(machines)
    # A job that needs every machine left to it keeps the rest of its clique off them.
    filling = {
        job.clique: own for job, own in zip(instance.jobs, allowed) if len(own) == job.count and job.clique is not None
    }
    for index, job in enumerate(instance.jobs):
        if job.clique in filling and filling[job.clique] is not allowed[index]:
            allowed[index] = {i: time for i, time in allowed[index].items() if i not in filling[job.clique]}
    return allowed


def _pools(
    cnf: Builder, instance: Scheduling, own: list[Timed], jobs: list[_Durations], pricing: _Pricing
) -> list[Pool]:
    """Jobs away from the machines that they name differ only in clique and duration, so they are counted, not matched.

    As many guests arrive as jobs leave. Any matching of the two will do, since no job is slower than when away.
    """
    leaving = defaultdict(list)
    for choice, time in own:
        if choice.machine < 0:
            leaving[instance.jobs[choice.job].clique, time].append(choice)
    pools = []
    for (clique, time), away in leaving.items():
        most = min(len(away), pricing.slack // min(pricing.excess(jobs[choice.job].all, time) for choice in away))
        seats = product(range(len(instance.machines)), range(most if clique is None else 1))
        guests = [(Choice(away[0].job, machine, 1, cnf.new()), time) for machine, _ in seats]
        left = _count_of(cnf, [choice.literal for choice in away], 1, most + 1)
        came = _count_of(cnf, [guest.literal for guest, _ in guests], 1, most + 1)
        for k in left:
            cnf.add(-left[k], came[k])
            cnf.add(left[k], -came[k])
        pools.append((away, guests))
    return pools


def _counts(
    cnf: Builder, instance: Scheduling, placed: list[Timed], times: list[int], pricing: _Pricing
) -> list[_Counted]:
    """The count of each machine and level, held within its window. A clique adds at most one."""
    certain: list[list[int]] = [[] for _ in instance.machines]
    groups: list[dict[object, list[tuple[int, int]]]] = [defaultdict(list) for _ in instance.machines]
    for (job, machine, _, literal), time in placed:
        if literal == TRUE:
            certain[machine].append(time)
        else:
            clique = instance.jobs[job].clique
            groups[machine][literal if clique is None else clique].append((time, literal))
    counts = []
    for machine, (level, time) in product(range(len(groups)), enumerate(times)):
        sure = sum(its >= time for its in certain[machine])
        present = [TRUE] * sure
        present += [_any_of(cnf, [literal for its, literal in own if its >= time]) for own in groups[machine].values()]
        low, high = pricing.window(level, len(present))
        count = _count_of(cnf, present, low, high + 1)
        cnf.add(count[low])
        cnf.add(-count[high + 1])
        members = [literal for own in groups[machine].values() for its, literal in own if its >= time]
        counts.append(_Counted(level, count, [TRUE] * sure + members))
    return counts


def _facts(
    instance: Scheduling, own: list[Timed], placed: list[Timed], pools: list[Pool], counts: list[_Counted]
) -> Iterator[Fact]:
    """What the clauses say of jobs, cliques, guests and counts, as linear rows."""
    of_job, of_clique = defaultdict(list), defaultdict(list)
    for choice, _ in own:
        of_job[choice.job].append(choice.literal)
    for choice, _ in placed:
        if (clique := instance.jobs[choice.job].clique) is not None:
            of_clique[choice.machine, clique].append(choice.literal)
    yield from (Fact(ones(literals), instance.jobs[job].count, equal=True) for job, literals in of_job.items())
    yield from (Fact(ones(literals), 1) for literals in of_clique.values() if len(literals) > 1)
    for away, guests in pools:
        yield Fact([*((1, each.literal) for each in away), *((-1, each.literal) for each, _ in guests)], 0, equal=True)
    for _, at_least, members in counts:
        low = min(at_least)
        yield Fact([*ones(members), *((-1, literal) for k, literal in at_least.items() if k > low)], low, equal=True)


def _add_sum(cnf: Builder, facts: Sequence[Fact], multipliers: Sequence[int]) -> None:
    """Add the multiplied sum of the facts, which an LP finds at once and a SAT solver would take very long to derive.

    The sum is first written as positive weights of literals that add up to at most some s. Each weight is then scaled
    by _SHARES / (s + 1) and rounded down, so that they add up to less than _SHARES. That keeps the clauses few.
    """
    if len(multipliers) != len(facts) or any(m < 0 and not fact.equal for fact, m in zip(facts, multipliers)):
        raise Violation("the hint must have a multiplier for each row, and none negative for an inequality")
    used = [(fact, m) for fact, m in zip(facts, multipliers) if m]
    terms = [(m * factor, literal) for fact, m in used for factor, literal in fact.terms]
    factors, slack = Fact(terms, sum(m * fact.bound for fact, m in used)).on_variables()
    slack -= sum(factor for factor in factors.values() if factor < 0)
    if slack < 0:
        return cnf.add()
    shares = [(abs(factor) * _SHARES // (slack + 1), v if factor > 0 else -v) for v, factor in factors.items()]
    return cnf.at_most(shares, _SHARES - 1)


def _any_of(cnf: Builder, literals: list[int]) -> int:
    """A literal that is true exactly when one of these is."""
    if TRUE in literals or len(literals) < 2:
        return TRUE if TRUE in literals else literals[0] if literals else FALSE
    some = cnf.new()
    cnf.add(-some, *literals)
    for literal in literals:
        cnf.add(-literal, some)
    return some


def _count_of(cnf: Builder, literals: list[int], first: int, last: int) -> Count:
    """How many literals are true, for k from `first` to `last`. It counts the false ones if that takes fewer steps."""
    fixed, free = literals.count(TRUE), [literal for literal in literals if abs(literal) != TRUE]
    by_false = len(free) - (first - fixed) + 1 < last - fixed
    unary = (
        _unary(cnf, [-literal for literal in free], len(free) - (first - fixed) + 1)
        if by_false
        else _unary(cnf, free, last - fixed)
    )

    def at_least(k: int) -> int:
        return TRUE if k <= 0 else unary[k - 1] if k <= len(unary) else FALSE

    return {
        k: -at_least(len(free) - (k - fixed) + 1) if by_false else at_least(k - fixed) for k in range(first, last + 1)
    }


def _unary(cnf: Builder, literals: list[int], cap: int) -> list[int]:
    """New literals, of which the k-th is true exactly when at least k of these are, for k up to `cap`."""
    if len(literals) < 2 or cap < 1:
        return literals[: max(0, cap)]
    half = len(literals) // 2
    left, right = ([TRUE, *_unary(cnf, part, cap), FALSE] for part in (literals[:half], literals[half:]))
    sums = [cnf.new() for _ in range(min(cap, len(literals)))]
    for i, j in product(range(len(left) - 1), range(len(right) - 1)):
        if 0 < i + j <= len(sums):
            cnf.add(-left[i], -right[j], sums[i + j - 1])
        if i + j < len(sums):
            cnf.add(left[i + 1], right[j + 1], -sums[i + j])
    return sums
