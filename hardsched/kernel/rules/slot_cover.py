"""Jobs of one duration, of which few can run at once: a variable for each set of jobs that may run together.

Statement. Let every job last the same time p > 0, and have either one machine or all. There are no cliques or parts,
and machines are in conflict only if no job blocks. Let K be the largest whole number with K·p below the limit, or the
number of jobs if that is smaller. A set of jobs is *compatible* if it has no more jobs than there are machines, and no
two of them share a resource or their only machine. Give each job a price y ≥ 0. Let S be the highest price of a
compatible set, and call S less a set's price its *waste*. The clauses choose compatible sets to which no job of price 0
can be added. These hold every job, hold each job of positive price only once, and waste at most S·K − Σy together. The
clauses are satisfiable if some schedule has a makespan below the limit.

Evidence. The first list of `hint` has a price for each job, with all copies written out, and some price is positive. A
second list may give positions in `compatible_sets`. It only sets the order in which the wastes are added up.

Proof. Take such a schedule, and put each job into the *slot* ⌊start / p⌋. At most K slots are used. The jobs of one
slot overlap, so they are compatible. Add jobs of price 0 to each of these sets for as long as it stays compatible,
which changes no price, and keep just one of any sets that become equal. This leaves N ≤ K sets, which hold every job,
and each job of positive price once. So their prices add up to Σy, and their wastes to S·N − Σy, which is at most
S·K − Σy. No waste is negative, so a set that wastes more than that needs no variable. Weights play no part in a
makespan.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from hardsched.kernel.cnf import FALSE, TRUE, Builder
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.equal_jobs import EqualJobs, as_bits, members
from hardsched.kernel.scope import Scope

RULE = "slot-cover/1"
SCOPE = Scope("makespan", "speed times eligible weight count resources blocking conflicts")
MOST_SETS = 300_000


class Together(NamedTuple):
    """A compatible set."""

    jobs: tuple[int, ...]
    room: int
    """The jobs that could join, as bits."""


Meaning = tuple[EqualJobs, list[Together], dict[int, int]]
"""The jobs, the compatible sets, and a literal for the position of each that may be chosen."""


def encode(instance: Scheduling, limit: Bound, hint: Hint) -> Encoded[Meaning]:
    equal = EqualJobs(instance)
    if not 1 <= len(hint) <= 2 or len(hint[0]) != len(equal.jobs) or min(hint[0]) < 0 or not any(hint[0]):
        raise Violation("the hint must give each job a price of 0 or more, and some job a positive one")
    prices = hint[0]
    sets = compatible_sets(equal)
    top, waste = wastes(sets, prices)
    slack = top * equal.slots_below(limit) - sum(prices)
    if slack < 0:
        return Encoded([[TRUE], [FALSE]], (equal, sets, {}))
    cnf = Builder()
    used = cover(cnf, sets, prices, [index for index in waste if waste[index] <= slack])
    order = dict.fromkeys([*(index for row in hint[1:] for index in row if index in used), *used])
    cnf.at_most([(waste[index], used[index]) for index in order], slack)
    return Encoded(cnf.clauses, (equal, sets, used))


def compatible_sets(equal: EqualJobs, most: int = MOST_SETS) -> list[Together]:
    """Every set of jobs that one slot can hold, but the empty one."""
    if equal.choosy:
        raise Violation("the encoding does not apply: every job must have one machine or all")
    sets = [Together((), (1 << len(equal.jobs)) - 1)]
    for jobs, room in sets:  # The list grows as it is read: each set is extended by each later job that can join.
        first = jobs[-1] + 1 if jobs else 0
        full = len(jobs) + 1 == len(equal.instance.machines)
        for j in members(room >> first << first):
            sets.append(Together((*jobs, j), 0 if full else room & ~equal.rivals[j] & ~(1 << j)))
        if len(sets) > most:
            raise TooLargeError(f"more than {most:,} sets of jobs can run together")
    return sets[1:]


def wastes(sets: Sequence[Together], prices: Sequence[int]) -> tuple[int, dict[int, int]]:
    """The highest price of a set, and by position the waste of each set that no job of price 0 can join."""
    unpriced = as_bits(j for j, price in enumerate(prices) if not price)
    paid = {index: sum(prices[j] for j in jobs) for index, (jobs, room) in enumerate(sets) if not room & unpriced}
    top = max(paid.values())
    return top, {index: top - price for index, price in paid.items()}


def cover(cnf: Builder, sets: Sequence[Together], prices: Sequence[int], allowed: Sequence[int]) -> dict[int, int]:
    """A literal for each allowed set. The true ones hold every job, and those of positive price once."""
    used = {index: cnf.new() for index in allowed}
    holders: list[list[int]] = [[] for _ in prices]
    for index, literal in used.items():
        for j in sets[index].jobs:
            holders[j].append(literal)
    for price, literals in zip(prices, holders):
        cnf.add(*literals)
        if price:
            cnf.at_most_one(literals)
    return used
