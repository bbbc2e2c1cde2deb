"""Formulas up to renaming and flipping variables, by Read's orderly generation.

A formula is a sorted list of positions in a list of all possible clauses. It stands for its class if no symmetry maps
it to a smaller list. Every prefix of such a list is least in its own class, so the search extends only those.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement, permutations, product

from hardsched.generators.formulas.clauses import (
    literals,
)

Tagged = tuple[tuple[int, ...], int]
"""A clause with a number that symmetries keep, such as its weight."""


def formulas(
    variables: int,
    clauses: int,
    widths: Iterable[int],
    tags: Iterable[int] = (0,),
    viable: Callable[[Sequence[Tagged]], bool] = lambda prefix: True,
) -> Iterator[list[Tagged]]:
    """One formula of each class. `viable` must hold for each prefix of a wanted formula."""
    possible, symmetries = _clauses_and_symmetries(variables, tuple(widths), tuple(tags))
    # The result is renamed, so that it starts with the literal 1 rather than with the least literal, −n.
    name = {literal: literal + (variables + 1) * (1 if literal < 0 else -1) for literal in literals(variables)}

    def extend(positions: list[int], prefix: list[Tagged]) -> Iterator[list[Tagged]]:
        if len(prefix) == clauses:
            yield [(tuple(sorted(map(name.__getitem__, clause), key=abs)), tag) for clause, tag in prefix]
            return
        for position in range(positions[-1] if positions else 0, len(possible)):
            longer, formula = [*positions, position], [*prefix, possible[position]]
            if viable(formula) and all(sorted(map(image.__getitem__, longer)) >= longer for image in symmetries):
                yield from extend(longer, formula)

    return extend([], [])


@cache
def _clauses_and_symmetries(
    variables: int, widths: tuple[int, ...], tags: tuple[int, ...]
) -> tuple[list[Tagged], list[list[int]]]:
    plain = [clause for width in widths for clause in combinations_with_replacement(literals(variables), width)]
    possible = sorted(product(plain, tags))
    position = {clause: index for index, clause in enumerate(possible)}
    symmetries = []
    for names, signs in product(permutations(range(1, variables + 1)), product((1, -1), repeat=variables)):
        image = {
            side * old: side * sign * new for old, (new, sign) in enumerate(zip(names, signs), 1) for side in (1, -1)
        }
        symmetries.append([position[tuple(sorted(map(image.__getitem__, clause))), tag] for clause, tag in possible])
    return possible, symmetries
