"""Prices rule out most sets of jobs that a machine could run, and the clauses cover the jobs with the others.

Statement. Jobs that nothing tells apart are one *type*, and machines that nothing tells apart are one *kind*. A
*configuration* is a collection of jobs, perhaps empty, that one machine may run, with no two of one clique and no two
of different parts. For a sum, its *cost* is its weighted completion time in Smith's order. For the makespan its cost is
0, and its load must be below the limit.

Take a scale S > 0, a price y for each type and a price u for each kind. A configuration's *reduced cost* is S times its
cost, less the prices of its jobs and of its machine. No reduced cost may be negative. Let V be the largest value below
the limit that the optimum can have, or 0 for the makespan. The *slack* is S·V less the prices of all jobs and all
machines. The clauses choose a configuration for each machine, such that every job is in exactly one and the reduced
costs add up to at most the slack. They are satisfiable if some schedule has a value below the limit, which must be
finite.

Evidence. `hint` is three lists: [S], the price of each type, and the price of each kind. Types and kinds are in the
order in which they first appear. Costs are in units of 1 / value_scale, which makes them whole numbers. A dual solution
of the configuration LP gives good prices.

Proof. A best schedule below the limit gives each machine a configuration. No order beats Smith's, so their costs add up
to at most V. Each job and each machine is paid for once, so the reduced costs add up to at most the slack. None is
negative, so each alone is at most the slack, and only such configurations need a variable. One that several machines of
a kind could use has a variable for each use, and the uses are taken in order. If the slack is negative, the prices
alone are the proof.

The checker lists every configuration whose reduced cost is at most the slack or is negative, and rejects the prices if
it finds a negative one. `Lister` builds them job by job. It gives up a partial configuration only when a lower bound on
all its extensions is too high, so it misses none.

Resources and machine conflicts can only forbid schedules, and the clauses leave them out. Release dates, deadlines,
precedence and capacities can only forbid schedules too, and due dates play no part in these objectives.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from hardsched.kernel.cnf import Builder, Term
from hardsched.kernel.durations import last_below, tick_table, whole_weight
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope

RULE = "configurations/1"
SCOPE = Scope(
    BASIC_OBJECTIVES,
    "speed times eligible weight count clique part blocking due",
    ignores="resources conflicts release deadline predecessors demands capacities",
)
_MOST_COLUMNS = 300_000
_CELLS = 300_000
_SHARES = 12
_STEPS = 30_000_000
_DEEPEST = 400

Configuration = tuple[tuple[int, int], ...]
"""Job types, each with a number of copies."""


class Column(NamedTuple):
    """A configuration for one kind of machine, with its reduced cost."""

    kind: int
    configuration: Configuration
    reduced: int


def slack_of(instance: Scheduling, kinds: Kinds, limit: Bound, hint: Hint) -> int:
    if limit == INFINITY or [*map(len, hint)] != [1, len(kinds.jobs), len(kinds.machines)] or hint[0][0] <= 0:
        raise Violation("the prices need a finite limit, a positive scale, and one price for each job type and machine")
    (scale,), job_prices, machine_prices = hint
    paid = sum(y * count for y, count in zip(job_prices, kinds.counts))
    paid += sum(u * len(machines) for u, machines in zip(machine_prices, kinds.machines))
    return (scale * last_below(instance, limit) if instance.goal.is_sum else 0) - paid


def columns(instance: Scheduling, kinds: Kinds, limit: Bound, hint: Hint) -> Iterator[Column]:
    """The configurations whose reduced cost fits into the slack. No value is below a limit of 0, so that needs none."""
    slack = slack_of(instance, kinds, limit, hint)
    (scale,), job_prices, machine_prices = hint
    capacity = None if instance.goal.is_sum else last_below(instance, limit)
    for kind, (items, u) in enumerate(zip(kinds.items, machine_prices) if limit > 0 else ()):
        cells = _CELLS // len(kinds.items)
        for configuration, cost in Lister(items, job_prices, scale, capacity, u + max(slack, -1), cells):
            if cost < u:
                raise Violation(
                    f"the prices are too high for a configuration of machine {kinds.machines[kind][0].id!r}"
                )
            yield Column(kind, configuration, cost - u)


Meaning = tuple["Kinds", list[tuple[Column, int]]]
"""The types and kinds, and a literal for each use of a column."""


def encode(instance: Scheduling, limit: Bound, hint: Hint) -> Encoded[Meaning]:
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
    # The same sum, scaled by _SHARES / (slack + 1) and rounded down. It adds nothing, but a solver sees more in it.
    if slack > _SHARES:
        cnf.at_most([(column.reduced * _SHARES // (slack + 1), literal) for column, literal in used], _SHARES - 1)
    of_type: list[list[Term]] = [[] for _ in kinds.jobs]
    of_kind: list[list[Term]] = [[] for _ in kinds.machines]
    for column, literal in used:
        of_kind[column.kind].append((1, literal))
        for type_, copies in column.configuration:
            of_type[type_].append((copies, literal))
    demands = list(zip(of_type, kinds.counts))
    # For the makespan on one kind of machine with u < 0, the slack has no room for a configuration too many. The
    # machines then need no count of their own, and leaving clauses out is always sound.
    if instance.goal.is_sum or len(of_kind) != 1 or hint[2][0] >= 0:
        demands += zip(of_kind, map(len, kinds.machines))
    for terms, demand in demands:
        cnf.at_least(terms, demand)
        cnf.at_most(terms, demand)
    return Encoded(cnf.clauses, (kinds, used))


class Item(NamedTuple):
    """A job type as one kind of machine sees it, with the `most` copies that fit. For the makespan the weight is 0."""

    type: int
    time: int
    weight: int
    most: int
    clique: str | None
    part: str | None


class Kinds:
    """Jobs that nothing tells apart are one type, and such machines one kind. Both are in order of first appearance."""

    def __init__(self, instance: Scheduling) -> None:
        types = defaultdict(list)
        for job, ticks in zip(instance.jobs, tick_table(instance)):
            weight = whole_weight(instance, job) if instance.goal.is_sum else 0
            types[tuple(sorted(ticks.items())), weight, job.clique, job.part].append(job)
        self.jobs = list(types.values())
        self.counts = [sum(job.count for job in jobs) for jobs in self.jobs]
        seen: list[list[Item]] = [[] for _ in instance.machines]
        for index, (times, weight, clique, part) in enumerate(types):
            for machine, time in times:
                seen[machine].append(
                    Item(index, time, weight, self.counts[index] if clique is None else 1, clique, part)
                )
        kinds = defaultdict(list)
        for own, items in zip(instance.machines, seen):
            kinds[tuple(items)].append(own)
        self.machines = list(kinds.values())
        # Each kind lists its items in the reverse of Smith's order: the job that would run last comes first.
        self.items = [
            sorted(items, key=lambda item: (not item.time, Fraction(item.weight, item.time or 1), -item.time))
            for items in kinds
        ]


class Lister:
    """Finds the configurations with scale·cost − prices ≤ `cutoff`, which may be lowered between two of them.

    With a `capacity` the load must fit it and the cost is 0. Otherwise the cost is the weighted completion time.
    """

    def __init__(
        self, items: Sequence[Item], prices: Sequence[int], scale: int, capacity: int | None, cutoff: int, cells: int
    ) -> None:
        self.items, self.prices, self.scale, self.capacity, self.cutoff = items, prices, scale, capacity, cutoff
        self.cells, self.steps = cells, _STEPS

    def __iter__(self) -> Iterator[tuple[Configuration, int]]:
        """Each configuration with its scale·cost − prices. Each part has a pass, joined by the jobs without one."""
        if self.cutoff >= 0:
            yield (), 0
        for pass_, part in enumerate(
            dict.fromkeys(item.part for item in self.items if item.part is not None) or [None]
        ):
            items = [item for item in self.items if item.part in (None, part)]
            for configuration, reduced, has_part in self._search(items):
                if has_part or pass_ == 0:
                    yield configuration, reduced

    def _added(self, item: Item, copies: int, used: int) -> int:
        """What copies add to scale·cost − prices. They delay each other, and later jobs of total weight `used`."""
        cost = (
            0 if self.capacity is not None else item.time * (copies * used + item.weight * (copies * (copies + 1) // 2))
        )
        return self.scale * cost - copies * self.prices[item.type]

    def _search(self, items: Sequence[Item]) -> Iterator[tuple[Configuration, int, bool]]:
        """The configurations of these items that are not empty, and whether each has a job with a part.

        An item's *size* is its duration under a capacity, and otherwise its weight. `used` is the total size so far.
        """
        sizes = [item.weight if self.capacity is None else item.time for item in items]
        room = sum(size * item.most for size, item in zip(sizes, items)) if self.capacity is None else self.capacity
        unit, best = self._best_completions(items, sizes, room)
        smallest_so_far = [-size for size in accumulate(sizes, min)]

        def extend(
            chosen: Configuration, first: int, used: int, reduced: int, cliques: frozenset[str | None], has_part: bool
        ) -> Iterator[tuple[Configuration, int, bool]]:
            if len(chosen) > _DEEPEST:
                raise TooLargeError("a configuration has too many different jobs")
            # The bisection skips the leading items that are all too large for the room that is left.
            for index in range(max(first, bisect_left(smallest_so_far, used - room)), len(items)):
                if reduced + best[index][used // unit] > self.cutoff:
                    return
                item, size = items[index], sizes[index]
                most = min(item.most, (room - used) // size) if size else item.most
                self.steps -= 1 + most
                if self.steps < 0:
                    raise TooLargeError("there are too many configurations to go through")
                for copies in range(most if item.clique is None or item.clique not in cliques else 0, 0, -1):
                    now_used, now = used + copies * size, reduced + self._added(item, copies, used)
                    if now + best[index + 1][now_used // unit] <= self.cutoff:
                        longer, with_part = (*chosen, (item.type, copies)), has_part or item.part is not None
                        if now <= self.cutoff:
                            yield longer, now, with_part
                        yield from extend(longer, index + 1, now_used, now, cliques | {item.clique}, with_part)

        return extend((), 0, 0, 0, frozenset(), False)

    def _best_completions(self, items: Sequence[Item], sizes: Sequence[int], room: int) -> tuple[int, list[list[int]]]:
        """A unit of size, and a table whose entry [i][u] is at most what the items from i on add once u units are used.

        It ignores cliques and rounds each size down to whole units. Both only lower it, so no configuration is lost.
        """
        unit = 1 + room // max(16, self.cells // (1 + sum(item.most.bit_length() for item in items)))
        best = [[0] * (room // unit + 1)]
        for item, size in zip(reversed(items), reversed(sizes)):
            row, left, batch = best[-1], item.most, 1
            while left:  # Every number of copies is a sum of some of these batches.
                batch = min(batch, left)
                base, slope = self._added(item, batch, 0), self._added(item, batch, unit) - self._added(item, batch, 0)
                taken = [base + slope * u + rest for u, rest in enumerate(row[batch * size // unit :])]
                row = [*map(min, row, taken), *row[len(taken) :]]
                left, batch = left - batch, 2 * batch
            best.append(row)
        return unit, best[::-1]
