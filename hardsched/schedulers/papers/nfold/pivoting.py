"""Small linear and convex quadratic programs in integers alone: floats cannot tell 10^18 jobs from one more."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from typing import NamedTuple

from hardsched.kernel.rules.count_tree import Row


class Point(NamedTuple):
    numerators: list[int]
    denominator: int


class Tableau:
    """The polytope of all u ≥ 0 that obey some rows. Variables are numbered: first u, then a slack for each row.

    A line says: denominator × its basic variable = its first entry + the others × the nonbasic variables.
    """

    def __init__(self, dimension: int) -> None:
        self.dimension, self.denominator = dimension, 1
        self.lines: list[list[int]] = []
        self.basic: list[int] = []
        self.nonbasic = [-1, *range(dimension)]

    def cut(self, rows: Sequence[Row]) -> Tableau:
        """A copy with more rows."""
        new = copy(self)
        new.lines = self.lines + [self._line([-entry for entry in a], b) for a, b in rows]
        new.basic = [*self.basic, *range(self.dimension + len(self.lines), self.dimension + len(new.lines))]
        new.nonbasic = self.nonbasic[:]
        return new

    def farkas(self) -> list[int] | None:
        """Move to a vertex, by Bland's rule. If there is none, return multipliers of the rows that show it."""
        while negative := [(self.basic[r], r) for r, line in enumerate(self.lines) if line[0] < 0]:
            variable, r = min(negative)
            if not (column := self._entering(self.lines[r])):
                weights = {v: -entry for v, entry in zip(self.nonbasic, self.lines[r])} | {variable: self.denominator}
                return [weights.get(self.dimension + k, 0) for k in range(len(self.lines))]
            self.pivot(r, column)
        return None

    def furthest(self, direction: Sequence[int]) -> Point:
        """From a vertex of a bounded polytope, go to one that maximises direction·u."""
        while column := self._entering(self._line(direction, 0)):
            self.pivot(min(self._blocking(column), key=self.basic.__getitem__), column)
        return self.point

    @property
    def point(self) -> Point:
        values = {variable: line[0] for variable, line in zip(self.basic, self.lines)}
        return Point([values.get(v, 0) for v in range(self.dimension)], self.denominator)

    def pivot(self, r: int, column: int) -> None:
        sign = 1 if self.lines[r][column] > 0 else -1
        chosen, old = [sign * entry for entry in self.lines[r]], self.denominator
        new = chosen[column]
        chosen[column] = new - sign * old
        lines = []
        for line in self.lines:
            factor = line[column]
            lines.append([(a * new - factor * b) // old for a, b in zip(line, chosen)])
        lines[r] = [-entry for entry in chosen]
        lines[r][column] = sign * old
        self.lines, self.denominator = lines, new
        self.basic[r], self.nonbasic[column] = self.nonbasic[column], self.basic[r]

    def _line(self, a: Sequence[int], b: int) -> list[int]:
        """b + a·u in the nonbasic variables."""
        line = [self.denominator * (b if v < 0 else a[v] if v < len(a) else 0) for v in self.nonbasic]
        for v, other in zip(self.basic, self.lines):
            if v < len(a) and (factor := a[v]):
                line = [own + factor * entry for own, entry in zip(line, other)]
        return line

    def _entering(self, line: Sequence[int]) -> int:
        return min(((v, c) for c, v in enumerate(self.nonbasic) if c and line[c] > 0), default=(0, 0))[1]

    def _blocking(self, column: int) -> list[int]:
        """The lines whose variables reach zero first as this column's grows."""
        first: list[int] = []
        value, rate = 1, 0
        for r, line in enumerate(self.lines):
            if line[column] < 0:
                sooner = value * -line[column] - line[0] * rate
                if sooner > 0:
                    first, value, rate = [r], line[0], -line[column]
                elif sooner == 0:
                    first.append(r)
        return first

    def leaving(self, column: int, perturbed: range) -> int:
        """The blocking line, with ties broken as if each of these variables had a tiny slack of its own."""
        tied = self._blocking(column)
        for v in perturbed:
            if len(tied) == 1:
                break
            c = self.nonbasic.index(v) if v in self.nonbasic else 0
            shifts = {r: -self.lines[r][c] if c else self.denominator * (self.basic[r] == v) for r in tied}
            ratios = {r: Fraction(shifts[r], -self.lines[r][column]) for r in tied}
            least = min(ratios.values())
            tied = [r for r in tied if ratios[r] == least]
        return tied[0]


def least_quadratic(hessian: Sequence[Sequence[int]], slope: Sequence[int], rows: Sequence[Row]) -> Point:
    """Minimise u·hessian·u / 2 + slope·u over a polytope that is not empty, by Lemke's method.

    The hessian is positive semidefinite. The point is u, followed by a multiplier for each row.
    """
    size = len(slope) + len(rows)
    system: list[Row] = [
        ([*(-entry for entry in hessian[v]), *(-a[v] for a, _ in rows), -1], slope[v]) for v in range(len(slope))
    ]
    system += [([*a, *[0] * len(rows), -1], b) for a, b in rows]
    # Variable `size` is the artificial one, and v is complementary to size + 1 + v.
    tableau = Tableau(size + 1).cut(system)
    if any(b < 0 for _, b in system):
        r, column = min(range(size), key=lambda r: (system[r][1], -r)), size + 1
        while (left := tableau.basic[r]) != size:
            tableau.pivot(r, column)
            column = tableau.nonbasic.index(left + size + 1 if left < size else left - size - 1)
            r = tableau.leaving(column, range(size + 1, 2 * size + 1))
        tableau.pivot(r, column)
    numerators, denominator = tableau.point
    return Point(numerators[:size], denominator)
