"""Formulas that are unsatisfiable by a theorem. Each is the largest that fits and still has a short proof."""

from __future__ import annotations

from itertools import combinations, product
from math import comb, prod

from hardsched.generators.formulas.clauses import (
    Clauses,
    signed,
)
from hardsched.kernel.errors import InputError
from hardsched.reductions.rng import Rng

_MOST_HOLES = 8
_MOST_PARITIES = 60


def pigeonhole(jobs: int, rng: Rng) -> tuple[Clauses, list[int]]:
    """One pigeon more than holes, and the true literals that leave out the last one."""

    def jobs_with(holes: int) -> int:
        return (2 * holes + 1) * (holes + 1) + holes * comb(holes + 1, 2)

    if jobs < jobs_with(2):
        raise InputError(f"structure=pigeonhole needs at least {jobs_with(2)} jobs, not {jobs}")
    holes = max(count for count in range(2, _MOST_HOLES + 1) if jobs_with(count) <= jobs)
    sits = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    clauses = sits + [[-a, -b] for in_hole in zip(*sits) for a, b in combinations(in_hole, 2)]
    return clauses, [v if pigeon == hole else -v for pigeon, row in enumerate(sits) for hole, v in enumerate(row)]


def parity(jobs: int, rng: Rng) -> tuple[Clauses, list[int]]:
    """Tseitin's formula on a ring with random chords, and true literals that fail at its first vertex alone.

    Each edge is a variable, and each vertex fixes the parity of its three edges. The parities have an odd sum.
    """
    count = min(_MOST_PARITIES, jobs // 14 * 2)
    if not count:
        raise InputError(f"structure=parity needs at least 14 jobs, not {jobs}")
    true = signed(range(1, 3 * count // 2 + 1), rng)
    chords = rng.shuffled(true[count:] * 2)
    clauses = []
    for vertex in range(count):
        edges = true[vertex], true[(vertex + 1) % count], chords[vertex]
        for signs in product((1, -1), repeat=3):
            if (prod(signs) < 0) == (vertex == 0):
                clauses.append([sign * edge for sign, edge in zip(signs, edges)])
    return clauses, true


CNF_STRUCTURES = {"pigeonhole": pigeonhole, "parity": parity}
