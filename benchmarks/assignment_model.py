"""The peers' model where no machine makes another wait: how many copies of each job go on each machine.

Makespan bounds each machine's load. For a sum, sort a machine's jobs by falling time / weight, and let z be the weight
at or above one such level. Each level costs z(z + 1)/2 times its step to the next, and each job time·(weight − 1)/2.
With unit weights z counts positions, so this is the positional model without its symmetry. The parabola enters by some
of its chords, which can only lower the cost; a solution that gains by a missing chord is solved again with it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import gcd, inf, lcm
from typing import NamedTuple

from benchmarks.linear import Program
from hardsched.problems import Job, Number, Placement, Schedule, Scheduling

_NEAR = 8


class _Option(NamedTuple):
    job: Job
    copies: int
    """A variable."""
    ticks: int
    weight: int


def program_for(instance: Scheduling, chords: dict[tuple[str, Number], set[int]]) -> Program:
    """`chords` holds further points at which a level's cost is exact. `is_exact_at` adds those that it misses."""
    program = Program(leans_on_relaxation=instance.objective == "total-completion")
    options, ticks_per_unit = _options(instance, program)
    for on_machine in options.values():
        _keep_apart(on_machine, program)
    if not instance.goal.is_sum:
        _makespan(options, ticks_per_unit, program)
    else:
        _completion_times(instance, options, ticks_per_unit, chords, program)

    def decode(values: Sequence[int]) -> Schedule:
        return Schedule(
            [
                Placement(each.job.id, machine, count=values[each.copies])
                for machine, on_machine in options.items()
                for each in sorted((each for each in on_machine if values[each.copies]), key=_level)
            ]
        )

    program.decode = decode
    return program


def _options(instance: Scheduling, program: Program) -> tuple[dict[str, list[_Option]], dict[str, int]]:
    """Each machine measures time in ticks of its own, because a common tick for many speeds overflows."""
    times = (time for job in instance.jobs for time in (job.time or 0, *(job.times or {}).values(), *job.blocking))
    unit = lcm(*(time.denominator for time in times))
    weight_unit = lcm(*(instance.weight(job).denominator for job in instance.jobs))
    alike = len({machine.speed for machine in instance.machines}) == 1
    alike = alike and not any(job.times or job.eligible is not None for job in instance.jobs)
    options: dict[str, list[_Option]] = {machine.id: [] for machine in instance.machines}
    placed = 0
    for job in sorted(instance.jobs, key=lambda job: -(job.time or 0)):
        placed += job.count
        usual, blocking = int((job.time or 0) * unit), int(sum(job.blocking) * unit)
        special = {id_: int(time * unit) for id_, time in (job.times or {}).items()}
        weight, variables = int(instance.weight(job) * weight_unit), []
        # Machines that are alike can be numbered in the order of their longest jobs.
        for machine in instance.machines[:placed] if alike else instance.machines_of(job):
            ticks = special.get(machine.id, usual) * machine.speed.denominator + blocking * machine.speed.numerator
            variables.append(program.variable(job.count if job.clique is None else 1))
            options[machine.id].append(_Option(job, variables[-1], ticks, weight))
        program.equal(variables, job.count)
    return options, {machine.id: unit * machine.speed.numerator for machine in instance.machines}


def _keep_apart(on_machine: list[_Option], program: Program) -> None:
    cliques, parts = defaultdict(list), defaultdict(list)
    for each in on_machine:
        if each.job.clique is not None:
            cliques[each.job.clique].append(each.copies)
        if each.job.part is not None:
            parts[each.job.part].append(each.copies)
    for members in cliques.values():
        if len(members) > 1:
            program.at_most(members, 1)
    if len(parts) > 1:
        serves = [program.variable() for _ in parts]
        program.equal(serves, 1)
        for switch, members in zip(serves, parts.values()):
            for copies in members:
                program.only_if([copies], switch, program.upper[copies])


def _makespan(options: dict[str, list[_Option]], ticks_per_unit: dict[str, int], program: Program) -> None:
    # Two loads differ by at least one over the product of their denominators, so this grid keeps their order.
    grid = min(lcm(*ticks_per_unit.values()), max(ticks_per_unit.values(), default=1) ** 2)
    fullest = (
        sum(each.ticks * program.upper[each.copies] for each in on_machine) * grid // ticks_per_unit[machine] + 1
        for machine, on_machine in options.items()
    )
    makespan = program.variable(max(fullest, default=0), cost=1)
    for machine, on_machine in options.items():
        shared = gcd(grid, ticks_per_unit[machine])
        weights = [each.ticks * (grid // shared) for each in on_machine] + [-ticks_per_unit[machine] // shared]
        program.at_most([*(each.copies for each in on_machine), makespan], 0, weights)


def _completion_times(
    instance: Scheduling,
    options: dict[str, list[_Option]],
    ticks_per_unit: dict[str, int],
    chords: dict[tuple[str, Number], set[int]],
    program: Program,
) -> None:
    weights = {each.job.id: each.weight * each.job.count for on_machine in options.values() for each in on_machine}
    per_speed = Fraction(sum(weights.values()), sum(machine.speed for machine in instance.machines) or 1)
    parabolas = []
    for machine, on_machine in options.items():
        tick = Fraction(1, ticks_per_unit[machine])
        share = int(per_speed * instance.machine_by_id[machine].speed)
        at_level = defaultdict(list)
        for each in on_machine:
            if each.weight and each.ticks:
                at_level[_level(each)].append(each)
                if each.weight > 1:
                    program.cost[each.copies] = tick * each.ticks * (each.weight - 1) / 2
        levels = sorted(at_level, reverse=True)
        above: list[int] = []
        so_far: list[_Option] = []
        for level, lower in zip(levels, [*levels[1:], 0]):
            here = at_level[level]
            so_far += here
            most = _most_weight(so_far, program)
            z = program.variable(most)
            signed = [*(each.weight for each in here), *[1] * len(above), -1]
            program.equal([*(each.copies for each in here), *above, z], 0, signed)
            above = [z]
            cost = program.variable(most * (most + 1) // 2, tick * (level - lower))
            far = [sign * 2**power for power in range(most.bit_length()) for sign in (1, -1)]
            points = {base + offset for base in (0, share) for offset in (*range(-_NEAR, _NEAR + 1), *far)}
            extra = chords.setdefault((machine, level), set())
            for point in sorted(point for point in points | extra if 0 < point <= most):
                program.at_most([z, cost], point * (point - 1) // 2, [point, -1])
            parabolas.append((z, cost, extra))

    def is_exact_at(values: Sequence[int]) -> bool:
        missed = [(values[z], extra) for z, cost, extra in parabolas if 2 * values[cost] < values[z] * (values[z] + 1)]
        for point, extra in missed:
            extra.update(range(point - _NEAR, point + _NEAR + 1))
        return not missed

    program.is_exact_at = is_exact_at


def _most_weight(options: list[_Option], program: Program) -> int:
    """A machine takes one job of a clique, and the jobs of one part."""
    of_clique: dict[str, int] = defaultdict(int)
    of_part: dict[str | None, int] = defaultdict(int)
    for each in options:
        if each.job.clique is not None:
            of_clique[each.job.clique] = max(of_clique[each.job.clique], each.weight)
        else:
            of_part[each.job.part] += each.weight * program.upper[each.copies]
    return sum(of_clique.values()) + of_part.pop(None, 0) + max(of_part.values(), default=0)


def _level(option: _Option) -> Number | float:
    if option.weight == 1:
        return option.ticks
    return Fraction(option.ticks, option.weight) if option.weight else inf
