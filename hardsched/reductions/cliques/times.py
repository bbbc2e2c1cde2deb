"""The processing times p1 < p2 < p3, where a user gives some of them or none."""

from __future__ import annotations

from hardsched.kernel.numbers import positive, ratio
from hardsched.problems import Number
from hardsched.reductions.reduction import require


def two_times(p1: object, p2: object, usual: int, p3: Number | None = None, steps: int = 1) -> dict[str, Number]:
    """By default p1 is `usual`, and p2 is one more.

    A time that is left out lies 1 from the other, or as much less as it takes to keep p2/p1 within its default and
    p2 + steps·(p2 − p1) within p3.
    """
    short = None if p1 is None else positive(p1, "p1")
    long = None if p2 is None else positive(p2, "p2")
    if long is None:
        if short is None:
            short = usual if p3 is None else min(usual, ratio(usual * p3, usual + 1 + steps))
        long = short + _difference(ratio(short, usual), short, p3, steps + 1)
    elif short is None:
        short = long - _difference(ratio(long, usual + 1), long, p3, steps)
    require(short < long, "p1 < p2", p1=short, p2=long)
    return {"p1": ratio(short, 1), "p2": ratio(long, 1)}


def three_times(p1: object, p2: object, p3: object, usual: int, steps: int) -> dict[str, Number]:
    """As `two_times`; by default p3 is p2 + steps·(p2 − p1)."""
    away = None if p3 is None else positive(p3, "p3")
    times = two_times(p1, p2, usual, away, steps)
    if away is None:
        away = ratio(times["p2"] + steps * (times["p2"] - times["p1"]), 1)
    require(times["p2"] < away, "p2 < p3", p2=times["p2"], p3=away)
    return times | {"p3": away}


def _difference(most: Number, start: Number, p3: Number | None, steps: int) -> Number:
    return min(1, most) if p3 is None or p3 <= start else min(1, most, ratio(p3 - start, steps))
