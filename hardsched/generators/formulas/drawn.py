"""Small formulas with a given answer, near the threshold. Each function takes the most variables and the answer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeVar

from hardsched.generators.formulas.clauses import (
    Clauses,
    in_threes,
    signed,
    star_clauses,
)
from hardsched.generators.threshold import bound_near, draw_pairs, draw_scale, draw_slack
from hardsched.problems import Cnf, MaxSat, OneInThree, ThreeSatStar, WeightedMaxSat
from hardsched.problems.formulas import Clause
from hardsched.reductions.rng import Choices

M = TypeVar("M", MaxSat, WeightedMaxSat)
_WIDTHS = (1, 2, 2, 3, 3, 2, 1, 4, 5)
_UNSATISFIABLE = (1, 2, 3, -1, -2, -3, 1, -2, -4, -1, 2, 4, 1, -3, 4, -1, 3, -4, 2, -3, -4, -2, 3, 4)
"""Eight clauses, with each literal three times and no variable twice in a clause."""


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

    def with_signs(self, variables: Iterable[int], models: int, true: int) -> list[int]:
        """Literals of which the last of these models makes exactly the first `true` true."""
        last = 1 << models.bit_length() - 1
        return [v if bool(self.true[v] & last) == (slot < true) else -v for slot, v in enumerate(variables)]


_table = cache(_Table)


def _variables_of_clause(choose: Choices, variables: int, width: int) -> list[int]:
    if choose.rarely(4) or width > variables:
        return [choose.between(1, variables) for _ in range(width)]
    return [index + 1 for index in choose.distinct(width, variables)]


def _clause(choose: Choices, variables: int, widths: Sequence[int]) -> list[int]:
    return signed(_variables_of_clause(choose, variables, choose.choice(widths)), choose)


def _constrain(choose: Choices, variables: int, widths: Sequence[int], yes: bool, need: int | None = None) -> Clauses:
    """Some random clauses, and then clauses that each rule out a satisfying assignment.

    A no-instance ends when no such assignment is left, and a yes-instance just before that.
    """
    table = _table(variables)
    free = choose.most_of([_clause(choose, variables, widths) for _ in range(choose.between(1, variables + 1))])
    only_free = yes and not choose.rarely(2)
    clauses: Clauses = []
    models = table.everything
    while models and (free or not only_free):
        if free:
            clause = free.pop(0)
        else:
            clause = table.with_signs(_variables_of_clause(choose, variables, choose.choice(widths)), models, true=0)
        if yes and not models & table.meeting(clause, need):
            return [*clauses, table.with_signs(map(abs, clause), models, true=1)]
        clauses.append(clause)
        models &= table.meeting(clause, need)
    return clauses


def cnf(choose: Choices, most: int, yes: bool) -> Cnf:
    variables = choose.between(1, most)
    with_empty_clause = not yes and choose.rarely(16)
    return Cnf(variables, _constrain(choose, variables, _WIDTHS, yes or with_empty_clause) + [[]] * with_empty_clause)


def three_sat(choose: Choices, most: int, yes: bool) -> Cnf:
    """Repeated literals make short formulas unsatisfiable, but some formulas have hardly any."""
    variables = choose.between(1, most)
    widths = choose.choice([(1, 2, 3), (1, 2, 2, 3, 3), (2, 3), (3,)])
    return Cnf(variables, [(clause * 3)[:3] for clause in _constrain(choose, variables, widths, yes)])


def one_in_three(choose: Choices, most: int, yes: bool) -> OneInThree:
    variables = choose.between(1, most)
    return OneInThree(variables, _constrain(choose, variables, (3,), yes, need=1))


def _asked(source: M, yes: bool, slack: int) -> M:
    """The source, which asks for every clause, with a k near its optimum."""
    return replace(source, k=bound_near(source, yes, slack, source.k))


def max_sat(choose: Choices, most: int, yes: bool) -> MaxSat:
    slack, variables = draw_slack(choose), choose.between(1, most)
    clauses = _constrain(choose, variables, _WIDTHS, yes=choose.rarely(3 if yes else 8))
    clauses += [_clause(choose, variables, (*_WIDTHS, 0)) for _ in range(choose.between(0, variables))]
    return _asked(MaxSat(variables, clauses), yes, slack)


def weighted_max_sat(choose: Choices, most: int, yes: bool) -> WeightedMaxSat:
    slack, heaviest, variables = draw_slack(choose), draw_scale(choose), choose.between(1, most)
    table = _table(variables)
    hard = _constrain(choose, variables, _WIDTHS, yes or not choose.rarely(8)) if choose.rarely(2) else []
    soft = _constrain(choose, variables, _WIDTHS, yes=choose.rarely(4))
    if yes and not table.models([*hard, soft[0]]):
        soft[0] = table.with_signs(map(abs, soft[0]), table.models(hard), true=1)
    return _asked(WeightedMaxSat(variables, soft, [choose.between(1, heaviest) for _ in soft], hard), yes, slack)


def max_2sat_3(choose: Choices, most: int, yes: bool) -> MaxSat:
    slack, variables = draw_slack(choose), choose.between(1, most)
    table, hostile = _table(variables), not choose.rarely(2 if yes else 8)
    slots = choose.shuffled(choose.most_of(sorted([*range(1, variables + 1)] * 3)))
    clauses, models = [], table.everything
    while slots:
        width = choose.choice((1, 2, 2))
        chosen, slots = slots[:width], slots[width:]
        clauses.append(table.with_signs(chosen, models, true=0) if hostile and models else signed(chosen, choose))
        models &= table.meeting(clauses[-1])
    return _asked(MaxSat(variables, clauses), yes, slack)


def _swap(literals: list[int], i: int, j: int) -> None:
    literals[i], literals[j] = literals[j], literals[i]


def max_3sat_6(choose: Choices, most: int, yes: bool) -> MaxSat:
    """A shuffled one is nearly always satisfiable, so many start unsatisfiable and take only swaps that keep that."""
    slack, variables = draw_slack(choose), choose.between(1, most)
    unsatisfiable = choose.rarely(3) if yes else not choose.rarely(10)
    literals = [sign * variable for variable in range(1, variables + 1) for sign in (1, 1, 1, -1, -1, -1)]
    if variables >= 4 and choose.rarely(3):
        literals[: len(_UNSATISFIABLE)] = _UNSATISFIABLE
    for i in range(choose.between(0, len(literals)) if choose.rarely(4) else len(literals)):
        j = choose.between(i, len(literals) - 1)
        _swap(literals, i, j)
        if unsatisfiable and _table(variables).models(in_threes(literals)):
            _swap(literals, i, j)
    return _asked(MaxSat(variables, in_threes(literals)), yes, slack)


def three_sat_star(choose: Choices, most: int, yes: bool) -> ThreeSatStar:
    """A planted witness, which for a "no" is spoilt by swaps."""
    variables = 3 * choose.between(1, most // 3)
    half = 2 * variables // 3
    needs = [1] * half + [2] * half
    clauses = star_clauses(signed(range(1, variables + 1), choose), choose, repeats=True)
    literals = [literal for clause in clauses for literal in choose.shuffled(clause)]
    for swap in [*draw_pairs(choose, len(literals)), None]:
        if yes or not _table(variables).models(in_threes(literals), needs):
            break
        if swap:
            _swap(literals, *swap)
        else:
            # No assignment gives both (1, 1, a) and (−1, −1, b) exactly one true literal.
            literals = [literal for literal in literals if abs(literal) != 1]
            literals = [1, 1, literals[0], -1, -1, *literals[1:]]
    return ThreeSatStar(variables, in_threes(literals)[:half], in_threes(literals)[half:])
