"""Formulas with a given answer, near the threshold. Each function takes the most variables and the answer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeVar

from hardsched.generators.small.choices import Choices, bound_near
from hardsched.generators.small.solutions import best
from hardsched.problems import Cnf, MaxSat, OneInThree, ThreeSatStar, WeightedMaxSat
from hardsched.problems.formulas import Clause

M = TypeVar("M", MaxSat, WeightedMaxSat)

_WIDTHS = (1, 2, 2, 3, 3, 2, 1, 4, 5)
# Unsatisfiable, with each literal three times and no variable twice in a clause.
_CORE = (1, 2, 3, -1, -2, -3, 1, -2, -4, -1, 2, 4, 1, -3, 4, -1, 3, -4, 2, -3, -4, -2, 3, 4)


class _Table:
    """Sets of assignments as bit masks. In assignment number a, variable v is true iff bit v − 1 of a is set."""

    def __init__(self, variables: int) -> None:
        self.everything: int = (1 << 2**variables) - 1
        self.true: dict[int, int] = {}
        for variable in range(1, variables + 1):
            false, period = (1 << 2 ** (variable - 1)) - 1, 2**variable
            while period < 2**variables:
                false, period = false | false << period, 2 * period
            self.true |= {variable: self.everything ^ false, -variable: false}

    def meeting(self, clause: Clause, need: int | None = None) -> int:
        """The assignments with exactly `need` true literals, or by default with at least one."""
        none, one, two = self.everything, 0, 0
        for literal in clause:
            true, false = self.true[literal], self.true[-literal]
            none, one, two = none & false, one & false | none & true, two & false | one & true
        return self.everything ^ none if need is None else (none, one, two)[need]

    def models(self, clauses: Iterable[Clause], needs: Sequence[int] = ()) -> int:
        models = self.everything
        for index, clause in enumerate(clauses):
            models &= self.meeting(clause, needs[index] if needs else None)
        return models

    def signed(self, variables: Iterable[int], models: int, true: int) -> list[int]:
        """Literals of which the last of these models makes exactly the first `true` true."""
        last = 1 << models.bit_length() - 1
        return [v if bool(self.true[v] & last) == (slot < true) else -v for slot, v in enumerate(variables)]


_table = cache(_Table)


def _variables_of_clause(choose: Choices, variables: int, width: int) -> list[int]:
    if choose.rarely(4) or width > variables:
        return [choose.number(1, variables) for _ in range(width)]
    rest = list(range(1, variables + 1))
    return [rest.pop(choose.number(0, len(rest) - 1)) for _ in range(width)]


def _signs(choose: Choices, variables: Iterable[int]) -> list[int]:
    return [variable * choose.one_of((1, -1)) for variable in variables]


def _clause(choose: Choices, variables: int, widths: Sequence[int]) -> list[int]:
    return _signs(choose, _variables_of_clause(choose, variables, choose.one_of(widths)))


def _constrain(
    choose: Choices, variables: int, widths: Sequence[int], yes: bool, need: int | None = None
) -> list[list[int]]:
    """Some free clauses, then clauses that each rule out a model, until none is left or the next would leave none."""
    table = _table(variables)
    free = choose.most_of([_clause(choose, variables, widths) for _ in range(choose.number(1, variables + 1))])
    only_free = yes and not choose.rarely(2)
    clauses: list[list[int]] = []
    models = table.everything
    while models and (free or not only_free):
        if free:
            clause = free.pop(0)
        else:
            clause = table.signed(_variables_of_clause(choose, variables, choose.one_of(widths)), models, true=0)
        if yes and not models & table.meeting(clause, need):
            return [*clauses, table.signed(map(abs, clause), models, true=1)]
        clauses.append(clause)
        models &= table.meeting(clause, need)
    return clauses


def cnf(choose: Choices, most: int, yes: bool) -> Cnf:
    variables = choose.number(1, most)
    with_empty_clause = not yes and choose.rarely(16)
    return Cnf(variables, _constrain(choose, variables, _WIDTHS, yes or with_empty_clause) + [[]] * with_empty_clause)


def three_sat(choose: Choices, most: int, yes: bool) -> Cnf:
    """Repeated literals make short formulas unsatisfiable, but some formulas have hardly any."""
    variables = choose.number(1, most)
    widths = choose.one_of([(1, 2, 3), (1, 2, 2, 3, 3), (2, 3), (3,)])
    return Cnf(variables, [(clause * 3)[:3] for clause in _constrain(choose, variables, widths, yes)])


def one_in_three(choose: Choices, most: int, yes: bool) -> OneInThree:
    variables = choose.number(1, most)
    return OneInThree(variables, _constrain(choose, variables, (3,), yes, need=1))


def _asked(source: M, yes: bool, slack: int) -> M:
    """The source, which asks for every clause, with a k near its optimum."""
    found = best(source)
    return replace(source, k=bound_near(MaxSat, found[1] if found else 0, yes, slack, source.k))


def max_sat(choose: Choices, most: int, yes: bool) -> MaxSat:
    slack, variables = choose.slack(), choose.number(1, most)
    clauses = _constrain(choose, variables, _WIDTHS, yes=choose.rarely(3 if yes else 8))
    clauses += [_clause(choose, variables, (*_WIDTHS, 0)) for _ in range(choose.number(0, variables))]
    return _asked(MaxSat(variables, clauses), yes, slack)


def weighted_max_sat(choose: Choices, most: int, yes: bool) -> WeightedMaxSat:
    slack, heaviest, variables = choose.slack(), choose.scale(), choose.number(1, most)
    table = _table(variables)
    hard = _constrain(choose, variables, _WIDTHS, yes or not choose.rarely(8)) if choose.rarely(2) else []
    soft = _constrain(choose, variables, _WIDTHS, yes=choose.rarely(4))
    if yes and not table.models([*hard, soft[0]]):
        soft[0] = table.signed(map(abs, soft[0]), table.models(hard), true=1)
    return _asked(WeightedMaxSat(variables, soft, [choose.number(1, heaviest) for _ in soft], hard), yes, slack)


def max_2sat_3(choose: Choices, most: int, yes: bool) -> MaxSat:
    slack, variables = choose.slack(), choose.number(1, most)
    table, hostile = _table(variables), not choose.rarely(2 if yes else 8)
    slots = choose.shuffled(choose.most_of(sorted([*range(1, variables + 1)] * 3)))
    clauses, models = [], table.everything
    while slots:
        width = choose.one_of((1, 2, 2))
        chosen, slots = slots[:width], slots[width:]
        clauses.append(table.signed(chosen, models, true=0) if hostile and models else _signs(choose, chosen))
        models &= table.meeting(clauses[-1])
    return _asked(MaxSat(variables, clauses), yes, slack)


def in_threes(literals: Sequence[int]) -> list[Clause]:
    return [literals[start : start + 3] for start in range(0, len(literals), 3)]


def _swap(literals: list[int], i: int, j: int) -> None:
    literals[i], literals[j] = literals[j], literals[i]


def max_3sat_6(choose: Choices, most: int, yes: bool) -> MaxSat:
    """A shuffled one is nearly always satisfiable, so many start unsatisfiable and take only swaps that keep that."""
    slack, variables = choose.slack(), choose.number(1, most)
    unsatisfiable = choose.rarely(3) if yes else not choose.rarely(10)
    literals = [sign * variable for variable in range(1, variables + 1) for sign in (1, 1, 1, -1, -1, -1)]
    if variables >= 4 and choose.rarely(3):
        literals[: len(_CORE)] = _CORE
    for i in range(choose.number(0, len(literals)) if choose.rarely(4) else len(literals)):
        j = choose.number(i, len(literals) - 1)
        _swap(literals, i, j)
        if unsatisfiable and _table(variables).models(in_threes(literals)):
            _swap(literals, i, j)
    return _asked(MaxSat(variables, in_threes(literals)), yes, slack)


def three_sat_star(choose: Choices, most: int, yes: bool) -> ThreeSatStar:
    """A planted witness, which for a "no" is spoilt by swaps."""
    variables = 3 * choose.number(1, most // 3)
    half = 2 * variables // 3
    needs = [1] * half + [2] * half
    planted = _signs(choose, range(1, variables + 1)) * 2
    true, false = choose.shuffled(planted), choose.shuffled(-literal for literal in planted)
    clauses = [choose.shuffled((true if slot < need else false).pop() for slot in range(3)) for need in needs]
    literals = [literal for clause in clauses for literal in clause]
    for swap in [*choose.pairs(8, len(literals)), None]:
        if yes or not _table(variables).models(in_threes(literals), needs):
            break
        if swap:
            _swap(literals, *swap)
        else:
            # No assignment gives both (1, 1, a) and (−1, −1, b) exactly one true literal.
            literals = [literal for literal in literals if abs(literal) != 1]
            literals = [1, 1, literals[0], -1, -1, *literals[1:]]
    return ThreeSatStar(variables, in_threes(literals)[:half], in_threes(literals)[half:])
