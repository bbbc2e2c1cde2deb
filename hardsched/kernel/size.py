"""How large a problem is, in terms that a reduction can carry forward without building anything."""

from __future__ import annotations

from typing import NamedTuple


class Size(NamedTuple):
    items: int
    """Variables, vertices, numbers, or listed jobs (a job with a `count` is one)."""
    groups: int
    """Clauses, edges, bins, triples, or machines."""
    entries: int
    """Literals; ends of edges; numbers; or, for scheduling, machines, jobs, their lists' entries and placements."""
    pairs: int = 0
    """In a formula, the pairs of occurrences that share a clause or contradict each other."""
