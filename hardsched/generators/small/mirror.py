"""A source seen from its other end. A construction may treat the signs, or the first and the last, differently."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

from hardsched.problems import Source
from hardsched.problems.graphs import GraphProblem, make_graph


def mirrored(source: Source[Any]) -> Source[Any]:
    """With the same optimum: vertices, items and clauses are in reverse order, and every literal is negated."""
    if isinstance(source, GraphProblem):
        last = len(source.vertices) - 1
        edges = sorted((last - j, last - i) for i, j in source.edges)
        return replace(source, graph=make_graph(range(last + 1), edges))
    change: dict[str, Any] = {}
    for field in fields(source):  # type: ignore[arg-type]
        if isinstance(items := getattr(source, field.name), tuple):
            change[field.name] = [[-x for x in item] if isinstance(item, tuple) else item for item in reversed(items)]
    return replace(source, **change)  # type: ignore[type-var]
