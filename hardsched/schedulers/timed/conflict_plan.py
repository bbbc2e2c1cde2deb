"""Identical jobs on machines in conflict: each limit asks for an independent set of pairs of a machine and a start."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path

from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ratio
from hardsched.kernel.rules.identical_jobs import IdenticalJobs, Pattern
from hardsched.kernel.rules.shared.equal_jobs import as_bits, members
from hardsched.problems import Bound, Scheduling
from hardsched.sat.schedules.decoding import at_pairs
from hardsched.schedulers.engine import Known, Progress
from hardsched.schedulers.timed import independent
from hardsched.schedulers.timed.planned import ask

_MOST_PAIRS = 20_000
_STEPS_PER_PAIR = 30


class ConflictPlan:
    def __init__(self, instance: Scheduling) -> None:
        self.instance, self.same = instance, IdenticalJobs(instance)
        self.upper: Bound = 0
        self._cliques: dict[int, list[list[int]]] = {}

    def search(self, known: Known, proofs: Path | None) -> Iterator[Progress]:
        return self._close(known, partial(self.below, proofs=proofs), effort=1)

    def search_by_branching(self, known: Known) -> Iterator[Progress]:
        return self._close(known, self._branch, effort=4)

    def below(self, limit: Bound, proofs: Path | None) -> Progress:
        places = min(len(self.same.pattern(limit).starts), self.same.middle // self._blocking + 1)
        if places not in self._cliques:
            fits = len(self.instance.machines) <= _MOST_PAIRS
            self._cliques[places] = independent.clique_partition(self._conflicts, places) if fits else []
        return ask("identical-jobs/1", self.instance, limit, self._cliques[places], proofs)

    def _close(self, known: Known, below: Callable[[Bound], Progress], effort: int) -> Iterator[Progress]:
        """Local search nearly always finds the optimum, so that one refutation ends the search."""
        same, scale = self.same, self.instance.time_scale
        self.upper = known.upper
        yield from self._kept(Progress(at_pairs(same, [(0, 0)])))
        staggered = ratio(same.length + (same.middle // self._blocking + 1) * self._blocking, scale)
        # The short limits come first: their patterns are small whatever the size of the times.
        for limit in (staggered, ratio(2 * same.length + 1, scale), self.upper):
            with suppress(TooLargeError):
                while known.lower < min(limit, self.upper) and (found := self._guess(min(limit, self.upper), effort)):
                    yield from self._kept(found)
                if self.upper <= limit:
                    break
        lower = known.lower
        while lower < self.upper:
            limit = self.upper
            try:
                same.pattern(limit)
            except TooLargeError:
                if lower >= staggered:
                    raise
                limit = staggered
            progress = below(limit)
            lower = max(lower, progress.lower)
            yield from self._kept(progress)

    def _kept(self, progress: Progress) -> Iterator[Progress]:
        if progress.schedule is None:
            yield progress
        elif (value := self.instance.value(progress.schedule)) < self.upper:
            self.upper = value
            yield progress

    def _guess(self, limit: Bound, effort: int) -> Progress | None:
        pattern = self.same.pattern(limit)
        graph = self._pair_graph(pattern)
        found = independent.local_search(graph, pattern.needed, effort * _STEPS_PER_PAIR * len(graph), seed=effort)
        return self._progress(pattern, found) if found.bit_count() >= pattern.needed else None

    def _branch(self, limit: Bound) -> Progress:
        pattern = self.same.pattern(limit)
        found = independent.exact_search(self._pair_graph(pattern), pattern.needed)
        return Progress(lower=limit) if found is None else self._progress(pattern, found)

    def _progress(self, pattern: Pattern, found: int) -> Progress:
        pairs = (divmod(pair, len(self.instance.machines)) for pair in members(found))
        return Progress(at_pairs(self.same, ((machine, pattern.starts[index]) for index, machine in pairs)))

    def _pair_graph(self, pattern: Pattern) -> list[int]:
        machines, starts = len(self.instance.machines), pattern.starts
        if machines * len(starts) > _MOST_PAIRS:
            raise TooLargeError("too many pairs of a machine and a start")
        graph = []
        for start in starts:
            own = as_bits(
                i * machines for i, t in enumerate(starts) if t != start and self.same.same_machine_clash(start, t)
            )
            other = as_bits(i * machines for i, t in enumerate(starts) if self.same.adjacent_clash(start, t))
            # The product lays a copy of the mask at each start that clashes.
            graph += [own << machine | other * mask for machine, mask in enumerate(self._conflicts)]
        return graph

    @property
    def _blocking(self) -> int:
        return max(self.same.before, self.same.after)

    @cached_property
    def _conflicts(self) -> list[int]:
        graph = [0] * len(self.instance.machines)
        for first, second in self.same.edges:
            graph[first] |= 1 << second
            graph[second] |= 1 << first
        return graph
