"""Narrows the windows of `start-times/1` under hundreds of assumptions at once, in arrays.

A *probe* is one such assumption. The rules are those of the kernel, and the order in which they are applied does not
matter, so the kernel refutes every probe that fails here.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hardsched.kernel.rules.start_times import Tasks, Windows

Array = NDArray[Any]

_CELLS = 400_000
"""Of the arrays for the rules of groups, which should stay in the processor's cache."""
_LARGEST_GROUP = 100


def can_probe(tasks: Tasks) -> bool:
    widest = max(map(len, tasks.groups), default=0)
    return 0 < widest <= _LARGEST_GROUP and tasks.horizon + sum(tasks.longest) < 2**48


class Prober:
    """A state has the axes side, task and probe. One more task, of no duration, fills up the smaller groups."""

    def __init__(self, tasks: Tasks) -> None:
        self.count, self.horizon = len(tasks.jobs), tasks.horizon
        width = max(map(len, tasks.groups))
        largest = tasks.horizon + (width + 1) * max(tasks.least) + 1
        self.kind = np.int16 if largest < 2**15 else np.int32 if largest < 2**31 else np.int64
        self.least = np.array([*tasks.least, 0], self.kind)
        self.longest = np.array(tasks.longest, np.int64)
        self.groups = np.array([group + [self.count] * (width - len(group)) for group in tasks.groups])

    def margins(self, windows: Windows) -> Array:
        return np.array([[*own, 0] for own in windows.margins], self.kind)

    def slacks(self, windows: Windows) -> Array:
        """By how much each window is longer than its task."""
        slacks: Array = (self.horizon - self.margins(windows).sum(axis=0) - self.least)[:-1]
        return slacks

    def of_times(self, windows: Windows, task: Array, side: Array, time: Array) -> Array:
        """For each step [task, side, time], the slack that it leaves to each task, or -1 throughout if it fails."""
        state = np.repeat(self.margins(windows)[:, :, None], len(task), axis=2)
        places = 1 - side, task, np.arange(len(task))
        state[places] = np.maximum(state[places], self.horizon - (time - 1 + self.longest[task]))
        return self._narrowed(windows, state, None)

    def of_orders(self, windows: Windows, pairs: Array) -> Array:
        """The same for steps [one, other], which are the columns of `pairs`."""
        return self._narrowed(windows, np.repeat(self.margins(windows)[:, :, None], pairs.shape[1], axis=2), pairs)

    def _narrowed(self, windows: Windows, state: Array, pairs: Array | None) -> Array:
        alive, slacks = np.arange(state.shape[2]), np.full((self.count, state.shape[2]), -1)
        seen = self.margins(windows)[:, :, None]
        layers = [_layers(windows.followers[1 - side], windows.followers[side]) for side in (0, 1)]
        lengths = [[self.least[earlier, None] for earlier, _ in own] for own in layers]
        # A time past the horizon fails anyway, and is cut off so that it cannot overflow.
        past = self.kind(self.horizon + 1)
        while len(alive):
            for side, own in enumerate(state):
                if pairs is not None:
                    one, other, column = pairs[side, alive], pairs[1 - side, alive], np.arange(len(alive))
                    own[other, column] = np.maximum(own[other, column], own[one, column] + self.least[one])
                for (earlier, later), length in zip(layers[side], lengths[side]):
                    own[later] = np.maximum(own[later], np.minimum(own[earlier] + length, past))
            left = self.horizon - state[1] - self.least[:, None]
            short = (state[0] > left).any(axis=0)
            changed = (state != seen).any(axis=0)
            moved = changed.any(axis=0)
            done, going = ~moved & ~short, moved & ~short
            slacks[:, alive[done]] = (left - state[0])[:-1, done]
            alive, state = alive[going], np.ascontiguousarray(state[:, :, going])
            seen = state.copy()
            group, probe = np.nonzero(changed[:, going][self.groups].any(axis=1))
            batch = _CELLS // self.groups.shape[1] ** 2
            for first in range(0, len(group), batch):
                members, probes = self.groups[group[first : first + batch]], probe[first : first + batch, None]
                for side in (0, 1):
                    self._push(state[side].ravel(), state[1 - side].ravel(), members, probes, len(alive))
        return slacks

    def _push(self, heads: Array, tails: Array, members: Array, probes: Array, stride: int) -> None:
        """Applies the two rules to one group in one probe for each row of `members`."""
        keys = heads[members * stride + probes].astype(np.int64) << 12 | members
        keys.sort(axis=1)
        members = np.ascontiguousarray((keys & 4095).T)
        places = members * stride + probes.T
        length: Array = self.least[members]
        head, last = heads[places], self.horizon - tails[places]
        # The second axis says whose latest end bounds the subset, or whose predecessors form it.
        inside = last[:, None] <= last[None]
        follows = (last - length)[:, None] < (head + length)[None]
        follows[np.arange(len(head)), np.arange(len(head))] = False
        work = inside * length[:, None]
        ahead, finish, new = work.sum(axis=0, dtype=self.kind), np.zeros_like(head), np.zeros_like(head)
        late = np.empty_like(inside)
        for row in range(len(head)):
            ahead -= work[row]
            np.greater(np.maximum(finish, head[row]) + length[row] + ahead, last, out=late[row])
            finish = np.maximum(finish, inside[row] * head[row]) + work[row]
            new = np.maximum(new, follows[row] * head[row]) + follows[row] * length[row]
        new = np.minimum(np.maximum(new, (late * finish[None]).max(axis=1)), self.horizon + 1)
        raised = (new > head) & (length > 0)
        np.maximum.at(heads, places[raised], new[raised])


def _layers(before: Sequence[Sequence[int]], after: Sequence[Sequence[int]]) -> list[tuple[Array, Array]]:
    """The precedences in an order in which to apply them. No task is the later one twice in a layer."""
    depth, missing = [0] * len(before), [len(own) for own in before]
    order = [task for task, count in enumerate(missing) if not count]
    layers: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for task in order:
        for other in after[task]:
            depth[other] = max(depth[task], depth[other]) + 1
            layers[depth[other]].append((task, other))
            missing[other] -= 1
            if not missing[other]:
                order.append(other)
    pairs = (np.array(layers[level]) for level in sorted(layers))
    return [(each[:, 0], each[:, 1]) for each in pairs]
