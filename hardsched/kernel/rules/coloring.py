"""Equal jobs: a slot for each job, as in graph colouring.

The hint is empty, or one list of jobs that exclude each other pairwise. They have different slots, which may be called
0, 1, … in that order. The other slots may be numbered in the order of their first use.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Set

from hardsched.kernel import limits
from hardsched.kernel.cnf import FALSE, TRUE, Builder, first_uses_in_order, ones
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Schedule, Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.equal_jobs import EqualJobs, as_bits
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "coloring/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


def encode(instance: Scheduling, limit: Bound, hint: Hint = ()) -> Encoded:
    equal = EqualJobs(instance)
    count, slots, machines = len(equal.jobs), equal.slots_below(limit), len(instance.machines)
    clique = _checked_clique(equal, hint)
    cnf = Builder()
    if len(clique) > slots or count > slots * machines:
        return Encoded([[TRUE], [FALSE]], lambda model: Schedule([]))
    if (count + len(equal.groups)) * slots > limits.CLAUSES:
        raise TooLargeError("too many jobs and resources for a variable in every slot")
    has = [[FALSE] * slots for _ in range(count)]
    for slot, j in enumerate(clique):
        has[j][slot] = TRUE
    order = _most_tied_first(equal, clique)
    for j in order:
        has[j] = [FALSE if s < len(clique) and equal.rivals[j] >> clique[s] & 1 else cnf.new() for s in range(slots)]
        cnf.exactly_one(has[j])
    first_uses_in_order(cnf, (has[j][len(clique) :] for j in order))
    for group in equal.groups:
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

    def decode(model: Set[int]) -> Schedule:
        chosen = {j: m for j in on for m, literal in zip(equal.machines[j], on[j]) if literal in model}
        return equal.schedule(([j for j in range(count) if has[j][s] in model] for s in range(slots)), chosen)

    return Encoded(cnf.clauses, decode)


def _checked_clique(equal: EqualJobs, hint: Hint) -> list[int]:
    clique = [j for row in hint for j in row]
    if len(hint) > 1 or len(set(clique)) < len(clique) or not all(0 <= j < len(equal.jobs) for j in clique):
        raise Violation("the hint must be one list of different jobs")
    mask = as_bits(clique)
    if any(mask & ~equal.rivals[j] != 1 << j for j in clique):
        raise Violation("two jobs of the hint may overlap")
    return clique


def _most_tied_first(equal: EqualJobs, clique: list[int]) -> list[int]:
    """The jobs outside the clique. Any order is sound; this one breaks the most symmetry."""
    mask = as_bits(clique)
    others = [j for j in range(len(equal.jobs)) if not mask >> j & 1]
    return sorted(others, key=lambda j: (-(equal.rivals[j] & mask).bit_count(), -equal.rivals[j].bit_count()))
