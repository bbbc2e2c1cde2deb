"""The formulas of the families that start from MAX-3SAT-6. Their answers are built in, so no solver runs."""

from __future__ import annotations

from collections import Counter
from itertools import product

from hardsched.generators.formulas.clauses import (
    Clauses,
    assignment_of,
    dealt,
    exchange,
    in_threes,
    signed,
    untangled,
)
from hardsched.generators.planting import Planted, Request
from hardsched.kernel.numbers import within_limit
from hardsched.problems import MaxSat
from hardsched.reductions.rng import Rng

_LEAST_WITHOUT_REPEATS = 9
_FORCING = ((1, 2, 3), (2, -3, 4), (2, -3, -4), (1, -2, 5), (1, -2, -5))
"""These clauses force variable 1, and have no literal more than three times."""


def max3sat6(request: Request) -> Planted:
    variables = within_limit(request.jobs, "jobs") // 24
    if variables >= _LEAST_WITHOUT_REPEATS:
        return _without_repeats(variables, request.yes, request.rng)
    while True:
        source = MaxSat(variables, _repeating_clauses(variables, request))
        best = max(map(assignment_of, product(*((v, -v) for v in range(1, variables + 1)))), key=source.value)
        if source.value(best) == source.k - (not request.yes):
            return Planted(source, best)


def _repeating_clauses(variables: int, request: Request) -> Clauses:
    """A contradiction, split on one new variable after another. A yes-instance tries to mend it by an exchange."""
    rng, clauses = request.rng, [[1, 1, 1], [-1, -1, -1]]
    for new in signed(range(2, variables + 1), rng):
        first, second, third = rng.shuffled(clauses.pop(rng.below(len(clauses))))
        clauses += [[first, second, new], [third, -new, -new]]
    clauses += in_threes(rng.shuffled(_unused([each for v in range(1, variables + 1) for each in (v, -v)], clauses)))
    if request.yes:
        one, other = (clauses[index] for index in rng.distinct(2, len(clauses)))
        one[0], other[0] = other[0], one[0]
    return [rng.shuffled(clause) for clause in rng.shuffled(clauses)]


def _without_repeats(variables: int, yes: bool, rng: Rng) -> Planted:
    """Half of the clauses are unsatisfiable together, and the rest use up the occurrences that are left.

    The planted assignment breaks exactly one clause. A yes-instance mends that clause by one exchange.
    """
    while True:
        core, true = _unsatisfiable(variables, rng)
        spare, count = _unused(true, core), 2 * variables - len(core)
        if len(spare) <= count:
            continue
        needs = [1] * count
        for slot in rng.shuffled(range(2 * count))[: len(spare) - count]:
            needs[slot // 2] += 1
        rest = dealt(spare, _unused([-literal for literal in true], core), needs, rng)
        if untangled(rest, needs, rng):
            broken = next(filter(set(true).isdisjoint, core))
            # A dealt clause begins with its true literals, and one that has several can spare the first.
            rich = (clause for clause, need in zip(rest, needs) if need > 1)
            if not yes or any(exchange(broken, clause, rng.below(3), 0) for clause in rng.shuffled(rich)):
                break
    name = dict(enumerate(signed(rng.shuffled(range(1, variables + 1)), rng), 1))
    name.update({-v: -new for v, new in name.items()})
    clauses = [rng.shuffled(name[literal] for literal in clause) for clause in rng.shuffled(core + rest)]
    return Planted(MaxSat(variables, clauses), assignment_of(sorted((name[literal] for literal in true), key=abs)))


def _unsatisfiable(variables: int, rng: Rng) -> tuple[Clauses, list[int]]:
    """Clauses with no literal more than three times, and the true literals of an assignment that breaks only one."""
    opposite = {1: -1, -1: 1, **{sign * v: sign * (v + 4) for v in range(2, 6) for sign in (1, -1)}}
    core = [list(clause) for clause in _FORCING] + [[opposite[literal] for literal in clause] for clause in _FORCING]
    while sum(map((true := set(signed(range(1, 10), rng))).isdisjoint, core)) != 1:
        pass
    uses = Counter(literal for clause in core for literal in clause)
    while len(true) < variables:
        clause = rng.choice(core)
        shared, first, second = rng.shuffled(clause)
        if uses[shared] < 3:
            # Resolving the two halves on the new variable gives the clause back.
            new = len(true) + 1
            clause[:] = shared, first, new
            core.append([shared, second, -new])
            uses.update((shared, new, -new))
            forced = shared not in true and (first in true) != (second in true)
            true.add(new if (second in true if forced else rng.coin()) else -new)
    return core, sorted(true, key=abs)


def _unused(wanted: list[int], clauses: Clauses) -> list[int]:
    """Each of these literals, as often as the clauses fall short of having it three times."""
    uses = Counter(literal for clause in clauses for literal in clause)
    return [literal for literal in wanted for _ in range(3 - uses[literal])]
