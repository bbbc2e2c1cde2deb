"""A dual of the configuration LP, reduced-cost fixing, and an exact cover by the configurations that are left.

The hint is [[S], a price y for each job type, a price u for each kind of machine]. A configuration's reduced cost is
S·cost − Σy − u, and none may be negative. The reduced costs of a schedule's configurations sum to S·value − Σy − Σu,
over all jobs and machines; so below the limit they sum to at most a slack, and each alone is at most that. Under
makespan the limit is a capacity instead, and cost and value are 0. A negative slack leaves nothing to cover with.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from typing import NamedTuple

from hardsched.kernel.cnf import Builder, Term
from hardsched.kernel.durations import last_below
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Schedule, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.listing import Configuration, Kinds, Lister
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope
from hardsched.problems.assignments import Batch, sequenced

RULE = "configurations/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


_MOST_COLUMNS = 300_000
_CELLS = 300_000
_SHARES = 12


class Column(NamedTuple):
    kind: int
    configuration: Configuration
    reduced: int


def slack_of(instance: Scheduling, kinds: Kinds, limit: Bound, hint: Hint) -> int:
    if limit == INFINITY or [*map(len, hint)] != [1, len(kinds.jobs), len(kinds.machines)] or hint[0][0] <= 0:
        raise Violation("the prices need a finite limit, a positive scale, and one price for each job type and machine")
    (scale,), job_prices, machine_prices = hint
    paid = sum(y * count for y, count in zip(job_prices, kinds.counts))
    paid += sum(u * len(machines) for u, machines in zip(machine_prices, kinds.machines))
    return (0 if instance.objective == "makespan" else scale * last_below(instance, limit)) - paid


def columns(instance: Scheduling, kinds: Kinds, limit: Bound, hint: Hint) -> Iterator[Column]:
    slack = slack_of(instance, kinds, limit, hint)
    (scale,), job_prices, machine_prices = hint
    capacity = last_below(instance, limit) if instance.objective == "makespan" else None
    for kind, (items, u) in enumerate(zip(kinds.items, machine_prices) if limit > 0 else ()):
        cells = _CELLS // len(kinds.items)
        for configuration, cost in Lister(items, job_prices, scale, capacity, u + max(slack, -1), cells):
            if cost < u:
                raise Violation(
                    f"the prices are too high for a configuration of machine {kinds.machines[kind][0].id!r}"
                )
            yield Column(kind, configuration, cost - u)


def encode(instance: Scheduling, limit: Bound, hint: Hint) -> Encoded:
    kinds = Kinds(instance)
    slack = slack_of(instance, kinds, limit, hint)
    cnf = Builder()
    used: list[tuple[Column, int]] = []
    for column in columns(instance, kinds, limit, hint):
        most = min([len(kinds.machines[column.kind]), *(kinds.counts[type_] // n for type_, n in column.configuration)])
        for copy in range(most):
            used.append((column, cnf.new()))
            if copy:
                cnf.add(-used[-1][1], used[-2][1])
            if len(used) > _MOST_COLUMNS:
                raise TooLargeError(f"more than {_MOST_COLUMNS:,} configurations fit the slack")

    cnf.at_most([(column.reduced, literal) for column, literal in used], slack if limit > 0 else -1)
    if slack > _SHARES:  # The same, rounded: implied, but it propagates where binary sums do not.
        cnf.at_most([(column.reduced * _SHARES // (slack + 1), literal) for column, literal in used], _SHARES - 1)
    of_type: list[list[Term]] = [[] for _ in kinds.jobs]
    of_kind: list[list[Term]] = [[] for _ in kinds.machines]
    for column, literal in used:
        of_kind[column.kind].append((1, literal))
        for type_, copies in column.configuration:
            of_type[type_].append((copies, literal))
    demands = list(zip(of_type, kinds.counts))
    # With one kind of machine and no costs, a machine too many would overrun the slack by −u.
    if not (instance.objective == "makespan" and len(of_kind) == 1 and hint[2][0] < 0):
        demands += zip(of_kind, map(len, kinds.machines))
    for terms, demand in demands:
        cnf.at_least(terms, demand)
        cnf.at_most(terms, demand)
    return Encoded(cnf.clauses, lambda model: _schedule(instance, kinds, used, model))


def _schedule(instance: Scheduling, kinds: Kinds, used: list[tuple[Column, int]], model: Set[int]) -> Schedule:
    machines = [list(own) for own in kinds.machines]
    waiting = [list(jobs) for jobs in kinds.jobs]
    left = {job.id: job.count for job in instance.jobs}
    batches = []
    for column in (column for column, literal in used if literal in model):
        machine = machines[column.kind].pop()
        for type_, copies in column.configuration:
            while copies:
                job = waiting[type_][-1]
                batches.append(Batch(job, machine, taken := min(copies, left[job.id])))
                copies, left[job.id] = copies - taken, left[job.id] - taken
                if not left[job.id]:
                    waiting[type_].pop()
    return sequenced(instance, batches)
