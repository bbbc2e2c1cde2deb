"""The slopes of the encoding by levels, and the excess that they give each job and each count."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import accumulate

from hardsched.kernel.cnf import Term
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import ceil_div
from hardsched.kernel.rules.shared.counting import Count


class Levels:
    def __init__(self, instance: Scheduling, options: Sequence[Collection[int]], bound: int) -> None:
        """`options` has each job's durations, and `bound` is the largest total completion time allowed, in ticks."""
        self.machines, self.bound = len(instance.machines), bound
        self.times = sorted({time for own in options for time in own} - {0})
        self.least: dict[int, int] = defaultdict(int)
        for job, own in zip(instance.jobs, options):
            self.least[min(own, default=0)] += job.count
        self.best_slopes = []
        """For each level, twice the slopes that give the best constant: those at the average count."""
        for time in self.times:
            jobs = sum(count for least, count in self.least.items() if least >= time)
            share = ceil_div(jobs, self.machines)
            self.best_slopes.append(
                [2 * share, 2 * share + 2] if jobs and jobs % self.machines == 0 else [2 * max(1, share)]
            )

    def pricing(self, slopes: Sequence[int]) -> Pricing:
        return Pricing(self, slopes)


class Pricing:
    """All amounts are doubled, so that slopes can be halves."""

    def __init__(self, levels: Levels, slopes: Sequence[int]) -> None:
        self.slopes = slopes
        self.steps = [time - lower for time, lower in zip(levels.times, [0, *levels.times])]
        self.price = {0: 0} | dict(
            zip(levels.times, accumulate(step * slope for step, slope in zip(self.steps, slopes)))
        )
        cheapest_counts = sum(self.cost(level, slope // 2) for level, slope in enumerate(slopes))
        cheapest_jobs = sum(self.price[time] * count for time, count in levels.least.items())
        self.slack = 2 * levels.bound - levels.machines * cheapest_counts - cheapest_jobs

    def cost(self, level: int, count: int) -> int:
        """Convex, and least at half the slope, rounded down."""
        return self.steps[level] * count * (count + 1 - self.slopes[level])

    def excess(self, options: Collection[int], time: int) -> int:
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
        """What each step away from the cheapest count adds, for the steps that have a literal."""
        rises = ((self.cost(level, k) - self.cost(level, k - 1), literal) for k, literal in count.items() if k > 0)
        return [(rise, literal) if rise > 0 else (-rise, -literal) for rise, literal in rises]
