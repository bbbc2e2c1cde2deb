"""Edmonds' search for augmenting paths, in a graph that is too dense to list.

Each vertex holds some things, and two are adjacent if they hold nothing in common. Sets of vertices are bits of an int.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from hardsched.kernel.rules.exclusive_groups import rivals_among

NONE = -1


class Forest:
    """Alternating trees from all exposed vertices. They grow a pair at a time, in turns, so that many of them meet."""

    def __init__(self, held: Sequence[Sequence[int]], mate: list[int]) -> None:
        self.held, self.mate, self.rivals = held, mate, rivals_among(held)
        self.root = [vertex if partner == NONE else NONE for vertex, partner in enumerate(mate)]
        self.is_even = [partner == NONE for partner in mate]
        self.even = int("0" + "".join("01"[flag] for flag in reversed(self.is_even)), 2)
        self.unreached = (1 << len(mate)) - 1 - self.even
        self.parent = [NONE] * len(mate)
        self.merged_into = list(range(len(mate)))
        self.blossoms: dict[int, int] = {}
        """The vertices of each outermost blossom, by its base."""
        self.queue = deque(vertex for vertex, even in enumerate(self.is_even) if even)

    def augment(self, wanted: int) -> int:
        """Enlarge `mate` by up to that many pairs, and say by how many. If none is found, the trees are full."""
        found = 0
        while self.queue and found < wanted:
            vertex = self.queue.popleft()
            if self._is_spent(vertex):
                continue
            apart = self.rivals(self.held[vertex]) | self.blossoms.get(self.base(vertex), 1 << vertex)
            if (other := _highest(self.even, apart)) != NONE:
                if self._is_spent(other):
                    self.even ^= 1 << other
                elif self.root[other] == self.root[vertex]:
                    base = self._common_base(vertex, other)
                    self._shrink(vertex, other, base)
                    self._shrink(other, vertex, base)
                else:
                    self._flip(vertex, other)
                    self._flip(other, vertex)
                    found += 1
                self.queue.appendleft(vertex)
            elif (other := _highest(self.unreached, apart)) != NONE:
                partner = self.mate[other]
                self.unreached ^= 1 << other | 1 << partner
                self.parent[other] = vertex
                self.root[other] = self.root[partner] = self.root[vertex]
                self._make_even(partner)
                self.queue.append(vertex)
        return found

    def base(self, vertex: int) -> int:
        into = self.merged_into
        while into[vertex] != vertex:
            into[vertex] = into[into[vertex]]
            vertex = into[vertex]
        return vertex

    def _is_spent(self, vertex: int) -> bool:
        return self.mate[self.root[vertex]] != NONE

    def _make_even(self, vertex: int) -> None:
        self.is_even[vertex] = True
        self.even |= 1 << vertex
        self.queue.append(vertex)

    def _common_base(self, first: int, second: int) -> int:
        seen = set()
        while True:
            if first != NONE:
                if (first := self.base(first)) in seen:
                    return first
                seen.add(first)
                first = NONE if self.mate[first] == NONE else self.parent[self.mate[first]]
            first, second = second, first

    def _shrink(self, vertex: int, across: int, base: int) -> None:
        while self.base(vertex) != base:
            self.parent[vertex], across = across, self.mate[vertex]
            if not self.is_even[across]:
                self._make_even(across)
            for each in (vertex, across):
                if self.merged_into[each] == each:
                    self.merged_into[each] = base
                    self.blossoms[base] = self.blossoms.get(base, 1 << base) | self.blossoms.pop(each, 1 << each)
            vertex = self.parent[across]

    def _flip(self, vertex: int, partner: int) -> None:
        left, self.mate[vertex] = self.mate[vertex], partner
        while left != NONE:
            vertex = self.parent[left]
            self.mate[left], following = vertex, self.mate[vertex]
            self.mate[vertex], left = left, following


def _highest(vertices: int, without: int) -> int:
    return ((vertices | without) ^ without).bit_length() - 1
