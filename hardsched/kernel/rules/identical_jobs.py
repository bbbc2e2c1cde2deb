"""The makespan of identical jobs on identical machines in conflict, as a choice of pairs of a machine and a start.

Statement. Each of k jobs blocks its machine, works for a time p, and blocks it again. It lasts q in all, and b > 0 is
the longer of its two blocking times. Machines in conflict are *adjacent*, and may not block at the same time. Any job
may run on any machine, and there are no cliques, parts or shared resources. Two pairs of a machine and a start *clash*
if two jobs cannot be placed so. A *pattern* is a list of start times and a number of pairs that are *needed*. The
clauses ask for that many pairs with these starts, no two of which clash. They are satisfiable if some schedule has a
makespan below the limit.

Let L be the latest start that both the limit and a makespan of k·q allow. The first case that applies gives the
pattern.

1. If L < 0, there is no start, and k pairs are needed.
2. If L = (k − 1)·q, or if both blocking times are positive and b > p, the only start is 0, and ⌈k/R⌉ pairs are needed,
   where R = ⌊L/q⌋ + 1.
3. If both blocking times are positive, and either ⌊L/b⌋ ≤ ⌊p/b⌋, or b divides p and L < q, the starts are the multiples
   of b up to the smaller of L and p, and k pairs are needed.
4. Otherwise the starts are the multiples, up to L, of the greatest common divisor of p and the blocking times, and k
   pairs are needed.

Evidence. Each list of `hint` is a *clique* of machines, of which every two are adjacent. Machines are given by
position, from 0, and none is named twice. A machine that is not named is a clique by itself.

Proof. All jobs on one machine take k·q, so a best schedule below the limit starts no job after L. In case 1 there is
thus none. If L = (k − 1)·q, one pair is needed, and any will do.

Now let both blocking times be positive, and let two jobs on adjacent machines start d apart, with d < q. The first
blocking interval of the later job must lie in the middle of the earlier job, and the last one of the earlier job in the
middle of the later. That is so exactly when b ≤ d ≤ p. In case 2 there is no such d. So the jobs that start within one
window from i·q to just before (i + 1)·q are on different machines, no two of them adjacent. R windows hold all starts,
so one of them has ⌈k/R⌉ jobs, whose machines give the pairs.

In case 3 all starts are below q, so no machine has two jobs. On adjacent machines the numbers ⌊start/b⌋ differ. If
⌊L/b⌋ ≤ ⌊p/b⌋, take these numbers as *colours*. If b divides p, they differ by at most p/b, so take them modulo p/b + 1.
Start each job at its colour times b. Jobs on adjacent machines then start between b and p apart, and do not clash. This
stays true if the colours are permuted, so the clauses may ask that they are first used in rising order.

In case 4, round every start down to a multiple of the divisor. If one interval ended before another began, it still
does, because both lie a multiple of the divisor from the starts of their jobs.

To count the pairs, those of each clique are split into *places*, within which every two pairs clash. So each chosen
pair fills a place of its own, and the clauses say that at most the number of places less the needed pairs stay vacant.
Weights play no part in a makespan, and neither does a resource that only one job uses.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, combinations, product
from math import gcd
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.cnf import FALSE, TRUE, Builder, first_uses_in_order, ones
from hardsched.kernel.durations import horizon, last_below
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, ceil_div
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.scope import Scope

RULE = "identical-jobs/1"
SCOPE = Scope("makespan", "speed weight count resources blocking conflicts")
MOST_STARTS = 300


def flaw(instance: Scheduling) -> str | None:
    """Why the encoding does not apply to the instance, or None if it does."""
    if refusal := SCOPE.refusal(instance):
        return refusal
    if not instance.has_conflicts or instance.shared_resources:
        return "there must be machine conflicts, and no shared resource"
    if len({(job.time, job.blocking) for job in instance.jobs}) > 1 or len({m.speed for m in instance.machines}) > 1:
        return "all jobs, and all machines, must be identical"
    return None


class Pattern(NamedTuple):
    starts: Sequence[int]
    needed: int
    colors: bool = True
    """Whether the starts can be permuted, because pairs clash only on one machine, or at one start on adjacent ones."""


class IdenticalJobs:
    """Times are in units of 1 / time_scale, and a machine is its position."""

    def __init__(self, instance: Scheduling) -> None:
        if cause := flaw(instance):
            raise Violation(f"the encoding does not apply: {cause}")
        self.instance, self.horizon = instance, horizon(instance)
        job = instance.jobs[0]
        times = (*job.blocking, job.duration(instance.machines[0]))
        self.before, self.after, self.length = (int(time * instance.time_scale) for time in times)
        self.middle = self.length - self.before - self.after
        position = {machine.id: index for index, machine in enumerate(instance.machines)}
        pairs = ((position[first], position[second]) for first, second in instance.conflicts)
        self.edges = sorted({(min(pair), max(pair)) for pair in pairs})

    def pattern(self, limit: Bound) -> Pattern:
        k, q, p, b = self.instance.job_count, self.length, self.middle, max(self.before, self.after)
        latest = (self.horizon if isinstance(limit, float) else min(self.horizon, last_below(self.instance, limit))) - q
        if latest < 0:
            return Pattern([], k)
        # With a start for every job in turn, one machine suffices.
        if latest == (k - 1) * q or (self.before and self.after and b > p):
            return Pattern([0], ceil_div(k, latest // q + 1))
        colors = bool(self.before and self.after and (latest // b <= p // b or (p % b == 0 and latest < q)))
        step = b if colors else gcd(self.before, p, self.after)
        count = (min(latest // b, p // b) if colors else latest // step) + 1
        if count > MOST_STARTS or count**2 * (len(self.edges) + len(self.instance.machines)) > limits.CLAUSES:
            raise TooLargeError("too many start times for a variable on every machine")
        return Pattern(range(0, count * step, step), k, colors)

    def same_machine_clash(self, first: int, second: int) -> bool:
        return abs(first - second) < self.length

    def adjacent_clash(self, first: int, second: int) -> bool:
        spans = [(0, self.before), (self.length - self.after, self.length)]
        return any(max(first + a, second + c) < min(first + b, second + d) for (a, b), (c, d) in product(spans, spans))


Meaning = tuple[IdenticalJobs, list[dict[int, int]]]
"""The jobs, and each machine's literal for each start."""


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded[Meaning]:
    same = IdenticalJobs(instance)
    cliques = _checked_cliques(same, hint)
    starts, needed, colors = same.pattern(limit)
    cnf = Builder()
    has = [{start: cnf.new() for start in starts} for _ in instance.machines]
    alone, shared = _classes(starts, same.same_machine_clash), _classes(starts, same.adjacent_clash)
    places = []
    for clique in cliques:
        # Blocking lies within a job, so starts that clash on adjacent machines clash on one machine too.
        by_machine = [[has[m][start] for start in group] for m in clique for group in alone]
        by_start = [[has[m][start] for m in clique for start in group] for group in shared]
        places += by_machine if len(by_machine) <= len(by_start) else by_start
    if len(places) < needed:
        return Encoded([[TRUE], [FALSE]], (same, has))
    for first, second in product(starts, starts):
        if first < second and same.same_machine_clash(first, second):
            for row in has:
                cnf.add(-row[first], -row[second])
        if same.adjacent_clash(first, second):
            for u, v in same.edges:
                cnf.add(-has[u][first], -has[v][second])
    if colors:
        first_uses_in_order(cnf, (list(has[m].values()) for m in chain(*cliques)))
    vacant = [cnf.new() for _ in places]
    for place, literal in zip(places, vacant):
        cnf.add(*place, literal)
        for filled in place:
            cnf.add(-filled, -literal)
    cnf.at_most(ones(vacant), len(places) - needed)
    return Encoded(cnf.clauses, (same, has))


def _classes(starts: Sequence[int], clash: Callable[[int, int], bool]) -> list[list[int]]:
    """A partition into groups of starts that clash pairwise, by first fit."""
    groups: list[list[int]] = []
    for start in starts:
        group = next((group for group in groups if all(clash(start, other) for other in group)), None)
        if group is None:
            groups.append([start])
        else:
            group.append(start)
    return groups


def _checked_cliques(same: IdenticalJobs, hint: Hint) -> list[Sequence[int]]:
    named, machines, edges = list(chain(*hint)), set(range(len(same.instance.machines))), set(same.edges)
    if len(set(named)) < len(named) or not machines.issuperset(named):
        raise Violation("the hint names a machine that does not exist, or one machine twice")
    if not all(pair in edges for clique in hint for pair in combinations(sorted(clique), 2)):
        raise Violation("two machines in one list of the hint are not in conflict")
    return [*hint, *([machine] for machine in sorted(machines.difference(named)))]
