"""Literals that tell exactly how many of some others are true. Like the builder's, their clauses never change."""

from __future__ import annotations

from itertools import product

from hardsched.kernel.cnf import FALSE, TRUE, Builder

Count = dict[int, int]
"""For some consecutive k, a literal that is true exactly when there are at least k."""


def any_of(cnf: Builder, literals: list[int]) -> int:
    if TRUE in literals or len(literals) < 2:
        return TRUE if TRUE in literals else literals[0] if literals else FALSE
    some = cnf.new()
    cnf.add(-some, *literals)
    for literal in literals:
        cnf.add(-literal, some)
    return some


def count_of(cnf: Builder, literals: list[int], first: int, last: int) -> Count:
    """Counts the true or the false literals, whichever reaches the range from `first` to `last` sooner."""
    fixed, free = literals.count(TRUE), [literal for literal in literals if abs(literal) != TRUE]
    by_false = len(free) - (first - fixed) + 1 < last - fixed
    unary = (
        _unary(cnf, [-literal for literal in free], len(free) - (first - fixed) + 1)
        if by_false
        else _unary(cnf, free, last - fixed)
    )

    def at_least(k: int) -> int:
        return TRUE if k <= 0 else unary[k - 1] if k <= len(unary) else FALSE

    return {
        k: -at_least(len(free) - (k - fixed) + 1) if by_false else at_least(k - fixed) for k in range(first, last + 1)
    }


def _unary(cnf: Builder, literals: list[int], cap: int) -> list[int]:
    """A totalizer: literal k − 1 is true exactly when at least k are, for k up to `cap`."""
    if len(literals) < 2 or cap < 1:
        return literals[: max(0, cap)]
    half = len(literals) // 2
    left, right = ([TRUE, *_unary(cnf, part, cap), FALSE] for part in (literals[:half], literals[half:]))
    sums = [cnf.new() for _ in range(min(cap, len(literals)))]
    for i, j in product(range(len(left) - 1), range(len(right) - 1)):
        if 0 < i + j <= len(sums):
            cnf.add(-left[i], -right[j], sums[i + j - 1])
        if i + j < len(sums):
            cnf.add(left[i + 1], right[j + 1], -sums[i + j])
    return sums
