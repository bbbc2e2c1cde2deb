"""Pay each job a price, and let every machine take its cheapest path through time.

Statement. Times are in ticks. A job's *head* is the latest of its release date and, for each predecessor, that job's
head plus its least duration. Its *cost* at a time is what it adds to the objective if it ends then. A copy of a job
that takes no time on some machine is charged its cost at its head. Every other copy is a *task*. The tasks are *ranked*
by due date, where none counts as the latest, then by least duration, by falling weight and by their place in the list.
A task's *window* runs from its head to its deadline. Apart from the ranking, a completion time is read as a tardiness
against a due date of 0, and under the other objectives a job without a due date has due date 0 and weight 0.

The instance is *plain* if it has one machine and every task has head 0. There, unless tardy jobs are counted, a task
*leads* each task of higher rank that has no less duration, no more weight, and no earlier due date or deadline. The
window of a task then opens after the total duration of those that lead it, and closes early enough for the tasks that
it leads to fit before the total duration of all.

A task *may follow* another task without a gap unless exchanging the two, within the same span of time, respects their
heads and deadlines, and either costs less, or costs the same and puts the higher rank last. A *path* of a machine runs
tasks one after another within their windows, and ends by the last head plus the total duration of the tasks that the
machine may run. Each task starts at its head, or else at the end of the one before, which it may follow. A task can
occur many times or never. The path of a plain instance has no gap, and ends at the total duration of all tasks.

Give each task any price. The *net cost* of a path is the sum of cost minus price over what it runs. The optimum is at
least the charges, plus all prices, plus for each machine the least net cost of a path.

For a plain instance the bound is then raised by a search over *endings*, which are orders of different tasks, without a
gap, that end at the total duration. The *estimate* of the empty ending is the bound above. That of another is the
charges, plus the cost of its tasks after the first, plus the prices of the first and of those that it lacks, plus the
least net cost of a beginning of a path that ends with the first task at that time. The search keeps a queue, which
starts with the empty ending. A step takes out an ending of least estimate, and queues each ending that has one more
task in front, if such a beginning exists, the new task leads only tasks of the ending, and the old first task may
follow it. A new ending is dropped if one of the same tasks was queued before and is *preferred*: it costs less, or it
costs the same and has the higher rank at the last place where they differ. The search stops when it takes an ending of
all tasks. The optimum is at least every estimate that is taken, and it is infinite if the queue runs out before that.

Evidence. `hint` has two lists. The first holds a positive scale and the number of steps. The second holds a price for
each task by rising rank, in units of 1 / (scale × `value_unit`).

Proof. No job starts before its head, and no cost falls with time, so no copy costs less than its charge. Remove the
charged copies, and keep of the constraints only eligibility, heads, deadlines, and that a machine runs one task at a
time. If no schedule is left, any bound holds. Otherwise take a best one, and keep its assignment to machines. On each
machine take, of the cheapest feasible orders, the one that has the higher rank at the last place where it differs from
any other, and start each task as early as it can. Call this the *chosen* schedule. Each task starts at its head or at
the end of the one before. In the second case it may follow that one, or else the exchange would give a cheaper order,
or an equally cheap one with a higher rank at the last place that differs.

In a plain instance the chosen schedule has no gap. Suppose that i leads j but comes after it, and exchange the two. Now
i ends no later than j did, j ends when i did, which is within its deadline, and the tasks between them end no later.
From the old end of j to the old end of i, the cost of i rises at least as much as that of j, because it starts to rise
no later and is no less steep. So the new order costs no more and has the higher rank last, against our choice. Hence
every task comes before those that it leads, and lies in its window. So on every instance each machine of the chosen
schedule runs a path. Each task occurs once, so the net costs and the prices add up to the cost, which gives the bound.

An ending of the chosen schedule has an estimate of at most the optimum, since the schedule itself supplies a beginning.
It is never dropped, because a preferred ending could take its place, and would give an order that we would have chosen
instead. Taking it therefore queues the next longer one. So the queue holds one of them until the search stops, and the
least estimate in it is at most the optimum.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

from hardsched.kernel.durations import tick_table, value_unit, whole_weight
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound, ratio
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.scope import COMPLETION_SUMS, DUE_SUMS, Scope

RULE = "time-prices/1"
SCOPE = Scope(
    f"{COMPLETION_SUMS} {DUE_SUMS}",
    "speed times eligible weight count blocking release deadline due predecessors",
    ignores="clique part resources conflicts demands capacities",
)

COPIES = 2_000
CELLS = 2_000_000
"""Pairs of a task and a time, over all kinds of machines."""
ARCS = 200_000_000
"""Triples of two tasks and a time."""
ENDINGS = 1_500_000
"""Sets of tasks that the search remembers, and entries of its queue."""
EXTENSIONS = 50_000_000
"""Steps of the search, times the number of tasks."""
BITS = 200
"""Of a price or a scaled cost."""


class Task(NamedTuple):
    job: Job
    ticks: dict[int, int]
    """Its duration on each machine that may run it, by the machine's position."""
    head: int
    deadline: int | None
    weight: int
    due: int
    """Its cost rises from here on. A completion time is a tardiness against 0, and no due date is a weight of 0."""
    is_counted: bool
    """Whether being tardy costs the weight just once."""

    def cost(self, end: int) -> int:
        return 0 if end <= self.due else self.weight if self.is_counted else self.weight * (end - self.due)


def copies_of(instance: Scheduling) -> tuple[list[Task], list[Task]]:
    """The tasks by rising rank, and the copies that are charged. Every job must have a machine."""
    if instance.job_count > COPIES:
        raise TooLargeError(f"{RULE} takes at most {COPIES:,} jobs")
    scale, measure = instance.time_scale, instance.goal.measure
    ticks = dict(zip(instance.job_by_id, tick_table(instance)))
    least = {id_: min(row.values()) for id_, row in ticks.items()}
    heads: dict[str, int] = {}
    for job in instance.predecessors_first:
        heads[job.id] = max([int(job.release * scale), *(heads[id_] + least[id_] for id_ in job.predecessors)])
    copies = []
    for job in instance.jobs:
        due = 0 if measure == "end" or job.due is None else int(job.due * scale)
        weight = whole_weight(instance, job) if measure == "end" or job.due is not None else 0
        deadline = None if job.deadline is None else int(job.deadline * scale)
        copies += [Task(job, ticks[job.id], heads[job.id], deadline, weight, due, measure == "tardy")] * job.count
    copies.sort(key=lambda task: (task.job.due is None, task.job.due or 0, least[task.job.id], -task.weight))
    return [task for task in copies if least[task.job.id]], [task for task in copies if not least[task.job.id]]


class Line:
    """The tasks as one kind of machine sees them. Tasks are named by rank, and a duration of 0 means not eligible."""

    def __init__(self, tasks: Sequence[Task], ticks: Sequence[int], machines: int, is_only: bool) -> None:
        self.tasks, self.ticks, self.machines = tasks, ticks, machines
        self.heads = [task.head for task in tasks]
        self.is_plain = is_only and not any(self.heads)
        self.horizon = horizon = max(self.heads, default=0) + sum(ticks)
        self.deadlines = [horizon if task.deadline is None else min(task.deadline, horizon) for task in tasks]
        self.led = [[j for j in range(i + 1, len(tasks)) if self._leads(i, j)] for i in range(len(tasks) * is_only)]
        opens, closes = list(self.heads), list(self.deadlines)
        for i, led in enumerate(self.led):
            closes[i] = min(closes[i], horizon - sum(ticks[j] for j in led))
            for j in led:
                opens[j] += ticks[i]
        self.starts = [range(opens[j], closes[j] - time + 1 if time else 0) for j, time in enumerate(ticks)]

    def _leads(self, i: int, j: int) -> bool:
        one, other = self.tasks[i], self.tasks[j]
        is_steeper = one.weight >= other.weight and one.due <= other.due and not one.is_counted
        fits = self.ticks[i] <= self.ticks[j] and self.deadlines[i] <= self.deadlines[j]
        return self.is_plain and is_steeper and fits


def lines_of(instance: Scheduling, tasks: Sequence[Task]) -> list[Line]:
    machines = len(instance.machines)
    if len(tasks) * machines > CELLS:
        raise TooLargeError(f"{RULE} takes at most {CELLS:,} pairs of a job and a machine")
    kinds = Counter(tuple(task.ticks.get(machine, 0) for task in tasks) for machine in range(machines))
    last_head = max([task.head for task in tasks], default=0)
    cells = len(tasks) * sum(last_head + sum(ticks) for ticks in kinds)
    if cells > CELLS or cells * len(tasks) > ARCS:
        raise TooLargeError(f"the horizon is too long for {RULE}, with this many jobs")
    return [Line(tasks, ticks, count, machines == 1) for ticks, count in kinds.items()]


class Paths:
    """`least[t][j]` is the least net cost of a beginning of a path whose last task, j, ends at t, if there is one."""

    def __init__(self, line: Line, scale: int, prices: Sequence[int]) -> None:
        if any((scale * (task.cost(line.horizon) + 1)).bit_length() > BITS for task in line.tasks):
            raise TooLargeError(f"{RULE} takes costs of at most {BITS} bits")
        self.line, self.prices = line, prices
        self.costs = costs = [[scale * task.cost(end) for end in range(line.horizon + 1)] for task in line.tasks]
        self.least: list[dict[int, int]] = [{} for _ in range(line.horizon + 1)]
        so_far, may_follow = 0, self.may_follow
        for now, ended in enumerate(self.least):
            cheapest_first = sorted(ended, key=ended.__getitem__)
            if ended:
                so_far = min(so_far, ended[cheapest_first[0]])
            for j in [j for j, starts in enumerate(line.starts) if now in starts]:
                end = now + line.ticks[j]
                if now == line.heads[j]:
                    self.least[end][j] = so_far + costs[j][end] - prices[j]
                    continue
                for i in cheapest_first:
                    if may_follow(i, j, now):
                        self.least[end][j] = ended[i] + costs[j][end] - prices[j]
                        break
        self.cheapest = min(self.least[-1].values(), default=None) if line.is_plain else so_far

    def may_follow(self, i: int, j: int, now: int) -> bool:
        """Whether j may start at the time at which i ends."""
        line, first, second = self.line, self.costs[i], self.costs[j]
        end = now + line.ticks[j]
        gain = first[now] + second[end] - second[end - line.ticks[i]] - first[end]
        if gain < 0 or (gain == 0 and i < j):
            return True
        return i != j and (end > line.deadlines[i] or now - line.ticks[i] < line.heads[j])

    def endings(self) -> Iterator[tuple[int, int | None]]:
        """The estimates that the search takes, without the charges. An ending of all tasks comes with its order.

        An order is a number whose digits are the ranks, with the last task as the highest digit.
        """
        line, base = self.line, len(self.prices)
        needs = [(1 << i, sum(1 << j for j in led) | 1 << i) for i, led in enumerate(line.led)]
        preferred: dict[int, tuple[int, int]] = {}
        assert self.cheapest is not None
        # An entry has the estimate, the start, the tasks left out as bits, their prices, the cost and the order.
        queue = [(self.cheapest + sum(self.prices), line.horizon, 2**base - 1, sum(self.prices), 0, 0)]
        while queue:
            estimate, now, left, unpaid, cost, order = heappop(queue)
            yield estimate, None if left else order
            if not left:
                return
            if max(len(queue), len(preferred)) > ENDINGS:
                raise TooLargeError(f"{RULE} keeps at most {ENDINGS:,} endings")
            for i, net in self.least[now].items():
                bit, mask = needs[i]
                if left & mask == bit and (now == line.horizon or self.may_follow(i, order % base, now)):
                    rest, new_cost, new_order = left ^ bit, cost + self.costs[i][now], order * base + i
                    if rest not in preferred or (new_cost, -new_order) < preferred[rest]:
                        preferred[rest] = new_cost, -new_order
                        start, still_unpaid = now - line.ticks[i], unpaid - self.prices[i]
                        heappush(queue, (cost + unpaid + net, start, rest, still_unpaid, new_cost, new_order))


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    tasks, charged = copies_of(instance)
    if [*map(len, hint)] != [2, len(tasks)] or hint[0][0] < 1 or hint[0][1] < 0:
        raise Violation(f"{RULE} needs a positive scale and a number of steps, and then {len(tasks)} prices")
    (scale, steps), prices = hint
    if steps * len(tasks) > EXTENSIONS or any(price.bit_length() > BITS for price in prices):
        raise TooLargeError(f"{RULE} takes at most {EXTENSIONS:,} steps times jobs, and prices of at most {BITS} bits")
    lower = sum(prices)
    for line in lines_of(instance, tasks) if tasks else ():
        paths = Paths(line, scale, prices)
        if paths.cheapest is None:
            return INFINITY
        lower += line.machines * paths.cheapest
        if line.is_plain:
            taken, whole_order = 0, None
            for estimate, order in islice(paths.endings(), steps):
                lower, taken, whole_order = max(lower, estimate), taken + 1, order
            if taken < steps and whole_order is None:
                return INFINITY
    return ratio(lower + scale * sum(task.cost(task.head) for task in charged), scale * value_unit(instance))
