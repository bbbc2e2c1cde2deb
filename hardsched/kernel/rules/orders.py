"""A complete case distinction for at most 12 jobs, whose cost does not depend on the size of their numbers.

This encoding is unlike the others: the checker has to go through the cases itself, so the search below is part of what
is trusted. The clauses only record its outcome.

Statement. A *branch* gives some of the jobs a machine, and fixes some *orders*, each of which says that one job starts
at least so long after another. A job's predecessors get their machines first, and each gives it an order. The branch's
*value* is that of the earliest starts which obey these orders and the releases, where a job without a machine starts at
its release and runs on its best one. Two intervals *clash* if they overlap though they may not: whole jobs on one
machine or with a common resource, or blocking intervals on machines in conflict. Several jobs clash if they run at one
moment and demand more than a capacity. Begin with the empty branch. If there is a clash at the earliest starts, split
the branch by which of its intervals ends before which other one begins. Otherwise split it by the machine of the next
job, keeping cliques and parts apart. Close a branch if no starts obey its orders, if they miss a deadline, or if its
value is not below the limit. The clauses are a contradiction only if every branch is closed, and then no schedule has a
value below the limit.

Evidence. There is no hint.

Proof. Take a schedule below the limit, and number the copies of each job by their starts, as the branches do. Say that
it *follows* a branch if it has that branch's machines and obeys its orders. It follows the empty branch. If it follows
a branch that is split, it follows one of the new ones, because it has a machine for the next job and has no clash: of
intervals that have no moment in common, some two are disjoint. It starts no job earlier than such a branch does, so the
branch meets the deadlines, its value is below the limit, and it is not closed. So the search comes to a branch with all
jobs placed and no clash, and the clauses are satisfiable.

Once it has found such a branch, the search goes on with that branch's value as its limit. This cannot change the
clauses, and it leaves a best schedule as their meaning.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations, product
from operator import mul
from typing import NamedTuple

from hardsched.kernel.cnf import FALSE, TRUE
from hardsched.kernel.durations import last_below, tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.scope import STANDARD_FEATURES, STANDARD_OBJECTIVES, Scope

RULE = "orders/1"
SCOPE = Scope(STANDARD_OBJECTIVES, STANDARD_FEATURES)
MOST_JOBS = 12
_MOST_BRANCHES = 3_000_000

Order = tuple[int, int, int]
"""Two copies by position, and the least number of ticks by which the second starts after the first."""


class Branch(NamedTuple):
    """The machines and the earliest starts, in ticks, of the copies that are placed so far."""

    machines: tuple[int, ...]
    starts: tuple[int, ...]
    orders: tuple[Order, ...]
    open_pairs: tuple[tuple[Order, Order], ...]
    """Of each pair, at least one order must hold."""


Meaning = tuple[list[Job], Branch | None]
"""The job of each copy, and the best branch below the limit if there is one."""


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded[Meaning]:
    if instance.job_count > MOST_JOBS:
        raise TooLargeError(f"more than {MOST_JOBS} jobs to order")
    cases = _Cases(instance)
    bound: Bound = limit if limit == INFINITY else last_below(instance, limit)
    branches, best = [Branch((), (), (), ())], None
    for _ in range(_MOST_BRANCHES):
        if not branches:
            return Encoded([[TRUE], [FALSE if best is None else TRUE]], (cases.jobs, best))
        branch = branches.pop()
        if (value := cases.value(branch)) > bound or value == INFINITY:
            continue
        starts = branch.starts
        clashes = (pair for pair in branch.open_pairs if all(starts[b] < starts[a] + lag for a, b, lag in pair))
        clash = next(clashes, None) or cases.overload(branch)
        if clash is None and len(starts) == len(cases.jobs):
            best, bound = branch, value - 1
            continue
        children = cases.with_next_job(branch) if clash is None else filter(None, (_with(branch, o) for o in clash))
        branches += sorted(children, key=cases.value, reverse=True)
    raise TooLargeError("too many orders to go through")


class _Cases:
    """The copies of the jobs, in the order in which they get their machines: predecessors first, or the longest."""

    def __init__(self, instance: Scheduling) -> None:
        self.instance, self.goal = instance, instance.goal
        listed = sorted(zip(instance.jobs, tick_table(instance)), key=lambda each: -min(each[1].values(), default=0))
        if "predecessors" in instance.features:
            place = {job.id: index for index, job in enumerate(instance.predecessors_first)}
            listed.sort(key=lambda each: place[each[0].id])
        self.jobs = [job for job, _ in listed for _ in range(job.count)]
        self.ticks = [ticks for job, ticks in listed for _ in range(job.count)]
        self.releases = [release for _, release in self._dates("release")]
        self.deadlines, self.dues = self._dates("deadline"), self._dates("due")
        self.least = [release + min(ticks.values(), default=0) for release, ticks in zip(self.releases, self.ticks)]
        self.weights = [whole_weight(instance, job) for job in self.jobs]
        position = {machine.id: index for index, machine in enumerate(instance.machines)}
        self.adjacent = {frozenset(position[id_] for id_ in pair) for pair in instance.conflicts}

    def _dates(self, field: str) -> list[tuple[int, int]]:
        """The copies that have this date, each with that date in ticks."""
        dates = enumerate(getattr(job, field) for job in self.jobs)
        return [(copy, int(date * self.instance.time_scale)) for copy, date in dates if date is not None]

    def value(self, branch: Branch) -> Bound:
        """Jobs without a machine end as early as they can. It is infinite if a deadline is missed."""
        ends = [start + ticks[i] for start, ticks, i in zip(branch.starts, self.ticks, branch.machines)]
        ends += self.least[len(ends) :]
        if self.deadlines and any(ends[copy] > deadline for copy, deadline in self.deadlines):
            return INFINITY
        if self.goal.measure == "end":
            return sum(map(mul, self.weights, ends)) if self.goal.is_sum else max(ends, default=0)
        if not self.goal.is_sum:
            return max(ends[copy] - due for copy, due in self.dues)
        late = ((self.weights[copy], ends[copy] - due) for copy, due in self.dues if ends[copy] > due)
        return sum(weight if self.goal.measure == "tardy" else weight * ticks for weight, ticks in late)

    def overload(self, branch: Branch) -> list[Order] | None:
        """If jobs that run at one moment demand too much, the ways in which one of them can end before another."""
        for (name, capacity), moment in product((self.instance.capacities or {}).items(), branch.starts):
            placed = zip(self.jobs, self.ticks, branch.machines, branch.starts)
            running = [
                (copy, ticks[on], units)
                for copy, (job, ticks, on, start) in enumerate(placed)
                if start <= moment < start + ticks[on] and (units := (job.demands or {}).get(name))
            ]
            if sum(units for *_, units in running) > capacity:
                return [(first, second, lag) for (first, lag, _), (second, *_) in permutations(running, 2)]
        return None

    def with_next_job(self, branch: Branch) -> Iterator[Branch]:
        new, job = len(branch.starts), self.jobs[len(branch.starts)]
        for machine in self.ticks[new]:
            if any(on == machine and _never_together(job, other) for other, on in zip(self.jobs, branch.machines)):
                continue
            pairs = list(branch.open_pairs)
            for old, on in enumerate(branch.machines):
                whole = on == machine or not set(job.resources).isdisjoint(self.jobs[old].resources)
                if whole or {on, machine} in self.adjacent:
                    for a, b in product(self._spans(old, on, whole), self._spans(new, machine, whole)):
                        pairs.append(((old, new, a[1] - b[0]), (new, old, b[1] - a[0])))
            before = [old for old in range(new) if self.jobs[old].id in job.predecessors] if job.predecessors else []
            orders = [(old, new, self.ticks[old][branch.machines[old]]) for old in before]
            start = max([self.releases[new], *(branch.starts[old] + lag for old, _, lag in orders)])
            longer = Branch((*branch.machines, machine), (*branch.starts, start), (*branch.orders, *orders), (*pairs,))
            # Copies of a job may be numbered by their starts.
            if child := _with(longer, (new - 1, new, 0)) if new and self.jobs[new - 1] is job else longer:
                yield child

    def _spans(self, copy: int, machine: int, whole: bool) -> list[tuple[int, int]]:
        """The whole job or its blocking intervals, from its start, as far as they are not empty."""
        time = self.ticks[copy][machine]
        before, after = (int(blocking * self.instance.time_scale) for blocking in self.jobs[copy].blocking)
        return [span for span in ([(0, time)] if whole else [(0, before), (time - after, time)]) if span[0] < span[1]]


def _never_together(a: Job, b: Job) -> bool:
    return (a.clique is not None and a.clique == b.clique) or (None not in (a.part, b.part) and a.part != b.part)


def _with(branch: Branch, order: Order) -> Branch | None:
    """The branch with one more order, or None if no starts obey them all.

    Delays spread from the new order along the old ones. If they come back to its first job, they never end.
    """
    starts, orders, pending = list(branch.starts), (*branch.orders, order), [order]
    for first, second, lag in pending:
        if starts[second] < starts[first] + lag:
            if second == order[0]:
                return None
            starts[second] = starts[first] + lag
            pending += [later for later in orders if later[0] == second]
    return branch._replace(starts=tuple(starts), orders=orders)
