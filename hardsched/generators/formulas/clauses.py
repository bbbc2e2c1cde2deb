"""Building blocks for formulas of every size."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from hardsched.problems.formulas import Assignment
from hardsched.reductions.rng import Choices

Clauses = list[list[int]]


def literals(variables: int) -> list[int]:
    """In rising order."""
    return [*range(-variables, 0), *range(1, variables + 1)]


def signed(variables: Iterable[int], choose: Choices) -> list[int]:
    """Each variable with a random sign."""
    return [variable if choose.coin() else -variable for variable in variables]


def assignment_of(true: Iterable[int]) -> Assignment:
    return {abs(literal): literal > 0 for literal in true}


def in_threes(occurrences: list[int]) -> Clauses:
    return [occurrences[start : start + 3] for start in range(0, len(occurrences), 3)]


def dealt(true: Iterable[int], false: Iterable[int], needs: Sequence[int], choose: Choices) -> Clauses:
    """Deal the occurrences into clauses of three. Clause i begins with needs[i] true ones, and the rest are false."""
    piles = choose.shuffled(true), choose.shuffled(false)
    return [[piles[place >= need].pop() for place in range(3)] for need in needs]


def has_repeat(clause: Sequence[int]) -> bool:
    """Whether some variable occurs twice."""
    return len(set(map(abs, clause))) < len(clause)


def exchange(first: list[int], second: list[int], here: int, there: int) -> bool:
    """Exchange two occurrences, unless that brings a clause a variable that it has."""
    if abs(first[here]) in map(abs, second) or abs(second[there]) in map(abs, first):
        return False
    first[here], second[there] = second[there], first[here]
    return True


def untangled(clauses: Clauses, needs: Sequence[int], choose: Choices) -> bool:
    """Exchange true occurrences for true ones and false for false, and tell whether that removed every repeat."""
    for clause, need in zip(clauses, needs):
        for _ in range(100):
            if not has_repeat(clause):
                break
            other, here, there = choose.below(len(clauses)), choose.below(3), choose.below(3)
            if clauses[other] is not clause and (here < need) == (there < needs[other]):
                exchange(clause, clauses[other], here, there)
        else:
            return False
    return True


def star_clauses(true: Sequence[int], choose: Choices, repeats: bool = False) -> Clauses:
    """3SAT* with these literals true. The clauses of the first half begin with one of them, and the others with two."""
    needs, twice = sorted([1, 2] * (2 * len(true) // 3)), [*true, *true]
    while True:
        clauses = dealt(twice, [-literal for literal in twice], needs, choose)
        if repeats or untangled(clauses, needs, choose):
            return clauses
