"""Integer directions in which a polytope is thin, as in Lenstra's algorithm. They only steer the search."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from hardsched.kernel.rules.count_tree import dot
from hardsched.schedulers.papers.nfold.pivoting import Point, Tableau

Basis = list[list[int]]


def unit_basis(dimension: int) -> Basis:
    return [[int(a == b) for b in range(dimension)] for a in range(dimension)]


def chords(polytope: Tableau, basis: Basis) -> list[tuple[Point, Point]]:
    """Pairs of vertices that span the polytope. Each is a longest chord across the span of those before it."""
    found, directions = [], basis[:]
    while directions:
        direction = directions.pop()
        ends = polytope.furthest(direction), polytope.furthest([-entry for entry in direction])
        chord = _difference(*ends).numerators
        if length := dot(direction, chord):
            found.append(ends)
            for index, other in enumerate(directions):
                along = dot(other, chord)
                across = [a * length - b * along for a, b in zip(other, direction)]
                divisor = gcd(*across)
                directions[index] = [entry // divisor for entry in across]
    return found


def thinnest(spanning: Sequence[tuple[Point, Point]], basis: Basis) -> list[tuple[list[int], bool]]:
    """A reduced basis of the same directions, the thinnest first, and whether any chord moves along each."""
    edges = [_difference(*ends) for ends in spanning]
    # The direction itself, at a small weight, keeps the vectors independent where the polytope is flat.
    vectors = [[*row, *((dot(row, edge) << 24) // denominator for edge, denominator in edges)] for row in basis]
    size = len(basis[0])
    ordered = sorted(_reduced(vectors), key=lambda vector: dot(vector[size:], vector[size:]))
    return [(vector[:size], any(dot(vector[:size], edge) for edge, _ in edges)) for vector in ordered]


def _difference(first: Point, second: Point) -> Point:
    pairs = zip(first.numerators, second.numerators)
    numerators = [a * second.denominator - b * first.denominator for a, b in pairs]
    divisor = gcd(denominator := first.denominator * second.denominator, *numerators)
    return Point([entry // divisor for entry in numerators], denominator // divisor)


def _reduced(b: Basis) -> Basis:
    """Lenstra, Lenstra and Lovász's reduction. Gram determinants `d` keep the coefficients `mu` whole."""
    d, mu = [1], [[0] * len(b) for _ in b]
    for k in range(len(b)):
        for j in range(k + 1):
            product = dot(b[k], b[j])
            for i in range(j):
                product = (d[i + 1] * product - mu[k][i] * mu[j][i]) // d[i]
            mu[k][j] = product
        d.append(mu[k][k])
    k = 1
    while k < len(b):
        for j in reversed(range(k)):
            if times := (2 * mu[k][j] + d[j + 1]) // (2 * d[j + 1]):
                b[k] = [own - times * other for own, other in zip(b[k], b[j])]
                mu[k][j] -= times * d[j + 1]
                for i in range(j):
                    mu[k][i] -= times * mu[j][i]
        lean = mu[k][k - 1]
        swapped = (d[k - 1] * d[k + 1] + lean * lean) // d[k]
        if 4 * swapped >= 3 * d[k]:
            k += 1
            continue
        b[k - 1], b[k] = b[k], b[k - 1]
        mu[k - 1][: k - 1], mu[k][: k - 1] = mu[k][: k - 1], mu[k - 1][: k - 1]
        for later in mu[k + 1 :]:
            old = later[k]
            later[k] = (d[k + 1] * later[k - 1] - lean * old) // d[k]
            later[k - 1] = (swapped * old + lean * later[k]) // d[k + 1]
        d[k] = swapped
        k = max(1, k - 1)
    return b
