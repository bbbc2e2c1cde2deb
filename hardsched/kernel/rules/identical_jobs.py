"""Makespan for k identical jobs (before, p, after) on identical machines in conflict.

Let q be a job's duration and b its longer blocking. A *pattern* lists start times such that a schedule below the limit
gives `needed` compatible pairs of a machine and a start. If both blockings are positive, jobs on adjacent machines are
compatible exactly when their starts differ by d with b ≤ d ≤ p or d ≥ q. The patterns, for a limit above q:

- b > p. The jobs that start within [iq, (i + 1)q) are on an independent set, and below the limit only R such windows
  hold starts. So one start serves, with ⌈k/R⌉ machines.
- b ≤ p, and all starts are below c·b with (c − 1)·b ≤ p. No machine has two jobs, and ⌊start/b⌋ is a colouring.
- b divides p, and all starts are below q. Adjacent values of ⌊start/b⌋ differ by 1 to p/b, so modulo c = p/b + 1 they
  are a colouring.
- Otherwise, every multiple of the gcd of the three times: rounding all starts down keeps a schedule feasible.

The hint lists disjoint cliques of machines; any other machine is a clique by itself. A clique's pairs are split into
*places*, each of which holds one job at most. Only the vacant places are counted.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Set
from itertools import chain, combinations, product
from math import gcd
from typing import NamedTuple

from hardsched.kernel import limits
from hardsched.kernel.cnf import FALSE, TRUE, Builder, first_uses_in_order, ones
from hardsched.kernel.durations import last_below
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Placement, Schedule, Scheduling
from hardsched.kernel.numbers import Bound, ceil_div, ratio
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "identical-jobs/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


MOST_STARTS = 300


def flaw(instance: Scheduling) -> str | None:
    if instance.objective != "makespan" or not instance.has_conflicts:
        return "the objective must be makespan, with machine conflicts"
    if len({(job.time, job.blocking) for job in instance.jobs}) > 1 or len({m.speed for m in instance.machines}) > 1:
        return "all jobs, and all machines, must be identical"
    if instance.shared_resources or any(
        job.times or (job.eligible, job.clique, job.part) != (None, None, None) for job in instance.jobs
    ):
        return "no job may have times, eligible machines, a clique, a part or a shared resource"
    return None


class Pattern(NamedTuple):
    starts: Sequence[int]
    needed: int
    colors: bool = True
    """The starts can be permuted: jobs clash if they have one machine, or one start on adjacent machines."""


class IdenticalJobs:
    """Times are in units of 1 / time_scale, and a machine is its position."""

    def __init__(self, instance: Scheduling) -> None:
        if cause := flaw(instance):
            raise Violation(f"the encoding does not apply: {cause}")
        self.instance = instance
        job = instance.jobs[0]
        times = (*job.blocking, job.duration(instance.machines[0]))
        self.before, self.after, self.length = (int(time * instance.time_scale) for time in times)
        self.middle = self.length - self.before - self.after
        position = {machine.id: index for index, machine in enumerate(instance.machines)}
        pairs = ((position[first], position[second]) for first, second in instance.conflicts)
        self.edges = sorted({(min(pair), max(pair)) for pair in pairs})

    def pattern(self, limit: Bound) -> Pattern:
        k, q, p, b = self.instance.job_count, self.length, self.middle, max(self.before, self.after)
        latest = (k * q if isinstance(limit, float) else min(k * q, last_below(self.instance, limit))) - q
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

    def schedule(self, pairs: Iterable[tuple[int, int]]) -> Schedule:
        """From compatible pairs of a machine and a start. If they are too few, all start at 0 and repeat."""
        pairs = sorted(pairs, key=lambda pair: pair[1])
        share, fuller = divmod(self.instance.job_count, len(pairs))
        jobs, counts = list(self.instance.jobs), [job.count for job in self.instance.jobs]
        placements = []
        for index, (machine, start) in enumerate(pairs):
            room = share + (index < fuller)
            while room:
                copies, time = min(room, counts[-1]), ratio(start, self.instance.time_scale)
                placements.append(Placement(jobs[-1].id, self.instance.machines[machine].id, time, copies))
                room, start, counts[-1] = room - copies, start + copies * self.length, counts[-1] - copies
                if not counts[-1]:
                    del jobs[-1], counts[-1]
        return Schedule(placements)


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded:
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
        return Encoded([[TRUE], [FALSE]], lambda model: Schedule([]))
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

    def decode(model: Set[int]) -> Schedule:
        return same.schedule((m, start) for m, row in enumerate(has) for start in row if row[start] in model)

    return Encoded(cnf.clauses, decode)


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
