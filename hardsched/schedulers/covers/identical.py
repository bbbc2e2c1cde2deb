"""Identical machines: P||Cmax, and P||ΣwjCj where weights are in proportion to times."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate
from math import gcd, isqrt

from hardsched.kernel.numbers import ceil_div, common_denominator, ratio
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope
from hardsched.problems import Job, Number, Schedule, Scheduling
from hardsched.problems.assignments import sequenced
from hardsched.schedulers.covers.balancing import balanced
from hardsched.schedulers.covers.closing import Goal, closed
from hardsched.schedulers.covers.splitting import Groups, Split, Window, splits
from hardsched.schedulers.dealing import dealt
from hardsched.schedulers.engine import Engine, Known, Progress

_MOST_ITEMS = 100_000


class _Loads(Goal):
    """Durations as whole sizes without a common factor. Jobs of size 1 are sand, which is poured in last."""

    def __init__(self, instance: Scheduling) -> None:
        self.instance, self.machines = instance, len(instance.machines)
        durations = [job.duration(instance.machines[0]) for job in instance.jobs]
        scale = common_denominator(durations)
        self.unit = ratio(gcd(*(int(duration * scale) for duration in durations)) or 1, scale)
        self.jobs: dict[int, list[Job]] = defaultdict(list)
        self.items: Counter[int] = Counter()
        for job, duration in zip(instance.jobs, durations):
            self.jobs[duration // self.unit].append(job)
            self.items[duration // self.unit] += job.count
        self.total = sum(size * count for size, count in self.items.items())
        self.level = ceil_div(self.total, self.machines)
        self.instant, self.sand = self.items.pop(0, 0), self.items.pop(1, 0)

    def start(self) -> Groups:
        return balanced(self.items.elements(), [(self.total - self.sand) // self.machines] * self.machines)

    def poured(self, groups: Groups) -> list[int]:
        """The loads once the sand has filled the lowest machines evenly."""
        loads = [sum(group) for group in groups]
        order = sorted(range(len(loads)), key=loads.__getitem__)
        below = [*accumulate(loads[place] for place in order)]
        wet = max(n for n in range(1, len(loads) + 1) if n * loads[order[n - 1]] - below[n - 1] <= self.sand)
        height, higher = divmod(below[wet - 1] + self.sand, wet)
        for rank, place in enumerate(order[:wet]):
            loads[place] = height + (rank < higher)
        return loads

    def schedule(self, groups: Groups) -> Schedule:
        shares = [Counter(group) + Counter({1: load - sum(group)}) for group, load in zip(groups, self.poured(groups))]
        shares[0][0] = self.instant
        wanted = defaultdict(list)
        for place, share in enumerate(shares):
            for size, copies in share.items():
                wanted[size].append((place, copies))
        batches = (each for size, jobs in self.jobs.items() for each in dealt(self.instance, jobs, wanted[size]))
        return sequenced(self.instance, batches)


class _Makespan(_Loads):
    """The score is the makespan less the mean load."""

    def least(self) -> int:
        """Of the k·m + 1 largest jobs, some machine has k + 1."""
        sums = [0, *accumulate(sorted(self.items.elements(), reverse=True))]
        crowded = (sums[n] - sums[n - 1 - k] for k, n in enumerate(range(1, len(sums), self.machines)))
        return max(0, max(crowded, default=0) - self.level)

    def within(self, limit: Callable[[], int]) -> Iterator[Groups]:
        capacity = self.level + limit()
        slack = self.machines * capacity - self.total + self.sand
        window = Window(self.machines, 0, capacity, min(capacity, self.level))
        return splits(Split(self.items, [window], lambda _, load, __: capacity - load, lambda: slack))

    def score(self, groups: Groups) -> int:
        return max(0, max(map(sum, groups)) - self.level)

    def value(self, score: int) -> Number:
        return (self.level + score) * self.unit


class _Squares(_Loads):
    """A machine of load L costs (L² + Σp²)/2 times the weight per time. The score is half the excess of ΣL²."""

    bottleneck = False

    def _excess(self, load: int) -> int:
        """Half of L², less the line through its values at the two loads of an even split."""
        return (load - self.level) * (load - self.level + 1) // 2

    def within(self, limit: Callable[[], int]) -> Iterator[Groups]:
        def least_excess(_: int, load: int, __: list[int]) -> int:
            return self._excess(load if load > self.level else min(self.level, load + self.sand))

        reach = (isqrt(8 * limit() + 1) - 1) // 2
        window = Window(self.machines, self.level - 1 - reach - self.sand, self.level + reach, self.level)
        return splits(Split(self.items, [window], least_excess, limit))

    def score(self, groups: Groups) -> int:
        return sum(map(self._excess, self.poured(groups)))

    def value(self, score: int) -> Number:
        loads = 2 * score + (2 * self.level - 1) * self.total - self.machines * self.level * (self.level - 1)
        sizes = self.sand + sum(count * size**2 for size, count in self.items.items())
        return ratio(max(_densities(self.instance), default=0) * self.unit**2 * (loads + sizes), 2)


def _densities(instance: Scheduling) -> set[Number]:
    durations = ((job, job.duration(instance.machines[0])) for job in instance.jobs)
    return {ratio(instance.weight(job), duration) for job, duration in durations if duration}


def flaw(instance: Scheduling) -> str | None:
    if len(instance.jobs) > _MOST_ITEMS:
        return f"it takes up to {_MOST_ITEMS:,} jobs"
    if len({machine.speed for machine in instance.machines}) != 1 or instance.machines_interact:
        return "the machines must be identical and independent"
    if instance.goal.is_sum and len(_densities(instance)) > 1:
        return "the jobs must have the same weight per time"
    if _Makespan(instance).items.total() + len(instance.machines) > _MOST_ITEMS:
        return f"it takes up to {_MOST_ITEMS:,} machines and jobs, not counting jobs whose time divides all others"
    return None


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    if instance.goal.is_sum and not any(_densities(instance)):
        goal = _Makespan(instance)
        yield Progress(goal.schedule(goal.start()), optimal=True)
    else:
        yield from closed((_Squares if instance.goal.is_sum else _Makespan)(instance))


ENGINE = Engine(
    "bin-completion",
    "exact cover by fillings; P||Cmax, and P||ΣwjCj with one weight per time; numbers of any size",
    run,
    Scope(BASIC_OBJECTIVES, "speed weight count resources blocking conflicts"),
    flaw,
)
