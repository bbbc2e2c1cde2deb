"""How much of each capacity a schedule uses over time. The schedule need not be feasible."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from hardsched.kernel.numbers import Number, ratio
from hardsched.problems import Scheduling
from hardsched.report.bars import Bar
from hardsched.report.labels import printable, short


class Use(NamedTuple):
    name: str
    capacity: int
    steps: list[tuple[Number, Number, Number]]
    """A start, an end, and the units in use between them."""

    @property
    def label(self) -> str:
        return f"{printable(self.name, 14)} ≤ {short(self.capacity)}"

    @property
    def peak(self) -> Number:
        return max((units for _, _, units in self.steps), default=0)


def uses_of(instance: Scheduling, bars: Sequence[Bar]) -> list[Use]:
    """A train with gaps between its copies counts with its mean use."""
    changes: dict[str, dict[Number, Number]] = {name: defaultdict(int) for name in instance.capacities or ()}
    for bar in bars if changes else ():
        for name, units in (bar.job.demands or {}).items() if bar.length else ():
            held = units if bar.copies == 1 else ratio(units * bar.copies * bar.length, bar.end - bar.start)
            changes[name][bar.start] += held
            changes[name][bar.end] -= held
    uses = []
    for name, capacity in (instance.capacities or {}).items():
        times = sorted(time for time, change in changes[name].items() if change)
        steps = zip(times, times[1:], accumulate(changes[name][time] for time in times))
        uses.append(Use(name, capacity, [step for step in steps if step[2]]))
    return uses
