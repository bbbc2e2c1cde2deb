"""P|multipartite|ΣCj (Pikies, Turowski and Kubale, Corollary 1).

Theorem. Give each part a machine, and each further machine to the part that gains most. That is optimal, because a
part's gains never grow (Lemma 1). For the same reason the best gain left is a price per machine at which no part
wants more or fewer, which is the dual.

Time. O((n + m) log(n + m) log m) for n jobs on m machines. With counts, O(m) for each listed job, times a logarithm.
"""

from __future__ import annotations

import heapq
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from hardsched.kernel.numbers import common_denominator
from hardsched.kernel.rules.machine_price import RULE
from hardsched.schedulers.conditions import first_of, one_speed
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.multipartite import examples
from hardsched.schedulers.papers.multipartite.parts import SUMS, Levels, Parts, levels_of, sum_flaw


class _Part:
    def __init__(self, levels: Levels) -> None:
        self.levels = levels
        self.jobs = [jobs for _, jobs in levels]
        self.steps_from = [*accumulate((step for step, _ in reversed(levels)), initial=0)][::-1]
        self.work_from = [*accumulate((step * jobs for step, jobs in reversed(levels)), initial=0)][::-1]

    def cost(self, machines: int) -> int:
        """By rounds of one job a machine, or by levels, whichever are fewer."""
        if self.jobs[-1] <= machines * len(self.levels):
            return sum(map(self._work_without, range(0, self.jobs[-1], machines)))
        return sum(step * (jobs // machines + 1) * (jobs + jobs % machines) // 2 for step, jobs in self.levels)

    def _work_without(self, longest: int) -> int:
        level = bisect_right(self.jobs, longest)
        return self.work_from[level] - longest * self.steps_from[level]

    def gain(self, machines: int) -> int:
        return self.cost(machines) - self.cost(machines + 1)


def run(parts: Parts) -> Iterator[Progress]:
    machines = parts.instance.machines
    scale = common_denominator(job.work(machines[0]) for job in parts.instance.jobs)
    costs = [_Part(levels_of(part, machines[0], scale)) for part in parts.jobs]
    groups = [[machine] for machine in machines[: len(parts.jobs)]]
    queue = sorted((-part.gain(1), index) for index, part in enumerate(costs))
    for machine in machines[len(parts.jobs) :]:
        gain, index = queue[0]
        if not gain:
            break
        groups[index].append(machine)
        heapq.heapreplace(queue, (-costs[index].gain(len(groups[index])), index))
    dual = Dual(RULE, hint=[[len(group) for group in groups]])
    yield Progress(parts.schedule_on(groups), optimal=True, dual=dual)


ENGINE = SUMS.engine(
    "parts-greedy-machines",
    "each further machine goes to the part that gains most",
    run,
    first_of(one_speed, sum_flaw),
    "Corollary 1",
    class_="P|multipartite|ΣCj",
    example=examples.identical,
)
