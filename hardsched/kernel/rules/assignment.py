"""Clauses that ask only which job runs on which machine.

Statement. An *assignment* puts each job on a machine that may run it, with no two jobs of one clique and no two of
different parts together. Its *cost* is the value when every machine runs its jobs without waiting, in their best order.
The clauses say that some assignment costs less than the limit. They are satisfiable if some schedule has a value below
the limit. With an infinite limit they ask for any assignment, so a refutation shows that the instance is infeasible.
Under an objective that measures against due dates they ask for any assignment too, whatever the limit.

Evidence. There is no hint.

Proof. Take the assignment of a schedule below the limit. The variables give, in binary, the number of copies of each
job on each machine. No machine's load exceeds the makespan. For a sum, each job costs its own weight times its
duration. Of two jobs on a machine one also waits for the other, which costs at least min(p·w′, p′·w) if they have
durations p and p′ and weights w and w′. Smith's order pays exactly these amounts. So the assignment costs no more than
the schedule. Its cost lies on the instance's grid of values, and hence is at most the last grid point below the limit,
which is what the clauses ask.

Call two machines *twins* if they may run the same jobs, with the same durations. Twins can swap all their jobs, and the
result is an assignment of the same cost. So we may sort the twins by their variables, read as one binary number, and
the clauses ask for that order too.

Resources and machine conflicts can only forbid schedules, and the clauses leave them out. Where an instance has them, a
model need not give a schedule below a finite limit. Release dates, deadlines, precedence and capacities can only forbid
schedules too, and due dates forbid none.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations, pairwise

from hardsched.kernel.cnf import Builder, Term
from hardsched.kernel.durations import last_below, tick_table, whole_weight
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import INFINITY, Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.placing import Choice, keep_apart, spread
from hardsched.kernel.scope import STANDARD_OBJECTIVES, Scope

RULE = "assignment/1"
SCOPE = Scope(
    STANDARD_OBJECTIVES,
    "speed times eligible weight count clique part blocking due",
    ignores="resources conflicts release deadline predecessors demands capacities",
)


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded[list[Choice]]:
    cnf = Builder()
    ticks = tick_table(instance)
    choices = spread(cnf, instance, ticks, unary=False)
    keep_apart(cnf, instance, choices)
    machines: list[list[Choice]] = [[] for _ in instance.machines]
    for choice in choices:
        machines[choice.machine].append(choice)
    _order_twins(cnf, ticks, machines)
    if limit != INFINITY and instance.goal.measure == "end":
        bound = last_below(instance, limit)
        if not instance.goal.is_sum:
            for own in machines or [[]]:  # Without machines the makespan is 0, which must still be below the limit.
                cnf.at_most([(c.copies * ticks[c.job][c.machine], c.literal) for c in own], bound)
        else:
            cnf.at_most([term for own in machines for term in _costs(cnf, instance, ticks, own)], bound)
    return Encoded(cnf.clauses, choices)


def _costs(cnf: Builder, instance: Scheduling, ticks: list[dict[int, int]], own: list[Choice]) -> list[Term]:
    """One machine's cost: a term for the copies of each choice among themselves, and one for each two choices."""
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
