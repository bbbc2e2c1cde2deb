"""Finds steps for `start-times/1` that shave the ends off its windows: a task that keeps to such an end fails."""

from __future__ import annotations

import numpy as np

from hardsched.kernel.rules.start_times import Tasks, Windows
from hardsched.schedulers.timed._probing import Prober

_PARTS = 16
"""A cut takes at least one of this many parts of a window, since the checker pays as much for a small one."""


def shave(tasks: Tasks, windows: Windows, steps: list[list[int]]) -> bool:
    """Narrows the windows in place, and appends the steps. It is false if they show that there is no schedule."""
    prober = Prober(tasks)
    while cuts := _cuts(prober, windows):
        for task, side, time in cuts:
            heads, tails = windows.margins
            slack = tasks.horizon - heads[task] - tails[task] - tasks.least[task]
            if time - windows.margins[side][task] > slack // _PARTS:
                steps.append([task, side, time])
                if not tasks.deny(windows, steps[-1]):
                    return False
    return True


def _cuts(prober: Prober, windows: Windows) -> list[tuple[int, int, int]]:
    """For each end of a window, about the deepest cut that a probe justifies. The deepest come first."""
    side, task = np.divmod(np.arange(2 * prober.count), prober.count)
    margin, slack = prober.margins(windows)[side, task].astype(np.int64), prober.slacks(windows)[task]
    grain = slack // _PARTS + 1
    good, bad = np.zeros_like(slack), slack + 1
    asked, depth = np.flatnonzero(slack), grain
    while len(asked):
        failed = prober.of_times(windows, task[asked], side[asked], (margin + depth)[asked])[0] < 0
        good[asked[failed]], bad[asked[~failed]] = depth[asked[failed]], depth[asked[~failed]]
        asked, depth = np.flatnonzero((good > 0) & (bad - good > grain // 2 + 1)), (good + bad) // 2
    best = sorted(np.flatnonzero(good), key=lambda end: -good[end])
    return [(int(task[end]), int(side[end]), int(margin[end] + good[end])) for end in best]
