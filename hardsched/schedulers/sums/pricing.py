"""Finds the prices of `time-prices/1` by subgradient steps, and follows the rule's search to a best schedule.

The search is exact on one machine without release dates, as far as its steps reach. Elsewhere the bound often meets the
best schedule, and where it does not, the engine gives up and leaves its bound behind.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from math import inf

from hardsched.kernel.durations import value_unit
from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ceil_div, ratio
from hardsched.kernel.rulebook import proved_bound
from hardsched.kernel.rules.time_prices import EXTENSIONS, RULE, Line, Paths, copies_of, lines_of
from hardsched.problems import INFINITY, Scheduling
from hardsched.schedulers.engine import Dual, Engine, Known, Progress
from hardsched.schedulers.sums import local_search
from hardsched.schedulers.sums.networks import Loose, Strict

_SCALE = 4096
_STRICT_ARCS = 60_000_000
_ROUNDS = ((False, 150, 15_000), (True, 40, 15_000), (True, 60, 100_000), (True, 300, 600_000))
"""Whether a round prices the strict paths, its subgradient steps, and the steps of the search that follows."""


def improved(networks: Sequence[Loose], start: Sequence[float], upper: int, steps: int, pace: float) -> list[float]:
    """The volume algorithm of Barahona and Anbil: step from the best prices along an average of the subgradients."""
    import numpy as np

    best = prices = np.array(start)
    lower, direction, failures = -inf, np.zeros(len(start)), 0
    for step in range(steps):
        value, slope = float(prices.sum()), np.ones(len(start))
        for network in networks:
            cost, path = network.cheapest(prices)
            value += network.line.machines * cost
            slope -= network.line.machines * np.bincount(np.array(path, int), minlength=len(start))
        change = slope - direction
        share = min(0.3, max(0.05, -float(direction @ change) / max(float(change @ change), 1e-9))) if step else 1
        direction += share * change
        if value > lower:
            best, lower, failures = prices, value, 0
            pace = min(2, pace * 1.3) if step and slope @ direction >= 0 else pace
        elif (failures := failures + 1) % 6 == 0:
            pace *= 0.66
        if lower > upper - 0.95 or not slope.any() or not direction.any():
            break
        prices = best + pace * (upper - lower) / float(direction @ direction) * direction
    return [float(price) for price in best]


def _first_prices(line: Line, orders: Sequence[Sequence[int]]) -> list[float]:
    """What each task costs in a good schedule, with the delay that it causes to those after it."""
    prices = [0.0] * len(line.tasks)
    for machine, order in enumerate(orders):
        ends = [0]
        for task in (line.tasks[j] for j in order):
            ends.append(max(ends[-1], task.head) + task.ticks[machine])
        slope = 0.0
        for j, end in zip(reversed(order), reversed(ends)):
            task = line.tasks[j]
            time = task.ticks[machine]
            prices[j] = task.cost(end) + slope * time
            slope += (task.cost(end) - task.cost(end - time)) / time
    return prices


def _searched(line: Line, prices: Sequence[int], upper: int, steps: int) -> tuple[float, int, list[int] | None]:
    """The bound of the rule's search, the steps that reach it, and a best order if the search gets to one."""
    paths = Paths(line, _SCALE, prices)
    if paths.cheapest is None:
        return inf, 0, None
    lower, needed, taken = 0, 0, 0
    steps = min(steps, EXTENSIONS // len(prices))
    try:
        for taken, (estimate, order) in enumerate(islice(paths.endings(), steps), 1):
            if ceil_div(estimate, _SCALE) > lower:
                lower, needed = ceil_div(estimate, _SCALE), taken
            if order is not None:
                return lower, needed, [order // len(prices) ** place % len(prices) for place in range(len(prices))]
            if lower >= upper:
                return lower, needed, None
    except TooLargeError:
        return lower, needed, None
    return (inf, taken + 1, None) if taken < steps else (lower, needed, None)


def run(instance: Scheduling, known: Known) -> Iterator[Progress]:
    tasks, charged = copies_of(instance)
    unit, charges, machines = (
        value_unit(instance),
        sum(task.cost(task.head) for task in charged),
        len(instance.machines),
    )
    if not tasks:
        yield Progress(local_search.schedule_of(instance, []), ratio(charges, unit), dual=Dual(RULE, hint=[[1, 0], []]))
        return
    lines = lines_of(instance, tasks)
    upper = 1 + sum(task.cost(max(line.horizon for line in lines)) for task in tasks)
    if known.upper != INFINITY:
        upper = int(known.upper * unit) - charges
    networks, prices, reached = [Loose(line) for line in lines], list[float](), -inf
    fits = sum(line.horizon for line in lines) * len(tasks) ** 2 <= _STRICT_ARCS
    # Where a schedule is known, one descent is enough to start the prices from.
    first_effort = 0 if known.upper != INFINITY and lines[0].is_plain else 1
    for effort, (is_strict, moves, steps) in enumerate(_ROUNDS, first_effort):
        cost, orders = local_search.searched(tasks, machines, effort)
        if cost is not None and cost < upper:
            upper = cost
            yield Progress(local_search.schedule_of(instance, orders))
        if reached >= upper:
            return
        if is_strict and fits and not isinstance(networks[0], Strict):
            networks = [Strict(line) for line in lines]
        prices = improved(networks, prices or _first_prices(lines[0], orders), upper, moves, 0.1)
        whole = [round(price * _SCALE) for price in prices]
        if lines[0].is_plain:
            lower, steps, order = _searched(lines[0], whole, upper, steps)
            if order is not None:
                upper = int(lower)
                yield Progress(local_search.schedule_of(instance, [order]))
            bound = INFINITY if lower == inf else ratio(int(lower) + charges, unit)
        else:
            bound, steps = proved_bound(instance, RULE, hint=[[_SCALE, 0], whole]), 0
            lower = inf if isinstance(bound, float) else int(bound * unit) - charges
        if lower > reached:
            reached = lower
            yield Progress(lower=bound, dual=Dual(RULE, hint=[[_SCALE, steps], whole]))
        if reached >= upper:
            return


def flaw(instance: Scheduling) -> str | None:
    if refusal := local_search.flaw(instance):
        return refusal
    try:
        tasks, _ = copies_of(instance)
        horizon = max([line.horizon for line in lines_of(instance, tasks)], default=0)
    except TooLargeError as error:
        return str(error)
    largest = max([max(task.cost(horizon), task.weight, abs(task.due)) for task in tasks], default=0)
    return "its costs are too large" if largest > 2**60 else None


ENGINE = Engine(
    "time-prices",
    "a price per job and the cheapest path through time, with a search on one machine; it may leave a gap",
    run,
    local_search.SCOPE,
    flaw,
    imports=("numpy",),
)
