"""Overlaps among periodic open intervals, found without listing them. docs/limits.md says how long that takes."""

from __future__ import annotations

from contextlib import suppress
from heapq import heappop, heappush
from itertools import combinations, product
from math import gcd, inf, lcm
from operator import attrgetter

from msgspec import Struct

from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.model import Job
from hardsched.kernel.numbers import Number, common_denominator, ratio

START = attrgetter("start")
_STEPS_PER_COMPARISON = 8
_FEW_RUNS = 4

_Sides = tuple[set[int], set[int]]
"""Two sets of indices of runs, equal or disjoint. Each run of one is to be held against each other run of the other."""


class Run(Struct, frozen=True, gc=False):
    """The open intervals (start + k·every, start + k·every + length) for k < copies. The last one ends at `end`."""

    start: Number
    end: Number
    length: Number
    every: Number
    copies: int
    job: Job
    machine: str


def first_overlap(runs: list[Run]) -> tuple[Run, Run] | None:
    """Two runs with overlapping intervals, if there are any; the same run twice if it overlaps itself."""
    ordered = sorted(runs, key=START)
    free: Number = 0
    for run in ordered:
        if run.length:
            if run.start < free or run.every < run.length:
                break
            free = run.end
    else:
        return None
    # What ends by now is disjoint from everything else.
    rest = [other for other in ordered if other.end > run.start and other.length]
    for run in rest:
        if run.copies > 1 and run.every < run.length:
            return run, run
    return _overlap(rest, set(range(len(rest))), set(range(len(rest))))


def first_overlap_between(ours: list[Run], theirs: list[Run]) -> tuple[Run, Run] | None:
    """A run of each list, such that the two overlap. Every run has a length, and none overlaps itself."""
    runs = ours + theirs
    return _overlap(runs, set(range(len(ours))), set(range(len(ours), len(runs))))


def _overlap(runs: list[Run], ours: set[int], theirs: set[int]) -> tuple[Run, Run] | None:
    """Runs of few copies are searched only for as long as a walk through all their copies would take."""
    few = {index for index, run in enumerate(runs) if run.copies <= _STEPS_PER_COMPARISON * len(runs)}
    walking = sum([runs[index].copies for index in few]) // _STEPS_PER_COMPARISON
    clash = (
        _search(runs, (ours & few, theirs & few), walking)
        or _search(runs, (ours - few, theirs - few), inf)
        or _search(runs, (ours - few, theirs & few), inf)
        or (None if ours == theirs else _search(runs, (ours & few, theirs - few), inf))
    )
    return clash and (clash if clash[0].start <= clash[1].start else (clash[1], clash[0]))


def _search(runs: list[Run], whole: _Sides, effort: float) -> tuple[Run, Run] | None:
    """Divide the runs by one modulus after another, and in halves where none helps, until few enough are left."""
    stack = [(whole, 0)]
    while stack:
        sides, tried = stack.pop()
        size = sum(map(len, sides))
        if (effort := effort - size) < 0:
            return _walk(runs, whole)
        if min(map(len, sides)) <= _FEW_RUNS:
            for i, j in combinations(sides[0], 2) if sides[0] == sides[1] else product(*sides):
                if runs[i].start < runs[j].end and runs[j].start < runs[i].end and _meet(runs[i], runs[j]):
                    return runs[i], runs[j]
        elif tried < len(moduli := _moduli([runs[index] for index in sides[0] | sides[1]])):
            for group in _groups(runs, sides, moduli[tried]):
                stack.append((group, 0 if 4 * sum(map(len, group)) <= 3 * size else tried + 1))
        else:
            smaller, larger = sorted(sides, key=len)
            order = sorted(larger, key=lambda index: (runs[index].copies > 1 and runs[index].every, runs[index].start))
            low, high = set(order[: len(order) // 2]), set(order[len(order) // 2 :])
            halves = [(low, low), (low, high), (high, high)] if smaller == larger else [(low, smaller), (high, smaller)]
            stack += [(half, 0) for half in halves]
    return None


def _moduli(runs: list[Run]) -> list[Number]:
    """Any positive ones are sound. These tell runs apart by their spans, their residues, and how they drift."""
    moduli = [2 * max([run.end for run in runs])]
    if periods := sorted({run.every for run in runs if run.copies > 1}):
        with suppress(TooLargeError):
            moduli.append(ratio(gcd(*(period.numerator for period in periods)), common_denominator(periods)))
        moduli.append(periods[len(periods) // 2])
    return list(dict.fromkeys(moduli))


def _groups(runs: list[Run], sides: _Sides, modulus: Number) -> list[_Sides]:
    """Wind time around a circle, where one arc holds all copies of a run. Runs overlap only if their arcs do.

    No two groups share a run, and two runs of different sides whose arcs overlap are in one group.
    """
    arcs: list[tuple[Number, Number, int, int]] = []
    for side, indices in enumerate(sides):
        for index in indices:
            run = runs[index]
            step = run.every % modulus
            drift = (run.copies - 1) * (step if 2 * step <= modulus else step - modulus)
            left = (run.start + min(drift, 0)) % modulus
            arcs.append((left, left + max(drift, -drift) + run.length, side, index))
    wrapped = [(left - modulus, right - modulus, side, index) for left, right, side, index in arcs if right > modulus]
    groups: list[_Sides] = []
    reach = [-modulus, -modulus]
    unmet: tuple[list[tuple[Number, int]], ...] = ([], [])
    for left, right, side, index in sorted(wrapped + arcs):
        if left >= max(reach):
            groups.append((set(), set()))
        if left < reach[1 - side]:
            groups[-1][side].add(index)
            groups[-1][1 - side].update([other for end, other in unmet[1 - side] if left < end])
            unmet[1 - side].clear()
        else:
            unmet[side].append((right, index))
        reach[side] = max(reach[side], right)
    if wrapped and len(groups) > 1:
        last = groups.pop()
        groups[0] = groups[0][0] | last[0], groups[0][1] | last[1]
    return groups


def _walk(runs: list[Run], sides: _Sides) -> tuple[Run, Run] | None:
    """Take the copies by start: each must begin once all earlier ones of the other side have ended."""
    shared = sides[0] == sides[1]
    queue = sorted((runs[index].start, index, side) for side in range(2 - shared) for index in sides[side])
    free: list[Number] = [0, 0]
    latest = [runs[0], runs[0]]
    while queue:
        start, index, side = heappop(queue)
        run, other = runs[index], side if shared else 1 - side
        if start < free[other]:
            return latest[other], run
        if (end := start + run.length) > free[side]:
            free[side], latest[side] = end, run
        if end < run.end:
            heappush(queue, (start + run.every, index, side))
    return None


def _meet(a: Run, b: Run) -> bool:
    """Count the pairs (i, j) with −b.length < (start of b's copy j) − (start of a's copy i) < a.length."""
    numbers = (b.start - a.start, a.length, b.length, a.every or 1, b.every or 1)
    scale = lcm(*(number.denominator for number in numbers))
    offset, a_length, b_length, a_every, b_every = (int(number * scale) for number in numbers)

    def pairs_up_to(limit: int) -> int:
        """The pairs with j·b_every ≤ limit + i·a_every: each i has between none and all of the j."""
        first_with_some = min(a.copies, max(0, -(limit // a_every)))
        first_with_all = min(a.copies, max(0, -((limit - (b.copies - 1) * b_every) // a_every)))
        between = first_with_all - first_with_some
        some = between + _floor_sum(between, b_every, a_every, limit + first_with_some * a_every)
        return some + (a.copies - first_with_all) * b.copies

    return pairs_up_to(a_length - 1 - offset) > pairs_up_to(-b_length - offset)


def _floor_sum(count: int, divisor: int, slope: int, offset: int) -> int:
    """The sum of ⌊(slope·i + offset) / divisor⌋ over 0 ≤ i < count, in as many steps as Euclid's algorithm takes."""
    result = 0
    while count:
        result += slope // divisor * (count * (count - 1) // 2) + offset // divisor * count
        slope, offset = slope % divisor, offset % divisor
        # What is left counts the lattice points under a line: count them along the other axis.
        count, offset = divmod(slope * count + offset, divisor)
        slope, divisor = divisor, slope
    return result
