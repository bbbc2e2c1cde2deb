"""The backward map of Buchem, Kleist and Schmidt genannt Waldschmidt, Lemma 3.1. It takes any schedule.

The machines that are in a blocking time at one instant are independent. So c instants give c independent sets, and
the paper calls the most machines that they can cover β_c.
"""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from hardsched.kernel.feasibility import timeline
from hardsched.kernel.numbers import within_limit
from hardsched.problems import Number, Schedule, Scheduling

Machines = frozenset[str]


def best_instants(instance: Scheduling, schedule: Schedule, count: int) -> list[Machines]:
    """At most `count` disjoint independent sets that hold β_count machines. For a fixed count this is polynomial."""
    blocked = list(dict.fromkeys(_blocked_together(instance, schedule)))
    everything = len(Machines().union(*blocked))
    best: list[Machines] = []
    most = 0
    pending: list[tuple[list[Machines], list[Machines], int]] = [([], blocked, 0)]
    while pending and most < everything:
        chosen, offered, skipped = pending.pop()
        if not skipped:
            taken = Machines().union(*chosen)
            offered = sorted(filter(None, dict.fromkeys(each - taken for each in offered)), key=len, reverse=True)
        covered = sum(map(len, chosen))
        if covered > most:
            best, most = chosen, covered
        if covered + sum(map(len, offered[skipped : skipped + count - len(chosen)])) > most:
            pending.append((chosen, offered, skipped + 1))
            pending.append(([*chosen, offered[skipped]], offered[skipped + 1 :], 0))
    return best


def _blocked_together(instance: Scheduling, schedule: Schedule) -> Iterator[Machines]:
    """The machines that block just before a blocking time ends. Any other instant has a subset of one of these."""
    within_limit(instance.job_count, "jobs to take instants from")
    events: list[tuple[Number, bool, str]] = []
    for run in timeline(instance, schedule):
        before, after = run.job.blocking
        for copy in range(run.copies):
            start = run.start + copy * run.every
            for begin, end in ((start, start + before), (start + run.length - after, start + run.length)):
                events += [(begin, True, run.machine), (end, False, run.machine)] if begin < end else []
    blocking: set[str] = set()
    for begins, together in groupby(sorted(events), key=itemgetter(1)):
        machines = {machine for _, _, machine in together}
        if begins:
            blocking |= machines
            yield Machines(blocking)
        else:
            blocking -= machines
