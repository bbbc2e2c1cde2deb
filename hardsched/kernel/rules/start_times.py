"""A makespan or a maximum lateness, with a variable "starts at t or later" for each job and time in its window.

Statement. Call each copy of a job a *task*. Its *window* runs from its release to the earliest of its deadline, the
horizon, and the last end that keeps the value below the limit. The windows are narrowed by precedence, by two rules for
tasks that exclude each other, and by the steps of the hint. The clauses say that each task runs on one machine within
its window and after its predecessors, that two tasks which share a machine or a resource run one after the other, and
that no capacity is exceeded. They are satisfiable if some schedule has a value below the limit.

Evidence. The hint is a list of steps, each of which opens an assumption. Tasks count from 0, in the order of the jobs,
and times are in the unit that the proof defines. The step [task, side, time] assumes that the task's head (side 0) or
tail (side 1) cannot be raised to that time. The step [one, other] names two tasks of one group, and assumes that they
run in that order. As soon as narrowing leaves a window too short, the last open assumption is closed, all that followed
from it is forgotten, and its opposite is taken. No assumption may be open at the end.

Proof. If some schedule has a value below the limit, so has a best one that ends within the horizon. Change it in two
ways, neither of which makes a task end later. First, move each task that takes no time on some machine to the first
such machine, where it holds nothing. Every other task takes a positive time wherever it runs. Second, round every start
down to a multiple of the *unit*, the greatest common divisor of all durations and releases. A task that ended before
another began still does. So tasks that now run together overlapped in pairs before, hence all at one moment, and the
capacities hold. Fix this schedule. A task's *head* is a lower bound on its start, and its *tail* a lower bound on the
time from its end to the moment when the last window closes. We show that all heads and tails stay true of the schedule.
Reversing time swaps heads with tails, so it is enough to argue for heads. If a window gets shorter than its task, there
was no such schedule.

A task starts no earlier than a predecessor's head plus that one's least duration. A *group* is a set of tasks of
positive duration that have the same machine as their only one, or share a resource, or each demand more than half of
one capacity. No two of them overlap. So the last of any subset ends no earlier than the subset's *finish*, which is
where it ends if its tasks run for their least durations, in the order of their heads, each as early as it can. Two
rules show that a task follows all of a subset, and then raise its head to the subset's finish. By the first, it follows
each other task whose latest start lies before its own earliest end. By the second, let the subset be the tasks that
must end by a time L. If the subset's finish is past L, there is no schedule. If it gets past L when one more task is
added, then only that task can end after L, so it is the last of them.

The schedule meets either a step's assumption or its opposite. Of two tasks in a group, one ends before the other
starts, which is used like a precedence. A task either starts at the step's time or later, which is a head, or it starts
at least one unit earlier and ends at most its longest duration after that, which is a tail. So by induction on the
steps, if the schedule meets all open assumptions, then it meets the current windows and orders. Orders that form a
cycle count as a window that is too short, since one of their tasks takes time. At the end no assumption is open.

Now give each variable the truth value that its meaning has in the schedule. Every clause then states a fact about the
schedule. Two tasks whose demands together exceed a capacity do not overlap either, and the tasks on a machine fit
between their least head and their latest end. The clauses that say so only help the solver.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from math import gcd
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.cnf import FALSE, TRUE, Builder
from hardsched.kernel.durations import horizon, last_below, tick_table
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Job, Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.scope import TIMING_FEATURES, Scope

RULE = "start-times/1"
SCOPE = Scope(
    "makespan max-lateness",
    f"speed times eligible weight count resources blocking {TIMING_FEATURES}",
    ignores="clique part conflicts",
)
MOST_TASKS = 2_000


class Windows(NamedTuple):
    """Each field has a list for side 0 and one for side 1, in which time is reversed."""

    margins: tuple[list[int], list[int]]
    """The heads and the tails of all tasks."""
    followers: tuple[list[tuple[int, ...]], list[tuple[int, ...]]]
    """For each task, those that are known to run after it, and those that are known to run before it."""

    def copy(self) -> Windows:
        (heads, tails), (after, before) = self
        return Windows((heads[:], tails[:]), (after[:], before[:]))


class Tasks:
    """The instance below a limit, with all times in units of `unit` ticks."""

    def __init__(self, instance: Scheduling, limit: Bound) -> None:
        if instance.job_count > MOST_TASKS or instance.job_count * len(instance.machines) > limits.PAIRS:
            raise TooLargeError("there are too many jobs for a variable at every start")
        self.instance = instance
        table = [next(({m: 0} for m in sorted(own) if not own[m]), own) for own in tick_table(instance)]
        releases = [int(job.release * instance.time_scale) for job in instance.jobs]
        self.unit = gcd(*releases, *(time for own in table for time in own.values())) or 1
        self.jobs = [job for job in instance.jobs for _ in range(job.count)]
        self.durations = [
            {machine: time // self.unit for machine, time in own.items()}
            for job, own in zip(instance.jobs, table)
            for _ in range(job.count)
        ]
        self.least = [min(own.values(), default=0) for own in self.durations]
        self.longest = [max(own.values(), default=0) for own in self.durations]
        self._bound = None if limit == INFINITY else last_below(instance, limit)
        self._last = horizon(instance)
        self.horizon = max(map(self._latest_end, instance.jobs), default=0)

        self.copies: dict[str, list[int]] = defaultdict(list)
        for task, job in enumerate(self.jobs):
            self.copies[job.id].append(task)
        self.before = [[task for id_ in job.predecessors for task in self.copies[id_]] for job in self.jobs]
        self.after: list[list[int]] = [[] for _ in self.jobs]
        for task, earlier in enumerate(self.before):
            for other in earlier:
                self.after[other].append(task)
        self.groups = self._groups()
        self._groups_of: list[list[int]] = [[] for _ in self.jobs]
        for index, group in enumerate(self.groups):
            for task in group:
                self._groups_of[task].append(index)

    def _latest_end(self, job: Job) -> int:
        scale, ends = self.instance.time_scale, [self._last]
        if job.deadline is not None:
            ends.append(int(job.deadline * scale))
        if self._bound is not None and self.instance.objective == "makespan":
            ends.append(self._bound)
        elif self._bound is not None and job.due is not None:
            ends.append(int(job.due * scale) + self._bound)
        return min(ends) // self.unit

    def _groups(self) -> list[list[int]]:
        groups: dict[tuple[str, int | str], list[int]] = defaultdict(list)
        capacities = self.instance.capacities or {}
        for task, job in enumerate(self.jobs):
            if self.least[task]:
                if len(self.durations[task]) == 1:
                    groups["machine", min(self.durations[task])].append(task)
                for name in job.resources:
                    groups["resource", name].append(task)
                for name, demand in (job.demands or {}).items():
                    if 2 * demand > capacities[name]:
                        groups["capacity", name].append(task)
        return [group for group in groups.values() if len(group) > 1]

    def windows(self, steps: Hint = ()) -> Windows | None:
        """The windows after these steps, or None if there is no schedule."""
        if not all(self.durations) or (not self.jobs and self._bound is not None and self._bound < 0):
            return None
        heads = [int(job.release * self.instance.time_scale) // self.unit for job in self.jobs]
        tails = [self.horizon - self._latest_end(job) for job in self.jobs]
        windows = Windows((heads, tails), ([*map(tuple, self.after)], [*map(tuple, self.before)]))
        if not self.narrow(windows, [(task, side) for task in range(len(heads)) for side in (0, 1)]):
            return None
        opened: list[tuple[Windows, Sequence[int]]] = []
        for step in steps:
            self._check(step)
            if len(opened) * len(heads) > limits.ENTRIES:
                raise TooLargeError("the hint has too many open assumptions")
            opened.append((windows.copy(), step))
            possible = self.assume(windows, step)
            while not possible:
                if not opened:
                    return None
                windows, closed = opened.pop()
                possible = self.deny(windows, closed)
        if opened:
            raise Violation(f"the hint does not refute its assumption {list(opened[-1][1])}")
        return windows

    def _check(self, step: Sequence[int]) -> None:
        known = range(len(self.jobs))
        if len(step) == 2 and step[0] in known and step[1] in known:
            if step[0] == step[1] or set(self._groups_of[step[0]]).isdisjoint(self._groups_of[step[1]]):
                raise Violation(f"the hint orders the tasks {step[0]} and {step[1]}, which do not exclude each other")
        elif len(step) != 3 or step[0] not in known or step[1] not in (0, 1):
            raise Violation("a step of the hint must be [task, task], or [task, side, time] with a side of 0 or 1")

    def assume(self, windows: Windows, step: Sequence[int]) -> bool:
        """Narrows the windows by a step's assumption. It is false if a window gets too short."""
        if len(step) == 2:
            return self._put_before(windows, step[0], step[1])
        task, side, time = step
        return self._raise(windows, task, 1 - side, self.horizon - (time - 1 + self.longest[task]))

    def deny(self, windows: Windows, step: Sequence[int]) -> bool:
        """The same for the opposite of the assumption."""
        return self._put_before(windows, step[1], step[0]) if len(step) == 2 else self._raise(windows, *step)

    def _raise(self, windows: Windows, task: int, side: int, time: int) -> bool:
        windows.margins[side][task] = max(windows.margins[side][task], time)
        return self.narrow(windows, [(task, side)])

    def _put_before(self, windows: Windows, one: int, other: int) -> bool:
        after, before = windows.followers
        reached = fresh = {other}
        while fresh := {later for task in fresh for later in after[task]} - reached:
            reached |= fresh
        after[one] += (other,)
        before[other] += (one,)
        return one not in reached and self.narrow(windows, [(one, 0), (other, 1)])

    def narrow(self, windows: Windows, raised: list[tuple[int, int]]) -> bool:
        """Draws all that follows from the raised heads and tails. It is false if a window gets too short."""
        margins, followers = windows
        waiting: dict[int, None] = {}
        while raised or waiting:
            while raised:
                task, side = raised.pop()
                own = margins[side]
                end = own[task] + self.least[task]
                if end + margins[1 - side][task] > self.horizon:
                    return False
                for other in followers[side][task]:
                    if own[other] < end:
                        own[other] = end
                        raised.append((other, side))
                for index in self._groups_of[task]:
                    waiting[index] = None
            if waiting:
                del waiting[index := next(iter(waiting))]
                for side in (0, 1):
                    own, opposite = margins[side], margins[1 - side]
                    rows = [(own[i], self.least[i], self.horizon - opposite[i], i) for i in self.groups[index]]
                    for task, time in _later_heads(sorted(rows)):
                        if own[task] < time:
                            own[task] = time
                            raised.append((task, side))
        return True


def _later_heads(rows: list[tuple[int, int, int, int]]) -> Iterator[tuple[int, int]]:
    """The two rules for a group. A row has a task's head, least duration, latest end and number, sorted by head."""
    for own_head, own_length, last, own in rows:
        finish, earliest_end, ahead = 0, own_head + own_length, 0
        for head, length, end, task in rows:
            if end - length < earliest_end and task != own:
                finish = (finish if finish > head else head) + length
            if end <= last:
                ahead += length
        if finish > own_head:
            yield own, finish
        finish, late = 0, []
        for head, length, end, task in rows:
            if end <= last:
                finish = (finish if finish > head else head) + length
                ahead -= length
            elif (finish if finish > head else head) + length + ahead > last:
                late.append(task)
        if finish > last:
            # There is no schedule, and this head leaves the task's window too short.
            yield own, finish
        for task in late:
            yield task, finish


class Time(NamedTuple):
    """A time from `first` to `last`. The literal at position k says that it is later than `first` + k."""

    first: int
    literals: list[int]

    @property
    def last(self) -> int:
        return self.first + len(self.literals)

    def at_least(self, time: int) -> int:
        return TRUE if time <= self.first else FALSE if time > self.last else self.literals[time - self.first - 1]


class Variables(NamedTuple):
    job: Job
    on: dict[int, int]
    """For each machine's position, the literal which says that the task runs there."""
    start: Time
    end: Time


Meaning = tuple[int, list[Variables]]
"""The unit in ticks, and the variables of each task."""


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded[Meaning]:
    cnf, tasks = Builder(), Tasks(instance, limit)
    windows = tasks.windows(hint)
    if windows is None:
        cnf.add()
        return Encoded(cnf.clauses, (tasks.unit, []))
    if size(tasks, windows) > limits.CLAUSES:
        raise TooLargeError("the windows are too long for a variable at every start")
    variables = [_variables(cnf, tasks, task, windows) for task in range(len(tasks.jobs))]
    for task, earlier in enumerate(tasks.before):
        for other in earlier:
            _not_after(cnf, variables[other].end, variables[task].start)
    for one, other, always in _rivals(tasks, windows):
        _order(cnf, variables[one], variables[other], always)
    _loads(cnf, tasks, variables)
    _capacities(cnf, tasks, variables)
    return Encoded(cnf.clauses, (tasks.unit, variables))


def size(tasks: Tasks, windows: Windows) -> int:
    """About the number of clauses, without those of the counters."""
    heads, ends = windows.margins[0], [tasks.horizon - tail for tail in windows.margins[1]]
    slack = [end - head - least for head, end, least in zip(heads, ends, tasks.least)]
    own = sum(room * (len(on) + len(earlier)) for room, on, earlier in zip(slack, tasks.durations, tasks.before))
    return own + sum(2 * min(slack[one], slack[other]) for one, other, _ in _rivals(tasks, windows))


def _time(cnf: Builder, first: int, last: int) -> Time:
    literals = [cnf.new() for _ in range(first, last)]
    for earlier, later in pairwise(literals):
        cnf.add(-later, earlier)
    return Time(first, literals)


def _not_after(cnf: Builder, early: Time, late: Time, condition: int = TRUE, gap: int = 0) -> None:
    """If the condition holds, `early` plus the gap is at most `late`. The times that are left out add nothing."""
    first = max(early.first, late.first - gap + 1)
    for time in range(first, min(early.last, max(first, late.last - gap + 1)) + 1):
        cnf.add(-condition, -early.at_least(time), late.at_least(time + gap))


def _variables(cnf: Builder, tasks: Tasks, task: int, windows: Windows) -> Variables:
    durations, least = tasks.durations[task], tasks.least[task]
    head, last = windows.margins[0][task], tasks.horizon - windows.margins[1][task]
    on = {machine: cnf.new() if len(durations) > 1 else TRUE for machine in sorted(durations)}
    cnf.exactly_one(list(on.values()))
    start = _time(cnf, head, last - least)
    if least == tasks.longest[task]:
        return Variables(tasks.jobs[task], on, start, Time(head + least, start.literals))
    end = _time(cnf, head + least, last)
    _not_after(cnf, start, end, gap=least)
    for machine, literal in on.items():
        if durations[machine] > least:
            _not_after(cnf, start, end, literal, durations[machine])
    return Variables(tasks.jobs[task], on, start, end)


def _rivals(tasks: Tasks, windows: Windows) -> Iterator[tuple[int, int, bool]]:
    """The pairs that need an order, and whether they need it on any machines. Precedence or windows order the rest."""
    ancestors = [0] * len(tasks.jobs)
    for job in tasks.instance.predecessors_first:
        for task in tasks.copies[job.id]:
            for other in tasks.before[task]:
                ancestors[task] |= ancestors[other] | 1 << other
    heads, tails = windows.margins
    capacities = tasks.instance.capacities or {}
    for one, other in combinations([task for task, least in enumerate(tasks.least) if least], 2):
        if ancestors[one] >> other & 1 or ancestors[other] >> one & 1:
            continue
        if max(heads[one] + tails[other], heads[other] + tails[one]) >= tasks.horizon:
            continue
        first, second = tasks.jobs[one], tasks.jobs[other]
        here, there, demands = tasks.durations[one].keys(), tasks.durations[other].keys(), second.demands or {}
        always = (
            (len(here) == 1 and here == there)
            or not set(first.resources).isdisjoint(second.resources)
            or any(
                name in demands and demand + demands[name] > capacities[name]
                for name, demand in (first.demands or {}).items()
            )
        )
        if always or not here.isdisjoint(there):
            yield one, other, always


def _order(cnf: Builder, one: Variables, other: Variables, always: bool) -> None:
    """The literal `first` says that one task ends before the other starts, and `second` says the reverse."""
    first = cnf.new()
    second = -first if always else cnf.new()
    if not always:
        cnf.add(-first, -second)
        for machine in sorted(one.on.keys() & other.on.keys()):
            cnf.add(-one.on[machine], -other.on[machine], first, second)
    _not_after(cnf, one.end, other.start, first)
    _not_after(cnf, other.end, one.start, second)


def _loads(cnf: Builder, tasks: Tasks, variables: list[Variables]) -> None:
    users: dict[int, list[int]] = defaultdict(list)
    for task, own in enumerate(variables):
        for machine in own.on if tasks.least[task] else ():
            users[machine].append(task)
    for machine, sharing in users.items():
        span = max(variables[task].end.last for task in sharing) - min(variables[task].start.first for task in sharing)
        cnf.at_most([(tasks.durations[task][machine], variables[task].on[machine]) for task in sharing], span)


def _capacities(cnf: Builder, tasks: Tasks, variables: list[Variables]) -> None:
    """The use of a capacity only rises when a task starts, so it is counted at the times when one can."""
    users = [own for own, least in zip(variables, tasks.least) if least and own.job.demands]
    for time in sorted({time for own in users for time in range(own.start.first, own.start.last + 1)}):
        terms: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for own in (own for own in users if own.start.first <= time < own.end.last):
            waits, goes_on = own.start.at_least(time + 1), own.end.at_least(time + 1)
            running = goes_on if waits == FALSE else -waits if goes_on == TRUE else cnf.new()
            if waits != FALSE and goes_on != TRUE:
                cnf.add(waits, -goes_on, running)
            for name, demand in sorted((own.job.demands or {}).items()):
                terms[name].append((demand, running))
        for name, capacity in sorted((tasks.instance.capacities or {}).items()):
            cnf.at_most(terms[name], capacity)
