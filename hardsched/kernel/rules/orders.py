"""A complete case distinction for at most 12 jobs, whose cost does not depend on the size of their numbers.

This encoding is unlike the others: the checker has to go through the cases itself, so the search below is part of what
is trusted. The clauses only record its outcome.

Statement. A *branch* gives some of the jobs a machine, and fixes some *orders*, each of which says that one job starts
at least so long after another. Its *value* is that of the earliest starts which obey these orders, where a job without
a machine starts at 0 and runs on its best one. Two intervals *clash* if they overlap though they may not: whole jobs on
one machine or with a common resource, or blocking intervals on machines in conflict. Begin with the empty branch. If
two intervals clash at the earliest starts, split the branch in two, by which of them ends before the other begins.
Otherwise split it by the machine of the next job, keeping cliques and parts apart. Close a branch if no starts obey its
orders, or if its value is not below the limit. The clauses are a contradiction only if every branch is closed, and then
no schedule has a value below the limit.

Evidence. There is no hint.

Proof. Take a schedule below the limit, and number the copies of each job by their starts, as the branches do. Say that
it *follows* a branch if it has that branch's machines and obeys its orders. It follows the empty branch. If it follows
a branch that is split, it follows one of the new ones, because it has a machine for the next job and none of its
intervals clash. It starts no job earlier than such a branch does, so the branch's value is below the limit, and the
branch is not closed. So the search comes to a branch with all jobs placed and no clash, and the clauses are
satisfiable.

Once it has found such a branch, the search goes on with that branch's value as its limit. This cannot change the
clauses, and it leaves a best schedule as their meaning.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from operator import mul
from typing import NamedTuple

from hardsched.kernel.cnf import FALSE, TRUE
from hardsched.kernel.durations import last_below, tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope

RULE = "orders/1"
SCOPE = Scope(BASIC_OBJECTIVES, "speed times eligible weight count clique part resources blocking conflicts")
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
        if cases.value(branch) > bound:
            continue
        starts = branch.starts
        clash = next(
            (pair for pair in branch.open_pairs if all(starts[b] < starts[a] + lag for a, b, lag in pair)), None
        )
        if clash is None and len(starts) == len(cases.jobs):
            best, bound = branch, cases.value(branch) - 1
            continue
        children = filter(None, (_with(branch, order) for order in clash)) if clash else cases.with_next_job(branch)
        branches += sorted(children, key=cases.value, reverse=True)
    raise TooLargeError("too many orders to go through")


class _Cases:
    """The copies of the jobs, the longest first, in the order in which they get their machines."""

    def __init__(self, instance: Scheduling) -> None:
        self.instance, self.is_sum = instance, instance.goal.is_sum
        listed = sorted(zip(instance.jobs, tick_table(instance)), key=lambda each: -min(each[1].values(), default=0))
        self.jobs = [job for job, _ in listed for _ in range(job.count)]
        self.ticks = [ticks for job, ticks in listed for _ in range(job.count)]
        self.least = [min(ticks.values(), default=0) for ticks in self.ticks]
        self.weights = [whole_weight(instance, job) for job in self.jobs]
        position = {machine.id: index for index, machine in enumerate(instance.machines)}
        self.adjacent = {frozenset(position[id_] for id_ in pair) for pair in instance.conflicts}

    def value(self, branch: Branch) -> int:
        """Jobs without a machine count with their least duration."""
        ends = [start + ticks[i] for start, ticks, i in zip(branch.starts, self.ticks, branch.machines)]
        ends += self.least[len(ends) :]
        return sum(map(mul, self.weights, ends)) if self.is_sum else max(ends, default=0)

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
            longer = Branch((*branch.machines, machine), (*branch.starts, 0), branch.orders, tuple(pairs))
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
