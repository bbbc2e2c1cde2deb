"""Convex integer minimisation in fixed dimension, which Theorem 8 supplies, by Lenstra's recursion.

The real counts of value at most a limit form a convex body. If it is wide in every integer direction, a slice through
its middle holds an integer point. Otherwise few lattice hyperplanes meet it, and each is searched in one dimension
less. Where none holds a point, the exact duals of the search are a `count-tree/1` proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count
from math import gcd, isqrt

from hardsched.kernel import limits
from hardsched.kernel.numbers import ceil_div
from hardsched.kernel.rules.count_tree import LEAF, MOST_PAIRS, RULE, SPLIT, TANGENT, Row, dot
from hardsched.schedulers.engine import Dual, Progress
from hardsched.schedulers.papers.nfold.lattice import Basis, chords, thinnest, unit_basis
from hardsched.schedulers.papers.nfold.pivoting import Point, Tableau
from hardsched.schedulers.papers.nfold.program import Bricks, Coordinates, Program

Tree = list[list[int]]
_TOO_LONG = 10**limits.DERIVED_DIGITS
_FINER = 64
"""Square roots are rounded up to this fraction of a tick."""


class _FoundError(Exception):
    """Ends the recursion with an integer point."""

    def __init__(self, point: Point) -> None:
        self.point = point


def close_gap(program: Program, bricks: Bricks, lower: int) -> Iterator[Progress]:
    """From a solution and a lower bound to the optimum, with a dual."""
    upper = program.value(bricks)
    for turn in count():
        # The best solution is often optimal already. Halving now and then bounds the number of turns.
        limit = (min(lower, upper - 1) + upper - 1) // 2 if turn % 2 else upper - 1
        search = _Search(program, limit)
        try:
            hint = [[limit], *search.refutation()]
        except _FoundError as found:
            bricks = search.bricks(found.point)
            upper = program.value(bricks)
            yield Progress(program.schedule(bricks))
            continue
        lower = limit + 1
        fits = len(program.pairs) <= MOST_PAIRS and all(abs(entry) < _TOO_LONG for node in hint for entry in node)
        dual = Dual(RULE, hint=hint) if fits else None
        yield Progress(program.schedule(bricks), program.unscaled(lower), optimal=lower == upper, dual=dual)
        if lower == upper:
            return


class _Search:
    def __init__(self, program: Program, limit: int) -> None:
        self.program, self.limit = program, limit
        self.space = Coordinates(program.pairs, program.counts)

    def refutation(self) -> Tree:
        """Raises `_FoundError` if some solution is within the limit."""
        rows = [self.space.row(row) for row in self.program.capacities(self.limit)]
        dimension = self.program.dimension
        return self._node(Tableau(dimension).cut(self.space.rows), [], rows, unit_basis(dimension))

    def bricks(self, point: Point) -> Bricks:
        x, denominator = self.space.full(point)
        amounts = dict(zip(self.program.pairs, x))
        return [
            tuple(amounts.get((j, i), 0) // denominator for j in self.program.types)
            for i in range(self.program.machines)
        ]

    def _node(self, parent: Tableau, old: list[Row], new: list[Row], basis: Basis) -> Tree:
        program, rows, polytope = self.program, old + new, parent.cut(new)
        if (multipliers := polytope.farkas()) is not None:
            return [_leaf(multipliers[len(self.space.rows) :])]
        best, body = polytope.point, polytope.cut([])
        if not program.is_makespan:
            numerators, denominator = self.space.minimise(program.quadratic, program.linear, rows)
            divisor = gcd(denominator, *numerators)
            numerators, denominator = [entry // divisor for entry in numerators], denominator // divisor
            best = Point(numerators[: program.dimension], denominator)
            x = self.space.full(best).numerators
            a, b = tangent = program.tangent(self.limit, denominator, x)
            if (room := b * denominator - dot(a, x)) < 0:
                prices = [denominator * entry for entry in numerators[program.dimension :]]
                return [[TANGENT, denominator, *x], _leaf([*prices, 1])]
            box = self._box(x, denominator, room // denominator)
            body = polytope.cut([_primitive(self.space.row(row)) for row in (tangent, *box)])
            body.farkas()
        if not any(entry % best.denominator for entry in best.numerators):
            raise _FoundError(best)

        spanning = chords(body, basis)
        # A direction that the body fixes at a whole number is settled. One fixed at a fraction ends this node.
        basis = [d for d, moves in thinnest(spanning, basis) if moves or _along(d, best).denominator > 1]
        up = basis[0]
        down = [-entry for entry in up]
        low, high = -_floor(down, body.furthest(down)), _floor(up, body.furthest(up))
        ends = [_along(up, end) for ends in spanning for end in ends] or [_along(up, best)]
        middle = sum(ends) / len(ends)
        if not program.is_makespan:
            # The box is larger than the body, but shrunk so far towards the optimum it lies inside.
            middle += (_along(up, best) - middle) * len(self._squares) / (len(self._squares) + 1)
        slices = {
            level: self._node(polytope, rows, [(up, level), (down, -level)], basis)
            for level in _outwards(round(middle), low, high)
        }
        below = self._node(polytope, rows, [(up, low - 1)], basis)
        above = self._node(polytope, rows, [(down, -high - 1)], basis)
        inside = [node for level in sorted(slices) for node in slices[level]]
        return [[SPLIT, low, high, *self.space.padded(up)], *below, *inside, *above]

    @cached_property
    def _squares(self) -> list[tuple[Fraction, list[int]]]:
        """Corollary 1, repaired: x·quadratic·x is the sum of factor × (work·x)² over these pairs (factor, work)."""
        program, squares = self.program, []
        for machine, order in enumerate(program.orders):
            for (density, _), (following, _) in zip(order, [*order[1:], (Fraction(0), 0)]):
                if density > following:
                    early = {(j, machine) for own, j in order if own >= density}
                    work = [program.times[i][j] if (j, i) in early else 0 for j, i in program.pairs]
                    squares.append((density - following, work))
        return squares

    def _box(self, x: Sequence[int], denominator: int, room: int) -> Iterator[Row]:
        """Away from the optimum x / denominator, no square may add more than room / denominator² to twice the value."""
        for factor, work in self._squares:
            reach = isqrt(ceil_div(room * _FINER**2, factor)) + 1
            for sign in (_FINER, -_FINER):
                yield [sign * denominator * entry for entry in work], sign * dot(work, x) + reach


def _outwards(middle: int, low: int, high: int) -> Iterator[int]:
    middle = max(low, min(middle, high))
    for distance in range(high - low + 1):
        yield from (level for level in {middle - distance, middle + distance} if low <= level <= high)


def _along(direction: Sequence[int], point: Point) -> Fraction:
    return Fraction(dot(direction, point.numerators), point.denominator)


def _floor(direction: Sequence[int], point: Point) -> int:
    return dot(direction, point.numerators) // point.denominator


def _primitive(row: Row) -> Row:
    divisor = gcd(*row[0], row[1]) or 1
    return [entry // divisor for entry in row[0]], row[1] // divisor


def _leaf(multipliers: Sequence[int]) -> list[int]:
    divisor = gcd(*multipliers) or 1
    return [LEAF, *(entry // divisor for entry in multipliers)]
