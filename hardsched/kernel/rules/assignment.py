"""An assignment of jobs to machines, and its value when every machine runs without waiting, in its best order.

No schedule with that assignment is better, so a refutation holds for every instance. A model is a schedule below the
limit where machines do not interact, and for an infinite limit, since any assignment can be sequenced.
"""

from __future__ import annotations

from collections import defaultdict
from functools import partial
from itertools import combinations, pairwise

from hardsched.kernel.cnf import Builder, Term
from hardsched.kernel.durations import last_below, tick_table, whole_weight
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.placing import Choice, by_machine, chosen, place
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "assignment/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded:
    cnf = Builder()
    ticks = tick_table(instance)
    choices = place(cnf, instance, ticks)
    machines = by_machine(instance, choices)
    _order_twins(cnf, ticks, machines)
    if limit != INFINITY:
        bound = last_below(instance, limit)
        if instance.objective == "makespan":
            for own in machines or [[]]:
                cnf.at_most([(c.copies * ticks[c.job][c.machine], c.literal) for c in own], bound)
        else:
            cnf.at_most([term for own in machines for term in _costs(cnf, instance, ticks, own)], bound)
    return Encoded(cnf.clauses, partial(chosen, instance, choices))


def _costs(cnf: Builder, instance: Scheduling, ticks: list[dict[int, int]], own: list[Choice]) -> list[Term]:
    """Each job waits for itself, and of two jobs one waits for the other: by Smith's rule, in the cheaper way."""
    jobs = [(ticks[c.job][c.machine], whole_weight(instance, instance.jobs[c.job]), c.copies, c.literal) for c in own]
    terms = [(time * weight * (copies * (copies + 1) // 2), literal) for time, weight, copies, literal in jobs]
    cnf.reserve(len(terms) * sum(cost.bit_length() for cost, _ in terms) // 2)
    for (time, weight, copies, literal), (other_time, other_weight, other_copies, other) in combinations(jobs, 2):
        both = cnf.new()
        cnf.add(-literal, -other, both)
        terms.append((copies * other_copies * min(time * other_weight, other_time * weight), both))
    return terms


def _order_twins(cnf: Builder, ticks: list[dict[int, int]], machines: list[list[Choice]]) -> None:
    """Machines on which all jobs take the same times can swap their jobs, so their literals may be taken as sorted."""
    twins = defaultdict(list)
    for own in machines:
        twins[tuple((c.job, ticks[c.job][c.machine]) for c in own)].append([c.literal for c in reversed(own)])
    for numbers in twins.values():
        for earlier, later in pairwise(numbers):
            cnf.not_above(later, earlier)
