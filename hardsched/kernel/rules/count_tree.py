"""A tree of exact duals over the number of jobs of each type on each machine. Its size does not follow the counts.

The hint opens with [limit], in units of 1 / value_unit, and shows that no schedule has at most that value. The nodes
follow in preorder. Each knows rows a·x ≤ b that the counts x of such a schedule would obey.

- [1, low, high, *d] has the children d·x < low, d·x = low, ..., d·x = high, and d·x > high.
- [0, *multipliers] is a leaf: the sum of its rows, so multiplied, fails for all x ≥ 0 that place every job.
- [2, denominator, *point] has one child, which also knows the tangent of the weighted completion time at that point.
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
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "count-tree/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)
LEAF, SPLIT, TANGENT = 0, 1, 2
MOST_PAIRS = 100
_MOST_ROWS = 3 * MOST_PAIRS

Row = tuple[Sequence[int], int]
"""(a, b) says a·x ≤ b."""


class Counts:
    """Jobs with the same weight and durations are one type. There is a variable for each of `pairs`."""

    def __init__(self, instance: Scheduling) -> None:
        self.is_makespan, self.machines = instance.objective == "makespan", len(instance.machines)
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
        """Twice the weighted completion time is x·quadratic·x + linear·x: of two jobs, the cheaper wait is paid."""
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
        slopes = [dot(row, point) for row in self.quadratic]
        row = [denominator * (2 * slope + denominator * own) for slope, own in zip(slopes, self.linear)]
        return row, 2 * limit * denominator**2 + dot(slopes, point)

    def refutes(self, rows: Sequence[Row], multipliers: Sequence[int]) -> bool:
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
