"""The best step within a radius, by a dynamic program over the bricks whose state is the sum of the global rows."""

from __future__ import annotations

from collections import Counter
from itertools import accumulate

from hardsched.schedulers.papers.nfold.general.program import Program, Uses
from hardsched.schedulers.papers.nfold.general.relaxation import UNIT, Relaxed


def best_step(program: Program, uses: Uses, radius: int, root: Relaxed, upper: int, most_work: int) -> Uses | None:
    """Release up to `radius` bricks from each option, and place them anew together with those that `uses` lacks.

    The result is `uses` itself if no such step leads below `upper`, and None if that takes too many transitions.
    A solution's value exceeds the root's bound by at least what its options lose against each brick's cheapest at the
    root's prices, so a state that has lost too much is dropped.
    """
    kept = {option: count - radius for option, count in uses.items() if count > radius}
    base = program.sums(kept)
    priced = root.priced or [0] * len(program.options)
    room = (upper - program.grain) * UNIT - root.bound
    # A state is one integer with a field for each row, whose top bit is set as soon as the sum exceeds its limit.
    widths = [row.high.bit_length() + 1 for row in program.rows]
    shifts = list(accumulate(widths, initial=0))
    offsets = [(1 << width - 1) - 1 - row.high for width, row in zip(widths, program.rows)]
    overflow = sum(1 << shift - 1 for shift in shifts[1:])
    if any(total > row.high for total, row in zip(base, program.rows)):
        return uses
    free = []
    for brick, span in zip(program.bricks, program.spans):
        least, held = min(priced[span.start : span.stop]), {o: count for o, count in kept.items() if o in span}
        room -= sum(count * (priced[option] - least) for option, count in held.items())
        free.append((brick.copies - sum(held.values()), [(priced[option] - least, option) for option in span]))
    start = sum(total + offset << shift for total, offset, shift in zip(base, offsets, shifts))
    # For each state: the least loss, the options' own cost, the state before, and the last option.
    layers = [{start: (0, 0, 0, 0)}]
    for copies, losses in free:
        moves = [
            (loss, sum(a << shifts[row] for row, a in program.options[o].entries), program.options[o].cost, o)
            for loss, o in sorted(losses)
            if copies and loss <= room
        ]
        for _ in range(copies):
            if (most_work := most_work - 1 - len(layers[-1]) * len(moves)) < 0:
                return None
            layer: dict[int, tuple[int, int, int, int]] = {}
            for state, (lost, spent, _, _) in layers[-1].items():
                for loss, move, cost, option in moves:
                    if lost + loss > room:
                        break
                    reached = state + move
                    if not reached & overflow and (reached not in layer or spent + cost < layer[reached][1]):
                        layer[reached] = lost + loss, spent + cost, state, option
            layers.append(layer)
    best, fixed = None, sum(count * program.options[option].cost for option, count in kept.items())
    for state, (_, value, _, _) in layers[-1].items():
        for row, width, shift, offset in zip(program.rows, widths, shifts, offsets):
            if (total := (state >> shift & (1 << width) - 1) - offset) < row.low:
                break
            value += row.cost(total) if row.cost else 0
        else:
            if fixed + value < upper:
                best, upper = state, fixed + value
    if best is None:
        return uses
    found = Counter(kept)
    for layer in reversed(layers[1:]):
        _, _, best, option = layer[best]
        found[option] += 1
    return dict(found)


def sufficient_radius(program: Program) -> int:
    """A Graver element of d rows with entries up to a has 1-norm at most (2da + 1)^d, and none exceeds the copies."""
    rows, most = len(program.rows) + len(program.bricks), max(brick.copies for brick in program.bricks)
    if rows >= most.bit_length():
        return most
    largest = max((amount for option in program.options for _, amount in option.entries), default=1)
    return min(most, int((2 * rows * largest + 1) ** rows))
