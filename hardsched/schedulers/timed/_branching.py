"""Searches the orders of tasks that exclude each other, and writes the tree down as steps for `start-times/1`.

At each node it probes both orders of the most promising pairs, and branches on the pair for which both narrow the
windows most. That is slow for a node, but the tree is small, and the tree is all that the checker has to replay.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np

from hardsched.kernel.rules.start_times import Tasks, Windows
from hardsched.schedulers.timed._probing import Prober

_CANDIDATES = 40
"""Of the pairs probed at a node. Half look best by their windows, and half did best when they were last probed."""
_SOFT = 3
"""A window counts as longer by this many mean durations, so that the short ones do not outweigh all others."""
_FORCED = 4
"""Of the failed probes at a node, only so many become steps. The others often follow from them."""


def branch(tasks: Tasks, windows: Windows, steps: list[list[int]]) -> list[int] | None:
    """Starts that keep all groups apart, or else None, and then the steps that it appends refute the windows."""
    chooser = _Chooser(tasks)
    opened: list[tuple[Windows, list[int]]] = []
    while (choice := chooser.choose(windows)) is not None:
        refuted, step = choice
        possible = True
        for forced in refuted:
            if possible and chooser.is_open(windows, *forced):
                steps.append(forced)
                possible = tasks.deny(windows, forced)
        if step:
            steps.append(step)
            opened.append((windows.copy(), step))
            possible = tasks.assume(windows, step)
        while not possible:
            if not opened:
                return None
            windows, closed = opened.pop()
            possible = tasks.deny(windows, closed)
    return windows.margins[0]


class _Chooser:
    def __init__(self, tasks: Tasks) -> None:
        self.tasks, self.prober = tasks, Prober(tasks)
        self.pairs = np.array(sorted({pair for group in tasks.groups for pair in combinations(group, 2)})).T
        self.least = np.array(tasks.least)
        self.softness = _SOFT * self.least.mean()
        self.merit = np.full(self.pairs.shape[1], np.inf)
        """How well each pair did when it was last probed."""

    def is_open(self, windows: Windows, one: int, other: int) -> bool:
        """Whether the first task still fits before the second."""
        heads, tails = windows.margins
        return heads[one] + self.tasks.least[one] + self.tasks.least[other] + tails[other] <= self.tasks.horizon

    def choose(self, windows: Windows) -> tuple[list[list[int]], list[int]] | None:
        """Orders that fail at once, or else an order to branch on. It is None if the heads are a schedule."""
        heads, tails = np.array(windows.margins)
        one, other = self.pairs
        ends, backs = heads + self.least, tails + self.least
        if not ((ends[one] > heads[other]) & (ends[other] > heads[one])).any():
            return None
        slack = self.prober.slacks(windows) + self.softness
        forth, back = (
            np.maximum(ends[a] - heads[b], 0) / slack[b] + np.maximum(backs[b] - tails[a], 0) / slack[a]
            for a, b in ((one, other), (other, one))
        )
        # A pair is undecided if either order would narrow a window.
        guess = forth * back
        undecided = np.flatnonzero(guess)
        by_guess = undecided[np.argsort(-guess[undecided], kind="stable")]
        rest = by_guess[_CANDIDATES // 2 :]
        by_merit = rest[np.argsort(-self.merit[rest], kind="stable")]
        chosen = np.concatenate([by_guess[: _CANDIDATES // 2], by_merit[: _CANDIDATES // 2]])
        orders = np.concatenate([self.pairs[:, chosen], self.pairs[::-1, chosen]], axis=1)
        left = self.prober.of_orders(windows, orders)
        failed = left[0] < 0
        gain = np.log(slack[:, None] / (np.maximum(left, 0) + self.softness)).sum(axis=0)
        opposite = np.roll(gain, len(chosen))
        score = gain * opposite
        self.merit[chosen] = score[: len(chosen)]
        if failed.any():
            best = sorted(np.flatnonzero(failed), key=lambda order: -opposite[order])[:_FORCED]
            return [orders[:, order].tolist() for order in best], []
        # The order that narrows less is the likelier to lead to a schedule, so it comes first.
        return [], orders[:, np.argmax(score * (gain <= opposite))].tolist()
