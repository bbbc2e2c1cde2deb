"""Formulations with start times, for jobs that may have to wait, or that are measured against due dates.

Rounding every start down to a multiple of the gcd of all durations, blocking times and releases keeps a schedule
feasible. So time goes in steps of that gcd, or of less if the due dates need it. A job of duration 0 overlaps nothing.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import combinations, pairwise, product
from typing import NamedTuple

from hardsched.exports.cliques import conflict_graph
from hardsched.exports.linear import LinearModel, Term, ones
from hardsched.exports.placing import Placing, Run, cost_at, has_timing, shift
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
        self.goal, self.has_timing = instance.goal, has_timing(instance)
        scale = instance.time_scale if instance.has_conflicts else 0
        blockings = [[int(time * scale) for time in job.blocking] for job in instance.jobs]
        times = [time for own in (*blockings, *(own.values() for own in placing.ticks)) for time in own]
        dates = [job.release for job in instance.jobs]
        dates += [job.due or 0 for job in instance.jobs if self.goal.measure in ("lateness", "tardiness")]
        self.step = math.gcd(*times, *(int(date * instance.time_scale) for date in dates)) or instance.time_scale
        self.durations = [{i: time // self.step for i, time in own.items()} for own in placing.ticks]
        self.blockings = [[time // self.step for time in own] for own in blockings]
        ticks = placing.horizon if reached is None else min(placing.horizon, reached * instance.time_scale)
        self.horizon = ticks // self.step
        self.neighbours = [sorted(others) for others in conflict_graph(instance)]
        self.conflicts = [(i, k) for i, others in enumerate(self.neighbours) for k in others if i < k]
        self.held = [[name for name in job.resources if name in instance.shared_resources] for job in instance.jobs]
        position = {job.id: j for j, job in enumerate(instance.jobs)}
        self.arcs = [(position[id_], j) for j, job in enumerate(instance.jobs) for id_ in job.predecessors]
        self.capacities = instance.capacities or {}
        self.demands = [{name: units for name, units in (job.demands or {}).items() if units} for job in instance.jobs]

    def time(self, steps: int) -> Number:
        return self.placing.time(steps * self.step)

    def steps(self, time: Number) -> int:
        """Rounded down."""
        return time * self.instance.time_scale // self.step

    def suits_indexing(self) -> bool:
        """Steps of time pay for sums and capacities. They cannot tell copies apart, as precedence would need."""
        if not self.has_timing:
            return True
        single = {j for arc in self.arcs for j in arc} | {
            j for j, own in enumerate(self.durations) if 0 in own.values()
        }
        return (self.goal.is_sum or any(self.demands)) and all(self.instance.jobs[j].count == 1 for j in single)

    def indexed_size(self) -> int:
        per_step = sum(
            1 + duration * (1 + len(held) + len(demands)) + sum(blocking) + 2 * self.has_timing
            for own, held, demands, blocking in zip(self.durations, self.held, self.demands, self.blockings)
            for duration in own.values()
        )
        per_step += sum(len(self.durations[j]) for arc in self.arcs for j in arc)
        return self.horizon * (per_step + 2 * len(self.conflicts) + 2 * len(self.instance.machines))

    def indexed(self) -> LinearModel:
        """A variable for each job, machine and start. Copies share them."""
        draft, instance = self.draft, self.instance
        draft.expect(self.indexed_size())
        starts: list[tuple[int, int, int, int]] = []
        users: dict[tuple[int | str, int], list[int]] = defaultdict(list)
        blockers: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for j, (own, (before, after)) in enumerate(zip(self.durations, self.blockings)):
            job = instance.jobs[j]
            last = self.horizon if job.deadline is None else min(self.horizon, self.steps(job.deadline))
            for i, duration in own.items():
                if not duration and not self.has_timing:
                    starts.append((j, i, 0, self.placing.on[i][j]))
                    continue
                at = {
                    start: draft.variable(f"t{j}_{i}_{start}", cost=self._charge(j, start + duration))
                    for start in range(self.steps(job.release), last - duration + 1)
                }
                draft.equal([*ones(at.values()), (-1, self.placing.on[i][j])], 0)
                things: list[int | str] = [i, *self.held[j]]
                for start, variable in at.items():
                    starts.append((j, i, start, variable))
                    end = start + duration
                    for key in product(things, range(start, end)):
                        users[key].append(variable)
                    for time in (*range(start, start + before), *range(end - after, end)):
                        blockers[i][time].append(variable)
        self._one_at_a_time(users)
        self._block(blockers)
        if self.has_timing:
            self._index_timing(starts)
        return self._finished("time-indexed", lambda value_of: ((j, i, t, value_of(x)) for j, i, t, x in starts))

    def _charge(self, j: int, end: int) -> Number:
        """What a sum gains if a copy of the job ends at this step."""
        job = self.instance.jobs[j]
        return (
            self.instance.weight(job) * (cost_at(self.instance, job, end * self.step) or 0) if self.goal.is_sum else 0
        )

    def _index_timing(self, starts: Iterable[tuple[int, int, int, int]]) -> None:
        """Precedence, capacities, and an objective that is no sum."""
        begins: list[list[Term]] = [[] for _ in self.durations]
        ends: list[list[Term]] = [[] for _ in self.durations]
        demanded: dict[tuple[str, int], list[Term]] = defaultdict(list)
        for j, i, start, variable in starts:
            end = start + self.durations[j][i]
            begins[j].append((-start, variable))
            ends[j].append((end, variable))
            for name, time in product(self.demands[j], range(start, end)):
                demanded[name, time].append((self.demands[j][name], variable))
        for earlier, later in self.arcs:
            self.draft.at_most([*ends[earlier], *begins[later]], 0)
        for (name, _), terms in demanded.items():
            self.draft.at_most(terms, self.capacities[name])
        if not self.goal.is_sum:
            jobs = self.instance.jobs
            whole = ((j, own) for j, own in enumerate(ends) if jobs[j].count == 1)
            each = ((j, [term]) for j, own in enumerate(ends) if jobs[j].count > 1 for term in own)
            self._largest([*whole, *each])

    def _largest(self, ends: Iterable[tuple[int, list[Term]]]) -> None:
        """A variable for the makespan or the lateness. Each job comes with a sum that is 0 or the end of a copy."""
        if self.goal.measure == "end":
            makespan = self.placing.makespan(self.step, self.horizon)
            for _, terms in ends:
                self.draft.at_most([*terms, (-1, makespan)], 0)
            return
        added = shift(self.instance)
        most = self.horizon + self.steps(self.goal.floor(self.instance) + added)
        lateness = self.draft.variable("lateness", most, self.time(1))
        for j, terms in ends:
            if (due := self.instance.jobs[j].due) is not None:
                self.draft.at_most([*terms, (-1, lateness)], self.steps(due - added))

    def _one_at_a_time(self, users: Mapping[tuple[int | str, int], list[int]]) -> None:
        if self.goal.is_sum or self.has_timing:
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
        of = [self._copies(j) for j in range(len(self.durations))]
        copies = [copy for own in of for copy in own]
        if not self.goal.is_sum:
            self._largest((copy.job, [(1, copy.end)]) for copy in copies)
        for earlier, later in self.arcs:
            for copy in of[earlier]:
                draft.at_most([(1, copy.end), (-1, of[later][0].start)], 0)
        self._keep_capacities([copy for copy in copies if self.demands[copy.job]])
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
        cost = self._charge(j, 1) if self.goal.measure == "end" else 0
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
            self._keep_dates(copies[-1], number)
        for i in durations if job.count > 1 else ():
            draft.equal([*ones(copy.on[i] for copy in copies), (-1, self.placing.on[i][j])], 0)
        for earlier, later in pairwise(copies):
            draft.at_most([(1, earlier.start), (-1, later.start)], 0)
        return copies

    def _keep_dates(self, copy: _Copy, number: int) -> None:
        draft, job = self.draft, self.instance.jobs[copy.job]
        if job.release:
            draft.at_most([(-1, copy.start)], -self.steps(job.release))
        if job.deadline is not None and self.steps(job.deadline) < self.horizon:
            draft.at_most([(1, copy.end)], self.steps(job.deadline))
        if job.due is None or self.goal.measure not in ("tardiness", "tardy"):
            return
        name, weight, due = f"late{copy.job}_{number}", self.instance.weight(job), self.steps(job.due)
        if (most := self.horizon - due) > 0:
            if self.goal.measure == "tardy":
                allowance = -most, draft.variable(name, cost=weight)
            else:
                allowance = -1, draft.variable(name, most, weight * self.time(1))
            draft.at_most([(1, copy.end), allowance], due)

    def _keep_capacities(self, holders: list[_Copy]) -> None:
        """The use of a capacity rises only when a copy starts. Then each other has ended, is to come, or is counted."""
        draft = self.draft
        lasts = [[x for i, x in copy.on.items() if self.durations[copy.job][i]] for copy in holders]
        for a, a_lasts in zip(holders, lasts):
            used = {name: [(units, x) for x in a_lasts] for name, units in self.demands[a.job].items()}
            for b, b_lasts in zip(holders, lasts):
                if b is not a and (shared := [name for name in self.demands[b.job] if name in used]):
                    apart = [self._switch((b.end, 0), (a.start, 0)), self._switch((a.start, 1), (b.start, 0))]
                    running = draft.variable(f"both{len(draft.names)}")
                    draft.at_most([*ones(a_lasts + b_lasts), *((-1, x) for x in (*apart, running))], 1)
                    for name in shared:
                        used[name].append((self.demands[b.job][name], running))
            for name, terms in used.items():
                draft.at_most(terms, self.capacities[name])

    def _switch(self, first: _Point, second: _Point) -> int:
        """A variable that can be 1 only if the first point is not after the second."""
        switch, gap = self.draft.variable(f"order{len(self.draft.names)}"), first[1] - second[1]
        # A span ends within the horizon, but the step after a start need not.
        large = self.horizon + (gap if self.has_timing else 0)
        self.draft.at_most([(1, first[0]), (-1, second[0]), (large, switch)], large - gap)
        return switch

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
        switches = [self._switch(end, start) for (_, end), (start, _) in (spans, spans[::-1])]
        self.draft.at_most(ones(switches), 1)
        for of_a, of_b in clashes:
            placed = [*(a.on[i] for i in of_a), *(b.on[i] for i in of_b)]
            self.draft.at_most([*ones(placed), *((-1, switch) for switch in switches)], 1)

    def _finished(self, formulation: str, runs: Callable[[Callable[[int], int]], Iterable[Run]]) -> LinearModel:
        return self.placing.finished(formulation, lambda value_of: self.placing.with_starts(runs(value_of), self.step))
