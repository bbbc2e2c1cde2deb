"""Pairs of jobs that pass one machine and then another take at least as long as in Johnson's order.

Statement. Take the monopolies that `shared/dates.py` defines, and some pairs of jobs. In each the first job is a
predecessor of the second. All first jobs have a monopoly in common, and so have all second jobs. Let a and b be the
least durations of a pair's two jobs, each times its count. The *length* of an order of the pairs is the largest, over
the pairs k, of the sum of a up to k plus the sum of b from k on, with k in both. *Johnson's order* has the pairs with
a < b first, by rising a, and then the others, by falling b. The makespan is at least its length.

Evidence. `ids` has two lists of one length: the first jobs, and their second jobs. No job is named twice.

Proof. Take any schedule, and order the pairs by the last end of their first job. Let that end be t for the pair k. The
first jobs up to k do not overlap and end by t, so their a add up to at most t. The second jobs from k on do not overlap
and start at t or later, so their b add up to at most the makespan less t. Hence the makespan is at least the length of
this order. Any order turns into Johnson's by swaps of neighbours i, j of which j comes first in Johnson's, and for
these min(a(j), b(i)) ≤ min(a(i), b(j)). A swap changes only the terms of i and j. The larger of the two is a constant
less min(b(i), a(j)) before it, and the same constant less min(b(j), a(i)) after it, so the length does not rise.
Cliques, parts, machine conflicts, release dates and deadlines can only forbid schedules, and due dates play no part.
"""

from __future__ import annotations

from collections.abc import Sequence

from hardsched.kernel.errors import Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound, Number
from hardsched.kernel.rulebook import Evidence, Hint
from hardsched.kernel.rules.shared.bounds import least_times, named_in
from hardsched.kernel.rules.shared.dates import require_a_common_monopoly
from hardsched.kernel.scope import Scope

RULE = "two-machines/1"
SCOPE = Scope(
    "makespan",
    "speed times eligible weight count resources blocking due predecessors demands capacities",
    ignores="clique part conflicts release deadline",
)


def bound(instance: Scheduling, ids: Evidence, hint: Hint) -> Bound:
    jobs = named_in(instance.job_by_id, ids)
    if len(ids) != 2 or len(ids[0]) != len(ids[1]):
        raise Violation("the bound's evidence must be two lists of one length")
    firsts, seconds = jobs[: len(ids[0])], jobs[len(ids[0]) :]
    require_a_common_monopoly(instance, firsts)
    require_a_common_monopoly(instance, seconds)
    for first, second in zip(firsts, seconds):
        if first.id not in second.predecessors:
            raise Violation(f"job {first.id!r} is no predecessor of job {second.id!r}")
    load = {job.id: job.count * time for job, time in zip(instance.jobs, least_times(instance))}
    times = [(load[first], load[second]) for first, second in zip(*ids)]
    so_far: Number = 0
    length: Number = 0
    for index in johnsons_order(times):
        so_far += times[index][0]
        length = max(length, so_far) + times[index][1]
    return length


def johnsons_order(times: Sequence[tuple[Number, Number]]) -> list[int]:
    """The positions of the pairs (a, b)."""
    keys = [(0, a) if a < b else (1, -b) for a, b in times]
    return sorted(range(len(times)), key=keys.__getitem__)
