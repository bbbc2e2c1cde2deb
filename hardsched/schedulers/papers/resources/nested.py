"""Nested sets of eligible machines, and any resources (Dósa, Kellerer and Tuza, Corollary 9).

Theorem. If any two jobs' sets of machines are disjoint or one holds the other, a PTAS for the assignment (Muratore,
Schwarz and Woeginger), followed by Algorithm G, is within 1 + ε + B of the optimum.

Method. For a target T and e = ε/3, jobs above eT are big, and are rounded down to a grid of about e²T; the others are
a fluid. Up the tree of sets, a table says how many places for big jobs of each size a subtree can leave to the sets
above it, and the most room for fluid with them. If the root succeeds, undoing the rounding and making the fluid whole
cost eT each. If not, no assignment has the makespan T. The time is m^O(1/ε²), beside O(n log n) for each target.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial, reduce
from operator import add, le, sub
from typing import NamedTuple, TypeAlias

from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ceil_div
from hardsched.problems import Number, Scheduling
from hardsched.schedulers.conditions import first_of
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.resources.examples import NESTED, example
from hardsched.schedulers.papers.resources.load_vectors import MOST_STATES
from hardsched.schedulers.papers.resources.lp_rounding import first_assignment, rounding_ratio
from hardsched.schedulers.papers.resources.model import PAPER, Assignment, Model, Task, general_flaw, largest_load
from hardsched.schedulers.papers.resources.sequencing import two_stages
from hardsched.schedulers.papers.resources.spreading import IMPORTS, by_pool

Vector = tuple[int, ...]
"""A count for each rounded size."""


class _Filling(NamedTuple):
    machine: int
    places: Vector
    room: int


_Plan: TypeAlias = "_Filling | tuple[_Plan, _Plan]"


class _Subtree(NamedTuple):
    wanted: Vector
    """The big jobs of the sets above it."""
    offers: dict[Vector, tuple[int, _Plan]]


def within(model: Model, target: int, accuracy: Number) -> Assignment | None:
    """An assignment of makespan at most (1 + 2·accuracy)·target; or None, and then none has the makespan `target`."""
    grid, largest_small = max(1, accuracy * accuracy * target // (1 + accuracy)), accuracy * target // 1
    size_of = {task.time: task.time - task.time % grid for task in model.tasks if task.time > largest_small}
    sizes = sorted(set(size_of.values()), reverse=True)
    members = dict(sorted(by_pool(model.tasks).items(), key=lambda item: len(model.pools[item[0]])))
    demands, wanted = {}, [(0,) * len(sizes)] * model.machines
    for pool, tasks in members.items():
        counts: Counter[int | None] = Counter()
        for task in tasks:
            counts[size_of.get(task.time)] += task.copies if task.time in size_of else task.work
        demands[pool] = tuple(counts[size] for size in sizes), counts[None]
        for machine in model.pools[pool]:
            wanted[machine] = tuple(map(add, wanted[machine], demands[pool][0]))
    # Each subtree is filed under its first machine.
    trees = {machine: _leaf(machine, sizes, wanted[machine], target) for machine in range(model.machines)}
    for pool, (big, fluid) in demands.items():
        tree = reduce(_joined, [trees.pop(machine) for machine in model.pools[pool] if machine in trees])
        offers = {
            tuple(map(sub, places, big)): (room - fluid, plan)
            for places, (room, plan) in tree.offers.items()
            if room >= fluid and all(map(le, big, places))
        }
        if not offers:
            return None
        trees[model.pools[pool][0]] = _Subtree(tuple(map(sub, tree.wanted, big)), offers)
    plans = [plan for tree in trees.values() for _, plan in tree.offers.values()]
    places: dict[int | None, dict[int, int]] = defaultdict(dict)
    while plans:
        if isinstance(plan := plans.pop(), _Filling):
            for size, count in [(None, plan.room), *zip(sizes, plan.places)]:
                places[size][plan.machine] = count
        else:
            plans += plan
    return list(_filled(model, members, size_of, places))


def _leaf(machine: int, sizes: Sequence[int], wanted: Vector, target: int) -> _Subtree:
    fillings: list[tuple[Vector, int]] = [((), target)]
    for size, most in zip(sizes, wanted):
        _check_size(sum(min(most, room // size) + 1 for _, room in fillings), wanted)
        fillings = [
            ((*places, count), room - count * size)
            for places, room in fillings
            for count in range(min(most, room // size) + 1)
        ]
    return _Subtree(wanted, {places: (room, _Filling(machine, places, room)) for places, room in fillings})


def _joined(first: _Subtree, second: _Subtree) -> _Subtree:
    offers: dict[Vector, tuple[int, _Plan]] = {}
    for places, (room, plan) in first.offers.items():
        for other_places, (other_room, other_plan) in second.offers.items():
            both = tuple(map(add, places, other_places))
            if all(map(le, both, first.wanted)) and (both not in offers or offers[both][0] < room + other_room):
                offers[both] = room + other_room, (plan, other_plan)
        _check_size(len(offers), first.wanted)
    return _Subtree(first.wanted, offers)


def _check_size(vectors: int, like: Vector) -> None:
    if vectors * (10 + len(like)) > 10 * MOST_STATES:
        raise TooLargeError("there are too many ways to place the big jobs: take a larger epsilon")


def _filled(
    model: Model,
    members: Mapping[int, Sequence[Task]],
    size_of: Mapping[int, int],
    places: Mapping[int | None, dict[int, int]],
) -> Iterator[tuple[Task, int]]:
    """From the small sets up: a big job takes a place of its size, and a small one any machine with room left."""
    for pool, tasks in members.items():
        machines: dict[int | None, list[int]] = {}
        for task in tasks:
            size, left = size_of.get(task.time), task.copies
            if size not in machines:
                machines[size] = list(model.pools[pool])
            need = task.time if size is None else 1
            while left:
                machine = machines[size][-1]
                if (copies := min(left, ceil_div(places[size][machine], need))) > 0:
                    places[size][machine] -= copies * need
                    left -= copies
                    yield task.times(copies), machine
                else:
                    machines[size].pop()


def _solve(model: Model, epsilon: Number) -> Iterator[Progress]:
    assignment, lower = first_assignment(model)
    while (load := largest_load(assignment)) > (1 + epsilon) * lower:
        yield two_stages(model, assignment, lower, rounding_ratio(model))
        # If this target fails, the assignment is good enough. If not, its load falls by a constant factor.
        target = ceil_div(load, 1 + epsilon) - 1
        if better := within(model, target, Fraction(epsilon, 3)):
            assignment = better
        else:
            lower = target + 1
    yield two_stages(model, assignment, lower, 1 + epsilon)


def _flaw(instance: Scheduling) -> str | None:
    sets = {
        frozenset(eligible): id_
        for eligible, id_ in {job.eligible: job.id for job in instance.jobs}.items()
        if eligible
    }
    smallest_around: dict[str, str] = {}
    for machines in sorted(sets, key=len, reverse=True):
        if len({smallest_around.get(machine) for machine in machines}) > 1:
            return f"the sets of eligible machines must be nested, but that of job {sets[machines]!r} crosses another"
        smallest_around.update(dict.fromkeys(machines, sets[machines]))
    return None


ENGINE = PAPER.engine(
    "resources-nested",
    "a PTAS for the assignment, then greedy sequencing; nested sets of eligible machines, any resources",
    _solve,
    first_of(general_flaw, _flaw),
    "Corollary 9",
    class_="P|M(j) nested,res|Cmax",
    guarantee="1 + ε + B",
    running_time="XP",
    parameter="1/ε",
    example=partial(example, pools=NESTED, machines=(3, 2)),
    parameters={"epsilon": Fraction(1, 4)},
    imports=IMPORTS,
)
