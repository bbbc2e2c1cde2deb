"""The optimum of a small instance, straight from the definition.

It reads the fields of an instance and calls nothing of hardsched, whose types only carry its answer. It uses no theorem
either, not even Smith's rule.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, permutations, product

from feasibility_definition import value_of

from hardsched import Placement, Schedule


def brute_force(instance):
    """The optimum and a schedule that has it; or infinity and None."""
    jobs = [job for job in instance.jobs for _ in range(job.count)]
    weights = [job.weight if instance.objective == "weighted-completion" else 1 for job in jobs]
    add = {"makespan": max, "total-completion": sum, "weighted-completion": sum}.get(instance.objective)
    is_timed = not add or any(
        job.release or job.deadline is not None or job.predecessors or job.demands for job in jobs
    )
    lengths = [
        {machine.id: length(job, machine) for machine in instance.machines if runs_on(job, machine)} for job in jobs
    ]

    @cache
    def best_order(machine, group):
        """The least cost of these jobs alone on a machine, and their order. Any of them may be the last."""
        end, options = sum(lengths[j][machine] for j in group), []
        for last in group:
            cost, order = best_order(machine, group - {last})
            options.append((add([cost, weights[last] * end]), (*order, last)))
        return min(options, default=(0, ()))

    best = math.inf, None
    for on in assignments(instance, jobs):
        if not is_timed:
            alone = [best_order(each, frozenset(j for j in range(len(jobs)) if on[j] == each)) for each in set(on)]
            if (least := add([0, *(cost for cost, _ in alone)])) >= best[0]:
                continue
        times = [own[machine] for own, machine in zip(lengths, on)]
        disjoint = list(disjoint_pairs(instance, jobs, on, times))
        if not is_timed and all(on[a] == on[b] for (a, *_), (b, *_) in disjoint):
            starts = {j: sum(times[k] for k in order[:at]) for _, order in alone for at, j in enumerate(order)}
            best = least, (on, starts)
            continue
        lags = [(a, b, times[a]) for a, b in permutations(range(len(jobs)), 2) if jobs[a].id in jobs[b].predecessors]
        stack = [(pushed([job.release for job in jobs], lags), lags)]
        while stack:
            starts, lags = stack.pop()
            ends = [(job, start + time) for job, start, time in zip(jobs, starts, times)]
            value = value_of(instance.objective, ends)
            if value >= best[0] or any(job.deadline is not None and end > job.deadline for job, end in ends):
                continue
            # Of intervals that may not all meet, some two are disjoint in every schedule.
            clash = next((pair for pair in disjoint if overlap(starts, *pair)), None)
            clash = clash or overload(instance, jobs, starts, times)
            if clash is None:
                best = value, (on, starts)
            for (first, _, end), (second, begin, _) in permutations(clash or (), 2):
                more = (*lags, (first, second, end - begin))
                if later := pushed(starts, more):
                    stack.append((later, more))
    if best[1] is None:
        return best
    value, (on, starts) = best
    return value, Schedule([Placement(job.id, on[j], starts[j]) for j, job in enumerate(jobs)])


def runs_on(job, machine):
    return job.eligible is None or machine.id in job.eligible


def length(job, machine):
    time = Fraction((job.times or {}).get(machine.id, job.time)) / machine.speed + sum(job.blocking)
    return time.numerator if time.denominator == 1 else time


def assignments(instance, jobs):
    """A machine's id for each copy. The copies of one job are alike, so their machines come in one order only."""
    options = [
        combinations_with_replacement([each.id for each in instance.machines if runs_on(job, each)], job.count)
        for job in instance.jobs
    ]
    apart = [
        (a, b)
        for (a, one), (b, other) in combinations(enumerate(jobs), 2)
        if (one.clique is not None and one.clique == other.clique) or None is not one.part != other.part is not None
    ]
    for choice in product(*options):
        on = [machine for machines in choice for machine in machines]
        if all(on[a] != on[b] for a, b in apart):
            yield on


def disjoint_pairs(instance, jobs, on, times):
    """The pairs of intervals that may not overlap. An interval is a job, and two offsets from that job's start."""
    conflicts = [set(pair) for pair in instance.conflicts]
    for a, b in combinations(range(len(jobs)), 2):
        if on[a] == on[b] or set(jobs[a].resources) & set(jobs[b].resources):
            spans = [[(j, 0, times[j])] for j in (a, b)]
        elif {on[a], on[b]} in conflicts:
            spans = [[(j, 0, jobs[j].blocking[0]), (j, times[j] - jobs[j].blocking[1], times[j])] for j in (a, b)]
        else:
            continue
        yield from product(*([span for span in own if span[1] < span[2]] for own in spans))


def overlap(starts, one, other):
    return (
        starts[one[0]] + one[1] < starts[other[0]] + other[2] and starts[other[0]] + other[1] < starts[one[0]] + one[2]
    )


def overload(instance, jobs, starts, times):
    """Jobs that run at one moment and demand more than there is, as intervals."""
    for (name, capacity), moment in product((instance.capacities or {}).items(), starts):
        running = [
            j for j, job in enumerate(jobs) if (job.demands or {}).get(name) and 0 <= moment - starts[j] < times[j]
        ]
        if sum(jobs[j].demands[name] for j in running) > capacity:
            return [(j, 0, times[j]) for j in running]
    return None


def pushed(starts, lags):
    """The earliest starts from these on that keep each `second` at least `lag` after its `first`, if there are any."""
    starts = list(starts)
    for _ in range(len(starts) + 1):
        broken = [(first, second, lag) for first, second, lag in lags if starts[second] < starts[first] + lag]
        if not broken:
            return starts
        for first, second, lag in broken:
            starts[second] = max(starts[second], starts[first] + lag)
    return None
