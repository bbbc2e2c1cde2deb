"""The continuous relaxation. HiGHS only suggests a point and prices; every bound is computed from them in integers.

With a price on each global row, the bricks and the rows' costs no longer depend on each other, and the sum of their
minima is a lower bound, whatever the prices are.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from hardsched.kernel.numbers import ceil_div
from hardsched.schedulers.backends import new_highs
from hardsched.schedulers.papers.nfold.general.program import Program

IMPORTS = ("numpy", "highspy")
UNIT = 2**40
"""Prices are whole multiples of 1 / UNIT."""
_NEAR = 12
_MOST_ROUNDS = 60

Box = Mapping[int, tuple[int, int]]
"""Narrower ranges for some variables. The options' uses are numbered first, and then the rows' sums."""


class Relaxed(NamedTuple):
    lower: int
    point: Sequence[float] = ()
    """Empty if HiGHS found none."""
    priced: Sequence[int] = ()
    """Each option's cost with the prices of its entries, in 1 / UNIT."""
    bound: int = 0
    """`lower` before it was rounded up, in 1 / UNIT."""


class Relaxation:
    """A convex cost is a column for each of its slopes. Far from a centre, which follows the optimum, they merge."""

    def __init__(self, program: Program) -> None:
        self.program, self.options = program, len(program.options)
        self.ranges = [(0, brick.copies) for brick in program.bricks for _ in brick.options]
        self.ranges += [(row.low, row.high) for row in program.rows]
        self._box: Box = {}
        self._pieces: dict[int, range] = {}
        self._centres: dict[int, int] = {}
        self._highs = highs = new_highs(presolve="off")
        for side in [0] * len(program.rows) + [brick.copies for brick in program.bricks]:
            highs.addRow(side, side, 0, [], [])
        for own, brick in enumerate(program.bricks, len(program.rows)):
            for cost, entries in brick.options:
                rows, amounts = zip(*entries, (own, 1))
                highs.addCol(cost / program.grain, 0, brick.copies, len(rows), rows, amounts)
        for index, row in enumerate(program.rows):
            highs.addCol(0, row.low, row.high, 1, [index], [-1])
        for index, row in enumerate(program.rows):
            if row.cost and row.low < row.high:
                link, first = highs.getNumRow(), highs.getNumCol()
                highs.addRow(row.low, row.low, 1, [self.options + index], [1])
                count = min(row.high - row.low, 2 * (_NEAR + row.high.bit_length() + 1))
                for _ in range(count):
                    highs.addCol(0, 0, 0, 1, [link], [-1])
                self._pieces[index] = range(first, first + count)
                self._centre(index, (row.low + row.high) // 2)

    def solve(self, box: Box) -> Relaxed:
        import highspy

        highs, program = self._highs, self.program
        for variable in {*box, *self._box}:
            highs.changeColBounds(variable, *box.get(variable, self.ranges[variable]))
        self._box = box
        for _ in range(_MOST_ROUNDS):
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return Relaxed(program.ceiling if self._is_empty(box) else 0)
            solution = highs.getSolution()
            point = solution.col_value[: len(self.ranges)]
            far = [row for row, centre in self._centres.items() if abs(point[self.options + row] - centre) >= _NEAR]
            if not far:
                break
            for row in far:
                self._centre(row, round(point[self.options + row]))
        prices = [round(-dual * UNIT) * program.grain for dual in solution.row_dual[: len(program.rows)]]
        bound, priced = self._bound(box, prices, UNIT)
        return Relaxed(ceil_div(bound, UNIT * program.grain) * program.grain, point, priced, bound)

    def _centre(self, index: int, centre: int) -> None:
        (low, high, cost), columns = self.program.rows[index], self._pieces[index]
        assert cost
        if len(columns) == high - low:
            cuts = list(range(low, high + 1))
        else:
            self._centres[index] = centre
            offsets = [*range(_NEAR + 1), *(_NEAR << power for power in range(1, high.bit_length() + 1))]
            cuts = sorted({max(low, min(high, centre + sign * offset)) for offset in offsets for sign in (-1, 1)})
        unused = [0] * (len(columns) + 1 - len(cuts))
        slopes = [(cost(b) - cost(a)) / ((b - a) * self.program.grain) for a, b in pairwise(cuts)] + unused
        widths = [b - a for a, b in pairwise(cuts)] + unused
        self._highs.changeColsCost(len(columns), list(columns), slopes)
        self._highs.changeColsBounds(len(columns), list(columns), [0] * len(columns), widths)

    def _is_empty(self, box: Box) -> bool:
        """With no costs at all, a solution would have the value 0. So a positive bound shows that there is none."""
        ray = self._highs.getDualRay()[2][: len(self.program.rows)]
        return any(self._bound(box, [round(sign * entry * UNIT) for entry in ray], 0)[0] > 0 for sign in (-1, 1))

    def _bound(self, box: Box, prices: Sequence[int], scale: int) -> tuple[int, list[int]]:
        """With the costs multiplied by `scale`."""
        program, total = self.program, 0
        priced = [scale * cost + sum([prices[row] * a for row, a in entries]) for cost, entries in program.options]
        for brick, span in zip(program.bricks, program.spans):
            ranges = {option: box[option] for option in box if option in span}
            left = brick.copies - sum(low for low, _ in ranges.values())
            total += sum(low * priced[option] for option, (low, _) in ranges.items())
            for option in sorted(span, key=priced.__getitem__):
                if left <= 0:
                    break
                low, high = ranges.get(option, (0, left))
                total += min(left, high - low) * priced[option]
                left -= min(left, high - low)
            if left:
                return UNIT * program.ceiling, priced
        for index, (row, price) in enumerate(zip(program.rows, prices), self.options):
            low, high = box.get(index, self.ranges[index])
            total += _least(row.cost, scale, price, low, high) if row.cost else -max(price * low, price * high)
        return total, priced


def _least(cost: Callable[[int], int], scale: int, price: int, low: int, high: int) -> int:
    """A convex cost less its price is least where the slope reaches that price."""
    best = low + bisect_left(range(low, high), price, key=lambda total: scale * (cost(total + 1) - cost(total)))
    return scale * cost(best) - price * best
