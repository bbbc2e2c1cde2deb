"""The parameter `sets`: the disjoint independent sets that Theorems 2.3, 2.4, 3.6 and 3.7 take as given.

They are checked to be independent, but never trusted to be large. Every guarantee rests on a proved bound.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

import msgspec

from hardsched.kernel.errors import InputError, unknown
from hardsched.kernel.numbers import ceil_div
from hardsched.problems import Number, Scheduling
from hardsched.schedulers.papers.conflicts.classes import shape_of
from hardsched.schedulers.papers.conflicts.graphs import Graph, conflict_graph
from hardsched.schedulers.papers.conflicts.sets import Sets, large_sets

Given = Sequence[Sequence[str]]
_FORM = 'sets must list machines, as in a,b/c,d or [["a","b"],["c","d"]]'


def read(value: object) -> Given:
    """Text or nested lists. A flat list is one set."""
    if isinstance(value, str) and not value.lstrip().startswith("["):
        value = [[id_.strip() for id_ in group.split(",")] for group in value.split("/")]
    elif isinstance(value, str):
        try:
            value = msgspec.json.decode(value)
        except (msgspec.DecodeError, RecursionError, UnicodeError):
            raise InputError(f"{_FORM}, but this is not valid JSON") from None
    if not _is_list(value):
        raise InputError(_FORM)
    listed: Any = value
    groups = listed if all(map(_is_list, listed)) else [listed]
    if any(type(id_) not in (str, int) or id_ == "" for group in groups for id_ in group):
        raise InputError(_FORM)
    return [[str(id_) for id_ in group] for group in groups]


def _is_list(value: object) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping) and len(value) > 0


def one_set(instance: Scheduling) -> int:
    return 1


def pattern_sets(instance: Scheduling) -> int:
    """⌈p/b⌉ + 1, as in Lemma 3.4."""
    shape = shape_of(instance, instance.jobs[0])
    return ceil_div(shape.middle, shape.blocking) + 1


def sets_of(instance: Scheduling, count: int, given: Given | None, find: Callable[[Graph, int], Sets]) -> Sets:
    """The given sets with a bound that takes polynomial time, or else those that `find` gives."""
    graph = conflict_graph(instance)
    if given is None:
        return find(graph, count)
    position = {id_: index for index, id_ in enumerate(instance.machine_by_id)}
    groups = sorted((sorted(position[id_] for id_ in group) for group in given), key=len, reverse=True)
    return large_sets(graph, count)._replace(groups=groups)


def _vet(count: Callable[[Scheduling], int], instance: Scheduling, settings: Mapping[str, Any]) -> None:
    group_of: dict[str, int] = {}
    for index, group in enumerate(given := settings.get("sets") or ()):
        for id_ in group:
            if id_ not in instance.machine_by_id:
                raise InputError(f"sets: {unknown('machine', id_, instance.machine_by_id)}")
            if id_ in group_of:
                raise InputError(f"sets: machine {id_!r} is listed twice")
            group_of[id_] = index
    for first, second in instance.conflicts:
        if first in group_of and group_of[first] == group_of.get(second):
            raise InputError(f"sets: machines {first!r} and {second!r} conflict, so their set is not independent")
    if given and instance.jobs and len(given) > (most := count(instance)):
        raise InputError(f"sets: the theorem takes at most {most} for these jobs, but {len(given)} are given")


def _remark(
    count: Callable[[Scheduling], int], instance: Scheduling, settings: Mapping[str, Any], guarantee: Number | None
) -> str | None:
    if not settings.get("sets") or not instance.jobs:
        return None
    sets = sets_of(instance, count(instance), settings["sets"], large_sets)
    if sets.size == sets.most:
        return None
    return (
        f"solved on given sets that are not proved maximum: they cover {sets.size} of the machines, "
        f"and the guarantee allows for sets that cover {sets.most}"
    )


def taking_sets(count: Callable[[Scheduling], int], **parameters: Number) -> dict[str, Any]:
    """The fields of an engine that takes up to `count` sets, beside these parameters."""
    return {
        "parameters": {**parameters, "sets": None},
        "readers": {"sets": read},
        "vet": partial(_vet, count),
        "remark": partial(_remark, count),
    }
