"""Equal jobs of which few fit a slot: a variable for each set of jobs that may run together.

The hint is a price y ≥ 0 for each job, then optionally the positions of sets in the order in which to count them. Let S
be the highest price of a set, and S − y(set) its waste. If N sets hold each job of positive price once, their waste is
S·N − Σy. So they are at most T exactly when their waste is at most S·T − Σy. A job of price 0 may be added to any set
that has room for it, so only the sets without such room are needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from hardsched.kernel.cnf import FALSE, TRUE, Builder
from hardsched.kernel.errors import TooLargeError, Violation
from hardsched.kernel.model import Schedule, Scheduling
from hardsched.kernel.numbers import Bound
from hardsched.kernel.rulebook import Hint
from hardsched.kernel.rules.shared.encoded import Encoded
from hardsched.kernel.rules.shared.equal_jobs import EqualJobs, as_bits, members
from hardsched.kernel.scope import BASIC_FEATURES, BASIC_OBJECTIVES, Scope

RULE = "slot-cover/1"
SCOPE = Scope(BASIC_OBJECTIVES, BASIC_FEATURES)


MOST_SETS = 300_000


class Together(NamedTuple):
    jobs: tuple[int, ...]
    room: int
    """The jobs that could join, as bits."""


def encode(instance: Scheduling, limit: Bound, hint: Hint) -> Encoded:
    equal = EqualJobs(instance)
    if not 1 <= len(hint) <= 2 or len(hint[0]) != len(equal.jobs) or min(hint[0]) < 0 or not any(hint[0]):
        raise Violation("the hint must give each job a price of 0 or more, and some job a positive one")
    prices = hint[0]
    sets = compatible_sets(equal)
    top, waste = wastes(sets, prices)
    slack = top * equal.slots_below(limit) - sum(prices)
    if slack < 0:
        return Encoded([[TRUE], [FALSE]], lambda model: Schedule([]))
    cnf = Builder()
    used = cover(cnf, sets, prices, [index for index in waste if waste[index] <= slack])
    order = dict.fromkeys([*(index for row in hint[1:] for index in row if index in used), *used])
    cnf.at_most([(waste[index], used[index]) for index in order], slack)
    return Encoded(cnf.clauses, lambda model: equal.schedule(sets[i].jobs for i in used if used[i] in model))


def compatible_sets(equal: EqualJobs, most: int = MOST_SETS) -> list[Together]:
    """Every set of jobs that one slot can hold, but the empty one."""
    if equal.choosy:
        raise Violation("the encoding does not apply: every job must have one machine or all")
    sets = [Together((), (1 << len(equal.jobs)) - 1)]
    for jobs, room in sets:
        first = jobs[-1] + 1 if jobs else 0
        full = len(jobs) + 1 == len(equal.instance.machines)
        for j in members(room >> first << first):
            sets.append(Together((*jobs, j), 0 if full else room & ~equal.rivals[j] & ~(1 << j)))
        if len(sets) > most:
            raise TooLargeError(f"more than {most:,} sets of jobs can run together")
    return sets[1:]


def wastes(sets: Sequence[Together], prices: Sequence[int]) -> tuple[int, dict[int, int]]:
    """The highest price of a set, and the waste of each set that is needed, by position."""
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
