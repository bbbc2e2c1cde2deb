"""From the relaxation to a proved optimum. Augmentation and branching take turns, each twice as long as the last.

Augmentation alone ends in FPT time, once its radius covers the Graver basis. That radius is astronomical, so in
practice the proof comes from the relaxation, or from a few branches on it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from hardsched.kernel.errors import TooLargeError
from hardsched.schedulers.papers.nfold.general.augmentation import best_step, sufficient_radius
from hardsched.schedulers.papers.nfold.general.program import Program, Uses
from hardsched.schedulers.papers.nfold.general.relaxation import Box, Relaxation

_LARGEST = 2**53
_TOLERANCE = 1e-6
_FIRST_NODES = 8
_WORK_PER_NODE = 1_000
_MOST_WORK = 5_000_000


def minimise(program: Program) -> Iterator[tuple[Uses, int, bool]]:
    """Ever better solutions, each with a lower bound and whether it is optimal. The program must have a solution."""
    if program.ceiling > _LARGEST * program.grain:
        raise TooLargeError("the program's numbers are too large for its relaxation")
    search, nodes = _Search(program), _FIRST_NODES
    while True:
        search.augment(min(nodes * _WORK_PER_NODE, _MOST_WORK))
        search.branch(nodes)
        if search.upper < program.ceiling:
            yield search.best, search.lower, search.lower == search.upper
        if search.lower == search.upper:
            return
        nodes *= 2


class _Search:
    def __init__(self, program: Program) -> None:
        self.program, self.relaxation = program, Relaxation(program)
        self.root = self.relaxation.solve({})
        uses = self.root.point[: len(program.options)]
        self.best = {option: int(use + _TOLERANCE) for option, use in enumerate(uses) if use + _TOLERANCE >= 1}
        """The relaxation's optimum rounded down, until there is a solution."""
        self.upper, self.radius = program.value(self.best), 0
        self.ages = count(0, -1)
        self.open: list[tuple[int, int, Box]] = [(self.root.lower, next(self.ages), {})]

    @property
    def lower(self) -> int:
        return min(self.upper, self.open[0][0]) if self.open else self.upper

    def augment(self, most_work: int) -> None:
        while self.lower < self.upper:
            found = best_step(self.program, self.best, self.radius, self.root, self.upper, most_work)
            if found is None:
                return
            if self._offer(found):
                continue
            if self.upper < self.program.ceiling and self.radius >= sufficient_radius(self.program):
                self.open.clear()
            self.radius = 2 * self.radius or 1

    def branch(self, nodes: int) -> None:
        """The box with the least bound comes first, and among equals the newest."""
        for _ in range(nodes):
            if self.lower == self.upper:
                return
            inherited, _, box = heappop(self.open)
            relaxed = self.relaxation.solve(box)
            uses = relaxed.point[: len(self.program.options)]
            self._offer({option: round(use) for option, use in enumerate(uses) if use > 0.5})
            if (lower := max(inherited, relaxed.lower)) < self.upper:
                for half in self._halves(box, relaxed.point):
                    heappush(self.open, (lower, next(self.ages), half))

    def _offer(self, uses: Uses) -> bool:
        if better := (value := self.program.value(uses)) < self.upper:
            self.best, self.upper = uses, value
        return better

    def _halves(self, box: Box, point: Sequence[float]) -> list[Box]:
        """Split at a fractional sum, or else at a fractional use. If the floats show neither, halve any range."""
        ranges, options = self.relaxation.ranges, len(self.program.options)
        for variables in (range(options, len(point)), range(min(options, len(point)))):
            distance, variable = max(((abs(point[v] - round(point[v])), v) for v in variables), default=(0, 0))
            low, high = box.get(variable, ranges[variable])
            if distance > _TOLERANCE and low < point[variable] < high:
                cut = int(point[variable])
                halves: list[Box] = [{**box, variable: (low, cut)}, {**box, variable: (cut + 1, high)}]
                return halves if point[variable] - cut > 0.5 else halves[::-1]
        for option in range(options):
            low, high = box.get(option, ranges[option])
            if low < high:
                return [{**box, option: (low, (low + high) // 2)}, {**box, option: ((low + high) // 2 + 1, high)}]
        self._offer({option: box[option][0] for option in range(options)})
        return []
