"""Feasibility and value, straight from the definition."""

from fractions import Fraction
from itertools import combinations, product


def by_definition(instance, schedule):
    """The value, or None if infeasible, from every pair of expanded copies."""
    copies, free = [], {}
    for placement in schedule.placements:
        job, machine = instance.job_by_id[placement.job], instance.machine_by_id[placement.machine]
        if job.eligible is not None and machine.id not in job.eligible:
            return None
        length = sum(job.blocking) + Fraction((job.times or {}).get(machine.id, job.time)) / machine.speed
        first = max(free.get(machine.id, 0), job.release) if placement.start is None else placement.start
        for index in range(placement.count):
            start = first + index * (length if placement.every is None else placement.every)
            copies.append((job, machine.id, start, start + length))
            free[machine.id] = start + length

    def overlap(one, other):
        return max(one[0], other[0]) < min(one[1], other[1])

    for (a, a_on, *a_span), (b, b_on, *b_span) in combinations(copies, 2):
        if a_on == b_on and a.clique is not None and a.clique == b.clique:
            return None
        if a_on == b_on and None not in (a.part, b.part) and a.part != b.part:
            return None
        if (a_on == b_on or set(a.resources) & set(b.resources)) and overlap(a_span, b_span):
            return None
        blocked = [[(s, s + job.blocking[0]), (e - job.blocking[1], e)] for job, (s, e) in ((a, a_span), (b, b_span))]
        if {a_on, b_on} in map(set, instance.conflicts) and any(overlap(*pair) for pair in product(*blocked)):
            return None
    for job, _, start, end in copies:
        if start < job.release or (job.deadline is not None and end > job.deadline):
            return None
        if any(other.id in job.predecessors and its_end > start for other, *_, its_end in copies):
            return None
        for name, capacity in (instance.capacities or {}).items():
            if sum((other.demands or {}).get(name, 0) for other, _, a, b in copies if a <= start < b) > capacity:
                return None
    return value_of(instance.objective, [(job, end) for job, *_, end in copies])


def value_of(objective, ends):
    """The value of pairs of a job and its end."""
    if objective == "makespan":
        return max((end for _, end in ends), default=0)
    if objective.endswith("completion"):
        costs = ends
    else:
        costs = [(job, end - job.due) for job, end in ends if job.due is not None]
        if objective == "max-lateness":
            return max(late for _, late in costs)
        costs = [(job, max(0, late) if objective.endswith("tardiness") else int(late > 0)) for job, late in costs]
    return sum((job.weight if objective.startswith("weighted") else 1) * cost for job, cost in costs)
