"""A complete case distinction for a few jobs, whose cost does not depend on the size of their numbers.

Put the jobs on machines one by one, trying each. Start them as early as the orders chosen so far allow. Where two
intervals clash, one must end before the other starts: try both. A feasible schedule follows some branch and starts no
job earlier than that branch does, so a branch that reaches the limit, or whose orders form a cycle, is closed.
The clauses only record the outcome: they are unsatisfiable if every branch is closed.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from hardsched.kernel.cnf import FALSE, TRUE
from hardsched.kernel.durations import last_below, tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Job, Placement, Schedule, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, ratio
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "orders/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


MOST_JOBS = 12
_MOST_BRANCHES = 3_000_000

Order = tuple[int, int, int]
"""The second copy starts at least this many ticks after the first."""


class _Branch(NamedTuple):
    machines: tuple[int, ...]
    starts: tuple[int, ...]
    orders: tuple[Order, ...]
    open_pairs: tuple[tuple[Order, Order], ...]
    """Of each pair, at least one order must hold."""


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded:
    if instance.job_count > MOST_JOBS:
        raise TooLargeError(f"more than {MOST_JOBS} jobs to order")
    cases = _Cases(instance)
    bound: Bound = limit if limit == INFINITY else last_below(instance, limit)
    branches, best = [_Branch((), (), (), ())], None
    for _ in range(_MOST_BRANCHES):
        if not branches:
            return Encoded([[TRUE], [FALSE if best is None else TRUE]], lambda model: cases.schedule(best))  # noqa: B023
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
    def __init__(self, instance: Scheduling) -> None:
        self.instance = instance
        listed = sorted(zip(instance.jobs, tick_table(instance)), key=lambda each: -min(each[1].values(), default=0))
        self.jobs = [job for job, _ in listed for _ in range(job.count)]
        self.ticks = [ticks for job, ticks in listed for _ in range(job.count)]
        self.least = [min(ticks.values(), default=0) for ticks in self.ticks]
        self.weights = [whole_weight(instance, job) for job in self.jobs]
        position = {machine.id: index for index, machine in enumerate(instance.machines)}
        self.adjacent = {frozenset(position[id_] for id_ in pair) for pair in instance.conflicts}

    def value(self, branch: _Branch) -> int:
        """Jobs without a machine count with their least duration."""
        ends = [start + ticks[i] for start, ticks, i in zip(branch.starts, self.ticks, branch.machines)]
        ends += self.least[len(ends) :]
        if self.instance.objective == "makespan":
            return max(ends, default=0)
        return sum(weight * end for weight, end in zip(self.weights, ends))

    def with_next_job(self, branch: _Branch) -> Iterator[_Branch]:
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
            longer = _Branch((*branch.machines, machine), (*branch.starts, 0), branch.orders, tuple(pairs))
            # Copies of a job may be numbered by their starts.
            if child := _with(longer, (new - 1, new, 0)) if new and self.jobs[new - 1] is job else longer:
                yield child

    def _spans(self, copy: int, machine: int, whole: bool) -> list[tuple[int, int]]:
        """The whole job or its blocking intervals, from its start, as far as they are not empty."""
        time = self.ticks[copy][machine]
        before, after = (int(blocking * self.instance.time_scale) for blocking in self.jobs[copy].blocking)
        return [span for span in ([(0, time)] if whole else [(0, before), (time - after, time)]) if span[0] < span[1]]

    def schedule(self, branch: _Branch | None) -> Schedule:
        assert branch is not None
        machines, scale = self.instance.machines, self.instance.time_scale
        placed = zip(self.jobs, branch.machines, branch.starts)
        return Schedule([Placement(job.id, machines[i].id, ratio(start, scale)) for job, i, start in placed])


def _never_together(a: Job, b: Job) -> bool:
    return (a.clique is not None and a.clique == b.clique) or (None not in (a.part, b.part) and a.part != b.part)


def _with(branch: _Branch, order: Order) -> _Branch | None:
    """The earliest starts with one more order. Only a cycle can push the order's own first job."""
    starts, orders, pending = list(branch.starts), (*branch.orders, order), [order]
    for first, second, lag in pending:
        if starts[second] < starts[first] + lag:
            if second == order[0]:
                return None
            starts[second] = starts[first] + lag
            pending += [later for later in orders if later[0] == second]
    return branch._replace(starts=tuple(starts), orders=orders)
