"""Q|complete k-partite|ΣCj within 4 (Pikies, Turowski and Kubale, Theorem 7, Algorithm 1).

Theorem. Round the speeds up to powers of 2, which loses a factor of 2. Guess each part's fastest type of machine and
how many it has, share out the slower ones by a linear program, and round down. A part loses less than a machine of
each slower type, and these together are slower than one of its fastest, which loses another factor of 2 (Lemma 3).

As printed, speeds are rounded to multiples of 2. That loses any factor on speeds below 1.

Time. At most m^k linear programs. Counts are not expanded.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice

from hardsched.kernel.numbers import ceil_div, common_denominator, ratio
from hardsched.problems import INFINITY, Bound, Machine, Number, Scheduling
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.multipartite import examples
from hardsched.schedulers.papers.multipartite.parts import SUMS, Parts, levels_of, sum_flaw
from hardsched.schedulers.papers.multipartite.relaxation import WHOLE, Guess, relax

_RATIO = 4


def _power_of_two(speed: Number) -> Number:
    near = Fraction(2) ** (speed.numerator.bit_length() - speed.denominator.bit_length())
    return near if near >= speed else 2 * near


def _guesses(parts: int, counts: Sequence[int]) -> Iterator[Guess]:
    """Those that leave no machine without a part: only types below some part's fastest have any to spare."""
    stack = [Guess((), counts)]
    while stack:
        fastest, spare = guess = stack.pop()
        if len(fastest) == parts:
            if not spare[0]:
                yield guess
            continue
        later = parts - len(fastest) - 1
        for kind in reversed(range(len(spare))):
            for count in range(1, min(spare[kind], sum(spare) - later) + 1):
                stack.append(Guess((*fastest, (kind, count)), (*spare[:kind], spare[kind] - count, *spare[kind + 1 :])))


def _dealt(types: Sequence[Sequence[Machine]], shares: Sequence[Sequence[int]], use_all: bool) -> list[list[Machine]]:
    """Round down. With `use_all`, the machines so freed go to the parts that lose most."""
    groups: list[list[Machine]] = [[] for _ in shares]
    for machines, column in zip(types, zip(*shares)):
        left = iter(machines)
        for group, share in zip(groups, column):
            group += islice(left, share // WHOLE)
        if use_all:
            losses = sorted((-(share % WHOLE), part) for part, share in enumerate(column))
            for (_, part), machine in zip(losses, left):
                groups[part].append(machine)
    return groups


def run(parts: Parts, rounded: Callable[[Number], Number] = _power_of_two, use_all: bool = True) -> Iterator[Progress]:
    """Ever better schedules, and at last the best with the least bound of any guess."""
    instance, any_machine = parts.instance, parts.instance.machines[0]
    by_speed = defaultdict(list)
    for machine in sorted(instance.machines, key=lambda machine: -machine.speed):
        by_speed[rounded(machine.speed)].append(machine)
    types = list(by_speed.values())
    ticks = common_denominator(ratio(1, speed) for speed in by_speed)
    periods = [ticks // speed for speed in by_speed]
    scale = common_denominator(job.work(any_machine) for job in instance.jobs)
    # The part with the most work chooses first among the machines of a type.
    parts = parts.largest_first(lambda part: sum(job.count * job.work(any_machine) for job in part))
    levels = [levels_of(part, any_machine, scale) for part in parts.jobs]
    lower: Bound = INFINITY
    least_relaxed: Bound = INFINITY
    best_value: Bound = INFINITY
    best = None
    for guess in _guesses(len(parts.jobs), [len(machines) for machines in types]):
        relaxed = relax(levels, periods, guess, least_relaxed)
        lower = min(lower, relaxed.lower)
        if relaxed.value < least_relaxed:
            least_relaxed = relaxed.value
            schedule = parts.schedule_on(_dealt(types, relaxed.machines, use_all))
            if (value := instance.value(schedule)) < best_value:
                best_value, best = value, schedule
                yield Progress(best)
    assert not isinstance(lower, float)
    lower = ratio(lower * instance.weight(instance.jobs[0]), ticks * scale)
    # The program is solved in floating point, so the ratio is claimed only where the exact bound confirms it.
    yield Progress(best, lower, guarantee=_RATIO if best_value <= _RATIO * lower else None)


def as_printed(parts: Parts) -> Iterator[Progress]:
    machines = [Machine(machine.id, 2 * ceil_div(machine.speed, 2)) for machine in parts.instance.machines]
    *_, last = run(
        Parts(Scheduling(parts.instance.objective, machines, parts.instance.jobs), parts.jobs),
        lambda speed: speed,
        use_all=False,
    )
    yield last._replace(guarantee=_RATIO)


ENGINE = SUMS.engine(
    "parts-lp-rounding",
    "guesses each part's fastest machines, and rounds a linear program for the others",
    run,
    sum_flaw,
    "Theorem 7",
    class_="Q|multipartite|ΣCj",
    guarantee="4",
    running_time="XP",
    parameter="number of parts",
    example=examples.uniform,
    as_printed=as_printed,
    imports=("highspy",),
)
