"""The continuous relaxation, solved exactly over the kinds of machines: a lower bound, and a start near the optimum."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import lcm

from hardsched.kernel.numbers import ceil_div
from hardsched.kernel.rules.conflict_stars import least_integer
from hardsched.kernel.rules.count_tree import dot
from hardsched.schedulers.papers.nfold.pivoting import Point, Tableau
from hardsched.schedulers.papers.nfold.program import Bricks, Coordinates, Program

_MOST_FREE = 60
_MOST_TYPES = 200


def rounded_relaxation(program: Program) -> tuple[Bricks, int]:
    """A solution and a lower bound. With too many kinds and types, they are an even split and 0."""
    alike = defaultdict(list)
    for i, grain in enumerate(program.grains):
        # For the makespan, machines that differ in speed alone pool their capacities.
        unit = grain if program.is_makespan else 1
        alike[tuple(ticks[i] // unit if i in ticks else None for ticks in program.ticks)].append(i)
    kinds = list(alike.values())
    pairs = [(j, k) for j in program.types for k, kind in enumerate(kinds) if kind[0] in program.ticks[j]]
    if len(pairs) - len(program.types) > _MOST_FREE or len(program.types) > _MOST_TYPES:
        return even_split(program), 0
    point, sizes, lower = (_makespan if program.is_makespan else _weighted)(program, kinds, pairs)
    totals = [sum(sizes[i] for i in kind) for kind in kinds]
    common = lcm(*filter(None, totals))
    shares = [[0] * program.machines for _ in program.types]
    for (j, k), amount in zip(pairs, point.numerators):
        for i in kinds[k]:
            shares[j][i] = (
                amount * sizes[i] * common // totals[k] if totals[k] else amount * common * (i == kinds[k][0])
            )
    return _apportioned(program, shares), lower


def even_split(program: Program) -> Bricks:
    return _apportioned(program, [[int(i in ticks) for i in range(program.machines)] for ticks in program.ticks])


def _apportioned(program: Program, shares: Sequence[Sequence[int]]) -> Bricks:
    columns = []
    for count, own in zip(program.counts, shares):
        column, whole, seen, given = [], sum(own), 0, 0
        for share in own:
            seen += share
            column.append((2 * count * seen + whole) // (2 * whole) - given)
            given += column[-1]
        columns.append(column)
    return list(zip(*columns))


def _makespan(program: Program, kinds: list[list[int]], pairs: list[tuple[int, int]]) -> tuple[Point, list[int], int]:
    """The least makespan at which split jobs fit the machines' whole capacities."""
    space = Coordinates(pairs, program.counts)
    loads = [
        space.row(([program.times[i][j] // program.grains[i] * (own == k) for j, own in pairs], 0))
        for k, (i, *_) in enumerate(kinds)
    ]

    def polytope(limit: int) -> Tableau:
        rooms = [sum(limit // program.grains[i] for i in kind) for kind in kinds]
        return Tableau(len(space.free)).cut([*space.rows, *((a, b + room) for (a, b), room in zip(loads, rooms))])

    # With the makespan as a variable and no rounding of capacities, one program leaves only a grain to search.
    coarsest, common = max(program.grains), lcm(*program.grains)
    speeds = [sum(common // program.grains[i] for i in kind) for kind in kinds]
    smooth = Tableau(len(space.free) + 1).cut(
        [([*a, 0], b) for a, b in space.rows]
        + [([*(common * entry for entry in a), -speed], common * b) for (a, b), speed in zip(loads, speeds)]
    )
    smooth.farkas()
    numerators, denominator = smooth.furthest([*[0] * len(space.free), -1])
    low = ceil_div(numerators[-1], denominator)
    least = low + least_integer(lambda more: polytope(low + more).farkas() is None, coarsest - 1)
    (fitting := polytope(least)).farkas()
    return space.full(fitting.point), [least // grain for grain in program.grains], least


def _weighted(program: Program, kinds: list[list[int]], pairs: list[tuple[int, int]]) -> tuple[Point, list[int], int]:
    """By convexity, the machines of a kind share its jobs equally."""
    space, common = Coordinates(pairs, program.counts), lcm(*map(len, kinds))
    p, w = [program.times[kind[0]] for kind in kinds], program.weights
    quadratic = [
        [min(p[k][a] * w[b], p[k][b] * w[a]) * common // len(kinds[k]) if k == h else 0 for b, h in pairs]
        for a, k in pairs
    ]
    linear = [p[k][j] * w[j] * common for j, k in pairs]
    x, denominator = point = space.full(space.minimise(quadratic, linear, []))
    twice = dot(x, [dot(row, x) + own * denominator for row, own in zip(quadratic, linear)])
    return point, [1] * program.machines, ceil_div(twice, 2 * common * denominator**2)
