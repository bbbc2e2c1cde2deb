"""A fixed number of machines and any resources (Dósa, Kellerer and Tuza, Corollary 8).

Theorem. An FPTAS for the assignment, followed by Algorithm G, is within 1 + ε + B of the optimum.

Method. Dynamic programming over the vectors of loads, of which one is kept in each cell of a grid. With a lower bound L
and K different sets of eligible machines, the short jobs of each set are first tied into bundles of at most εL/2K,
which costs a machine at most one bundle per set. The grid costs another εL/2. That leaves N = O(mK/ε) items, whatever
the number of jobs, and O(N/ε)^(m−1) vectors.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from hardsched.kernel.errors import TooLargeError
from hardsched.kernel.numbers import ceil_div
from hardsched.problems import Number
from hardsched.schedulers.engine import Progress
from hardsched.schedulers.papers.resources.examples import example
from hardsched.schedulers.papers.resources.lp_rounding import first_assignment, rounding_ratio
from hardsched.schedulers.papers.resources.model import PAPER, Assignment, Model, Task, general_flaw, largest_load
from hardsched.schedulers.papers.resources.sequencing import two_stages
from hardsched.schedulers.papers.resources.spreading import IMPORTS, by_pool

MOST_STATES = 1_000_000
_Choices: TypeAlias = "tuple[int, _Choices] | None"


def near_best(model: Model, start: Assignment, lower: int, epsilon: Number) -> Assignment:
    """An assignment whose largest load is at most ε·lower above the least."""
    to_beat = largest_load(start)
    if to_beat <= (1 + epsilon) * lower:
        return start
    pools = by_pool(model.tasks).values()
    items = [bundle for tasks in pools for bundle in _bundles(tasks, epsilon * lower // (2 * len(pools)))]
    items.sort(key=lambda bundle: -sum(task.work for task in bundle))
    cell = epsilon * lower // (2 * len(items)) + 1
    states: list[tuple[tuple[int, ...], _Choices]] = [((0,) * model.machines, None)]
    for bundle in items:
        work = sum(task.work for task in bundle)
        kept: dict[tuple[int, ...], tuple[tuple[int, ...], _Choices]] = {}
        for loads, choices in states:
            for machine in model.pools[bundle[0].pool]:
                if loads[machine] + work < to_beat:
                    grown = (*loads[:machine], loads[machine] + work, *loads[machine + 1 :])
                    key = tuple([load // cell for load in grown[1:]])
                    if key not in kept or grown[0] < kept[key][0][0]:
                        kept[key] = grown, (machine, choices)
            if len(kept) * model.machines > 4 * MOST_STATES:
                raise TooLargeError("there are too many vectors of loads: take a larger epsilon")
        states = list(kept.values())
    if not states:
        return start
    _, choices = min(states, key=lambda state: max(state[0]))
    assignment = []
    while choices:
        machine, choices = choices
        assignment += [(task, machine) for task in items.pop()]
    return assignment


def _bundles(tasks: Sequence[Task], limit: int) -> list[list[Task]]:
    """Next fit. A job that is longer than the limit stays alone."""
    bundles: list[list[Task]] = []
    room = 0
    for task in sorted(tasks, key=lambda task: -task.time):
        left = task.copies
        if len(bundles) + left // max(1, limit // task.time) > MOST_STATES:
            raise TooLargeError("there are too many bundles of jobs: take a larger epsilon")
        while left:
            if room < task.time:
                bundles.append([])
                room = limit
            copies = min(left, max(1, room // task.time))
            bundles[-1].append(task.times(copies))
            left, room = left - copies, room - copies * task.time
    return bundles


def _solve(model: Model, epsilon: Number) -> Iterator[Progress]:
    assignment, lower = first_assignment(model)
    if largest_load(assignment) > (1 + epsilon) * lower:
        yield two_stages(model, assignment, lower, rounding_ratio(model))
        assignment = near_best(model, assignment, lower, epsilon)
    yield two_stages(
        model, assignment, max(lower, ceil_div(largest_load(assignment) - epsilon * lower, 1)), 1 + epsilon
    )


ENGINE = PAPER.engine(
    "resources-load-vectors",
    "an FPTAS for the assignment, then greedy sequencing; few machines, any resources",
    _solve,
    general_flaw,
    "Corollary 8",
    class_="Pm|M(j),res|Cmax",
    guarantee="1 + ε + B",
    running_time="FPT",
    parameter="the number of machines and 1/ε",
    example=example,
    parameters={"epsilon": Fraction(1, 10)},
    imports=IMPORTS,
)
