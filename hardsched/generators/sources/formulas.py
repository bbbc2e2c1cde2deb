"""3SAT, 3SAT* and MAX-3SAT-6. No clause repeats a variable, and no literal is more frequent for being true."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations

from hardsched.generators.sources.planting import Generated, all_differ, fitted, satisfiable, walk_to_no
from hardsched.kernel.numbers import ceil_div, positive
from hardsched.problems import Assignment, Cnf, MaxSat, Number, ThreeSatStar
from hardsched.problems.formulas import is_true, true_literals
from hardsched.reductions.rng import Rng

Clauses = list[list[int]]

_TRUE_LITERALS = [1] * 573 + [2] * 354 + [3] * 73
"""Half of all occurrences are true on average: the deceptive planting of Jia, Moore and Strain."""

_FORCING = ((1, 2, 3), (2, -3, 4), (2, -3, -4), (1, -2, 5), (1, -2, -5))
"""These clauses force variable 1, and have no literal more than three times."""


def three_sat(size: int, yes: bool, rng: Rng, density: Number = Fraction(43, 10)) -> Generated:
    """`density` clauses a variable."""
    variables = fitted(size, "variables", least=5)
    assignment = _assignment(variables, rng)
    clauses = balanced_clauses(_true(assignment), ceil_div(variables * positive(density, "the density"), 1), rng)
    if yes:
        return Generated(Cnf(variables, clauses), assignment)

    def with_a_new_clause(old: Clauses) -> Clauses:
        new = list(old)
        new[rng.below(len(new))] = [index + 1 if rng.coin() else -index - 1 for index in rng.distinct(3, variables)]
        return new

    return Generated(Cnf(variables, walk_to_no(clauses, with_a_new_clause, satisfiable)))


def balanced_clauses(true: Sequence[int], count: int, rng: Rng) -> Clauses:
    """Sending each clause in turn to its least loaded true literal loads those evenly."""
    load = dict.fromkeys(true, 0)
    clauses = []
    waiting: list[int] = []
    for _ in range(count):
        if not waiting:
            waiting, level = rng.shuffled(true), min(load.values())
        while not all_differ(literals := [waiting[-1], rng.choice(true), rng.choice(true)]):
            pass
        for place in range(rng.choice(_TRUE_LITERALS), 3):
            literals[place] = -literals[place]
        clauses.append(rng.shuffled(literals))
        load[min(filter(load.__contains__, clauses[-1]), key=load.__getitem__)] += 1
        while waiting and load[waiting[-1]] > level:
            waiting.pop()
    return clauses


def three_sat_star(size: int, yes: bool, rng: Rng) -> Generated:
    """A no-instance comes from exchanging occurrences between clauses."""
    variables = fitted(size, "variables", least=6, multiple=3)
    assignment, half = _assignment(variables, rng), 2 * variables // 3
    clauses = exact_clauses(_true(assignment), rng)

    def exchanged(old: Clauses) -> Clauses:
        new = [list(clause) for clause in old]
        while True:
            first, second = rng.distinct(2, len(new))
            if exchange(new[first], new[second], rng.below(3), rng.below(3)):
                return new

    if not yes:
        clauses = walk_to_no(clauses, exchanged, is_exactly_satisfiable)
    clauses = [rng.shuffled(clause) for clause in clauses]
    return Generated(ThreeSatStar(variables, clauses[:half], clauses[half:]), assignment if yes else None)


def exact_clauses(true: Sequence[int], rng: Rng) -> Clauses:
    """Of 3SAT*. Those of the first half begin with one true literal, and the others with two."""
    half, twice = 2 * len(true) // 3, [*true, *true]
    clauses = None
    while clauses is None:
        clauses = _dealt(twice, [-literal for literal in twice], [1] * half + [2] * half, rng)
    return clauses


def is_exactly_satisfiable(clauses: Clauses) -> bool:
    half = len(clauses) // 2
    ones = clauses[:half] + [[-literal for literal in clause] for clause in clauses[half:]]
    return satisfiable(ones + [[-a, -b] for clause in ones for a, b in combinations(clause, 2)])


def max3sat6(size: int, yes: bool, rng: Rng) -> Generated:
    source, assignment = max3sat6_with_assignment(size, yes, rng)
    return Generated(source, assignment if yes else None)


def max3sat6_with_assignment(size: int, yes: bool, rng: Rng) -> tuple[MaxSat, Assignment]:
    """Half of the clauses are an unsatisfiable core on all the variables, and the rest use up the occurrences.

    A hidden assignment breaks exactly one clause. A yes-instance mends it by one exchange. No solver is needed.
    """
    variables = fitted(size, "variables", least=9)
    while True:
        core, assignment = _core(variables, rng)
        uses = Counter(literal for clause in core for literal in clause)
        true = [literal for literal in _true(assignment) for _ in range(3 - uses[literal])]
        false = [-literal for literal in _true(assignment) for _ in range(3 - uses[-literal])]
        count = 2 * variables - len(core)
        if len(true) <= count:
            continue
        needs = [1] * count
        for slot in rng.shuffled(range(2 * count))[: len(true) - count]:
            needs[slot // 2] += 1
        rest = _dealt(true, false, needs, rng)
        if rest is not None and (not yes or _mend(core, rest, assignment, rng)):
            break
    name = {v: new if rng.coin() else -new for v, new in enumerate(rng.shuffled(range(1, variables + 1)), 1)}
    name.update({-v: -new for v, new in name.items()})
    clauses = [rng.shuffled(name[literal] for literal in clause) for clause in rng.shuffled(core + rest)]
    witness = {abs(new): new > 0 for new in sorted((name[literal] for literal in _true(assignment)), key=abs)}
    return MaxSat(variables, clauses), witness


def _core(variables: int, rng: Rng) -> tuple[Clauses, Assignment]:
    """Unsatisfiable clauses with no literal more than three times, and an assignment that breaks only one."""
    opposite = {1: -1, -1: 1, **{sign * v: sign * (v + 4) for v in range(2, 6) for sign in (1, -1)}}
    core = [list(clause) for clause in _FORCING] + [[opposite[literal] for literal in clause] for clause in _FORCING]
    assignment = _assignment(9, rng)
    while sum(not true_literals(clause, assignment) for clause in core) != 1:
        assignment = _assignment(9, rng)
    uses = Counter(literal for clause in core for literal in clause)
    while len(assignment) < variables:
        clause = rng.choice(core)
        shared, first, second = rng.shuffled(clause)
        if uses[shared] < 3:
            # Resolving the two halves on the new variable gives the clause back.
            new = len(assignment) + 1
            clause[:] = shared, first, new
            core.append([shared, second, -new])
            uses.update((shared, new, -new))
            forced = not is_true(shared, assignment) and true_literals((first, second), assignment) == 1
            assignment[new] = is_true(second, assignment) if forced else rng.coin()
    return core, assignment


def _mend(core: Clauses, rest: Clauses, assignment: Assignment, rng: Rng) -> bool:
    """Give the broken clause a true literal that another clause can spare."""
    broken = next(clause for clause in core if not true_literals(clause, assignment))
    rich = rng.shuffled(clause for clause in rest if true_literals(clause, assignment) > 1)
    # A dealt clause begins with its true literals.
    return any(exchange(broken, clause, rng.below(3), 0) for clause in rich)


def _dealt(true: Iterable[int], false: Iterable[int], needs: Sequence[int], rng: Rng) -> Clauses | None:
    """Clauses with so many true occurrences each, listed first. None if some variable stays twice in a clause."""
    piles = rng.shuffled(true), rng.shuffled(false)
    clauses = [[piles[place >= need].pop() for place in range(3)] for need in needs]
    for clause, need in zip(clauses, needs):
        for _ in range(100):
            if _is_plain(clause):
                break
            other, here, there = rng.below(len(clauses)), rng.below(3), rng.below(3)
            if clauses[other] is not clause and (here < need) == (there < needs[other]):
                exchange(clause, clauses[other], here, there)
        else:
            return None
    return clauses


def exchange(first: list[int], second: list[int], here: int, there: int) -> bool:
    """Exchange two occurrences, unless that brings a clause a variable that it has."""
    if abs(first[here]) in map(abs, second) or abs(second[there]) in map(abs, first):
        return False
    first[here], second[there] = second[there], first[here]
    return True


def _is_plain(clause: Sequence[int]) -> bool:
    return all_differ([abs(literal) for literal in clause])


def _assignment(variables: int, rng: Rng) -> dict[int, bool]:
    return {variable: rng.coin() for variable in range(1, variables + 1)}


def _true(assignment: Assignment) -> list[int]:
    return [variable if value else -variable for variable, value in assignment.items()]
