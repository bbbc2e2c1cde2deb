"""A tree of linear arguments over the number of jobs of each type on each machine. Large counts do not make it larger.

Statement. Jobs with the same durations on the same machines, and for a sum the same weight, are one *type*. A schedule
gives a vector x, which has for each pair of a type and a machine that may run it the number of such jobs there. A *row*
is an inequality a·x ≤ b. Fix a limit L. Each node of the tree knows the rows of the nodes above it. For the makespan,
the root knows that the load of each machine is at most L; for a sum it knows no row. There are three kinds of nodes.

- A *split* has a whole vector d and two whole numbers, low and high. Its children learn, in this order, that d·x < low,
  that d·x = low, …, that d·x = high, and that d·x > high. An equation is two rows, first ≤ and then ≥.
- A *tangent* is only for a sum. It has a point y, and its one child learns 2·yQx − yQy + c·x ≤ 2L. Here c has the
  weight times the duration for each pair. Q has min(p·w′, p′·w) for two pairs on one machine with durations p and p′
  and weights w and w′, and 0 for pairs on different machines.
- A *leaf* has a multiplier of 0 or more for each row that it knows. The sum of the rows, so multiplied, must fail even
  when each type is put wholly on the machine where its coefficient is least.

If there is such a tree, no schedule has a value of L or less, and the bound is the next point of the grid on which the
optimum lies.

Evidence. The first list of `hint` is [L], in units of that grid, 1 / value_unit. The nodes follow, each before its
children: [1, low, high, *d] is a split, [2, D, *D·y] is a tangent with the denominator D, and [0, *multipliers] is a
leaf. Types are in the order in which they first appear, and a vector lists the pairs by type and then by machine. There
may be at most 100 pairs.

Proof. Suppose that a schedule has a value of at most L. We follow its x down the tree, and keep to nodes all of whose
rows it obeys. It obeys those of the root, since no load exceeds the makespan. At a split d·x is a whole number, so x
obeys the rows of some child.

For a tangent, note that each job costs its own weight times its duration, and that of two jobs on a machine one waits
for the other, at a cost of at least their entry of Q. So xQx + c·x ≤ 2L. On one machine that entry is p·p′ times the
smaller of the two ratios w/p, or 0 if a duration is 0. Cutting the ratios into steps writes zQz, for any z, as a sum of
squares with factors that are not negative. With z = x − y this gives xQx ≥ 2·yQx − yQy, so x obeys the new row.

At a leaf, x obeys the sum of the rows. But x places every job and has no negative entry, so its left side is at least
the one that the leaf has shown to be too large. So there is no such schedule. Cliques, parts, resources and machine
conflicts can only forbid schedules. Release dates, deadlines, precedence and capacities can only forbid schedules too,
and due dates play no part in these objectives.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from operator import mul

from hardsched.kernel.durations import tick_table, value_unit, whole_weight
from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import Bound, ratio
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.scope import BASIC_OBJECTIVES, Scope

RULE = "count-tree/1"
SCOPE = Scope(
    BASIC_OBJECTIVES,
    "speed times eligible weight count blocking due",
    ignores="clique part resources conflicts release deadline predecessors demands capacities",
)
LEAF, SPLIT, TANGENT = 0, 1, 2
MOST_PAIRS = 100
_MOST_ROWS = 3 * MOST_PAIRS

Row = tuple[Sequence[int], int]
"""(a, b) says a·x ≤ b."""


class Counts:
    """Jobs with the same weight and durations are one type. There is a variable for each of `pairs`."""

    def __init__(self, instance: Scheduling) -> None:
        self.is_makespan, self.machines = not instance.goal.is_sum, len(instance.machines)
        types: dict[tuple[int, tuple[tuple[int, int], ...]], list[Job]] = defaultdict(list)
        for job, ticks in zip(instance.jobs, tick_table(instance)):
            types[1 if self.is_makespan else whole_weight(instance, job), tuple(sorted(ticks.items()))].append(job)
        self.jobs = list(types.values())
        self.counts = [sum(job.count for job in jobs) for jobs in self.jobs]
        self.weights = [weight for weight, _ in types]
        self.ticks = [dict(ticks) for _, ticks in types]
        self.pairs = [(j, i) for j, ticks in enumerate(self.ticks) for i in ticks]

    @cached_property
    def quadratic(self) -> list[list[int]]:
        """The matrix Q of the statement. `linear` is its vector c."""
        p, w = self.ticks, self.weights
        return [[min(p[j][i] * w[k], p[k][i] * w[j]) if i == h else 0 for k, h in self.pairs] for j, i in self.pairs]

    @cached_property
    def linear(self) -> list[int]:
        return [self.ticks[j][i] * self.weights[j] for j, i in self.pairs]

    def capacities(self, limit: int) -> list[Row]:
        """The rows at the root: for the makespan, one for each machine that may run a job."""
        used = sorted({i for _, i in self.pairs}) if self.is_makespan else []
        return [([self.ticks[j][i] if i == h else 0 for j, i in self.pairs], limit) for h in used]

    def tangent(self, limit: int, denominator: int, point: Sequence[int]) -> Row:
        """The row for y = point / denominator, multiplied by the square of the denominator."""
        slopes = [dot(row, point) for row in self.quadratic]
        row = [denominator * (2 * slope + denominator * own) for slope, own in zip(slopes, self.linear)]
        return row, 2 * limit * denominator**2 + dot(slopes, point)

    def refutes(self, rows: Sequence[Row], multipliers: Sequence[int]) -> bool:
        """Whether the multiplied sum of the rows fails however the jobs are placed."""
        prices = defaultdict(list)
        for column, (j, _) in enumerate(self.pairs):
            prices[j].append(dot(multipliers, [a[column] for a, _ in rows]))
        return sum(self.counts[j] * min(prices[j]) for j in prices) > dot(multipliers, [b for _, b in rows])


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    counts, nodes = Counts(instance), iter(hint)
    if len(head := next(nodes, ())) != 1 or len(counts.pairs) > MOST_PAIRS:
        raise Violation(f"a count tree opens with its limit, and takes {MOST_PAIRS} pairs of a type and a machine")
    _replay(counts, head[0], counts.capacities(head[0]), nodes)
    if next(nodes, None) is not None:
        raise Violation("the count tree has nodes past its end")
    return ratio(head[0] + 1, value_unit(instance))


def _replay(counts: Counts, limit: int, rows: list[Row], nodes: Iterator[Sequence[int]]) -> None:
    kind, *numbers = next(nodes, None) or [-1]
    if len(rows) > _MOST_ROWS:
        raise Violation("the count tree is too deep")
    if kind == LEAF and len(numbers) == len(rows) and min(numbers, default=0) >= 0:
        if not counts.refutes(rows, numbers):
            raise Violation("a leaf of the count tree refutes nothing")
    elif kind == TANGENT and len(numbers) == len(counts.pairs) + 1 and not counts.is_makespan:
        _replay(counts, limit, [*rows, counts.tangent(limit, numbers[0], numbers[1:])], nodes)
    elif kind == SPLIT and len(numbers) == len(counts.pairs) + 2:
        low, high, *up = numbers
        down = [-entry for entry in up]
        _replay(counts, limit, [*rows, (up, low - 1)], nodes)
        for level in range(low, high + 1):
            _replay(counts, limit, [*rows, (up, level), (down, -level)], nodes)
        _replay(counts, limit, [*rows, (down, -high - 1)], nodes)
    else:
        raise Violation("a node of the count tree is missing or malformed")


def dot(first: Iterable[int], second: Iterable[int]) -> int:
    result: int = sum(map(mul, first, second))
    return result
