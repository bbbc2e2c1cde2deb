"""n-fold integer programming by augmentation (Theorems 4 to 7).

A dynamic program over the machines finds the best step whose bricks and their partial sums lie within a radius. Once
the radius covers the Graver basis, a solution that no step improves is optimal. Smaller radii come first: they are far
cheaper, and often meet the bound of the relaxation.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from itertools import product
from math import prod
from operator import add, neg

from hardsched.kernel.rules.count_tree import MOST_PAIRS
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.nfold.branching import close_gap
from hardsched.schedulers.papers.nfold.program import Bricks, Program
from hardsched.schedulers.papers.nfold.relaxation import rounded_relaxation

Cost = Callable[[int, Sequence[int]], int]
"""Of a machine with a brick."""

FEW_VARIABLES = 16
_QUICK_WORK = 4_000
_MOST_WORK = 50_000_000


def solve_nfold(program: Program) -> Iterator[Progress]:
    """With few variables, branching takes over from the radii that are no longer quick, and gives a dual."""
    few = program.dimension <= FEW_VARIABLES and len(program.pairs) <= MOST_PAIRS
    # Branching on a quadratic grows dear with the dimension, and a better start saves it whole turns.
    quick = _QUICK_WORK * (1 if program.is_makespan else max(1, 3 * program.dimension - 17))
    bricks, lower = yield from augment(program, *rounded_relaxation(program), quick if few else _MOST_WORK)
    if few or (program.value(bricks) > lower and len(program.pairs) <= MOST_PAIRS):
        yield from close_gap(program, bricks, lower)


def augment(
    program: Program, bricks: Bricks, lower: int, most_work: int
) -> Generator[Progress, None, tuple[Bricks, int]]:
    """Double the radius until the optimum is proved, or one step would take more than `most_work`."""
    radius = 1
    while True:
        optimal = program.value(bricks) == lower
        yield Progress(program.schedule(bricks), program.unscaled(lower), optimal)
        if optimal or _work(program, radius) > most_work:
            return bricks, lower
        if program.is_makespan:
            bricks = _bisect(program, bricks, lower, radius)
        else:
            bricks = _descend(program, bricks, program.cost, radius)
        if radius >= sufficient_radius(program):
            lower = program.value(bricks)
        radius *= 2


def sufficient_radius(program: Program) -> int:
    """A bound on the entries and partial sums of the Graver steps that can be taken: see docs/algorithms/nfold.md."""
    types, most = len(program.counts), max(program.counts)
    if types == 1:
        return 1
    if types >= most.bit_length():
        return most
    rows = 1 if program.is_makespan else types
    largest = max(1, *(max(times) // grain for times, grain in zip(program.times, program.grains)))
    local = (2 * rows * largest + 1) ** rows
    return most if local >= most else min(most, int(local * (2 * types * local + 1) ** types))


def within(program: Program, bricks: Bricks, limit: int, radius: int) -> Bricks:
    """Minimise the work past a makespan. None is left exactly when constraints (5) and (6) hold."""
    return _descend(program, bricks, partial(_overflow, program, limit), radius)


def _overflow(program: Program, limit: int, machine: int, brick: Sequence[int]) -> int:
    grain = program.grains[machine]
    return max(0, program.cost(machine, brick) // grain - limit // grain)


def _bisect(program: Program, bricks: Bricks, low: int, radius: int) -> Bricks:
    while low < (high := program.value(bricks)):
        limit = (low + high - 1) // 2
        found = within(program, bricks, limit, radius)
        if program.value(found) < high:
            bricks = found
        if program.value(found) > limit:
            low = min((limit // grain + 1) * grain for grain in program.grains)
    return bricks


def _descend(program: Program, bricks: Bricks, cost: Cost, radius: int) -> Bricks:
    """Take the best step over the lengths 1, 2, 4, ... By convexity, after a length that gains nothing none does."""
    while any(map(cost, range(program.machines), bricks)):
        steps: list[tuple[int, Bricks]] = []
        while (step := _best_step(program, bricks, cost, radius, 1 << len(steps)))[0] < 0:
            steps.append(step)
        if not steps:
            break
        _, bricks = min(steps)
    return bricks


def _best_step(program: Program, bricks: Bricks, cost: Cost, radius: int, length: int) -> tuple[int, Bricks]:
    """The change in cost, and the solution after it. A state is the sum of the moves on the machines so far."""

    def spans(held: Sequence[int]) -> list[range]:
        """The moves that leave between none and all of each type."""
        return [
            range(-min(radius, own // length), min(radius, (count - own) // length) + 1)
            for own, count in zip(held, program.counts)
        ]

    zero = placed = (0,) * len(program.counts)
    layers: list[dict[tuple[int, ...], tuple[int, tuple[int, ...], tuple[int, ...]]]] = [{zero: (0, zero, zero)}]
    for machine, brick in enumerate(bricks):
        now, moves = cost(machine, brick), {}
        for move in product(*(span if machine in ticks else (0,) for span, ticks in zip(spans(brick), program.ticks))):
            after = tuple([own + length * change for own, change in zip(brick, move)])
            moves[move] = cost(machine, after) - now, after
        placed = tuple(map(add, placed, brick))
        is_last = machine == program.machines - 1
        allowed = {zero} if is_last else set(product(*spans(placed)))
        layer: dict[tuple[int, ...], tuple[int, tuple[int, ...], tuple[int, ...]]] = {}
        for state, (so_far, _, _) in layers[-1].items():
            for move in moves.keys() & {tuple(map(neg, state))} if is_last else moves:
                change, after = moves[move]
                reached = tuple(map(add, state, move))
                if reached in allowed and (reached not in layer or so_far + change < layer[reached][0]):
                    layer[reached] = so_far + change, state, after
        layers.append(layer)
    state, found = zero, []
    for layer in reversed(layers[1:]):
        _, state, after = layer[state]
        found.append(after)
    return layers[-1][zero][0], found[::-1]


def _work(program: Program, radius: int) -> int:
    """About the transitions of one step. A state costs as much as thirty of them, to keep memory in bounds."""
    states = prod(min(2 * radius, count) + 1 for count in program.counts[:64])
    return states * (30 * program.machines + states * max(0, program.machines - 2))
