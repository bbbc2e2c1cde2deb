"""Iterated dynasearch (Congram, Potts and Van de Velde) on one machine without release dates.

One step makes the best set of exchanges and insertions that touch separate stretches of the order.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, groupby
from random import Random

from hardsched.kernel.rules.time_prices import Task

_KICK = 6
"""The random exchanges between two descents."""


def takes(tasks: Sequence[Task], machines: int) -> bool:
    """Whether the table of all costs is small, and its sums fit into 64 bits."""
    if machines > 1 or not 3 <= len(tasks) <= 150 or any(task.head for task in tasks):
        return False
    horizon = sum(task.ticks[0] for task in tasks)
    largest = max(max(task.cost(horizon), task.weight, abs(task.due), task.deadline or 0) for task in tasks)
    return horizon * len(tasks) <= 2_000_000 and largest * horizon * len(tasks) ** 2 < 2**58


class _Moves:
    def __init__(self, tasks: Sequence[Task]) -> None:
        import numpy as np

        self.ticks = np.array([task.ticks[0] for task in tasks], np.int64)
        horizon, count = int(self.ticks.sum()), len(tasks)
        self.fine = 1 + sum(task.cost(horizon) for task in tasks)
        ends, rows = np.arange(horizon + 1, dtype=np.int64), []
        for task in tasks:
            row = task.weight * (ends > task.due if task.is_counted else np.maximum(ends - task.due, 0))
            rows.append(row if task.deadline is None else row + self.fine * np.maximum(ends - task.deadline, 0))
        self.costs, self.width = np.concatenate(rows), horizon + 1
        # The pairs of places, by the later one; and for each pair, the places from the first up to the later one.
        self.last, self.first = np.tril_indices(count, -1)
        self.lengths = self.last - self.first
        self.offsets = self.lengths.cumsum() - self.lengths
        self.inside = np.arange(self.lengths.sum()) + (self.first - self.offsets).repeat(self.lengths)

    def descend(self, order: list[int]) -> int:
        """Improves the order in place until no move helps, and gives its cost."""
        import numpy as np

        first, last, cost = self.first, self.last, self.costs.take
        while True:
            ticks, rows = self.ticks[order], np.array(order) * self.width
            ends = ticks.cumsum()
            cells = rows + ends
            own = cost(cells)
            # What it adds to put the later task first, or the first one last, apart from the tasks that this shifts.
            forth = cost(rows[last] + (ends - ticks)[first] + ticks[last]) - own[last]
            back = cost(rows[first] + ends[last]) - own[first]
            # A shift that no move makes may leave its row of the table. It cancels in the differences below.
            later = (cost(cells + ticks[:, None], mode="clip") - own).cumsum(axis=1)
            earlier = (cost(cells - ticks[:, None], mode="clip") - own).cumsum(axis=1)
            shifts = (ticks[last] - ticks[first]).repeat(self.lengths)
            shifted = cost(cells[self.inside] + shifts) - own[self.inside]
            shifted[self.offsets] = 0
            rises = np.stack([
                forth + back + np.add.reduceat(shifted, self.offsets),
                back + earlier[first, last] - earlier[first, first],
                forth + later[last, last - 1] - np.where(first > 0, later[last, first - 1], 0),
            ])  # fmt: skip
            least = rises.min(axis=0)
            good = np.flatnonzero(least < 0)
            if not len(good):
                return int(own.sum())
            kinds = rises[:, good].argmin(axis=0)
            _make_best(order, list(zip(*(each.tolist() for each in (first[good], last[good], least[good], kinds)))))


def _make_best(order: list[int], moves: Sequence[tuple[int, ...]]) -> None:
    """Each move has its first and last place, its rise and its kind. They come by their last place."""
    best: list[tuple[int, tuple[tuple[int, int, int], ...]]] = [(0, ())]
    for first, last, rise, kind in moves:
        if len(best) < last + 2:
            best += [best[-1]] * (last + 2 - len(best))
        if best[first][0] + rise < best[-1][0]:
            best[-1] = best[first][0] + rise, (*best[first][1], (first, last, kind))
    for first, last, kind in best[-1][1]:
        one, *between, other = order[first : last + 1]
        order[first : last + 1] = ([other, *between, one], [*between, other, one], [other, one, *between])[kind]


def _tidied(tasks: Sequence[Task], order: Sequence[int]) -> list[int]:
    """Sorts each stretch of tasks that are on time by due date, which leaves the most slack for the next moves."""
    ends = accumulate(tasks[j].ticks[0] for j in order)
    stretches = groupby(zip(order, ends), key=lambda pair: pair[1] <= tasks[pair[0]].due)
    return [j for on_time, pairs in stretches for j, _ in (sorted(pairs) if on_time else pairs)]


def searched(tasks: Sequence[Task], descents: int, seed: int) -> tuple[int | None, list[list[int]]]:
    """The best order found, as the only one of a list, and its cost, which is None if it misses a deadline."""
    moves, random, order = _Moves(tasks), Random(seed), list(range(len(tasks)))
    best, best_order = moves.descend(order), order[:]
    for descent in range(descents):
        if not best:
            break
        order = best_order[:] if descent % 5 == 0 else order
        for _ in range(_KICK):
            i, j = random.sample(range(len(order)), 2)
            order[i], order[j] = order[j], order[i]
        moves.descend(order)
        order = _tidied(tasks, order)
        if (cost := moves.descend(order)) <= best:
            best, best_order = cost, order[:]
    return best if best < moves.fine else None, [best_order]
