"""Total completion time on machines of one speed, with few different durations, by counting jobs level by level.

Let t_1 < t_2 < … be the durations, and N the number of a machine's jobs that last t_l or longer. In its best order the
machine costs Σ (t_l − t_{l−1})·N(N + 1)/2. Pick any slope λ_l for each level, and move λ_l·N from the machines to the
jobs. The value is then exactly a constant, plus what each job pays above its cheapest machine, plus what each count
costs above its cheapest one. Below the limit these excesses fit into a small slack, which rules out most choices.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Set
from itertools import product
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.classes import works_of
from hardsched.kernel.cnf import TRUE, Builder, ones
from hardsched.kernel.durations import last_below, ticks, whole_weight
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Job, Schedule, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, ratio
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.combining import Fact, add_sum
from hardsched.kernel.rules.shared.counting import Count, any_of, count_of
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.level_prices import Levels, Pricing
from hardsched.kernel.rules.shared.placing import Choice, chosen, keep_apart, spread
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "levels/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


MOST_LEVELS = 12
_MOST_COPIES = 2_000_000
_MOST_PRICINGS = 9

Timed = tuple[Choice, int]
"""A choice, and the job's duration there in ticks."""


class _Counted(NamedTuple):
    level: int
    at_least: Count
    members: list[int]


def flaw(instance: Scheduling) -> str | None:
    weights = {instance.weight(job) for job in instance.jobs}
    if instance.objective == "makespan" or len(weights) != 1 or 0 in weights:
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


class Built(NamedTuple):
    cnf: Builder
    decode: Callable[[Set[int]], Schedule]
    facts: Callable[[], list[Fact]]
    """The first is the budget of the excesses."""


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded:
    """The hint is empty, or has a multiplier for each of the linear facts."""
    cnf, decode, facts = build(instance, limit)
    for multipliers in hint[:1]:
        add_sum(cnf, facts(), multipliers)
    return Encoded(cnf.clauses, decode)


def build(instance: Scheduling, limit: Bound) -> Built:
    if cause := flaw(instance) or (limit == INFINITY and "it needs a finite limit"):
        raise Violation(f"the encoding by levels does not apply: {cause}")
    machines = len(instance.machines)
    if sum(job.count for job in instance.jobs if job.clique is None or job.count > machines) * machines > _MOST_COPIES:
        raise TooLargeError("too many copies to count them one by one")
    position = {machine.id: index for index, machine in enumerate(instance.machines)}
    jobs = [_Durations(instance, job, position) for job in instance.jobs]
    bound = last_below(instance, limit) // whole_weight(instance, instance.jobs[0])
    levels = Levels(instance, [job.all for job in jobs], bound)
    middle = levels.pricing([sum(slopes) // len(slopes) for slopes in levels.best_slopes])

    cnf = Builder()
    allowed = _allowed(instance, jobs, middle)
    own = [(choice, allowed[choice.job][choice.machine]) for choice in spread(cnf, instance, allowed, unary=True)]
    pools = _pools(cnf, instance, own, jobs, middle)
    placed = [timed for timed in own if timed[0].machine >= 0] + [guest for _, guests in pools for guest in guests]
    keep_apart(cnf, instance, (choice for choice, _ in placed))
    counts = _counts(cnf, instance, placed, levels.times, middle)
    dearer = [(jobs[choice.job].all, time, choice.literal) for choice, time in own if time > jobs[choice.job].least]
    # One pricing is exact. The others are implied, but only by sums over all machines, which a SAT solver cannot do.
    # With the least slack they cost more than they save.
    corners = [slopes for slopes in product(*levels.best_slopes) if list(slopes) != middle.slopes and middle.slack > 2]
    budgets = []
    for pricing in [middle, *map(levels.pricing, corners)][:_MOST_PRICINGS]:
        terms = [(pricing.excess(durations, time), literal) for durations, time, literal in dearer]
        terms += [term for level, count, _ in counts for term in pricing.terms(level, count)]
        budgets.append(Fact(terms, pricing.slack))
        cnf.at_most(terms, pricing.slack)

    def decode(model: Set[int]) -> Schedule:
        choices = [choice for choice, _ in own if choice.machine >= 0]
        for away, guests in pools:
            hosts = (guest.machine for guest, _ in guests if guest.literal in model)
            choices += [Choice(choice.job, next(hosts), 1, TRUE) for choice in away if choice.literal in model]
        return chosen(instance, choices, model)

    return Built(cnf, decode, lambda: [budgets[0], *_facts(instance, own, placed, pools, counts)])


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


def _allowed(instance: Scheduling, jobs: list[_Durations], pricing: Pricing) -> list[dict[int, int]]:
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
    cnf: Builder, instance: Scheduling, own: list[Timed], jobs: list[_Durations], pricing: Pricing
) -> list[tuple[list[Choice], list[Timed]]]:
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
        left = count_of(cnf, [choice.literal for choice in away], 1, most + 1)
        came = count_of(cnf, [guest.literal for guest, _ in guests], 1, most + 1)
        for k in left:
            cnf.add(-left[k], came[k])
            cnf.add(left[k], -came[k])
        pools.append((away, guests))
    return pools


def _counts(
    cnf: Builder, instance: Scheduling, placed: list[Timed], times: list[int], pricing: Pricing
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
        present += [any_of(cnf, [literal for its, literal in own if its >= time]) for own in groups[machine].values()]
        low, high = pricing.window(level, len(present))
        count = count_of(cnf, present, low, high + 1)
        cnf.add(count[low])
        cnf.add(-count[high + 1])
        members = [literal for own in groups[machine].values() for its, literal in own if its >= time]
        counts.append(_Counted(level, count, [TRUE] * sure + members))
    return counts


def _facts(
    instance: Scheduling,
    own: list[Timed],
    placed: list[Timed],
    pools: list[tuple[list[Choice], list[Timed]]],
    counts: list[_Counted],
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
