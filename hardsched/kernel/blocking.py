"""Whether machines in conflict block at the same time. The runs of each machine are known to be disjoint."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

from hardsched.kernel.intervals import START, Run, first_overlap_between
from hardsched.kernel.numbers import Number, product

_MOST_BITS = 8192
_FEW_COPIES = 32
_SPARE_COPIES = 2**21

Conflicts = Sequence[Sequence[str]]


def first_conflict(
    runs: list[Run], on_machine: Mapping[str, list[Run]], conflicts: Conflicts, scale: int
) -> tuple[Run, Run] | None:
    """One sweep covers the runs of few copies. For any other, a machine is held against all its lesser neighbours."""
    clashing, unswept = _sweep(runs, list(on_machine), conflicts, scale)

    @cache
    def blocked(machine: str) -> tuple[list[Run], list[Number], list[Number]]:
        """Its blocking intervals by start, their starts, and the latest end so far."""
        parts = sorted((part for run in on_machine.get(machine, ()) for part in _blocking_of(run, scale)), key=START)
        return parts, [part.start for part in parts], list(accumulate((part.end for part in parts), max))

    def during(machine: str, other: str) -> list[Run]:
        (parts, starts, ends), (_, other_starts, other_ends) = blocked(machine), blocked(other)
        return parts[bisect_right(ends, other_starts[0]) : bisect_left(starts, other_ends[-1])] if other_ends else []

    @cache
    def rhythm(machine: str) -> int:
        """The same for machines that block at the same times."""
        return rhythms.setdefault(
            tuple((p.start, p.length, p.every, p.copies) for p in blocked(machine)[0]), len(rhythms)
        )

    rhythms: dict[object, int] = {}
    compared = set()
    against: dict[str, list[Run]] = defaultdict(list)
    for first, second in clashing or (conflicts if unswept else ()):
        if (clashing or first in unswept or second in unswept) and (rhythm(first), rhythm(second)) not in compared:
            compared.add((rhythm(first), rhythm(second)))
            lesser, greater = sorted((second, first), key=lambda machine: len(blocked(machine)[0]))
            against[greater] += during(lesser, greater)
    for machine, parts in against.items():
        if parts and (clash := first_overlap_between(blocked(machine)[0], parts)):
            return clash
    assert not clashing
    return None


def _sweep(runs: list[Run], machines: list[str], conflicts: Conflicts, scale: int) -> tuple[Conflicts, set[str]]:
    """A conflict that the runs of few copies break, if there is one, and the machines that have other runs."""
    # A set of machines is an integer's bits while that stays short. Either form has the operators |, ^ and &.
    as_bits = len(machines) <= _MOST_BITS
    empty: Any = int if as_bits else set
    alone: dict[str, Any] = {machine: 1 << bit if as_bits else {machine} for bit, machine in enumerate(machines)}
    neighbours = {machine: empty() for machine in machines}
    for first, second in conflicts:
        if first in alone and second in alone:
            neighbours[first] |= alone[second]
            neighbours[second] |= alone[first]
    owner_of = {machine: (alone[machine], neighbours[machine], machine) for machine in machines if neighbours[machine]}

    few = min(_FEW_COPIES, 2 + _SPARE_COPIES // (1 + len(runs)))
    starts: list[Number] = []
    ends: list[Number] = []
    owners = []
    unswept = set()
    for run in runs:
        before, after = run.job.blocking
        if not (before or after) or (owner := owner_of.get(run.machine)) is None:
            continue
        if scale != 1:
            before, after = product(before, scale), product(after, scale)
        start, copies = run.start, run.copies
        if copies > few:
            unswept.add(run.machine)
            continue
        while True:
            if before:
                starts.append(start)
                ends.append(start + before)
                owners.append(owner)
            if after:
                end = run.end if copies == 1 else start + run.length
                starts.append(end - after)
                ends.append(end)
                owners.append(owner)
            if copies == 1:
                break
            start, copies = start + run.every, copies - 1

    # Each moment switches its machine on or off. The sort is stable, so at equal times the ends come first.
    moments, blocking = ends + starts, empty()
    owners *= 2
    for itself, others, machine in [owners[index] for index in sorted(range(len(moments)), key=moments.__getitem__)]:
        blocking ^= itself
        if blocking & others:
            other = next(other for other in machines if alone[other] & others & blocking)
            return [next(pair for pair in conflicts if machine in pair and other in pair)], unswept
    return [], unswept


def _blocking_of(run: Run, scale: int) -> list[Run]:
    before, after = (product(time, scale) for time in run.job.blocking)
    parts = [
        Run(run.start, run.end - run.length + before, before, run.every, run.copies, run.job, run.machine),
        Run(run.start + run.length - after, run.end, after, run.every, run.copies, run.job, run.machine),
    ]
    return [part for part in parts if part.length]
