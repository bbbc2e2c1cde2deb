"""Formulations with start times, for machines that resources or conflicts tie together.

Rounding every start down to a multiple of the gcd of all durations and blocking times keeps a schedule feasible, so
time goes in steps of that gcd. A job of duration 0 overlaps nothing.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import combinations, pairwise, product
from typing import NamedTuple

from hardsched.exports.cliques import conflict_graph
from hardsched.exports.linear import LinearModel, ones
from hardsched.exports.placing import Placing, Run
from hardsched.problems import Number

_Point = tuple[int, int]
"""A variable, and a constant added to it."""
_Span = tuple[_Point, _Point]


class _Copy(NamedTuple):
    job: int
    on: dict[int, int]
    start: int
    end: int


class Timed:
    """`reached` is the makespan of some schedule, if that is the objective and one is known."""

    def __init__(self, placing: Placing, reached: Number | None) -> None:
        self.placing, self.draft, self.instance = placing, placing.draft, placing.instance
        instance = self.instance
        self.is_makespan = not instance.goal.is_sum
        scale = instance.time_scale if instance.has_conflicts else 0
        blockings = [[int(time * scale) for time in job.blocking] for job in instance.jobs]
        times = [time for own in (*blockings, *(own.values() for own in placing.ticks)) for time in own]
        self.step = math.gcd(*times) or instance.time_scale
        self.durations = [{i: time // self.step for i, time in own.items()} for own in placing.ticks]
        self.blockings = [[time // self.step for time in own] for own in blockings]
        ticks = placing.horizon if reached is None else min(placing.horizon, reached * instance.time_scale)
        self.horizon = ticks // self.step
        self.neighbours = [sorted(others) for others in conflict_graph(instance)]
        self.conflicts = [(i, k) for i, others in enumerate(self.neighbours) for k in others if i < k]
        self.held = [[name for name in job.resources if name in instance.shared_resources] for job in instance.jobs]

    def time(self, steps: int) -> Number:
        return self.placing.time(steps * self.step)

    def indexed_size(self) -> int:
        per_step = sum(
            1 + duration * (1 + len(held)) + sum(blocking)
            for own, held, blocking in zip(self.durations, self.held, self.blockings)
            for duration in own.values()
        )
        return self.horizon * (per_step + 2 * len(self.conflicts) + 2 * len(self.instance.machines))

    def indexed(self) -> LinearModel:
        """A variable for each job, machine and start. Copies share them."""
        draft, instance = self.draft, self.instance
        draft.expect(self.indexed_size())
        starts: list[tuple[int, int, int, int]] = []
        users: dict[tuple[int | str, int], list[int]] = defaultdict(list)
        blockers: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for j, (own, (before, after)) in enumerate(zip(self.durations, self.blockings)):
            weight = 0 if self.is_makespan else instance.weight(instance.jobs[j])
            for i, duration in own.items():
                if not duration:
                    starts.append((j, i, 0, self.placing.on[i][j]))
                    continue
                at = [
                    draft.variable(f"t{j}_{i}_{start}", cost=weight and weight * self.time(start + duration))
                    for start in range(self.horizon - duration + 1)
                ]
                draft.equal([*ones(at), (-1, self.placing.on[i][j])], 0)
                things: list[int | str] = [i, *self.held[j]]
                for start, variable in enumerate(at):
                    starts.append((j, i, start, variable))
                    end = start + duration
                    for key in product(things, range(start, end)):
                        users[key].append(variable)
                    for time in (*range(start, start + before), *range(end - after, end)):
                        blockers[i][time].append(variable)
        self._one_at_a_time(users)
        self._block(blockers)
        return self._finished("time-indexed", lambda value_of: ((j, i, t, value_of(x)) for j, i, t, x in starts))

    def _one_at_a_time(self, users: Mapping[tuple[int | str, int], list[int]]) -> None:
        if not self.is_makespan:
            for variables in users.values():
                self.draft.at_most(ones(variables), 1)
            return
        open_ = [self.draft.variable(f"open{time}", cost=self.time(1)) for time in range(self.horizon)]
        for earlier, later in pairwise(open_):
            self.draft.at_most([(1, later), (-1, earlier)], 0)
        for (_, time), variables in users.items():
            self.draft.at_most([*ones(variables), (-1, open_[time])], 0)

    def _block(self, blockers: Mapping[int, Mapping[int, list[int]]]) -> None:
        blocked: dict[int, dict[int, int]] = defaultdict(dict)
        for i, own in blockers.items():
            for time, variables in own.items():
                blocked[i][time] = self.draft.variable(f"blocked{i}_{time}")
                self.draft.at_most([*ones(variables), (-1, blocked[i][time])], 0)
        for first, second in self.conflicts:
            for time, variable in blocked[first].items():
                if time in blocked[second]:
                    self.draft.at_most(ones([variable, blocked[second][time]]), 1)

    def disjunctive_size(self) -> int:
        """About the coefficients, if every two jobs can clash."""
        choices = sum(job.count * len(own) for job, own in zip(self.instance.jobs, self.durations))
        copies = self.instance.job_count
        return copies * (3 * copies + 2 * choices) * (4 if self.instance.has_conflicts else 1)

    def disjunctive(self) -> LinearModel:
        """A start for each copy, and for two intervals that may clash a switch for each order: big-M rows."""
        draft = self.draft
        draft.expect(self.disjunctive_size() // 4)
        copies = [copy for j in range(len(self.durations)) for copy in self._copies(j)]
        if self.is_makespan:
            makespan = self.placing.makespan(self.step, self.horizon)
            for copy in copies:
                draft.at_most([(1, copy.end), (-1, makespan)], 0)
        lasting = [[i for i, duration in own.items() if duration] for own in self.durations]
        for a, b in combinations(copies, 2):
            if not set(self.held[a.job]).isdisjoint(self.held[b.job]):
                clashes = [(lasting[a.job], lasting[b.job])]
            elif self.placing.may_meet(a.job, b.job):
                clashes = [([i], [i]) for i in lasting[a.job] if self.durations[b.job].get(i)]
            else:
                clashes = []
            self._separate(a, b, clashes, (((a.start, 0), (a.end, 0)), ((b.start, 0), (b.end, 0))))
            for spans in product(self._blocked(a), self._blocked(b)):
                self._separate(a, b, [([i], [k for k in self.neighbours[i] if k in b.on]) for i in a.on], spans)
        return self._finished(
            "disjunctive",
            lambda value_of: ((c.job, i, value_of(c.start), value_of(x)) for c in copies for i, x in c.on.items()),
        )

    def _copies(self, j: int) -> list[_Copy]:
        draft, job, durations = self.draft, self.instance.jobs[j], self.durations[j]
        cost = 0 if self.is_makespan else self.instance.weight(job) * self.time(1)
        copies = []
        for number in range(job.count):
            if job.count == 1:
                on = {i: self.placing.on[i][j] for i in durations}
            else:
                on = {i: draft.variable(f"on{j}_{number}_{i}") for i in durations}
                draft.equal(ones(on.values()), 1)
            start = draft.variable(f"start{j}_{number}", self.horizon)
            end = draft.variable(f"done{j}_{number}", self.horizon, cost)
            draft.equal([(1, start), *((durations[i], x) for i, x in on.items()), (-1, end)], 0)
            copies.append(_Copy(j, on, start, end))
        for i in durations if job.count > 1 else ():
            draft.equal([*ones(copy.on[i] for copy in copies), (-1, self.placing.on[i][j])], 0)
        for earlier, later in pairwise(copies):
            draft.at_most([(1, earlier.start), (-1, later.start)], 0)
        return copies

    def _blocked(self, copy: _Copy) -> list[_Span]:
        before, after = self.blockings[copy.job]
        spans = [((copy.start, 0), (copy.start, before)), ((copy.end, -after), (copy.end, 0))]
        return [span for span, length in zip(spans, (before, after)) if length]

    def _separate(
        self, a: _Copy, b: _Copy, clashes: list[tuple[list[int], list[int]]], spans: tuple[_Span, _Span]
    ) -> None:
        """If `a` is on a machine of some clash's first list and `b` on one of its second, the spans do not overlap."""
        clashes = [clash for clash in clashes if all(clash)]
        if not clashes:
            return
        switches = []
        for (_, (end, end_offset)), ((start, start_offset), _) in (spans, spans[::-1]):
            switches.append(self.draft.variable(f"order{len(self.draft.names)}"))
            right = self.horizon - end_offset + start_offset
            self.draft.at_most([(1, end), (-1, start), (self.horizon, switches[-1])], right)
        self.draft.at_most(ones(switches), 1)
        for of_a, of_b in clashes:
            placed = [*(a.on[i] for i in of_a), *(b.on[i] for i in of_b)]
            self.draft.at_most([*ones(placed), *((-1, switch) for switch in switches)], 1)

    def _finished(self, formulation: str, runs: Callable[[Callable[[int], int]], Iterable[Run]]) -> LinearModel:
        return self.placing.finished(formulation, lambda value_of: self.placing.with_starts(runs(value_of), self.step))
