"""Variants of a given source: those that are one small step simpler, and its mirror image."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from itertools import combinations
from typing import Any, TypeVar

from hardsched.kernel.errors import InputError
from hardsched.problems import BinPacking, MaxSat, Number, Source, ThreePartition, ThreeSatStar, WeightedMaxSat
from hardsched.problems.forms import FORMS
from hardsched.problems.formulas import Clause, Formula
from hardsched.problems.graphs import GraphProblem, make_graph

T = TypeVar("T")
Changes = Iterator[dict[str, Any]]
"""New values for some fields of a source."""

_LEAST = {"k": 1, "c": 1, "bins": 1, "capacity": 1}


def simpler(source: Source[Any]) -> Iterator[Source[Any]]:
    """The larger steps come first. The results are of the same problem, but not always of the same restricted form."""
    for change in _changes(source):
        with suppress(InputError):
            changed = replace(source, **change)  # type: ignore[type-var]
            # 3-Partition shifts numbers that are out of range, which makes them larger.
            if not isinstance(changed, ThreePartition) or list(changed.numbers) == change["numbers"]:
                yield changed


def mirrored(source: Source[Any]) -> Source[Any]:
    """Vertices, items and clauses are in reverse order, and every literal is negated. The optimum stays the same.

    It is worth trying because a construction may treat the signs, or the first and the last, differently.
    """
    if isinstance(source, GraphProblem):
        last = len(source.vertices) - 1
        edges = sorted((last - j, last - i) for i, j in source.edges)
        return replace(source, graph=make_graph(range(last + 1), edges))
    change: dict[str, Any] = {}
    for field in fields(source):  # type: ignore[arg-type]
        if isinstance(items := getattr(source, field.name), tuple):
            change[field.name] = [[-x for x in item] if isinstance(item, tuple) else item for item in reversed(items)]
    return replace(source, **change)  # type: ignore[type-var]


def _changes(source: Source[Any]) -> Changes:
    if isinstance(source, ThreePartition):
        yield from ({"numbers": numbers} for numbers in _of_triples(list(source.numbers)))
        return
    kinds: dict[type, Callable[..., Changes]] = {Formula: _of_formula, GraphProblem: _of_graph, BinPacking: _of_packing}
    for change in (each for kind, steps in kinds.items() if isinstance(source, kind) for each in steps(source)):
        yield change
        # What is dropped often takes the optimum with it, and the question must follow to stay at the threshold.
        if source.quantity and source.bound > 1 and "k" not in change:
            yield change | {"bins" if isinstance(source, BinPacking) else "k": source.bound - 1}
    for field, least in _LEAST.items():
        yield from ({field: value} for value in _lower(getattr(source, field, least), least))


def _lower(number: Number, least: int) -> Iterator[int]:
    """Whole numbers, in steps that halve, so that a greedy descent is short."""
    step = number // 1 - least
    while step > 0:
        yield number // 1 - step
        step //= 2
    if least <= number // 1 < number:
        yield number // 1


def _without(items: Sequence[T], *indices: int) -> list[T]:
    return [item for index, item in enumerate(items) if index not in indices]


def _with(items: Sequence[T], index: int, item: T) -> list[T]:
    return [*items[:index], item, *items[index + 1 :]]


def _of_graph(source: GraphProblem[Any]) -> Changes:
    count, edges = len(source.vertices), source.edges
    for gone in range(count) if count > 1 else ():
        kept = [(i - (i > gone), j - (j > gone)) for i, j in edges if gone not in (i, j)]
        yield {"graph": make_graph(range(count - 1), kept)}
    yield from ({"graph": make_graph(range(count), _without(edges, index))} for index in range(len(edges)))


def _of_packing(source: BinPacking) -> Changes:
    sizes, capacity = source.sizes, source.capacity
    yield from ({"sizes": _without(sizes, item)} for item in range(len(sizes)) if len(sizes) > 1)
    for lower in _lower(capacity, 1):
        yield {"capacity": lower, "sizes": [max(min(size, 1), size * lower // capacity) for size in sizes]}
    for item, size in enumerate(sizes):
        yield from ({"sizes": _with(sizes, item, lower)} for lower in _lower(size, 1))


def _of_triples(numbers: list[int]) -> Iterator[list[int]]:
    """The sum must stay a multiple of the number of triples."""
    triples = len(numbers) // 3
    yield from (_without(numbers, *gone) for gone in combinations(range(len(numbers)), 3) if triples > 1)
    least = min(numbers, default=0)
    yield from ([number - least + lower for number in numbers] for lower in _lower(least, 1))
    for item, number in enumerate(numbers):
        for lower in _lower(number // triples, 0):
            yield _with(numbers, item, lower * triples + number % triples)


def _of_formula(source: Formula) -> Changes:
    if isinstance(source, ThreeSatStar):
        yield from _of_regular(source, ("one_in_three", "two_in_three"), variables=3)
        return
    if isinstance(source, MaxSat) and not FORMS["max-3sat-6"].flaw(source):
        for change in _of_regular(source, ("clauses",), variables=1):
            yield from (change | {"k": source.k - fewer} for fewer in (2, 1) if fewer < source.k)
    lists = {field: getattr(source, field) for field in ("clauses", "hard") if hasattr(source, field)}
    for gone in range(1, source.variables + 1) if source.variables > 1 else ():
        yield {"variables": source.variables - 1} | {field: _renamed(lists[field], [gone]) for field in lists}
    for field, clauses in lists.items():
        for index in range(len(clauses)):
            change = {field: _without(clauses, index)}
            if isinstance(source, WeightedMaxSat) and field == "clauses":
                change["weights"] = _without(source.weights, index)
                yield change | {"k": max(1, source.k - source.weights[index])}
            yield change
        for index, clause in enumerate(clauses):
            yield from ({field: _with(clauses, index, _without(clause, slot))} for slot in range(len(clause)))
    if isinstance(source, WeightedMaxSat):
        for index, weight in enumerate(source.weights):
            for lower in _lower(weight, 1):
                change = {"weights": _with(source.weights, index, lower)}
                yield from (change, change | {"k": max(1, source.k - weight + lower)})


def _of_regular(source: Formula, lists: Sequence[str], variables: int) -> Changes:
    """Each literal occurs equally often, so some variables go together with two clauses of each kind.

    The other literals of those clauses fill the places that the variables leave in the rest.
    """
    for gone in combinations(range(1, source.variables + 1), variables) if source.variables > variables else ():
        kept: dict[str, list[Clause]] = {}
        spare: list[int] = []
        for field in lists:
            clauses = getattr(source, field)
            others = [[literal for literal in clause if abs(literal) not in gone] for clause in clauses]
            first, second, *_ = sorted(range(len(clauses)), key=[len(each) for each in others].__getitem__)
            kept[field] = _without(clauses, first, second)
            spare += others[first] + others[second]
        yield {"variables": source.variables - variables} | {
            field: _renamed([[spare.pop() if abs(x) in gone else x for x in clause] for clause in kept[field]], gone)
            for field in lists
        }


def _renamed(clauses: Sequence[Clause], gone: Sequence[int]) -> list[Clause]:
    """Without the literals of those variables, and with the gaps in the numbering closed."""
    return [
        [x - (1 if x > 0 else -1) * sum(each < abs(x) for each in gone) for x in clause if abs(x) not in gone]
        for clause in clauses
    ]
