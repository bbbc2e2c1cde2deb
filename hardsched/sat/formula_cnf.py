"""Trusted encodings of the formula problems."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from itertools import combinations

from hardsched.kernel.cnf import Builder
from hardsched.problems import Assignment, Cnf, MaxSat, WeightedMaxSat
from hardsched.problems.formulas import Clause, ExactFormula
from hardsched.sat.encoded import Encoded, Hint, impossible, refuse_hint


def verbatim(source: Cnf, bound: int, hint: Hint) -> Encoded:
    """The source's own clauses in their order, so that any LRAT checker can replay a proof against the file."""
    refuse_hint(hint)
    return Encoded(source.clauses, _reader(source.variables, shift=0))


def exact(source: ExactFormula, bound: int, hint: Hint) -> Encoded:
    """Sound: with exactly t literals of n true, any t + 1 of them include a false one, and any n − t + 1 a true one."""
    refuse_hint(hint)
    clauses: list[Clause] = []
    for clause, need in source.demands:
        clauses += combinations([-literal for literal in clause], need + 1)
        clauses += combinations(clause, len(clause) - need + 1)
    return Encoded(clauses, _reader(source.variables, shift=0))


def max_sat(source: MaxSat | WeightedMaxSat, bound: int, hint: Hint) -> Encoded:
    """Each soft clause gets a variable that excuses it, and the excused weight is limited.

    Sound: given an assignment that satisfies weight `bound` or more, excuse exactly the clauses that it breaks. They
    weigh at most the total less `bound`.
    """
    refuse_hint(hint)
    weights, hard = weights_and_hard(source)
    slack = sum(weights) - bound
    if slack < 0:
        return impossible()
    cnf = Builder()
    cnf.variables += source.variables
    for clause in hard:
        cnf.add(*_shifted(clause))
    excused = [cnf.new() for _ in source.clauses]
    for clause, excuse in zip(source.clauses, excused):
        cnf.add(*_shifted(clause), excuse)
    cnf.at_most(list(zip(weights, excused)), slack)
    return Encoded(cnf.clauses, _reader(source.variables, shift=1))


def weights_and_hard(source: MaxSat | WeightedMaxSat) -> tuple[Sequence[int], Sequence[Clause]]:
    return (source.weights, source.hard) if isinstance(source, WeightedMaxSat) else ([1] * len(source.clauses), ())


def _shifted(clause: Clause) -> list[int]:
    """The builder keeps variable 1 for itself."""
    return [literal + 1 if literal > 0 else literal - 1 for literal in clause]


def _reader(variables: int, shift: int) -> Callable[[Set[int]], Assignment]:
    return lambda model: {variable: variable + shift in model for variable in range(1, variables + 1)}
