"""Every small formula of each form, up to renaming and flipping its variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from hardsched.generators.formulas.clauses import (
    literals,
)
from hardsched.generators.formulas.orderly import Tagged, formulas
from hardsched.generators.listing import Listing
from hardsched.problems import Cnf, MaxSat, OneInThree, ThreeSatStar, WeightedMaxSat
from hardsched.problems.source import counted

_HARD = 0
"""The tag of a hard clause. A soft clause is tagged with its weight."""


def _plain(formula: Sequence[Tagged], tag: int | None = None) -> list[tuple[int, ...]]:
    """The clauses with that tag, or all."""
    return [clause for clause, own in formula if tag in (None, own)]


def _of_width(
    variables: int, clauses: int, width: int, least: int, tags: Iterable[int] = (0,)
) -> Iterator[list[Tagged]]:
    """The widest clause has exactly this width. Formulas of empty clauses alone count as of width 1."""
    for formula in formulas(variables, clauses, range(least, width + 1), tags):
        if max(1, *(len(clause) for clause, _ in formula)) == width:
            yield formula


def _decisions(
    problem: type[Cnf | OneInThree], least: int, variables: int, clauses: int, width: int = 3
) -> Iterator[Cnf | OneInThree]:
    return (problem(variables, _plain(formula)) for formula in _of_width(variables, clauses, width, least))


def _every_k(variables: int, found: Iterable[list[Tagged]]) -> Iterator[MaxSat]:
    return (MaxSat(variables, _plain(formula), k) for formula in found for k in range(1, len(formula) + 2))


def _max_sats(variables: int, clauses: int, width: int) -> Iterator[MaxSat]:
    return _every_k(variables, _of_width(variables, clauses, width, least=0))


def _weighted_max_sats(variables: int, clauses: int, width: int, heaviest: int) -> Iterator[WeightedMaxSat]:
    for formula in _of_width(variables, clauses, width, least=1, tags=range(heaviest + 1)):
        soft = [(clause, weight) for clause, weight in formula if weight != _HARD]
        weights = [weight for _, weight in soft]
        if heaviest in weights:
            for k in range(1, sum(weights) + 2):
                yield WeightedMaxSat(variables, _plain(soft), weights, _plain(formula, _HARD), k)


def _max_2sat_3s(variables: int, clauses: int) -> Iterator[MaxSat]:
    def viable(prefix: Sequence[Tagged]) -> bool:
        return max(Counter(variable for clause, _ in prefix for variable in set(map(abs, clause))).values()) <= 3

    return _every_k(variables, formulas(variables, clauses, (1, 2), viable=viable))


def _regular(variables: int, times: int, tags: Sequence[int]) -> Iterator[list[Tagged]]:
    """Clauses of three literals that use each literal so many times, and each tag equally often."""
    clauses, every = 2 * variables * times // 3, literals(variables)

    def viable(prefix: Sequence[Tagged]) -> bool:
        # The clauses are sorted, so a literal below the last one's first cannot come again.
        last, tag = prefix[-1]
        used = [literal for clause, _ in prefix for literal in clause]
        return (
            all(used.count(literal) <= times for literal in last)
            and all(used.count(literal) == times for literal in every if literal < last[0])
            and len(_plain(prefix, tag)) * len(tags) <= clauses
        )

    return formulas(variables, clauses, (3,), tags, viable)


def _max_3sat_6s(variables: int) -> Iterator[MaxSat]:
    return _every_k(variables, _regular(variables, 3, tags=(0,)))


def _stars(thirds: int) -> Iterator[ThreeSatStar]:
    for formula in _regular(3 * thirds, 2, tags=(1, 2)):
        yield ThreeSatStar(3 * thirds, _plain(formula, 1), _plain(formula, 2))


def _within(variables: int, clauses: int = 0, width: int = 0, weight: int = 0) -> str:
    words = f"up to {counted(variables, 'variable')}"
    words += f" and {counted(clauses, 'clause')}" if clauses else ""
    words += f" of up to {counted(width, 'literal')}" if width else ""
    return words + (f" and weight up to {weight}" if weight else "")


_ANY_WIDTH = "1,2,1 1,3,2 2,2,2 3,3,1 2,3,2 3,2,3 2,4,2 3,3,2 4,2,4 2,3,3 3,4,2 3,3,3 3,5,2 3,4,3"
_WIDTH_THREE = "1,2 2,2 1,5 3,2 2,3 4,2 2,4 3,3 2,5 4,3 3,4 3,5"
_ALL, _EVERY_K = "formulas of {}", "formulas of {}, with every k"

CNF = Listing(partial(_decisions, Cnf, 0), _ANY_WIDTH, _within, _ALL)
THREE_SAT = Listing(partial(_decisions, Cnf, 3), _WIDTH_THREE, _within, _ALL)
ONE_IN_THREE = Listing(partial(_decisions, OneInThree, 3), _WIDTH_THREE, _within, _ALL)
THREE_SAT_STAR = Listing(_stars, "1", lambda thirds: _within(3 * thirds), _ALL)
MAX_SAT = Listing(_max_sats, _ANY_WIDTH, _within, _EVERY_K)
MAX_3SAT_6 = Listing(_max_3sat_6s, "1 2 3 4", _within, _EVERY_K)
MAX_2SAT_3 = Listing(_max_2sat_3s, "1,2 1,3 2,2 2,3 3,3 2,6 3,4 4,4 3,9 4,6", _within, _EVERY_K)
WEIGHTED_MAX_SAT = Listing(
    _weighted_max_sats,
    "1,2,1,2 2,2,2,1 1,3,1,2 2,2,2,2 2,3,1,3 2,3,2,2 3,2,3,3 3,3,2,2 2,4,2,3",
    _within,
    "formulas of {}, with every choice of hard clauses and every k",
)
