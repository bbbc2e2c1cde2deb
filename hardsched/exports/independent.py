"""Formulations for machines that never wait for each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations
from math import comb, gcd

from hardsched.exports.linear import LinearModel, ones
from hardsched.exports.placing import Placing
from hardsched.problems import Placement, Schedule


def loads(placing: Placing) -> LinearModel:
    """The plain assignment model. Whole times stand in it as they are."""
    step = gcd(placing.instance.time_scale, *(time for own in placing.ticks for time in own.values()))
    placing.makespan(step, placing.horizon // step)
    return placing.finished("assignment", placing.back_to_back)


def positional_size(placing: Placing) -> int:
    return sum(2 * len(own) * _positions(placing, i) for i, own in enumerate(placing.on))


def positional(placing: Placing) -> LinearModel:
    """For equal weights. The k-th job from a machine's end delays k jobs, itself among them."""
    draft, instance = placing.draft, placing.instance
    draft.expect(positional_size(placing))
    seats: list[tuple[int, int, int, int]] = []
    for i, own in enumerate(placing.on):
        takers, positions = defaultdict(list), range(1, _positions(placing, i) + 1)
        for j, copies in own.items():
            delay = instance.weight(instance.jobs[j]) * placing.time(placing.ticks[j][i])
            at = {k: draft.variable(f"p{j}_{i}_{k}", cost=k * delay) for k in positions}
            draft.equal([*ones(at.values()), (-1, copies)], 0)
            for k, variable in at.items():
                takers[k].append(variable)
                seats.append((k, i, j, variable))
        for variables in takers.values():
            draft.at_most(ones(variables), 1)

    def reader(value_of: Callable[[int], int]) -> Schedule:
        taken = sorted((seat for seat in seats if value_of(seat[3])), reverse=True)
        jobs, machines = instance.jobs, instance.machines
        return Schedule([Placement(jobs[j].id, machines[i].id, count=value_of(x)) for _, i, j, x in taken])

    return placing.finished("positional", reader)


def _positions(placing: Placing, i: int) -> int:
    jobs = [placing.instance.jobs[j] for j in placing.on[i]]
    return sum(job.count for job in jobs if job.clique is None) + len({job.clique for job in jobs} - {None})


def pairwise_size(placing: Placing) -> int:
    return sum(3 * comb(sum(placing.most(j).bit_length() for j in own), 2) for own in placing.on)


def pairwise(placing: Placing) -> LinearModel:
    """Of two jobs on a machine one waits for the other: by Smith's rule, in the cheaper way.

    Copies come in batches of 1, 2, 4, …, so a count costs only its digits.
    """
    draft, instance = placing.draft, placing.instance
    draft.expect(pairwise_size(placing))
    weights = [instance.weight(job) for job in instance.jobs]
    for i, own in enumerate(placing.on):
        times = {j: placing.time(placing.ticks[j][i]) for j in own}
        batches = [(j, size, x) for j in own if times[j] and weights[j] for size, x in _batches(placing, j, i)]
        for j, size, x in batches:
            draft.cost[x] = times[j] * weights[j] * comb(size + 1, 2)
        for number, ((j, size, x), (k, other_size, y)) in enumerate(combinations(batches, 2)):
            if placing.may_meet(j, k):
                delay = size * other_size * min(times[j] * weights[k], times[k] * weights[j])
                draft.at_most([(1, x), (1, y), (-1, draft.variable(f"both{number}_{i}", cost=delay))], 1)
    return placing.finished("pairwise", placing.back_to_back)


def _batches(placing: Placing, j: int, i: int) -> list[tuple[int, int]]:
    if placing.most(j) == 1:
        return [(1, placing.on[i][j])]
    places = range(placing.most(j).bit_length())
    batches = [(1 << place, placing.draft.variable(f"d{j}_{i}_{place}")) for place in places]
    placing.draft.equal([*batches, (-1, placing.on[i][j])], 0)
    return batches
