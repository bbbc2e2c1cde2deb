"""Q|multipartite,pj=1|Cmax and ΣCj: choose the machines of each part.

A machine of speed s offers the slots 1/s, 2/s, and so on, and a part takes the earliest slots of its machines.
A further machine never hurts a part, so all machines are dealt out.
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import isqrt, lcm

from hardsched.kernel.numbers import ceil_div, common_denominator, ratio
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope
from hardsched.problems import INFINITY, Job, Number, Schedule, Scheduling
from hardsched.problems.assignments import Batch, sequenced
from hardsched.schedulers.conditions import one_weight
from hardsched.schedulers.covers.balancing import balanced
from hardsched.schedulers.covers.closing import Goal, closed
from hardsched.schedulers.covers.splitting import Groups, Split, Window, splits
from hardsched.schedulers.dealing import dealt
from hardsched.schedulers.engine import Engine, Known, Progress

_MOST_MACHINES = 5_000


class _Parts(Goal):
    """Speeds are whole numbers, and time runs in ticks, so that every slot is a whole number too."""

    def __init__(self, instance: Scheduling) -> None:
        self.instance = instance
        scale = common_denominator(machine.speed for machine in instance.machines)
        self.speeds = [int(machine.speed * scale) for machine in instance.machines]
        ticks = lcm(*self.speeds)
        self.period = {speed: ticks // speed for speed in self.speeds}
        self.ticks, self.tick = ticks, Fraction(scale * (instance.jobs[0].time or 0), ticks)
        parts: dict[str | None, list[Job]] = defaultdict(list)
        for job in instance.jobs:
            parts[job.part].append(job)
        self.parts = sorted(parts.values(), key=lambda jobs: sum(job.count for job in jobs))
        self.needs = [sum(job.count for job in jobs) for jobs in self.parts]
        self.alike = sorted(Counter(self.needs).items())
        self.jobs = instance.job_count

    def shares(self, jobs: int, speeds: Sequence[int]) -> list[int]:
        """How many of the earliest slots each machine has."""
        total = sum(speeds)
        shares = [jobs * speed // total for speed in speeds]
        slots = [((share + 1) * self.period[speed], place) for place, (share, speed) in enumerate(zip(shares, speeds))]
        heapq.heapify(slots)
        for _ in range(jobs - sum(shares)):
            slot, place = slots[0]
            shares[place] += 1
            heapq.heapreplace(slots, (slot + self.period[speeds[place]], place))
        return shares

    def end(self, jobs: int, speeds: Sequence[int]) -> int:
        return max(share * self.period[speed] for share, speed in zip(self.shares(jobs, speeds), speeds))

    def start(self) -> Groups:
        total = sum(self.speeds)
        return balanced(self.speeds, [need * total // self.jobs for need in self.needs])

    def schedule(self, groups: Groups) -> Schedule:
        places = defaultdict(list)
        for place, speed in enumerate(self.speeds):
            places[speed].append(place)
        batches: list[Batch] = []
        for jobs, need, group in zip(self.parts, self.needs, groups):
            batches += dealt(self.instance, jobs, zip([places[s].pop() for s in group], self.shares(need, group)))
        return sequenced(self.instance, batches)


class _Makespan(_Parts):
    """The score is the number of slots before the makespan, past those that the jobs need."""

    def _time(self, score: int) -> int:
        return self.end(self.jobs + score, self.speeds)

    def _score_after(self, time: int) -> int:
        return max(0, sum(time // self.period[speed] for speed in self.speeds) + 1 - self.jobs)

    def within(self, limit: Callable[[], int]) -> Iterator[Groups]:
        time = self._time(limit())
        slots = [min(time // self.period[speed], self.needs[-1]) for speed in self.speeds]
        slack = sum(slots) - self.jobs
        windows = [Window(parts, need, need + slack, need) for need, parts in self.alike]
        split = Split(Counter(filter(None, slots)), windows, lambda w, load, _: load - windows[w].low, lambda: slack)
        for groups in splits(split):
            speeds = defaultdict(list)
            for count, speed in zip(slots, self.speeds):
                speeds[count].append(speed)
            yield [[speeds[count].pop() for count in group] for group in groups]

    def score(self, groups: Groups) -> int:
        return self._score_after(max(map(self.end, self.needs, groups)) - 1)

    def after(self, score: int) -> int:
        return self._score_after(self._time(score))

    def value(self, score: int) -> Number:
        return ratio(self._time(score) * self.tick, 1)


class _Sum(_Parts):
    """The score is the excess over the earliest slots of all machines, the last of which ends at `level`.

    A part pays for each slot that it takes after `level`, and for each that it leaves before it, by their distance.
    """

    bottleneck = False

    def __init__(self, instance: Scheduling) -> None:
        super().__init__(instance)
        self.level, self.step = self.end(self.jobs, self.speeds), min(self.period.values())
        self.gain = {}
        for speed, period in self.period.items():
            early = self.level // period
            self.gain[speed] = early * self.level - period * (early * (early + 1) // 2)

    def _total(self, jobs: int, speeds: Sequence[int]) -> int:
        return sum(self.period[speed] * (n * (n + 1) // 2) for n, speed in zip(self.shares(jobs, speeds), speeds))

    def _excess(self, jobs: int, speeds: Sequence[int]) -> int:
        return self._total(jobs, speeds) - jobs * self.level + sum(self.gain[speed] for speed in speeds)

    def _window(self, need: int, parts: int, budget: int) -> Window:
        """k machines of total speed S have between tS − k and tS slots by time t.

        So with L for `level`, the part pays at least (need − LS)²/2S if that is short, and (LS − k − need)²/2S if over.
        """

        def root(jobs: int, sign: int) -> int:
            middle = jobs * self.level + budget
            spread = isqrt((middle**2 - (jobs * self.level) ** 2) * self.ticks**2) + (budget > 0)
            return middle * self.ticks + sign * spread

        high = sum(self.speeds)
        for _ in range(2):
            machines = min(len(self.speeds) - len(self.needs) + 1, high // min(self.speeds))
            high = min(high, root(need + machines, 1) // self.level**2)
        low = max(1, ceil_div(root(need, -1), self.level**2))
        return Window(parts, low, high, need * sum(self.speeds) // self.jobs)

    def within(self, limit: Callable[[], int]) -> Iterator[Groups]:
        windows = [self._window(need, parts, limit()) for need, parts in self.alike]
        return splits(Split(Counter(self.speeds), windows, lambda w, _, s: self._excess(self.alike[w][0], s), limit))

    def score(self, groups: Groups) -> int:
        return sum(map(self._excess, self.needs, groups))

    def value(self, score: int) -> Number:
        weight = self.instance.weight(self.instance.jobs[0])
        return ratio((self._total(self.jobs, self.speeds) + score) * self.tick * weight, 1)


def parts_flaw(instance: Scheduling) -> str | None:
    """What the methods that give each machine to one part have in common."""
    if not instance.jobs or not instance.machines or instance.machines_interact:
        return "it needs jobs, and independent machines"
    if any(job.part is None for job in instance.jobs):
        return "every job must have a part"
    return one_weight(instance)


def flaw(instance: Scheduling) -> str | None:
    if any(job.time != instance.jobs[0].time for job in instance.jobs):
        return "the jobs must have the same time"
    if len(instance.machines) > _MOST_MACHINES:
        return f"it takes up to {_MOST_MACHINES:,} machines"
    return parts_flaw(instance)


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    goal = (_Sum if instance.goal.is_sum else _Makespan)(instance)
    if len(goal.parts) > len(instance.machines):
        yield Progress(lower=INFINITY)
    else:
        yield from closed(goal)


ENGINE = Engine(
    "part-cover",
    "exact cover by each part's machines; Q|multipartite,pj=1|Cmax and ΣCj; numbers of any size",
    run,
    Scope(BASIC_OBJECTIVES, "speed weight count part resources conflicts"),
    flaw,
)
