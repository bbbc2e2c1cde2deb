"""Jobs of one duration get a time slot each, as the vertices of a graph get colours.

Statement. Let every job have a machine and last the same time p > 0 wherever it may run. There are no cliques or parts,
and machines are in conflict only if no job blocks. Let K be the largest whole number with K·p below the limit, or the
number of jobs if that is smaller. The clauses give each job one of K *slots*, such that the jobs of a slot share no
resource and can have different machines. They are satisfiable if some schedule has a makespan below the limit.

Evidence. `hint` is empty, or is one list of jobs of which every two share a resource or their only machine. A job is
given by its position, from 0, in the instance's list with all copies written out.

Proof. Take such a schedule, and put each job into the slot ⌊start / p⌋. At most K slots are used. Two jobs of one slot
overlap, so they share neither a resource nor a machine, and a slot has no more jobs than there are machines. A job that
may run on some machines but not on all keeps its machine. For the jobs that may run anywhere, the clauses only count.

The slots may be renumbered freely. The jobs of the hint have different slots, so we call these 0, 1, … in the hint's
order. We number the remaining slots in the order in which the other jobs first use them, and the clauses ask for both.
If the hint has more than K jobs, or K slots have too few places for all jobs, there is no such schedule, and the
clauses are a plain contradiction. Weights play no part in a makespan.
"""

from __future__ import annotations

from collections import defaultdict

from hardsched.kernel import limits
from hardsched.kernel.cnf import FALSE, TRUE, Builder, first_uses_in_order, ones
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.equal_jobs import EqualJobs, as_bits
from hardsched.kernel.scope import Scope

RULE = "coloring/1"
SCOPE = Scope("makespan", "speed times eligible weight count resources blocking conflicts")


Meaning = tuple[EqualJobs, list[list[int]], dict[int, list[int]]]
"""The jobs, each job's literal for each slot, and each choosy job's literal for each of its machines."""


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded[Meaning]:
    equal = EqualJobs(instance)
    count, slots, machines = len(equal.jobs), equal.slots_below(limit), len(instance.machines)
    clique = _checked_clique(equal, hint)
    cnf = Builder()
    if len(clique) > slots or count > slots * machines:
        return Encoded([[TRUE], [FALSE]], (equal, [], {}))
    groups = _groups(equal)
    if (count + len(groups)) * slots > limits.CLAUSES:
        raise TooLargeError("too many jobs and resources for a variable in every slot")
    has = [[FALSE] * slots for _ in range(count)]
    for slot, j in enumerate(clique):
        has[j][slot] = TRUE
    order = _most_tied_first(equal, clique)
    for j in order:
        has[j] = [FALSE if s < len(clique) and equal.rivals[j] >> clique[s] & 1 else cnf.new() for s in range(slots)]
        cnf.exactly_one(has[j])
    first_uses_in_order(cnf, (has[j][len(clique) :] for j in order))
    for group in groups:
        for literals in zip(*(has[j] for j in group)):
            cnf.at_most_one(literals)

    # Jobs that may run anywhere take the machines that the others leave, so for them a count suffices.
    on = {j: [cnf.new() for _ in equal.machines[j]] for j in equal.choosy}
    for literals_of_job in on.values():
        cnf.exactly_one(literals_of_job)
    for slot in range(slots):
        users = defaultdict(list)
        for j, machine in equal.pinned.items() if on else ():
            users[machine.id].append(has[j][slot])
        for j in on:
            for machine, literal in zip(equal.machines[j], on[j]):
                users[machine.id].append(both := cnf.new())
                cnf.add(-has[j][slot], -literal, both)
        for sharing in users.values():
            cnf.at_most_one(sharing)
        if len(equal.pinned) + len(on) < count:
            cnf.at_most(ones(row[slot] for row in has), machines)
    return Encoded(cnf.clauses, (equal, has, on))


def _groups(equal: EqualJobs) -> list[list[int]]:
    """The jobs of each resource, and those whose only machine is the same."""
    users, owners = defaultdict(list), defaultdict(list)
    for j, job in enumerate(equal.jobs):
        for resource in job.resources:
            users[resource].append(j)
    for j, machine in equal.pinned.items():
        owners[machine.id].append(j)
    return [group for group in (*users.values(), *owners.values()) if len(group) > 1]


def _checked_clique(equal: EqualJobs, hint: Hint) -> list[int]:
    clique = [j for row in hint for j in row]
    if len(hint) > 1 or len(set(clique)) < len(clique) or not all(0 <= j < len(equal.jobs) for j in clique):
        raise Violation("the hint must be one list of different jobs")
    mask = as_bits(clique)
    if any(mask & ~equal.rivals[j] != 1 << j for j in clique):
        raise Violation("two jobs of the hint may overlap")
    return clique


def _most_tied_first(equal: EqualJobs, clique: list[int]) -> list[int]:
    """The jobs outside the hint, those with most rivals first. Any order is sound, and this one helps a solver most."""
    mask = as_bits(clique)
    others = [j for j in range(len(equal.jobs)) if not mask >> j & 1]
    return sorted(others, key=lambda j: (-(equal.rivals[j] & mask).bit_count(), -equal.rivals[j].bit_count()))
