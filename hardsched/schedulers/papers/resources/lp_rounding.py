"""Any times and any resources (Dósa, Kellerer and Tuza, Theorem 5).

Theorem. Rounding the assignment's linear program as Shchepin and Vakhania do, and then running Algorithm G, gives a
schedule within 2 − 1/m + B of the optimum.

Method. The program is a flow. Cancelling cycles makes its split jobs and their machines a forest. From the leaves up, a
split job goes to a child machine if that leaves the fractions added there at most 1 − 1/m, and else to its parent.
A child with s machines in its subtree refuses only if it has less than s/m of the job. So a machine with s machines
in its subtree gains at most (s − 1)/m from below, and no load grows by more than 1 − 1/m of the longest job.
The time is that of at most m flows, O(m) for each arc with flow, and Algorithm G.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from hardsched.problems import Number
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.resources.examples import example
from hardsched.schedulers.papers.resources.model import PAPER, Assignment, Model, Task, general_flaw, largest_load
from hardsched.schedulers.papers.resources.sequencing import listed, two_stages
from hardsched.schedulers.papers.resources.spreading import IMPORTS, poured, spread


def rounded(model: Model) -> tuple[Assignment, int]:
    """An assignment within 2 − 1/m of a lower bound on every assignment, and that bound."""
    load, shares, _ = spread(model, model.tasks)
    _cancel_cycles(shares)
    longest_first = sorted(model.tasks, key=lambda task: -task.time)
    whole, split = poured(longest_first, shares)
    return whole + _round_forest(split, model.machines), max(load, longest_first[0].time)


def first_assignment(model: Model) -> tuple[Assignment, int]:
    """Where the approximation schemes start: the rounded program, unless list scheduling does better."""
    assignment, lower = rounded(model)
    return min(assignment, listed(model, model.tasks), key=largest_load), lower


def rounding_ratio(model: Model) -> Number:
    return 2 - Fraction(1, model.machines)


def _cancel_cycles(shares: Mapping[int, dict[int, int]]) -> None:
    """Add the arcs to a forest one by one, and shift work round each cycle that closes until an arc is empty."""
    split_on: dict[int, set[int]] = defaultdict(set)
    for pool, own in shares.items():
        arriving = list(own.items())
        own.clear()
        for machine, amount in arriving:
            path = _path(pool, machine, shares, split_on)
            own[machine] = amount
            if path:
                falling, rising = path[::2], [*path[1::2], (pool, machine)]
                shift = min(shares[each][place] for each, place in falling)
                for each, place in rising:
                    shares[each][place] += shift
                for each, place in falling:
                    shares[each][place] -= shift
                    if not shares[each][place]:
                        del shares[each][place]
                        split_on[place].discard(each)
                        if len(shares[each]) == 1:
                            split_on[next(iter(shares[each]))].discard(each)
        for machine in own if len(own) > 1 else ():
            split_on[machine].add(pool)


def _path(
    pool: int, goal: int, shares: Mapping[int, Mapping[int, int]], split_on: Mapping[int, set[int]]
) -> list[tuple[int, int]]:
    """The arcs (pool, machine) from a machine back to a pool, if the forest joins them."""
    came_by: dict[int, tuple[int, int] | None] = dict.fromkeys(shares[pool])
    queue, seen = list(came_by), set[int]()
    for machine in queue:
        if machine == goal:
            path = []
            while step := came_by[machine]:
                path += [(step[0], machine), step]
                machine = step[1]
            return [*path, (pool, machine)]
        for other in split_on[machine] - seen:
            seen.add(other)
            for following in shares[other].keys() - {machine}:
                came_by[following] = other, machine
                queue.append(following)
    return []


def _round_forest(split: Sequence[tuple[Task, Mapping[int, int]]], machines: int) -> Assignment:
    jobs_on = defaultdict(list)
    for job, (_, pieces) in enumerate(split):
        for machine in pieces:
            jobs_on[machine].append(job)
    parent_of: dict[int, int] = {}
    for root in list(jobs_on):
        queue = [root]
        for machine in queue:
            for job in jobs_on.pop(machine, ()):
                if job not in parent_of:
                    parent_of[job] = machine
                    queue += split[job][1].keys() - {machine}
    gained: dict[int, Fraction] = defaultdict(Fraction)
    assignment = []
    for job, parent in reversed(parent_of.items()):
        task, pieces = split[job]
        after = {machine: gained[machine] + 1 - Fraction(piece, task.time) for machine, piece in pieces.items()}
        child = min(pieces.keys() - {parent}, key=after.__getitem__)
        machine = child if after[child] <= 1 - Fraction(1, machines) else parent
        gained[machine] = after[machine]
        assignment.append((task, machine))
    return assignment


def _solve(model: Model) -> Iterator[Progress]:
    yield two_stages(model, *rounded(model), rounding_ratio(model))


ENGINE = PAPER.engine(
    "resources-lp-rounding",
    "rounds the best fractional assignment, then sequences greedily; any resources",
    _solve,
    general_flaw,
    "Theorem 5",
    class_="P|M(j),res|Cmax",
    guarantee="2 − 1/m + B",
    example=example,
    imports=IMPORTS,
)
